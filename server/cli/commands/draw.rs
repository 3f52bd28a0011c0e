//! `ctlstar draw`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_jobs::Draw;

use crate::files::Destination;
use crate::input::InputOptions;
use crate::options::{LimitOptions, ReportOptions};
use crate::status::{Failure, Status};
use crate::terminal;

/// Print the tree automaton of a specification in DOT
///
/// The alternating hesitant tree automaton (AHT) has one word automaton for each quantified subformula. To draw a
/// machine, use `synth --to dot`.
#[derive(clap::Args)]
#[command(after_long_help = "\
Example:
  ctlstar draw arbiter.ctls | dot -Tsvg > arbiter.svg")]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,

    /// Write to this file, which is replaced in one step
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(serde::Serialize)]
struct DrawingReport {
    dot: String,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let destination = Destination::new(self.output.as_deref(), &self.file)?.sparing_specifications()?;
        let job = Draw { specification: self.input.specification(&self.file)? };
        let dot = self.limits.complete(&job)?.map_err(Failure::input)?;
        destination.write(&if self.report.is_json() { terminal::json_line(&DrawingReport { dot }) } else { dot })?;
        Ok(Status::Fine)
    }
}
