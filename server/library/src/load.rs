//! From a path to a specification.

use std::path::Path;

use ctlstar_logic::Specification;
use ctlstar_spec::{Analysis, Loader, Overrides, Sources};
use ctlstar_syntax::Diagnostic;

use crate::job::Error;

/// Reads a `.ctls` or `.tlsf` file and its imports through `files`, with other values for some of its parameters.
///
/// It fails with each error and its place. [`Analysis::diagnostics`] has the warnings.
pub fn load(path: &Path, parameters: &Overrides, files: &mut dyn Loader) -> Result<Analysis, Error> {
    let tree = files.load(path).map_err(|cause| Error::Input(format!("cannot read {}: {cause}", path.display())))?;
    if tree.text().trim().is_empty() {
        return Err(Error::Input(format!("{} is empty", path.display())));
    }
    let analysis = Analysis::of(Sources::gather(&tree, path, files), parameters, None);
    specification(&analysis)?;
    Ok(analysis)
}

/// A file with errors is never solved: what is left of it might get another verdict.
pub(crate) fn specification(analysis: &Analysis) -> Result<&Specification, Error> {
    errors(analysis, analysis.diagnostics_in_place()).map(|()| analysis.specification())
}

/// Fails with each error among some diagnostics, and its place.
pub(crate) fn errors<'a>(analysis: &Analysis, found: impl IntoIterator<Item = &'a Diagnostic>) -> Result<(), Error> {
    let sources = analysis.sources();
    let errors = found.into_iter().filter(|diagnostic| diagnostic.is_error()).map(|error| {
        let file = sources.locate(error.span).0;
        let line = sources.whole().text()[file.start..error.span.start].matches('\n').count() + 1;
        let place = file.name().map_or_else(|| format!("line {line}"), |name| format!("{name}:{line}"));
        format!("{place}: {}", error.message)
    });
    let errors: Vec<String> = errors.collect();
    if errors.is_empty() { Ok(()) } else { Err(Error::Input(errors.join("\n"))) }
}
