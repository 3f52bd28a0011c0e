//! `ctlstar sat`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_library::{DecidedReport, Options, Query, satisfy};

use crate::diagnostics::Presenter;
use crate::files::Destination;
use crate::options::{Drawing, LimitOptions, ReportOptions, StatsOptions};
use crate::problem::{self, Problem, ProblemOptions};
use crate::status::{Failure, Status, for_each};
use crate::terminal;

/// Does any system at all satisfy a specification?
///
/// A system here is a Kripke structure with any branching. Nobody plays against it: inputs and outputs alike label its
/// states.
///
/// Prints SATISFIABLE and a small model that the checker has accepted, UNSATISFIABLE and a minimal set of guarantees
/// that contradict each other, or UNKNOWN if a limit came first. The exit status is 0, 1 or 3 to match.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar sat arbiter.ctls
  ctlstar sat arbiter.ctls -o model.dot
  ctlstar sat --valid -f 'AFG p -> AF AG p'")]
#[command(mut_arg("file", problem::or_formula))]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// Ask whether every structure satisfies it: VALID (0), or INVALID (1) with a countermodel
    #[arg(long)]
    valid: bool,

    /// Draw the model in place of listing it
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<Drawing>,

    /// Write the drawing to this file
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    input: ProblemOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    stats: StatsOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    outcome: DecidedReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    dot: Option<&'a str>,
}

impl Arguments {
    pub fn run(mut self) -> Result<Status, Failure> {
        self.input = self.input.without_sides();
        let destination = Destination::new(self.output.as_deref())?.sparing_specifications()?;
        if self.to.is_none() {
            destination.format(Drawing::BY_EXTENSION)?;
        }
        let problems = self.input.problems_for(self.file.as_slice(), &destination)?;
        Ok(for_each(&problems, |problem| self.decide(problem, &destination)))
    }

    fn decide(&self, problem: &Problem, destination: &Destination) -> Result<Status, Failure> {
        let stats = self.stats.start();
        let analysis = problem.load_sparing(destination)?;
        let refusals = analysis.coalitions_refused();
        if !refusals.is_empty() {
            Presenter::with_imports(&problem.name(), analysis.sources()).draw(&refusals);
            return Err(Failure::Diagnosed);
        }
        let query = if self.valid { Query::Valid } else { Query::Satisfiable };
        let decided = self.limits.run(|runner| satisfy(&analysis, query, &Options::default(), runner))?;
        let (decision, subject) = (&decided.found.decision, &decided.found.subject);
        let status = decision.holds().map_or(Status::Unknown, Status::from);
        let mut drawing = (self.to.is_some() || self.output.is_some()).then(|| decision.dot(subject)).flatten();
        drawing.take_if(|_| destination.is_file()).map(|dot| destination.write(dot)).transpose()?;
        if self.report.is_json() {
            terminal::print_json(&stats.added_to(Report { outcome: decided.json(), dot: drawing.as_deref() }))?;
        } else {
            terminal::print_verdict(decision.word(), status, "")?;
            terminal::print(drawing.unwrap_or_else(|| decision.text(subject)))?;
        }
        decided.shortfall.iter().for_each(terminal::remark);
        Ok(status)
    }
}
