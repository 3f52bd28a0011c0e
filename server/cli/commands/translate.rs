//! `ctlstar translate`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_library::{Runner, Translate, Translated};

use crate::files::Destination;
use crate::options::{LimitOptions, ReportOptions, WitnessOptions};
use crate::problem::{self, Problem, ProblemOptions};
use crate::status::{Failure, Status, for_each};
use crate::terminal;

/// Reduce a specification to an LTL problem
///
/// This is the reduction of Bloem, Schewe and Khalimov (SYNT 2017), not simplified. New outputs say where a quantified
/// subformula is claimed, and which way the witness of each E goes. A machine for the LTL problem, with those outputs
/// hidden, satisfies the specification. At the complete k the converse holds too.
///
/// A file that needs no new output keeps its formula and its kind of machine. Any other becomes a Moore problem.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar translate arbiter.ctls --k 1 -o arbiter.tlsf
  ctlstar translate full.tlsf -p n=4 --to ltl
  ctlstar translate conflict.ctls --dual")]
#[command(mut_arg("file", problem::or_formula))]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The problem's format [default: the one that the extension of OUT names, or else tlsf]
    #[arg(long, value_name = "FORMAT", value_enum)]
    to: Option<Target>,

    /// Write to this file, which is replaced in one step
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Give the environment's problem: if that is realisable, the specification is not
    ///
    /// For LTL it is the negated formula, with inputs and outputs swapped, and Mealy and Moore too. For CTL* it is the
    /// dual of a weakening, or with --k that of the reduction, which needs at least the complete k.
    #[arg(long)]
    dual: bool,

    #[command(flatten)]
    witnesses: WitnessOptions,
    #[command(flatten)]
    input: ProblemOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Target {
    /// Basic TLSF, for any synthesis tool
    Tlsf,
    /// One formula, in Spot's syntax
    Ltl,
    /// That formula, with the signals, the kind of machine and k
    Json,
}

const BY_EXTENSION: &[(&str, Target)] =
    &[("tlsf", Target::Tlsf), ("ctls", Target::Tlsf), ("ltl", Target::Ltl), ("json", Target::Json)];

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let destination = Destination::new(self.output.as_deref())?;
        let target = match (self.to, self.report.is_json()) {
            (None | Some(Target::Json), true) => Target::Json,
            (Some(_), true) => return Err(Failure::input("`--format json` means `--to json` here; give only one")),
            (Some(to), false) => to,
            (None, false) => destination.format(BY_EXTENSION)?,
        };
        let problems = self.input.problems_for(self.file.as_slice(), &destination)?;
        Ok(for_each(&problems, |problem| self.translate(problem, target, &destination)))
    }

    fn translate(&self, problem: &Problem, target: Target, destination: &Destination) -> Result<Status, Failure> {
        let specification = problem.load_sparing(destination)?.specification().clone();
        let with_tlsf = target == Target::Tlsf;
        let job = Translate { specification, k: self.witnesses.k, dual: self.dual, with_json: !with_tlsf, with_tlsf };
        let Translated { json, tlsf } = self.limits.run(|runner| runner.complete(&job))?;
        destination.write(match json {
            Some(problem) if target == Target::Ltl => problem.ltl + "\n",
            Some(problem) => terminal::json_line(&problem),
            None => tlsf.unwrap_or_default(),
        })?;
        Ok(Status::Fine)
    }
}
