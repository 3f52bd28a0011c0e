//! A specification with the names and places of its items, which is what explanations speak of.

use ctlstar_explain::{Label, Subject, WarningKind, Wish};
use ctlstar_logic::Specification;
use ctlstar_spec::{Analysis, Conjunct};
use ctlstar_syntax::{Code, ItemKind};

use crate::numbers::numbers;

/// The specification of a file without errors. Its items are [`Analysis::conjuncts`], in their order.
pub fn subject(analysis: &Analysis) -> Subject {
    let conjuncts = analysis.conjuncts();
    let allowances = analysis.allowances();
    let label = |part: &Conjunct, property| Label {
        name: part.label.clone(),
        is_named: part.item.name.is_some(),
        text: part.text.clone(),
        line: part.line,
        file: part.file.clone(),
        is_written: matches!(analysis.whole().item(part.source).kind(), ItemKind::Property { .. }),
        property,
        allowed: WarningKind::ALL.into_iter().filter(|&kind| allowances.allows(lint_code(kind), part.span)).collect(),
    };
    let properties =
        conjuncts.chunk_by(|one, other| (one.source, &one.instance) == (other.source, &other.instance)).enumerate();
    let labels = properties.flat_map(|(property, parts)| parts.iter().map(move |part| label(part, property))).collect();
    let wish = |(part, property): (Conjunct, usize)| Wish { label: label(&part, property), item: part.item };
    let (whole, items) = (analysis.specification(), conjuncts.iter().map(|part| part.item.clone()).collect());
    Subject {
        specification: Specification { signals: whole.signals.clone(), items, ..*whole },
        labels,
        wishes: analysis.wishes().into_iter().zip(conjuncts.len()..).map(wish).collect(),
        numbers: numbers(analysis, &conjuncts).into_iter().map(|(number, _)| number).collect(),
        tlsf: analysis.is_tlsf(),
        converted: analysis.is_converted(),
        cites_lines: true,
    }
}

/// What comments call a warning of `explain`.
pub fn lint_code(kind: WarningKind) -> Code {
    match kind {
        WarningKind::ContradictoryAssumptions => Code::ContradictoryAssumptions,
        WarningKind::BrokenAssumptions => Code::BrokenAssumptions,
        WarningKind::BreakableRequire => Code::BreakableRequire,
        WarningKind::Vacuous => Code::Vacuous,
        WarningKind::Redundant => Code::Redundant,
    }
}
