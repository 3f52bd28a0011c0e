//! `ctlstar monitor`

use std::path::PathBuf;

use clap::ValueHint;
use ctlstar_library::{Format, MONITOR_NAME, Naming, monitor};

use crate::files::Destination;
use crate::options::{LimitOptions, code_name, one_of};
use crate::problem::{self, ProblemOptions};
use crate::status::{Failure, Status};
use crate::terminal;

/// The default comes first.
const LANGUAGES: [Format; 5] = [Format::C, Format::Python, Format::Rust, Format::Verilog, Format::St];

/// Write code that watches any controller, and flags each property that it breaks
///
/// A step takes the inputs and the outputs. Each property that a run can break has a flag under its name, which rises in
/// the step that `verify` would report, and stays on. Nothing is solved, so the specification need not be realisable.
///
/// Under `ifdef FORMAL, the Verilog assumes the assumptions and asserts the guarantees.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar monitor tank.ctls -o watch.c
  ctlstar monitor uart.ctls -o uart_watch.v --name uart_watch")]
#[command(mut_arg("file", problem::or_formula))]
pub struct Arguments {
    /// The specification; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The language [default: the one that the extension of OUT names, or else c]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(&LANGUAGES, Format::name))]
    to: Option<Format>,

    /// Write the code to this file
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// What the module or the class is called, and the prefix in C
    #[arg(long, value_parser = code_name, default_value = MONITOR_NAME)]
    name: String,

    #[command(flatten)]
    input: ProblemOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let destination = Destination::new(self.output.as_deref())?.sparing_specifications()?;
        let format = self.to.map_or_else(|| destination.format_among(&LANGUAGES), Ok)?;
        let problem = self.input.only_problem(self.file.as_slice())?;
        let analysis = problem.load_sparing(&destination)?;
        let naming = Naming {
            name: self.name.clone(),
            origin: problem.origin(&analysis),
            header: destination.has_extension("h"),
        };
        let code = self.limits.run(|runner| monitor(&analysis, &problem.file_name(), format, &naming, runner))?;
        destination.write(code.text)?;
        code.notes.iter().for_each(terminal::remark);
        Ok(Status::Fine)
    }
}
