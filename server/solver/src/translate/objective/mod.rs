//! An LTL formula as a Boolean condition over goals, each of which has a small deterministic automaton.

mod class;
mod derivative;
mod normalise;

use ctlstar_logic::{Formula, Kind, Signal, deeper};
use rustc_hash::FxHashMap;

use crate::IndexSet;
use crate::engines::zielonka::{Acceptance, Conditions};
pub(crate) use class::Classes;
pub(crate) use derivative::{GoalAutomaton, GoalMove, GoalState, with_one_eventuality};
use normalise::Normaliser;
pub(crate) use normalise::{conjuncts, invariants, is_limit, negated, recurring};

/// Each obligation at least doubles the phases, and a strategy has its own gates for each phase.
const FEWEST_JOINED_OBLIGATIONS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    /// A co-safety formula: met once a prefix shows that it holds.
    Reach(Formula),
    /// A recurrence: met if its automaton accepts again and again.
    Recur(Formula),
}

impl Goal {
    pub fn formula(&self) -> &Formula {
        let (Self::Reach(formula) | Self::Recur(formula)) = self;
        formula
    }
}

/// `p`, `n` and `q` of `p -> X[n] F q`, if `p` and `q` are propositional.
pub(crate) fn response(formula: &Formula) -> Option<(Formula, u32, Formula)> {
    let normal = formula.nnf();
    let (excuses, duties): (Vec<_>, Vec<_>) = normal.disjuncts().iter().cloned().partition(Formula::is_propositional);
    let [duty] = &duties[..] else { return None };
    let (mut duty, mut delay, mut is_eventual) = (duty, 0, false);
    while let Kind::Next(operand) | Kind::Finally(operand) = duty.kind() {
        let is_next = matches!(duty.kind(), Kind::Next(_));
        (duty, delay, is_eventual) = (operand, delay + u32::from(is_next), is_eventual || !is_next);
    }
    (is_eventual && duty.is_propositional()).then(|| (!Formula::or(excuses), delay, duty.clone()))
}

pub(crate) struct Objective {
    /// A goal's index is its colour.
    pub goals: Vec<Goal>,
    /// The formula holds exactly if the goals that are met satisfy this.
    pub acceptance: Acceptance,
}

impl Objective {
    pub fn new(formula: &Formula, conditions: &mut Conditions) -> Self {
        Self::grouped(formula, conditions, false)
    }

    /// For a game in which each set of goals that can have been reached is a phase of its own. Many obligations
    /// become one recurrence: what their prefixes say of them settles in the end, so it recurs just if they hold.
    pub fn with_few_phases(formula: &Formula, conditions: &mut Conditions) -> Self {
        Self::grouped(formula, conditions, true)
    }

    fn grouped(formula: &Formula, conditions: &mut Conditions, joins_obligations: bool) -> Self {
        let mut normaliser = Normaliser::default();
        let normal = normaliser.normalise(&normalise::prepared(formula));
        let mut grouping = Grouping { classes: normaliser.classes, joins_obligations, ..Grouping::default() };
        let condition = grouping.condition(&normal);
        Self { goals: grouping.goals.into_iter().collect(), acceptance: conditions.of_formula(&condition) }
    }
}

#[derive(Default)]
struct Grouping {
    classes: Classes,
    joins_obligations: bool,
    goals: IndexSet<Goal>,
    done: FxHashMap<Formula, Formula>,
}

impl Grouping {
    fn met(&mut self, goal: Goal) -> Formula {
        Formula::atom(Signal(self.goals.insert_full(goal).0 as u32))
    }

    fn reached(&mut self, formula: &Formula) -> Formula {
        formula.as_constant().map_or_else(|| self.met(Goal::Reach(formula.clone())), Formula::constant)
    }

    fn condition(&mut self, formula: &Formula) -> Formula {
        if let Some(known) = self.done.get(formula) {
            return known.clone();
        }
        let class = self.classes.of(formula);
        let condition = match formula.kind() {
            _ if class.safety => !self.reached(&negated(formula)),
            _ if class.cosafety => self.reached(formula),
            Kind::And(operands) => deeper(|| self.junction(true, operands)),
            Kind::Or(operands) => deeper(|| self.junction(false, operands)),
            _ if class.recurrence => self.met(Goal::Recur(formula.clone())),
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => {
                assert!(class.persistence, "{formula:?} is not normalised");
                !self.met(Goal::Recur(negated(formula)))
            }
        };
        self.done.insert(formula.clone(), condition.clone());
        condition
    }

    /// Makes one goal of the safety operands, and one of the co-safety operands.
    fn junction(&mut self, conjunction: bool, operands: &[Formula]) -> Formula {
        let (mut safety, mut cosafety, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for operand in operands {
            let class = self.classes.of(operand);
            // A bounded operand goes where reaching the goal settles the junction.
            if class.safety && (conjunction || !class.cosafety) {
                safety.push(operand.clone());
            } else if class.cosafety {
                cosafety.push(operand.clone());
            } else {
                others.push(operand);
            }
        }
        let mut joined = Formula::constant(conjunction);
        let obligations: Vec<_> =
            others.iter().copied().filter(|own| self.classes.of(own).obligation).cloned().collect();
        if self.joins_obligations && obligations.len() >= FEWEST_JOINED_OBLIGATIONS {
            others.retain(|own| !self.classes.of(own).obligation);
            // A disjunction is a negated conjunction, so that both sides of a `<->` share their goal.
            joined = match conjunction {
                true => self.met(Goal::Recur(Formula::and(obligations))),
                false => !self.met(Goal::Recur(negated(&Formula::or(obligations)))),
            };
        }
        let violated = self.reached(&negated(&Formula::junction(conjunction, safety)));
        let reached = self.reached(&Formula::junction(conjunction, cosafety));
        let others = others.into_iter().map(|operand| self.condition(operand));
        Formula::junction(conjunction, [!violated, reached, joined].into_iter().chain(others))
    }
}
