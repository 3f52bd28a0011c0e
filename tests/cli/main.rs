//! The command line, end to end. One test binary, since linking takes longer than most tests.

#[path = "../support/mod.rs"]
mod support;
