//! The `ctlstar` command line: one file for each command under `commands/`, and what they share beside it.

mod commands;
mod diagnostics;
mod dialogue;
mod excerpt;
mod files;
mod input;
mod options;
mod partition;
mod problem;
mod profiler;
mod request;
mod status;
mod terminal;
mod verdict;

use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: ctlstar_isolation::HugePageAllocator = ctlstar_isolation::HugePageAllocator;

fn main() -> ExitCode {
    ctlstar_isolation::work_if_child();
    commands::Ctlstar::parse().run().unwrap_or_else(|failure| failure.report()).into()
}
