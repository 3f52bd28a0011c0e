//! The LTL of the reduction as a reader gets it: with the operators that were written, and a key to the helpers.
//!
//! Two things that the LTL problem adds are left out, since they bury what was written: the `X` before each output of a
//! Mealy machine, and the assumptions within each quantifier.

use ctlstar_logic::{Coalition, Dialect, Formula, Paths, Quantified, Quantifier, Reduction, Role, Typed, TypedFormula};

use super::scope::Scope;
use crate::markup::quote;

/// In bytes.
const SHOWN_BODY: usize = 600;

/// What the subformula at a position stands as: `v_reset != 0` or `p_safe`.
pub(super) fn stand_in(reduction: &Reduction<Typed>, position: usize) -> String {
    let subformula = &reduction.atomised.subformulas[position];
    let name = reduction.names.name(subformula.proposition);
    if subformula.quantifier.has_witness() { format!("{name} != 0") } else { name.to_owned() }
}

/// A formula with the stand-ins of its quantified parts. It is `None` if one of them has no helper.
pub(super) fn generated(reduction: &Reduction<Typed>, formula: &TypedFormula) -> Option<String> {
    let mut atomised = reduction.atomised.clone();
    let replaced = atomised.add(formula);
    if atomised.subformulas.len() > reduction.atomised.subformulas.len() {
        return None;
    }
    let mut shown = reduction.problem.signals.clone();
    for (position, subformula) in atomised.subformulas.iter().enumerate() {
        let text = stand_in(reduction, position);
        let is_bare = subformula.quantifier == Quantifier::All || replaced == Formula::atom(subformula.proposition);
        shown.add(if is_bare { text } else { format!("({text})") }, Role::Output);
    }
    Some(replaced.print(&shown, Dialect::Ctls).abbreviated(SHOWN_BODY))
}

/// The rule of the subformula at a position, with `j` for the witness ID. Its body is as it stands in `written`, unless a
/// negation has made the quantifier its dual.
pub(super) fn rule(reduction: &Reduction<Typed>, position: usize, written: &TypedFormula) -> String {
    let Quantified { quantifier, formula, proposition, .. } = &reduction.atomised.subformulas[position];
    let own = written.subformulas().into_iter().find(|part| part.is_quantifier() && part.nnf() == *formula);
    let body = &own.unwrap_or(formula).children()[0];
    let text = generated(reduction, body).or_else(|| generated(reduction, &formula.children()[0]));
    let text = text.expect("each quantifier within a subformula has a helper");
    let text = if body.children().len() > 1 { format!("({text})") } else { text };
    let (name, stem) = (reduction.names.name(*proposition), &reduction.direction_stem);
    match quantifier {
        Quantifier::All => format!("G ({name} -> {text})"),
        Quantifier::Exists => format!("G ({name} = j -> (G follows({stem}_j) -> {text}))"),
        Quantifier::Coalition => {
            let members = Coalition::new(reduction.atomised.subformulas[position].directed(&reduction.names));
            let members = members.names(&reduction.names).join(", ");
            format!("G ({name} = j -> (G follows({stem}_j, {members}) -> {text}))")
        }
    }
}

/// What the words in the rules of these subformulas mean; `None` if there are no rules.
pub(super) fn key(scope: &Scope, positions: &[usize]) -> Option<String> {
    let (reduction, specification) = (&scope.sizes.reduction, &scope.file.sound.specification);
    let subformulas = || positions.iter().map(|&position| &reduction.atomised.subformulas[position]);
    let name = |subformula: &Quantified<Typed>| quote(reduction.names.name(subformula.proposition));
    let mut sentences = Vec::new();
    if let Some(claim) = subformulas().find(|subformula| !subformula.quantifier.has_witness()) {
        sentences.push(format!("With the helper output {}, the machine claims that an `A` holds.", name(claim)));
    }
    if let Some(claim) = subformulas().find(|subformula| subformula.quantifier.has_witness()) {
        let has_coalition = subformulas().any(|subformula| subformula.quantifier == Quantifier::Coalition);
        sentences.push(format!(
            "With the helper output {}, the machine promises a path and gives it a number j. \
             `follows({}_j)`: the inputs{} go the way that it points out for that path.",
            name(claim),
            reduction.direction_stem,
            if has_coalition { ", or those that are named," } else { "" },
        ));
    }
    if !positions.is_empty() && specification.paths == Paths::Assumed && specification.assumptions().next().is_some() {
        sentences.push("Only paths that keep the assumptions count.".into());
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}
