//! The unknown machine: its states' outputs and claims, and some of its edges.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{MachineKind, Signal, Valuation};
use rustc_hash::FxHashMap;

use super::clauses::{Clauses, Lit};
use super::instance::Instance;

/// Which edges a machine may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Any,
    /// Each state stays, steps to the next, or returns to the first. Many schedulers and sequencers have this shape,
    /// and the solver finds far larger machines among these. That none exists proves nothing.
    Chain,
}

impl Shape {
    fn allows(self, from: usize, to: usize) -> bool {
        self == Self::Any || [0, from, from + 1].contains(&to)
    }

    /// The most pairs of states that have an edge.
    pub fn edges(self, states: usize) -> usize {
        states * if self == Self::Any { states } else { states.min(3) }
    }
}

/// A literal for each signal and claim, with the gates that were built over them.
pub(super) struct Letter {
    pub lits: Vec<Lit>,
    gates: FxHashMap<Bdd, Lit>,
}

impl Letter {
    fn new(lits: Vec<Lit>) -> Self {
        Self { lits, gates: FxHashMap::default() }
    }

    pub fn satisfies(&mut self, guard: Bdd, bdds: &Bdds, clauses: &mut Clauses) -> Lit {
        clauses.function(guard, bdds, &self.lits, &mut self.gates)
    }
}

/// The edge of one state for one valuation of the inputs, which is a sample or else the solver's choice.
pub(super) struct Transition {
    pub letter: Letter,
    /// Exactly one is true.
    pub targets: Vec<Lit>,
    is_free: bool,
}

pub(super) struct Node {
    /// The claims, and a Moore machine's outputs. All else is false.
    pub letter: Letter,
    pub transitions: Vec<Transition>,
    /// True for each state that a transition leads to.
    pub successors: Vec<Lit>,
}

impl Node {
    pub fn new(state: usize, states: usize, shape: Shape, instance: &Instance, clauses: &mut Clauses) -> Self {
        let on_edges = |signal| instance.kind == MachineKind::Mealy || instance.signals.is_input(signal);
        let mut lits: Vec<_> =
            instance.signals.all().map(|signal| if on_edges(signal) { Lit::FALSE } else { clauses.fresh() }).collect();
        lits.extend(clauses.several(instance.claims));
        let successors = (0..states).map(|to| if shape.allows(state, to) { clauses.fresh() } else { Lit::FALSE });
        Self { letter: Letter::new(lits), transitions: Vec::new(), successors: successors.collect() }
    }

    /// Whether an automaton starts here.
    pub fn starts(&self, state: usize, claim: Option<Signal>) -> Lit {
        claim.map_or(Lit::constant(state == 0), |claim| self.letter.lits[claim.index()])
    }

    pub fn add_transition(&mut self, sample: Option<&Valuation>, instance: &Instance, clauses: &mut Clauses) {
        let mut lits = self.letter.lits.clone();
        for signal in instance.signals.all() {
            if instance.signals.is_input(signal) {
                lits[signal.index()] =
                    sample.map_or_else(|| clauses.fresh(), |sample| Lit::constant(sample.get(signal)));
            } else if instance.kind == MachineKind::Mealy {
                lits[signal.index()] = clauses.fresh();
            }
        }
        let targets: Vec<_> =
            self.successors.iter().map(|&may| if may == Lit::FALSE { may } else { clauses.fresh() }).collect();
        clauses.exactly_one(&targets);
        targets.iter().zip(&self.successors).for_each(|(&target, &successor)| clauses.add(&[!target, successor]));
        let transition = Transition { letter: Letter::new(lits), targets, is_free: sample.is_none() };
        for other in self.transitions.iter().filter(|other| transition.is_free || other.is_free) {
            agree(&transition, other, instance, clauses);
        }
        self.transitions.push(transition);
    }
}

/// Two transitions differ in an input, or else they have the same outputs and the same target.
fn agree(one: &Transition, other: &Transition, instance: &Instance, clauses: &mut Clauses) {
    let pair = |signal: Signal| (one.letter.lits[signal.index()], other.letter.lits[signal.index()]);
    let same = clauses.fresh();
    let differences = instance.signals.inputs().map(pair).map(|(one, other)| match one {
        Lit::TRUE | Lit::FALSE => clauses.ite(one, !other, other),
        _ => clauses.ite(other, !one, one),
    });
    let same_or_different: Vec<_> = differences.chain([same]).collect();
    clauses.add(&same_or_different);
    let targets = one.targets.iter().copied().zip(other.targets.iter().copied());
    for (one, other) in instance.signals.outputs().map(pair).chain(targets).filter(|(one, other)| one != other) {
        clauses.add(&[!same, !one, other]);
        clauses.add(&[!same, one, !other]);
    }
}
