//! `ctlstar verify`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_jobs::Verify;

use crate::input::InputOptions;
use crate::options::{LimitOptions, ReportOptions, StatsOptions};
use crate::status::{Failure, Status};
use crate::terminal::{self, GREEN, RED};
use crate::{files, machine_file};

/// Model check a machine from any tool
///
/// Prints SATISFIED, or VIOLATED with the guarantee that fails and a trace. The exit status is 0 or 1 to match.
///
/// The machine is in HOA or in AIGER, ASCII or binary. It may start with a verdict line, leave out signals, and leave
/// outputs free. The specification must then hold for every choice of those; if it has an E, they are read as false.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar verify arbiter.ctls controller.aag
  ltlsynt --tlsf arbiter.tlsf | ctlstar verify arbiter.tlsf -

With --tlsf, ltlsynt puts every name in lower case.")]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The machine; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    machine: PathBuf,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    stats: StatsOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let stats = self.stats.start();
        if files::is_standard_stream(&self.file) && files::is_standard_stream(&self.machine) {
            return Err(Failure::input("only one of the specification and the machine can be standard input"));
        }
        let subject = ctlstar_jobs::subject(&self.input.load(&self.file)?);
        let job = Verify { subject, file: machine_file::read(&self.machine)? };
        let found = self.limits.complete(&job)?.map_err(|error| machine_file::failure(&self.machine, &error))?;
        let (style, status) = if found.holds() { (GREEN, Status::Fine) } else { (RED, Status::Negative) };
        if self.report.is_json() {
            terminal::print_json(&stats.added_to(found.report(&job.subject)))?;
        } else {
            terminal::print_styled(format_args!("{style}{}{style:#}\n{}", found.word(), found.text(&job.subject)))?;
        }
        found.remarks(&job.subject).into_iter().for_each(terminal::remark);
        Ok(status)
    }
}
