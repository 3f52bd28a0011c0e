//! `ctlstar stats`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_library::{Runner, Stats};

use crate::options::{LimitOptions, ReportOptions, WitnessOptions};
use crate::problem::{self, Problem, ProblemOptions};
use crate::status::{Failure, Status, for_each};
use crate::terminal;

/// Print the sizes of a specification and its automata
///
/// In total and for each subformula: the nodes of the expanded formula; the states of its alternating hesitant tree
/// automaton (AHT); the complete k, which is the number of those states that belong to an E; and the nodes of the LTL
/// formula from `translate`, with the states of its universal co-Büchi word automaton (UCW).
#[derive(clap::Args)]
#[command(mut_arg("file", problem::or_formula))]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// Add each subformula's Büchi automaton in HOA: for its body under E, for the body's negation under A
    #[arg(long)]
    automata: bool,

    #[command(flatten)]
    witnesses: WitnessOptions,
    #[command(flatten)]
    input: ProblemOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        Ok(for_each(&self.input.problems(self.file.as_slice())?, |problem| self.measure(problem)))
    }

    fn measure(&self, problem: &Problem) -> Result<Status, Failure> {
        let specification = problem.load()?.specification().clone();
        let job = Stats { specification, k: self.witnesses.k, with_automata: self.automata };
        let stats = self.limits.run(|runner| runner.complete(&job))?;
        if self.report.is_json() { terminal::print_json(&stats) } else { terminal::print(stats) }?;
        Ok(Status::Fine)
    }
}
