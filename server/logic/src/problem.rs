//! The question that the solver answers.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::expression::Expression;
use crate::formula::{Boolean, Formula, Kind, Logic, Shape, deeper};
use crate::predicate::{Past, Relation};
use crate::signal::{Signal, Signals};

/// Whether a machine sets its outputs before or after it reads the step's inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MachineKind {
    #[default]
    Moore,
    Mealy,
}

/// Is there a machine on all of whose paths from the start `formula` holds? Only the reduction for a reader has a typed one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound(serialize = "Formula<L>: Serialize", deserialize = "Formula<L>: Deserialize<'de>"))]
pub struct Problem<L: Logic = Boolean> {
    pub signals: Signals,
    pub kind: MachineKind,
    /// A path formula under an implicit `A`. What must hold at the root is a conjunct of it.
    /// It may read the latches of `signals`.
    pub formula: Formula<L>,
}

impl Problem {
    pub fn with_formula(&self, formula: Formula) -> Self {
        Self { signals: self.signals.clone(), kind: self.kind, formula }
    }

    pub fn is_ltl(&self) -> bool {
        !self.formula.has_quantifier()
    }

    /// The environment's problem, for LTL: it sets the inputs so that the formula fails. Exactly one of the two is
    /// realisable. The signals keep their indices, and the latches stay latches.
    pub fn dual(&self) -> Self {
        debug_assert!(self.is_ltl());
        let kind = match self.kind {
            MachineKind::Moore => MachineKind::Mealy,
            MachineKind::Mealy => MachineKind::Moore,
        };
        Self { signals: self.signals.with_ports_swapped(), kind, formula: !self.formula.clone() }
    }

    /// The same problem over the same signal indices, with the latches as outputs. Their definitions are conjuncts of
    /// the formula, so they hold whatever the assumptions.
    pub fn without_latches(&self) -> Self {
        if !self.signals.has_latches() {
            return self.clone();
        }
        let first = self.signals.latches().map(|(signal, latch)| Formula::literal(signal, latch.first));
        let steps = self.signals.latches().map(|(signal, latch)| Formula::atom(signal).next().iff(latch.next.clone()));
        let formula = Formula::and(first.chain([Formula::and(steps).globally(), self.formula.clone()]));
        Self { signals: self.signals.with_latches_as_outputs(), kind: self.kind, formula }
    }
}

impl<L: Logic> Formula<L> {
    /// Whether a node of the machine's tree settles the formula, whichever path leaves it.
    pub fn is_state_formula(&self, signals: &Signals, kind: MachineKind) -> bool {
        fn check<M: Logic>(f: &Formula<M>, on_node: &dyn Fn(Signal) -> bool, seen: &mut FxHashSet<Formula<M>>) -> bool {
            match f.shape() {
                _ if f.is_quantifier() || !seen.insert(f.clone()) => true,
                _ if f.is_temporal() => false,
                Shape::Operator(Kind::Atom(signal)) => on_node(*signal),
                Shape::Predicate(..) if f.has_temporal() => false,
                Shape::Predicate(predicate, _) => match predicate.operator {
                    Relation::Past(
                        Past::Previous(1..) | Past::OnceWithin(1.., _) | Past::HistoricallyWithin(1.., _),
                    ) => true,
                    Relation::Past(_) | Relation::Select | Relation::Compare(_) | Relation::Truth => {
                        let seen = &mut FxHashSet::default();
                        predicate.terms.iter().flat_map(|term| Expression::Term(term.clone()).signals()).all(on_node)
                            && predicate.formulas.iter().all(|f| deeper(|| check(f, on_node, seen)))
                    }
                },
                _ => f.children().iter().all(|f| deeper(|| check(f, on_node, seen))),
            }
        }
        let on_node = |signal| signals.is_latch(signal) || (kind == MachineKind::Moore && signals.is_output(signal));
        check(self, &on_node, &mut FxHashSet::default())
    }
}
