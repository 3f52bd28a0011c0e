//! `ctlstar fmt`

use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::diagnostics::Presenter;
use crate::input::LanguageOptions;
use crate::status::{Failure, Status, for_each};
use crate::{files, terminal};

/// Format specifications in place
///
/// Keeps every comment, and the file's encoding, line ends and permissions. A file is replaced in one step, and only if
/// it changes. What cannot be parsed stays as it is and is reported, with exit status 2.
#[derive(clap::Args)]
pub struct Arguments {
    /// The specifications; `-` formats standard input to standard output
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Change nothing; list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    language: LanguageOptions,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        Ok(for_each(&self.files, |file| self.format(file)))
    }

    fn format(&self, file: &Path) -> Result<Status, Failure> {
        let source = self.language.parse(file)?;
        let formatted = ctlstar_syntax::format(&source.tree);
        let differs = formatted != source.tree.text();
        let (mut tree, mut status) = (source.tree, Status::Fine);
        if self.check && differs {
            terminal::print_line(&source.name)?;
            status = Status::Negative;
        } else if !self.check && files::is_standard_stream(file) {
            terminal::print_bytes(&source.encoding.encode(&formatted))?;
        } else if differs {
            files::replace(file, &source.encoding.encode(&formatted))?;
            // The places of any errors have moved.
            if tree.errors().next().is_some() {
                tree = tree.reparse(&formatted);
            }
        }

        let errors: Vec<_> = tree.errors().take(ctlstar_spec::limits::DIAGNOSTICS).collect();
        Presenter::new(&source.name, tree.text()).draw(&errors);
        Ok(if errors.is_empty() { status } else { Status::BadInput })
    }
}
