//! `ctlstar simulate`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_library::{LogFormat, Plan, ShortfallReport, Simulated, Simulation};

use crate::files::Destination;
use crate::options::{LimitOptions, ReportOptions, SolverOptions, StatsOptions};
use crate::problem::{self, ProblemOptions};
use crate::status::{Failure, Status};
use crate::{terminal, verdict};

/// Run the controller against a random environment
///
/// The environment keeps the assumptions, the fair ones too, and holds its inputs long enough for timers to end. The report
/// says how often each guarantee was triggered and how long it waited, how often each output changed, and what never happened.
///
/// The exit status is 1 if the file is unrealisable, or if a step came in which no inputs kept the assumptions.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar simulate lift.ctls
  ctlstar simulate lift.ctls --steps 500 --seed 7 -o run.vcd")]
#[command(mut_arg("file", problem::or_formula))]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// How many steps to take [default: enough for each timer to end many times, and at least 100000]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// The same seed gives the same run
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Save the run as a .csv or a .vcd file; with `-`, it takes the place of the report
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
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
        let destination = Destination::new(self.output.as_deref())?.sparing_specifications()?;
        let format = destination.format(&[("csv", LogFormat::Csv), ("vcd", LogFormat::Vcd)]);
        let format = format.map_err(|_| Failure::input("a run is saved as a .csv or a .vcd file"))?;
        let problem = self.input.only_problem(self.file.as_slice())?;
        let analysis = problem.load_sparing(&destination)?;
        let plan = Plan { steps: self.steps, seed: self.seed, record: self.output.as_ref().map(|_| format) };
        let Simulated { synthesis, simulation } =
            self.limits.run(|runner| ctlstar_library::simulate(&analysis, plan, &self.solver.options(), runner))?;
        if synthesis.found.controller.is_none() {
            if self.report.is_json() {
                terminal::print_json(&stats.added_to(synthesis.json(false, false)))?;
            }
            return verdict::without_controller(&synthesis, &problem.name(), self.report.is_json());
        } else if simulation.found.is_none() && self.report.is_json() {
            terminal::print_json(&stats.added_to(ShortfallReport::from(&simulation)))?;
        }
        let Simulation { summary, text, run } = simulation.complete()?;
        if let Some(run) = &run {
            destination.write_with(&mut |out| run.write(format, out))?;
        }
        if run.is_some() && !destination.is_file() {
            summary.broken.iter().for_each(terminal::remark);
        } else if self.report.is_json() {
            terminal::print_json(&stats.added_to(&summary))?;
        } else {
            terminal::print(text)?;
        }
        Ok(summary.broken.is_empty().into())
    }
}
