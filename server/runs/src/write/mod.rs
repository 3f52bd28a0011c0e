//! Runs as files, step by step.

mod csv;
mod vcd;

pub use self::csv::CsvWriter;
pub use self::vcd::{VcdWriter, vcd_text};
