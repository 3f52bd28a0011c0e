//! `ctlstar explain`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_library::{Depth, explain};

use crate::options::{LimitOptions, ReportOptions, SolverOptions, StatsOptions};
use crate::problem::{self, Problem, ProblemOptions};
use crate::status::{Failure, Status, for_each};
use crate::{terminal, verdict};

/// Why is a specification unrealisable, or how is it realised?
///
/// Prints the verdict as `check` does. For an unrealisable file there follow a minimal conflict among its guarantees,
/// a run that fails, and small changes that are proved to make the file realisable, the most acceptable first.
///
/// For a realisable file there follow the wishes, a witness path for each E, and warnings: assumptions that contradict
/// each other or that a machine can break, and guarantees that are vacuous or follow from the others.
///
/// If a limit is reached after the verdict, the report holds what was found until then.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar explain arbiter.ctls
  ctlstar explain arbiter.ctls --timeout 60 --format json")]
#[command(mut_arg("file", problem::or_formula))]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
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

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        Ok(for_each(&self.input.problems(self.file.as_slice())?, |problem| self.explain(problem)))
    }

    fn explain(&self, problem: &Problem) -> Result<Status, Failure> {
        let stats = self.stats.start();
        let analysis = problem.load()?;
        let explained = self.limits.run(|runner| explain(&analysis, &self.solver.options(), Depth::Report, runner))?;
        if self.report.is_json() {
            terminal::print_json(&stats.added_to(explained.json()))?;
        } else {
            verdict::print(explained.verdict(), "")?;
            terminal::print(explained.text())?;
        }
        explained.caveat().iter().for_each(terminal::remark);
        Ok(verdict::status(explained.verdict()))
    }
}
