//! `ctlstar play`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use ctlstar_explain::{Depth, Opponent, Subject};
use ctlstar_library::{LengthReader, explain, read_machine};
use ctlstar_spec::Analysis;

use crate::dialogue::Dialogue;
use crate::files::Destination;
use crate::options::{LimitOptions, ReportOptions, SolverOptions, StatsOptions};
use crate::problem::{self, ProblemOptions};
use crate::status::{Failure, Status};
use crate::{files, terminal};

/// Step a machine, or play against the environment
///
/// For a realisable file, or with a MACHINE, each line that you type is one step of the inputs. For an
/// unrealisable file you are the system, and the environment beats whatever you do. Under an E, you also say which
/// way the promised path goes.
///
/// Name the Booleans that are on, and give other variables their values, as in `button[1] floor=2`. A Boolean that is
/// left out is off, and any other keeps its value, as far as the assumptions allow. `-` or nothing leaves out all.
/// `for 30s` or `until main[0]` repeats the values before it, or else those of the last line.
///
/// `why motor` says why an output had its value, and `scenario NAME` prints the run as a scenario. `undo` takes a move
/// back, `restart` all of them, and `quit` or the end of the input ends the play. The moves may come from a pipe.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar play arbiter.ctls
  printf 'button[2]\\n- until open\\n' | ctlstar play lift.ctls --vcd run.vcd
  printf 'r[0] r[1]\\n-\\n' | ctlstar play arbiter.ctls controller.hoa --format json")]
pub struct Arguments {
    /// The specification
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = problem::SOURCE)]
    file: Option<PathBuf>,
    /// A machine in HOA or AIGER [default: synthesise one]
    #[arg(value_hint = ValueHint::FilePath)]
    machine: Option<PathBuf>,
    /// Save the run for a waveform viewer when the play ends
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    vcd: Option<PathBuf>,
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
        let stats = self.stats.start();
        let (file, machine) = self.input.file_and_machine(&self.file, &self.machine)?;
        if machine.is_some_and(files::is_standard_stream) || self.input.uses_of_standard_input(file) > 0 {
            return Err(Failure::input("`play` reads its moves from standard input, so it needs real files"));
        }
        let waveform = Destination::new(self.vcd.as_deref())?.sparing_specifications()?;
        if self.vcd.as_deref().is_some_and(files::is_standard_stream) {
            return Err(Failure::input("the play itself goes to standard output, so --vcd needs a real file"));
        }
        // Standard input may be a file of moves.
        machine.into_iter().chain([Path::new("-")]).try_for_each(|path| waveform.spare(path))?;
        let analysis = self.input.only_problem(file)?.load_sparing(&waveform)?;
        let subject = ctlstar_library::subject(&analysis);
        let opponent = match machine {
            Some(path) => self.read(path, &subject)?,
            None => self.solve(&analysis)?,
        };
        if self.report.is_json() && stats.is_wanted() {
            terminal::print_json(&stats.added_to(serde_json::json!({})))?;
        }
        drop(stats);
        let mut dialogue = Dialogue::new(&subject, &opponent, LengthReader::new(&analysis), self.report.is_json());
        let ending = dialogue.run();
        if self.vcd.is_some() {
            waveform.write(dialogue.play.vcd())?;
        }
        ending?;
        Ok(if matches!(opponent, Opponent::Machine { .. }) { Status::Fine } else { Status::Negative })
    }

    fn read(&self, path: &Path, subject: &Subject) -> Result<Opponent, Failure> {
        let file = files::open_machine(path)?;
        let read = self.limits.run(|runner| read_machine(subject, file, runner));
        let (opponent, notes) = read.map_err(|error| files::bad_file(path, error))?;
        notes.iter().for_each(terminal::remark);
        Ok(opponent)
    }

    fn solve(&self, analysis: &Analysis) -> Result<Opponent, Failure> {
        let explained = self.limits.run(|runner| explain(analysis, &self.solver.options(), Depth::Opponent, runner))?;
        if let Some(warning) = explained.found.explanation.sabotage() {
            return Err(crate::verdict::sabotage(&warning.message));
        }
        explained.found.explanation.opponent().ok_or_else(|| {
            let cause = explained.shortfall.map_or("this engine gives no strategy".into(), |cause| cause.to_string());
            Failure::Limit(format!("there is nothing to play with: {cause}"))
        })
    }
}
