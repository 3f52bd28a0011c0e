//! Turns a Spectra or a structured Slugs file into a `.ctls` file with the same names, order, comments and verdict.
//!
//! Both tools solve GR(1) games, which are `Mealy, Strict` specifications. A dialect's module reads its text into a list
//! of [`document::Item`]s, and `print` writes those. The result is then analysed like any `.ctls` file, so types and
//! indices have one checker, and each error that it finds is led back to its place in the source.

mod document;
mod expr;
mod files;
mod names;
mod print;
mod slugs;
mod spectra;
mod tokens;

use std::path::Path;

use ctlstar_budget::Budget;
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Code, Diagnostic, Language, Span, SyntaxTree};

pub use files::{File, Files};

/// How deep brackets and operators nest in a source.
const NESTING: usize = if cfg!(target_family = "wasm") { 150 } else { 1_000 };
/// Room for every pass to recurse that deep.
const STACK_BYTES: usize = 256 << 20;
/// The work of translating. Definitions that call each other can unfold to any size.
const STEPS: u64 = 200_000_000;

/// Gives the text of a file that the source imports, or the reason why it cannot be had.
pub type Reader<'a> = &'a dyn Fn(&Path) -> Result<String, String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Spectra,
    Slugs,
}

impl Dialect {
    /// The dialect that a file's extension names, in any case.
    pub fn from_path(path: &Path) -> Option<Dialect> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "spectra" => Some(Dialect::Spectra),
            "structuredslugs" => Some(Dialect::Slugs),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Dialect::Spectra => "Spectra",
            Dialect::Slugs => "Slugs",
        }
    }
}

#[derive(Debug)]
pub struct Imported {
    /// A formatted `.ctls` file without errors.
    pub text: String,
    /// What its author should know, a sentence each.
    pub remarks: Vec<String>,
}

#[derive(Debug)]
pub struct Refused {
    /// At least one, in the order of the text. Their places are in `files`.
    pub errors: Vec<Diagnostic>,
    pub files: Files,
}

/// Translates `text`, which is the file at `path`.
pub fn import(dialect: Dialect, path: &Path, text: &str, read: Reader) -> Result<Imported, Refused> {
    let mut files = Files::default();
    files.add(path, text);
    let work = || Budget::unlimited().with_steps(STEPS).run(|| translate(dialect, &mut files, read));
    let too_large = |_| Err(vec![Diagnostic::new(Code::Limit, Span::at(0), "this file is too large to import")]);
    stacker::grow(STACK_BYTES, work).unwrap_or_else(too_large).map_err(|mut errors| {
        errors.sort_by_key(|error| error.span);
        errors.dedup_by_key(|error| error.span);
        errors.truncate(ctlstar_spec::limits::DIAGNOSTICS);
        Refused { errors, files }
    })
}

fn translate(dialect: Dialect, files: &mut Files, read: Reader) -> Result<Imported, Vec<Diagnostic>> {
    if files.first().text.trim().is_empty() {
        return Err(vec![Diagnostic::new(Code::Syntax, Span::at(0), "this file is empty")]);
    }
    let document = match dialect {
        Dialect::Spectra => spectra::translate(files, read)?,
        Dialect::Slugs => slugs::translate(files.first())?,
    };
    let printed = print::document(&document, files);
    let tree = SyntaxTree::parse(&printed.text, Language::Ctls);
    let analysis = Analysis::new(&tree, &Overrides::default());
    if analysis.has_errors() {
        let errors = analysis.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
        return Err(errors
            .map(|error| Diagnostic::new(error.code, printed.source_of(error.span), &error.message))
            .collect());
    }
    let sabotage = format!(
        "{} lets a controller break the assumptions, so a comment at the top of the file allows that",
        dialect.name()
    );
    Ok(Imported { text: ctlstar_syntax::format(&tree), remarks: [vec![sabotage], document.remarks].concat() })
}
