//! The command line, end to end. One test binary, since linking takes longer than most tests.

#[path = "../support/mod.rs"]
mod support;

mod certificates;
mod check;
mod circuits;
mod coalitions;
mod code;
mod conflicts;
mod diagnostics;
mod dumps;
mod effort;
mod examples;
mod explain;
mod explain_values;
mod exports;
#[cfg(target_os = "linux")]
mod faults;
mod finite;
mod finite_meaning;
mod foreign;
mod forms;
mod formula;
mod imports;
mod inspect;
mod library;
mod limits;
mod logs;
mod long_bounds;
mod lowering;
mod manual;
mod meanings;
mod other_tools;
mod plants;
mod play;
mod profile;
mod quiet;
mod sabotage;
mod sat;
mod scenarios;
mod simulate;
mod specifications;
mod synth;
mod time_and_parts;
mod usage;
mod verify;
mod ways_out;
mod wishes;
#[cfg(unix)]
mod writing;
