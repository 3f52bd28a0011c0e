//! Properties on the wrong side: a guarantee on inputs alone, an assumption on outputs alone.

use ctlstar_syntax::{Code, Diagnostic, ItemKind};

use crate::Analysis;
use crate::properties::has_inner_quantifier;

pub(super) fn check(analysis: &Analysis) -> impl Iterator<Item = Diagnostic> {
    analysis.items().zip(&analysis.origins).filter_map(|((source, item), origin)| {
        let (code, message, help) =
            match (item.section.is_assumption(), origin.summary.has_input, origin.summary.has_output) {
                // `EF r` only asks that the inputs can go some way.
                (false, true, false) if !has_inner_quantifier(&analysis.specification, item) => (
                    Code::GuaranteeOnInputs,
                    "this guarantee speaks of inputs alone, which the system does not control",
                    "if it is what the environment promises, it belongs in `ASSUME`, `REQUIRE` or `INITIALLY`",
                ),
                (true, false, true) => (
                    Code::AssumptionOnOutputs,
                    "this assumption speaks of outputs alone, so the system can win by breaking it",
                    "if it is what the system must do, it belongs in `GUARANTEE`, `ASSERT` or `PRESET`",
                ),
                _ => return None,
            };
        let ItemKind::Property { formula, .. } = source.kind() else { return None };
        let span = formula.span();
        item.formula.as_constant().is_none().then(|| Diagnostic::new(code, span, message).with_help(help))
    })
}
