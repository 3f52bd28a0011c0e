//! Properties over one run. A [`Monitor`] is the program that evaluates them, behind scenarios, logs and generated
//! monitors alike. An [`Evaluator`] runs it step by step, and [`check_log`] runs it over a CSV or VCD file.

mod evaluator;
mod log;
mod monitor;
mod row;
mod write;

pub use evaluator::Evaluator;
pub use log::{Cause, Excerpt, Failure, Findings, LogError, LogFormat, LogOptions, Owed, check_log};
pub use monitor::{Check, Monitor, Property, Unjudged, on_one_path};
pub use row::{code_of, ports, row_of, value_of};
pub use write::{CsvWriter, VcdWriter, vcd_text};
