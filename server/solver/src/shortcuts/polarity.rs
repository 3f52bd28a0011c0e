//! Signals that occur only positively, or only negatively.

use std::collections::BTreeSet;

use ctlstar_logic::{Formula, Kind, Problem, Signal};
use rustc_hash::FxHashSet;

use super::substitution::Substitution;

/// Such an output takes the value that helps the formula. With `inputs_too`, such an input takes the other.
pub(super) fn substitutions(problem: &Problem, inputs_too: bool) -> Vec<Substitution> {
    let literals = literals(&problem.formula);
    let one_sided = literals.iter().filter(|&&(signal, value)| !literals.contains(&(signal, !value)));
    let substitution = |&(signal, value): &(Signal, bool)| {
        let is_output = problem.signals.is_output(signal);
        (is_output || inputs_too && problem.signals.is_input(signal))
            .then(|| Substitution { signal, value: Formula::constant(value == is_output) })
    };
    one_sided.filter_map(substitution).collect()
}

/// The literals of the formula's negation normal form.
fn literals(formula: &Formula) -> BTreeSet<(Signal, bool)> {
    let (mut literals, mut seen, mut stack) = (BTreeSet::new(), FxHashSet::default(), vec![(formula, true)]);
    while let Some((formula, positive)) = stack.pop() {
        ctlstar_budget::tick();
        if !seen.insert((formula, positive)) {
            continue;
        }
        match formula.kind() {
            Kind::Atom(signal) => _ = literals.insert((*signal, positive)),
            Kind::Not(operand) => stack.push((operand, !positive)),
            Kind::Implies([premise, conclusion]) => stack.extend([(premise, !positive), (conclusion, positive)]),
            Kind::Iff(sides) => stack.extend(sides.iter().flat_map(|side| [(side, true), (side, false)])),
            Kind::True
            | Kind::False
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => stack.extend(formula.children().iter().map(|operand| (operand, positive))),
        }
    }
    literals
}
