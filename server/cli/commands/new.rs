//! `ctlstar new`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::PossibleValuesParser;
use ctlstar_syntax::Language;

use crate::status::{Failure, Status};
use crate::{files, terminal};

struct Example {
    name: &'static str,
    extension: &'static str,
    text: &'static str,
}

macro_rules! examples {
    ($($name:ident.$extension:ident),*) => {
        &[$(Example {
            name: stringify!($name),
            extension: stringify!($extension),
            text: include_str!(concat!("../../../examples/", stringify!($name), ".", stringify!($extension))),
        }),*]
    };
}

/// The first of each language is its default.
const EXAMPLES: &[Example] = examples![
    res_arbiter.ctls,
    lift.ctls,
    junction.ctls,
    tank.ctls,
    uart.ctls,
    queue.ctls,
    press.ctls,
    batch.ctls,
    belts.ctls,
    loop_arbiter.ctls,
    postp_arbiter.ctls,
    prio_arbiter.ctls,
    user_arbiter.ctls,
    nested_paths.ctls,
    three_witnesses.ctls,
    not_minimal_via_ltl.ctls,
    unrealizable.ctls,
    simple_arbiter.tlsf
];

/// Start a specification from an example
///
/// It never overwrites a file. Without FILE, it lists the examples.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar new arbiter.ctls
  ctlstar new lift.ctls
  ctlstar new bus.ctls --example prio_arbiter")]
pub struct Arguments {
    /// The file to create; `-` is standard output
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The example [default: the one that FILE is named after, or else an arbiter]
    #[arg(long, value_name = "NAME", requires = "file")]
    #[arg(value_parser = PossibleValuesParser::new(EXAMPLES.iter().map(|example| example.name)))]
    example: Option<String>,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        match &self.file {
            None => list()?,
            Some(file) if files::is_standard_stream(file) => terminal::print(self.example_for(file)?.text)?,
            Some(file) => {
                let example = self.example_for(file)?;
                let file =
                    if file.extension().is_some() { file.clone() } else { file.with_extension(example.extension) };
                files::create(&file, example.text.as_bytes())?;
                terminal::remark(format_args!("wrote {0}; try `ctlstar check {0}`", file.display()));
            }
        }
        Ok(Status::Fine)
    }

    fn example_for(&self, file: &Path) -> Result<&'static Example, Failure> {
        // Every TLSF example is also valid as `.ctls`, but not the other way round.
        let fits =
            |example: &&Example| Language::from_path(file) != Some(Language::Tlsf) || example.extension == "tlsf";
        let named = |name: &str| EXAMPLES.iter().filter(fits).find(|example| example.name == name);
        let example = match &self.example {
            Some(name) => named(name),
            None => file.file_stem().and_then(|stem| named(stem.to_str()?)).or(EXAMPLES.iter().find(fits)),
        };
        example.ok_or_else(|| Failure::input("that example is not TLSF, so give the file the extension .ctls"))
    }
}

fn list() -> Result<(), Failure> {
    let width = EXAMPLES.iter().map(|example| example.name.len()).max().unwrap_or(0);
    for Example { name, text, .. } in EXAMPLES {
        let summary = text.lines().next().unwrap_or_default().trim_start_matches("// ");
        terminal::print_line(format_args!("{name:width$}  {summary}"))?;
    }
    terminal::remark("start from one with `ctlstar new FILE --example NAME`");
    Ok(())
}
