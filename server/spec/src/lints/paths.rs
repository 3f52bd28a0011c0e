//! A file with assumptions and a quantifier that does not say which paths the quantifier ranges over.

use ctlstar_syntax::{Code, Diagnostic};

use crate::properties::{has_inner_quantifier, likely_quantifier};
use crate::{Analysis, edits};

pub(super) fn check(analysis: &Analysis) -> Option<Diagnostic> {
    let specification = &analysis.specification;
    if analysis.info.paths.is_some() || analysis.is_tlsf() {
        return None;
    }
    specification.assumptions().find(|item| item.formula.as_constant() != Some(true))?;
    let wishes = analysis.wishes.iter().map(|(source, wish)| (analysis.tree.item(*source), wish));
    let (source, _) = analysis.items().chain(wishes).find(|(_, item)| has_inner_quantifier(specification, item))?;
    let message = "this quantifier also ranges over the paths that break the assumptions";
    let field = |value| [edits::add_field(analysis.tree(), "PATHS", value)];
    Some(
        Diagnostic::new(Code::UnstatedPaths, analysis.sources.in_first(likely_quantifier(source)), message)
            .with_help(
                "say which you mean in `INFO`: `PATHS: Assumed` leaves those paths out, and `PATHS: All` keeps them",
            )
            .with_fix("Add `PATHS: Assumed`, which changes the meaning", field("Assumed"))
            .with_fix("Add `PATHS: All`, which keeps the meaning", field("All")),
    )
}
