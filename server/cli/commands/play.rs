//! `ctlstar play`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use ctlstar_explain::{Depth, Opponent, Subject};
use ctlstar_jobs::ReadMachine;

use crate::dialogue::Dialogue;
use crate::input::InputOptions;
use crate::options::{LimitOptions, ReportOptions, SolverOptions, StatsOptions};
use crate::status::{Failure, Status};
use crate::{files, machine_file, terminal};

/// Step a machine, or play against the environment
///
/// For a realisable file, or with a MACHINE, each line that you type is one step: the inputs that are on. For an
/// unrealisable file you are the system, and the environment beats whatever you do. Under an E, you also say which
/// way the promised path goes.
///
/// Name the signals that are on, or type `-` or nothing for none. `undo` takes a move back, `restart` all of them, and
/// `quit` or the end of the input ends the play. The moves may come from a pipe.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar play arbiter.ctls
  printf 'r_0 r_1\\n-\\n' | ctlstar play arbiter.ctls controller.hoa --format json")]
pub struct Arguments {
    /// The specification
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// A machine in HOA or AIGER [default: synthesise one]
    #[arg(value_hint = ValueHint::FilePath)]
    machine: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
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
        let stats = self.stats.start();
        if std::iter::once(&self.file).chain(&self.machine).any(|path| files::is_standard_stream(path)) {
            return Err(Failure::input("`play` reads its moves from standard input, so it needs real files"));
        }
        let subject = ctlstar_jobs::subject(&self.input.load(&self.file)?);
        let opponent = match &self.machine {
            Some(path) => self.read(path, &subject)?,
            None => self.solve(&subject)?,
        };
        if self.report.is_json() && stats.is_wanted() {
            terminal::print_json(&stats.added_to(serde_json::json!({})))?;
        }
        drop(stats);
        Dialogue::new(&subject, &opponent, self.report.is_json()).run()?;
        Ok(if matches!(opponent, Opponent::Machine(_)) { Status::Fine } else { Status::Negative })
    }

    fn read(&self, path: &Path, subject: &Subject) -> Result<Opponent, Failure> {
        let job = ReadMachine { problem: subject.specification.problem(), file: machine_file::read(path)? };
        let mut imported = self.limits.complete(&job)?.map_err(|error| machine_file::failure(path, &error))?;
        if !imported.free_outputs().is_empty() {
            terminal::remark("the machine leaves outputs free in some steps; they are read as false");
            imported.settle_free_outputs();
        }
        Ok(Opponent::Machine(imported))
    }

    fn solve(&self, subject: &Subject) -> Result<Opponent, Failure> {
        let explained = self.limits.explain(subject.clone(), self.solver.options(), Depth::Opponent)?;
        explained.explanation.opponent().ok_or_else(|| {
            let cause = explained.shortfall.map_or("this engine gives no strategy".into(), |cause| cause.to_string());
            Failure::Limit(format!("there is nothing to play with: {cause}"))
        })
    }
}
