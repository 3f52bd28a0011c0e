//! `ctlstar import`

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use ctlstar_import::Dialect;
use ctlstar_spec::Disk;
use ctlstar_syntax::Language;

use crate::diagnostics::Presenter;
use crate::files::{self, Destination};
use crate::status::{Failure, Status};
use crate::terminal;

/// Turn a Spectra or a Slugs file into a specification
///
/// The result keeps the names, the order, the comments and the verdict. What it cannot express is an error.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar import Elevator.spectra -o elevator.ctls
  ctlstar import robot.structuredslugs | ctlstar check -")]
pub struct Arguments {
    /// A .spectra or a .structuredslugs file; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,

    /// The file's language [default: the one that its extension names]
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    from: Option<DialectName>,

    /// The .ctls file to write [default: standard output]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DialectName {
    Spectra,
    Slugs,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let name = files::name(&self.file);
        let dialect = match self.from {
            Some(DialectName::Spectra) => Dialect::Spectra,
            Some(DialectName::Slugs) => Dialect::Slugs,
            None => Dialect::from_path(&self.file).ok_or_else(|| {
                Failure::Input(format!("{name} is no .spectra or .structuredslugs file; `--from` names its language"))
            })?,
        };
        let is_misnamed =
            |path: &&Path| Dialect::from_path(path).is_some() || Language::from_path(path) == Some(Language::Tlsf);
        if let Some(path) = self.output.as_deref().filter(is_misnamed) {
            return Err(Failure::Input(format!("cannot write {}: the result is a .ctls file", path.display())));
        }
        let destination = Destination::new(self.output.as_deref())?;
        let text = files::read_any_text(&self.file)?.text;
        let inputs = RefCell::new(vec![self.file.clone()]);
        let read = |path: &Path| {
            inputs.borrow_mut().push(path.to_owned());
            Disk::read(path)
        };
        let imported = ctlstar_import::import(dialect, &self.file, &text, &read).map_err(|refused| {
            Presenter::of_foreign(&name, &refused.files).draw(&refused.errors);
            Failure::Diagnosed
        })?;
        inputs.borrow().iter().try_for_each(|input| destination.spare(input))?;
        destination.write(&imported.text)?;
        imported.remarks.iter().for_each(terminal::remark);
        Ok(Status::Fine)
    }
}
