//! The command line, end to end. One test binary, since linking takes longer than most tests.

#[path = "../support/mod.rs"]
mod support;

mod check;
mod diagnostics;
#[cfg(target_os = "linux")]
mod faults;
mod forms;
mod inspect;
mod limits;
mod manual;
mod specifications;
mod synth;
mod usage;
#[cfg(unix)]
mod writing;
