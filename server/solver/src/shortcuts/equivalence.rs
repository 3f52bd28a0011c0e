//! Outputs that an invariant makes constant, or equal to another signal or to its negation.

use ctlstar_bdd::Bdds;
use ctlstar_graph::Components;
use ctlstar_logic::{Formula, Kind, MachineKind, Problem, Signal};
use rustc_hash::FxHashSet;

use super::substitution::Substitution;

/// Larger invariants are not examined.
const EXAMINED_NODES: u64 = 16;

type Literal = (Signal, bool);

fn node((signal, value): Literal) -> usize {
    2 * signal.index() + usize::from(value)
}

fn literal(node: usize) -> Literal {
    (Signal((node / 2) as u32), node % 2 == 1)
}

/// Literals that imply each other in a cycle are equal. A literal that implies its own negation is false.
pub(super) fn substitutions(problem: &Problem) -> Vec<Substitution> {
    let implications: Vec<_> = invariants(&problem.formula).into_iter().flat_map(implications).collect();
    let edges = implications.iter().map(|&(premise, conclusion)| (node(premise), node(conclusion)));
    let components = Components::new(2 * problem.signals.len(), edges);
    let is_output = |(signal, _): Literal| problem.signals.is_output(signal);
    let mut replaced = FxHashSet::default();
    let never = implications.iter().filter(|(premise, conclusion)| premise.0 == conclusion.0 && is_output(*premise));
    let constants: Vec<_> = never
        .filter(|((signal, _), _)| replaced.insert(*signal))
        .map(|&((signal, value), _)| Substitution { signal, value: Formula::constant(!value) })
        .collect();
    if !constants.is_empty() {
        return constants;
    }
    let mut substitutions = Vec::new();
    for members in &components.members {
        // A Moore machine sets its outputs before it reads the inputs, so it cannot copy one.
        let members = members.iter().copied().map(literal);
        let members = members.filter(|&member| {
            is_output(member) || problem.kind == MachineKind::Mealy && problem.signals.is_input(member.0)
        });
        // The negated literals form a component too: take the one whose leader is positive.
        let Some((leader, true)) = members.clone().min_by_key(|&member| (is_output(member), member)) else { continue };
        let followers = members.filter(|&member| is_output(member) && member.0 != leader);
        substitutions
            .extend(followers.map(|(signal, value)| Substitution { signal, value: Formula::literal(leader, value) }));
    }
    substitutions
}

/// The small propositional formulas that must hold on every edge of the tree.
fn invariants(formula: &Formula) -> Vec<&Formula> {
    let (mut found, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![(formula, false)]);
    while let Some((formula, always)) = stack.pop() {
        ctlstar_budget::tick();
        match formula.kind() {
            _ if !seen.insert((formula, always)) => {}
            Kind::And(_) | Kind::All(_) => stack.extend(formula.children().iter().map(|operand| (operand, always))),
            Kind::Globally(body) => stack.push((body, true)),
            Kind::True | Kind::False | Kind::Atom(_) | Kind::Not(_) | Kind::Or(_) | Kind::Implies(_) | Kind::Iff(_) => {
                found.extend(
                    (always && formula.is_propositional() && formula.size() <= EXAMINED_NODES).then_some(formula),
                )
            }
            Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => {}
        }
    }
    found
}

/// The implications between two different literals that follow from a formula.
fn implications(invariant: &Formula) -> Vec<(Literal, Literal)> {
    let mut bdds = Bdds::new();
    let function = bdds.of_formula(invariant);
    let literals: Vec<_> =
        bdds.support(function).into_iter().flat_map(|signal| [(signal, false), (signal, true)]).collect();
    let mut found = Vec::new();
    for &premise in &literals {
        let assumed = bdds.literal(premise.0, premise.1);
        let given = bdds.and(function, assumed);
        for &conclusion in literals.iter().filter(|&&conclusion| conclusion != premise) {
            let wanted = bdds.literal(conclusion.0, conclusion.1);
            found.extend(bdds.implies(given, wanted).then_some((premise, conclusion)));
        }
    }
    found
}
