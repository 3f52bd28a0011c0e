//! `ctlstar synth`

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueHint;
use ctlstar_library::{Export, Format, Naming, Options, Prefer, synthesise};

use crate::files::Destination;
use crate::options::{LimitOptions, ReportOptions, SolverOptions, StatsOptions, code_name, one_of, seconds};
use crate::problem::{self, Problem, ProblemOptions};
use crate::status::{Failure, Status, for_each};
use crate::{terminal, verdict};

/// Build a machine that satisfies a specification
///
/// Prints the verdict as `check` does, and then the machine. A model checker has accepted every machine against the
/// specification before you see it.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar synth arbiter.ctls --minimal
  ctlstar synth arbiter.ctls -o arbiter.v
  ctlstar synth lift.ctls -o lift.h --name lift --monitor
  ctlstar synth conflict.ctls --counter-strategy -o environment.aag
  ctlstar synth arbiter.ctls --to dot | tail -n +2 | dot -Tsvg > arbiter.svg")]
#[command(mut_arg("file", problem::or_formula))]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The machine's format [default: the one that the extension of OUT names, or else hoa]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(&Format::ALL, Format::name))]
    to: Option<Format>,

    /// Write the machine, and only the machine, to this file
    ///
    /// The file is replaced in one step. If there is no machine, it is left as it was.
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// What the module or the class is called, and the prefix in C [default: controller]
    #[arg(long, value_parser = code_name)]
    name: Option<String>,

    /// Add the output `assumptions_broken`
    ///
    /// It rises in the step in which the run breaks an assumption, and stays on.
    #[arg(long)]
    monitor: bool,

    /// Follow UNREALIZABLE with a machine for the environment that beats every controller
    ///
    /// It solves the problem that `translate --dual` prints, and the model checker has accepted it. --monitor, --minimal,
    /// --prefer and --effort do not apply to it.
    #[arg(long)]
    counter_strategy: bool,

    /// Find a machine with the fewest states, and prove that
    ///
    /// If a limit cuts this short, you get the best machine so far, the proved lower bound, and exit status 3.
    #[arg(long)]
    minimal: bool,

    /// Which of the correct controllers to build [default: quiet for .ctls, small for .tlsf]
    ///
    /// `--minimal` overrides it. By default, a format that lists states gets the small controller if only that one has
    /// few states.
    #[arg(long, value_enum)]
    prefer: Option<Preference>,

    /// Spend this much longer on making the circuit smaller
    ///
    /// The controller behaves as it would without. If a limit cuts this short, you get the circuit from before it.
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    effort: Option<Duration>,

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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Preference {
    /// An output stays off, or keeps its value, unless the specification needs otherwise
    Quiet,
    /// The smallest circuit
    Small,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let destination = Destination::new(self.output.as_deref())?.sparing_specifications()?;
        let format = self.to.map_or_else(|| destination.format_among(&Format::ALL), Ok)?;
        if self.name.is_some() && !format.is_code() {
            return Err(Failure::input(
                "`--name` names generated code; add `--to c`, `python`, `rust`, `verilog` or `st`",
            ));
        }
        if self.effort.is_some_and(|effort| !effort.is_zero()) && format.lists_states() {
            return Err(Failure::input("`--effort` saves gates, which a list of states has none of; add `--to aiger`"));
        }
        let problems = self.input.problems_for(self.file.as_slice(), &destination)?;
        Ok(for_each(&problems, |problem| self.synthesise(problem, format, &destination)))
    }

    fn synthesise(&self, problem: &Problem, format: Format, destination: &Destination) -> Result<Status, Failure> {
        let stats = self.stats.start();
        let source = problem.load_sparing(destination)?;
        let naming = Naming {
            name: self.name.clone().unwrap_or(Naming::default().name),
            origin: problem.origin(&source),
            header: destination.has_extension("h"),
        };
        let options = Options {
            prefer: self.prefer.map(|prefer| match prefer {
                Preference::Quiet => Prefer::Quiet,
                Preference::Small => Prefer::Small,
            }),
            minimal: self.minimal,
            effort: self.effort.unwrap_or_default(),
            export: Some(Export { format, naming, monitor: self.monitor }),
            with_counter_strategy: self.counter_strategy,
            with_details: self.report.is_json(),
            ..self.solver.options()
        };
        let report = self.limits.run(|runner| synthesise(&source, &options, runner))?;
        let refusal = report.found.warning.as_deref().filter(|_| report.found.needs_sabotage).map(verdict::sabotage);

        let write_machine = || match report.found.any_file().map(|file| file.text.as_str()) {
            Some(text) if format == Format::Aiger && destination.has_extension("aig") => {
                destination.write(ctlstar_machine::binary_aiger(text))
            }
            Some(text) => destination.write(text),
            None => Ok(()),
        };
        // The file comes first, so that a reader who leaves early does not cost it.
        if destination.is_file() {
            write_machine()?;
        }
        if self.report.is_json() {
            terminal::print_json(&stats.added_to(report.json(self.minimal, !destination.is_file())))?;
        } else if refusal.is_none() {
            verdict::print(report.verdict(), "")?;
            if !destination.is_file() {
                write_machine()?;
            }
        }
        refusal.map_or(Ok(()), Err)?;
        if self.minimal && report.found.file.is_some() {
            terminal::remark("this controller is chosen for its few states, and may differ from the usual one");
        }
        if let Some(certificate) = &report.found.certificate {
            if let Some(k) = certificate.k {
                terminal::remark(format!("the counter-strategy is for the dual with `--k {k}`"));
            }
            if self.report.is_json() && certificate.dual.is_none() {
                terminal::remark("the dual problem is too large to write out");
            }
        }
        Ok(verdict::conclude(&report))
    }
}
