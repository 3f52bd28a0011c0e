//! From a path on the command line to a specification.

use std::path::Path;

use ctlstar_spec::{Analysis, Disk, ParameterValue, Sources};
use ctlstar_syntax::{Decoded, Encoding, Language, SyntaxTree};

use crate::diagnostics::Presenter;
use crate::files;
use crate::status::Failure;

/// Every command but `lint` shows at most this many warnings.
const MOST_WARNINGS: usize = 5;

/// A file that is decoded and parsed. It may have errors.
pub struct Source {
    pub name: String,
    pub encoding: Encoding,
    pub tree: SyntaxTree,
}

impl Source {
    pub fn presenter<'a>(&self, analysis: &'a Analysis) -> Presenter<'a> {
        Presenter::with_imports(&self.name, analysis.sources())
    }
}

#[derive(clap::Args)]
pub struct LanguageOptions {
    /// The file's language [default: tlsf for a .tlsf file, or else ctls]
    #[arg(long, value_enum)]
    language: Option<LanguageName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LanguageName {
    Ctls,
    Tlsf,
}

impl LanguageOptions {
    pub fn parse(&self, path: &Path) -> Result<Source, Failure> {
        let language = match self.language {
            Some(LanguageName::Ctls) => Language::Ctls,
            Some(LanguageName::Tlsf) => Language::Tlsf,
            None => Language::from_path(path).unwrap_or_default(),
        };
        let Decoded { text, encoding } = files::read_text(path)?;
        Ok(Source { name: files::name(path), encoding, tree: SyntaxTree::parse(&text, language) })
    }
}

#[derive(clap::Args)]
pub struct InputOptions {
    /// Override a parameter, as in `-p n=4` or `-p purge=45s`; may be repeated
    #[arg(short, long = "parameter", value_name = "NAME=NUMBER", value_parser = parameter)]
    parameters: Vec<(String, ParameterValue)>,

    #[command(flatten)]
    language: LanguageOptions,
}

impl InputOptions {
    /// Reads a file and its imports. The analysis may hold errors, and this prints none.
    pub fn analyse(&self, path: &Path) -> Result<(Source, Analysis), Failure> {
        let source = self.language.parse(path)?;
        let analysis = Analysis::of(
            Sources::gather(&source.tree, path, &mut Disk),
            &self.parameters.iter().cloned().collect(),
            None,
        );
        Ok((source, analysis))
    }

    /// The analysis of a file without errors. If there are any, this prints them and fails. It also prints the warnings
    /// that bear on the meaning.
    pub fn load(&self, path: &Path) -> Result<Analysis, Failure> {
        let _span = tracing::info_span!("read specification").entered();
        let (source, analysis) = self.analyse(path)?;
        report(&source.name, &analysis)?;
        // What a failed generator leaves behind must not pass for a realisable specification.
        if source.tree.text().trim().is_empty() {
            return Err(Failure::Input(format!("{} is empty", source.name)));
        }
        Ok(analysis)
    }
}

/// Prints the errors and fails, if there are any; and otherwise the warnings that bear on the meaning.
pub fn report(name: &str, analysis: &Analysis) -> Result<(), Failure> {
    let presenter = || Presenter::with_imports(name, analysis.sources());
    let diagnostics = analysis.diagnostics_in_place().iter();
    if analysis.has_errors() {
        presenter().draw(diagnostics.filter(|diagnostic| diagnostic.is_error()));
        return Err(Failure::Diagnosed);
    }
    let warnings: Vec<_> = diagnostics.filter(|warning| warning.code.bears_on_meaning()).collect();
    if !warnings.is_empty() {
        presenter().draw_at_most(MOST_WARNINGS, warnings);
    }
    Ok(())
}

fn parameter(text: &str) -> Result<(String, ParameterValue), &'static str> {
    let parsed =
        text.split_once('=').and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or("expected a name and a whole number or a duration, such as n=4 or purge=45s")
}
