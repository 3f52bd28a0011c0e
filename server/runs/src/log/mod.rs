//! Checks a recorded run, as it is read. Memory does not grow with its length.

mod cell;
mod checker;
mod csv;
mod fields;
mod findings;
mod history;
mod source;
mod timeline;
mod vcd;

use std::fmt;
use std::io::Read;
use std::path::Path;

use ctlstar_logic::Specification;
use serde::{Deserialize, Serialize};

use self::checker::Checker;
use self::fields::Fields;
pub use self::findings::{Cause, Excerpt, Failure, Findings, Owed};
use crate::monitor::Monitor;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum LogFormat {
    #[default]
    Csv,
    Vcd,
}

impl LogFormat {
    /// The format that a file's extension names, if it names that of a log.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "csv" | "tsv" => Some(Self::Csv),
            "vcd" => Some(Self::Vcd),
            _ => None,
        }
    }
}

/// How to read a log. All but the format are for VCD, and name its variables and scopes, with dots if need be.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LogOptions {
    pub format: LogFormat,
    /// A step ends at each rising edge of this variable. Without it, a step lasts for the tick.
    pub clock: Option<String>,
    /// With a `!` before it, it acts when it is low. It needs a clock.
    pub reset: Option<String>,
    /// The signals are only sought within it.
    pub scope: Option<String>,
}

/// Why a log cannot be read. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("line {line}{}: {message}", column.map(|column| format!(", column {column}")).unwrap_or_default())]
pub struct LogError {
    pub line: u64,
    pub column: Option<usize>,
    pub message: String,
}

impl LogError {
    fn new(line: u64, message: impl fmt::Display) -> Self {
        Self { line, column: None, message: message.to_string() }
    }
}

/// What a reader has to say of a log that it has read.
#[derive(Default)]
struct Ending {
    /// The line in which the log was cut off.
    cut_at: Option<u64>,
    /// The last step is from this line, and might have been cut off without a trace.
    doubtful_line: Option<u64>,
    notes: Vec<String>,
}

/// Checks a log with the specification's monitor. `interim` gets the findings so far: at the first failure, and now and
/// then in a long log.
pub fn check_log(
    specification: &Specification,
    monitor: &Monitor,
    log: &mut dyn Read,
    options: &LogOptions,
    interim: &dyn Fn(&Findings),
) -> Result<Findings, LogError> {
    let (fields, tick) = (Fields::new(&specification.signals), specification.signals.tick);
    let mut checker = Checker::new(specification, monitor, interim);
    let ending = match options.format {
        LogFormat::Csv => csv::read(log, &fields, tick, &mut checker)?,
        LogFormat::Vcd => {
            let options = LogOptions { reset: options.clock.as_ref().and(options.reset.clone()), ..options.clone() };
            vcd::read(log, &fields, tick, &options, &mut checker)?
        }
    };
    Ok(checker.finish(ending))
}
