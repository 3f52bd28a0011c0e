//! Reads a Mealy problem as a GR(1) game, if its formula has that form:
//!
//! `G input_types -> G output_types && (θe -> θs && (ψs W !ψe) && (G ψe && GF a && … -> GF g && …))`

use ctlstar_logic::{Formula, Kind, MachineKind, Problem, Signal, Signals};

/// What one player keeps to. Each list is a conjunction.
#[derive(Default)]
pub(super) struct Side {
    /// Of each step, and over this player's signals alone. It holds whatever the other player does.
    pub types: Vec<Formula>,
    /// Of the first step.
    pub initial: Vec<Formula>,
    /// Of each step together with the next.
    pub transitions: Vec<Formula>,
    /// Each is of a step and perhaps the next, and holds again and again.
    pub justice: Vec<Formula>,
}

pub(crate) struct Form {
    pub(super) problem: Problem,
    pub(super) environment: Side,
    pub(super) system: Side,
}

impl Form {
    pub fn of(problem: &Problem) -> Option<Form> {
        let signals = &problem.signals;
        (problem.kind == MachineKind::Mealy && problem.is_ltl() && signals.alive().is_none()).then_some(())?;
        let (mut environment, mut system) = (Side::default(), Side::default());
        let (types, rest) =
            premises(&problem.formula, |own| invariant_over(own, |signal| signals.is_input(signal)).is_some());
        environment.types = Vec::from_iter(types.iter().filter_map(globally).cloned());
        let mut duties = Vec::new();
        for duty in rest.conjuncts() {
            match invariant_over(duty, |signal| signals.is_output(signal)) {
                Some(body) => system.types.push(body.clone()),
                None => duties.push(duty.clone()),
            }
        }
        let rest = Formula::and(duties);
        let is_initial =
            |own: &Formula| own.is_propositional() && own.signals().iter().all(|&own| !signals.is_output(own));
        let (initial, rest) = premises(&rest, is_initial);
        environment.initial = initial.to_vec();

        // Each duty but the initial ones says how long it binds, and all must say the same.
        let (mut assumed, mut fair) = (Vec::new(), Vec::new());
        for duty in rest.conjuncts().iter().filter(|duty| duty.as_constant() != Some(true)) {
            if duty.is_propositional() {
                system.initial.push(duty.clone());
            } else if let Some(body) = globally(duty).filter(|body| is_transition(body)) {
                system.transitions.push(body.clone());
                assumed.push(Formula::constant(true));
            } else if let Kind::WeakUntil([kept, broken]) = duty.kind() {
                (is_transition(kept) && is_transition(broken)).then_some(())?;
                system.transitions.push(kept.clone());
                assumed.push(!broken.clone());
            } else {
                let (given, goals) = premises(duty, |_| true);
                let (recurring, invariants): (Vec<_>, Vec<_>) = given.iter().partition(|own| recurrence(own).is_some());
                let invariants =
                    invariants.into_iter().map(|own| globally(own).filter(|body| is_transition(body)).cloned());
                assumed.push(Formula::and(invariants.collect::<Option<Vec<_>>>()?));
                fair.push(Vec::from_iter(recurring.into_iter().filter_map(recurrence)));
                system.justice.extend(goals.conjuncts().iter().map(recurrence).collect::<Option<Vec<_>>>()?);
            }
        }
        let assumed = the_same(assumed).filter(|assumed| !reads_next_output(assumed, signals))?;
        environment.transitions = vec![assumed];
        environment.justice = if fair.is_empty() { Vec::new() } else { the_same(fair)? };
        Some(Form { problem: problem.clone(), environment, system })
    }

    /// Whether the environment has rules for its moves, beside their types.
    pub fn restricts_inputs(&self) -> bool {
        self.environment.transitions.iter().any(|rule| rule.as_constant().is_none())
    }
}

/// The conjuncts of an implication's premise if all of them `fit`, and what is left of the formula without those.
fn premises(formula: &Formula, fit: impl Fn(&Formula) -> bool) -> (&[Formula], &Formula) {
    match formula.kind() {
        Kind::Implies([premise, conclusion]) if premise.conjuncts().iter().all(fit) => {
            (premise.conjuncts(), conclusion)
        }
        _ => (&[], formula),
    }
}

fn the_same<T: PartialEq>(mut all: Vec<T>) -> Option<T> {
    all.pop().filter(|last| all.iter().all(|own| own == last))
}

fn globally(formula: &Formula) -> Option<&Formula> {
    if let Kind::Globally(body) = formula.kind() { Some(body) } else { None }
}

fn invariant_over(formula: &Formula, is_own: impl Fn(Signal) -> bool) -> Option<&Formula> {
    globally(formula).filter(|body| body.is_propositional() && body.signals().into_iter().all(is_own))
}

/// The `p` of `GF p`, if it reads no further than the next step.
fn recurrence(formula: &Formula) -> Option<Formula> {
    match globally(formula)?.kind() {
        Kind::Finally(body) if is_transition(body) => Some(body.clone()),
        _ => None,
    }
}

fn is_transition(formula: &Formula) -> bool {
    formula.look_ahead().is_some_and(|steps| steps <= 1)
}

fn reads_next_output(formula: &Formula, signals: &Signals) -> bool {
    let nexts = formula.subformulas().into_iter().filter(|part| matches!(part.kind(), Kind::Next(_)));
    nexts.flat_map(Formula::signals).any(|signal| signals.is_output(signal))
}
