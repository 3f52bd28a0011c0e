//! `ctlstar verify`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use ctlstar_library::{Verified, verify, verify_counter_strategy};

use crate::files;
use crate::options::{LimitOptions, ReportOptions, StatsOptions, witness_ids};
use crate::problem::{self, Problem, ProblemOptions};
use crate::status::{Failure, Status};
use crate::terminal;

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
  ctlstar verify conflict.ctls environment.aag --counter-strategy
  ltlsynt --tlsf arbiter.tlsf | ctlstar verify arbiter.tlsf -

With --tlsf, ltlsynt puts every name in lower case.")]
#[command(
    override_usage = "ctlstar verify [OPTIONS] <FILE> <MACHINE>\n       ctlstar verify [OPTIONS] -f <FORMULA> <MACHINE>"
)]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = problem::SOURCE)]
    file: Option<PathBuf>,
    /// The machine; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    machine: Option<PathBuf>,
    /// The machine plays the environment: check it against the problem that `translate --dual` prints
    ///
    /// SATISFIED then proves the specification unrealisable, and VIOLATED comes with a run that beats the machine.
    #[arg(long)]
    counter_strategy: bool,
    /// The counter-strategy is for the dual of the reduction with N witness IDs
    #[arg(long, value_name = "N", requires = "counter_strategy", value_parser = witness_ids)]
    k: Option<u32>,
    #[command(flatten)]
    input: ProblemOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    stats: StatsOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let (file, machine) = self.input.file_and_machine(&self.file, &self.machine)?;
        let machine = machine.ok_or_else(|| Failure::input("name the MACHINE to check, after the specification"))?;
        if files::is_standard_stream(machine) && self.input.uses_of_standard_input(file) > 0 {
            return Err(Failure::input("only one of the specification and the machine can be standard input"));
        }
        self.verify(&self.input.only_problem(file)?, machine)
    }

    fn verify(&self, problem: &Problem, machine: &Path) -> Result<Status, Failure> {
        let stats = self.stats.start();
        let analysis = problem.load()?;
        let file = files::open_machine(machine)?;
        let unreadable = |error| files::bad_machine(machine, error);
        let (holds, remarks) = if self.counter_strategy {
            let verified = self.limits.run(|runner| verify_counter_strategy(&analysis, self.k, file, runner));
            let Verified { subject, verification: found } = verified.map_err(unreadable)?;
            let report = stats.added_to(found.report(&subject));
            self.print(found.holds(), found.word(), &found.text(&subject), &report)?;
            (found.holds(), found.remarks())
        } else {
            let verified = self.limits.run(|runner| verify(&analysis, file, runner));
            let Verified { subject, verification: found } = verified.map_err(unreadable)?;
            let report = stats.added_to(found.report(&subject));
            self.print(found.holds(), found.word(), &found.text(&subject), &report)?;
            (found.holds(), found.remarks(&subject))
        };
        remarks.into_iter().for_each(terminal::remark);
        Ok(holds.into())
    }

    fn print(&self, holds: bool, word: &str, text: &str, report: &impl serde::Serialize) -> Result<(), Failure> {
        match self.report.is_json() {
            true => terminal::print_json(report),
            false => terminal::print_verdict(word, holds.into(), "").and_then(|()| terminal::print(text)),
        }
    }
}
