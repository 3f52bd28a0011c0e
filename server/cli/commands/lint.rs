//! `ctlstar lint`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use ctlstar_spec::{Disk, SlowLintCache};
use ctlstar_syntax::Severity;

use crate::diagnostics::DiagnosticReport;
use crate::input::InputOptions;
use crate::options::ReportOptions;
use crate::status::{Failure, Status, for_each};
use crate::terminal;

/// Report errors, and warn of what is probably a mistake
///
/// Each diagnostic has a stable code, under which the manual's page on lints explains it and says how to silence it.
/// The exit status is 2 if there is an error, 1 if there is a warning, and otherwise 0.
#[derive(clap::Args)]
pub struct Arguments {
    /// The specifications; `-` is standard input
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    report: ReportOptions,
}

#[derive(serde::Serialize)]
struct LintReport<'a> {
    file: &'a str,
    diagnostics: Vec<DiagnosticReport>,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        Ok(for_each(&self.files, |file| self.lint(file)))
    }

    fn lint(&self, file: &Path) -> Result<Status, Failure> {
        let (source, mut analysis) = self.input.analyse(file)?;
        analysis.allow_unused_if(|| Disk::is_imported(file));
        let mut diagnostics = analysis.diagnostics_in_place().to_vec();
        diagnostics.extend(analysis.slow_lints_in_place(&mut SlowLintCache::default()));
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        if self.report.is_json() {
            let diagnostics = source.presenter(&analysis).json(&diagnostics);
            terminal::print_json(&LintReport { file: &source.name, diagnostics })?;
        } else {
            source.presenter(&analysis).draw(&diagnostics);
        }
        let statuses = diagnostics.iter().map(|found| match found.severity() {
            Severity::Error => Status::BadInput,
            Severity::Warning => Status::Negative,
        });
        Ok(statuses.max().unwrap_or(Status::Fine))
    }
}
