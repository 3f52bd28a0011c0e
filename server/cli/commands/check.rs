//! `ctlstar check`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_library::{Options, SynthesisJson, Verdict};

use crate::options::{LimitOptions, ReportOptions, SolverOptions, StatsOptions};
use crate::problem::{self, Problem, ProblemOptions};
use crate::status::{Failure, Status, for_each};
use crate::{terminal, verdict};

/// Is a specification realisable?
///
/// Prints REALIZABLE if some machine satisfies it, UNREALIZABLE if it is proved that none does, and UNKNOWN if a limit
/// came first. The exit status is 0, 1 or 3 to match.
///
/// With several files, each line also names its file, the limits apply to each file, and the exit status is that of
/// the worst: an error, then unknown, then unrealisable.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar check arbiter.ctls -p n=4
  ctlstar check -f 'G(r -> Fg)' --ins=r
  ctlstar check --timeout 10 --format json *.tlsf")]
#[command(mut_arg("files", problem::or_formula))]
pub struct Arguments {
    /// The specifications; `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Give no verdict without a machine or a counter-strategy that the model checker has accepted
    #[arg(long)]
    certify: bool,
    #[command(flatten)]
    input: ProblemOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    stats: StatsOptions,
    #[command(flatten)]
    solver: SolverOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(serde::Serialize)]
struct FileReport {
    #[serde(flatten)]
    outcome: SynthesisJson,
    file: String,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        Ok(for_each(&self.input.problems(&self.files)?, |problem| self.check(problem)))
    }

    fn check(&self, problem: &Problem) -> Result<Status, Failure> {
        let stats = self.stats.start();
        let analysis = problem.load()?;
        let options =
            Options { with_controller: self.certify, with_counter_strategy: self.certify, ..self.solver.options() };
        let report = self.limits.run(|runner| ctlstar_library::check(&analysis, &options, runner))?;
        if self.report.is_json() {
            terminal::print_json(
                &stats.added_to(FileReport { outcome: report.json(false, false), file: problem.name() }),
            )?;
        } else if self.files.len() > 1 {
            let padding = Verdict::Unrealizable.word().len() - report.verdict().word().len();
            verdict::print(report.verdict(), format_args!("{:padding$} {}", "", problem.name()))?;
        } else {
            verdict::print(report.verdict(), "")?;
        }
        Ok(verdict::conclude(&report))
    }
}
