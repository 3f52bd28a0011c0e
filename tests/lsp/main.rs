//! The language server, through the real binary on standard input and output.

mod client;
mod coalitions;
mod commands;
mod controllers;
mod corpus;
mod diagnostics;
mod explanations;
mod faults;
mod features;
mod finite;
mod foreign;
mod imports;
mod incremental;
mod live;
mod logs;
mod protocol;
mod satisfiability;
mod scenarios;
mod settings;
mod specifications;
#[path = "../support/mod.rs"]
mod support;
