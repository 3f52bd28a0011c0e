//! `ctlstar draw`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_library::{Draw, Runner};

use crate::files::Destination;
use crate::options::{Drawing, LimitOptions, ReportOptions};
use crate::problem::{self, Problem, ProblemOptions};
use crate::status::{Failure, Status, for_each};
use crate::terminal;

/// Print the tree automaton of a specification in DOT
///
/// The alternating hesitant tree automaton (AHT) has one word automaton for each quantified subformula. To draw a
/// machine, use `synth --to dot`.
#[derive(clap::Args)]
#[command(after_long_help = "\
Example:
  ctlstar draw arbiter.ctls | dot -Tsvg > arbiter.svg")]
#[command(mut_arg("file", problem::or_formula))]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The drawing's format [default: dot, unless the extension of OUT is another's]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<Drawing>,

    /// Write to this file, which is replaced in one step
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    input: ProblemOptions,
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
        let destination = Destination::new(self.output.as_deref())?.sparing_specifications()?;
        if self.to.is_none() && !self.report.is_json() {
            destination.format(Drawing::BY_EXTENSION)?;
        }
        let problems = self.input.problems_for(self.file.as_slice(), &destination)?;
        Ok(for_each(&problems, |problem| self.draw(problem, &destination)))
    }

    fn draw(&self, problem: &Problem, destination: &Destination) -> Result<Status, Failure> {
        let job = Draw { specification: problem.load_sparing(destination)?.specification().clone() };
        let dot = self.limits.run(|runner| runner.complete(&job))?;
        destination.write(if self.report.is_json() { terminal::json_line(&DrawingReport { dot }) } else { dot })?;
        Ok(Status::Fine)
    }
}
