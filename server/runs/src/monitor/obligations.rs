//! Watches a property in which each step settles what is owed from then on, with a bit or a counter for each operator.
//!
//! It passes a trigger down the formula: the steps in which a part must hold. Those of `X p` give `p` the steps after
//! them, and those of `p U q` give `p` the steps in which `q` is still owed. For `F[0:n] q` only the oldest trigger that
//! waits matters, so one counter keeps it. What cannot be watched so is a choice between two futures, or a goal that
//! lies in the future itself.

use ctlstar_logic::{Comparison, Expression, Kind, Past, Shape, Term, Type, TypedFormula, Window, deeper};

use super::Watch;
use super::memory::Memory;
use super::rewrite::{compare, counted, earlier, from_step, negated, once_within, past};
use super::skeleton::Skeleton;

/// Each occurrence of an operator gets memory of its own, so a formula that shares its parts must not have too many.
const MOST_NODES: usize = 10_000;

/// Whether a formula in negation normal form can be watched so.
pub(super) fn fits(formula: &TypedFormula) -> bool {
    let (mut open, mut nodes) = (vec![formula], 0);
    while let Some(part) = open.pop() {
        nodes += 1;
        let futures = || part.children().iter().filter(|operand| operand.has_temporal());
        let is_settled = match part.shape() {
            _ if !part.has_temporal() => true,
            Shape::Window(window, operand, _) => window.every || !operand.has_temporal(),
            Shape::Operator(Kind::Or(_)) => futures().count() == 1,
            Shape::Operator(
                Kind::Finally(end) | Kind::Until([_, end]) | Kind::WeakUntil([_, end]) | Kind::Release([end, _]),
            ) => !end.has_temporal(),
            _ => true,
        };
        if !is_settled || nodes > MOST_NODES {
            return false;
        }
        open.extend(futures());
    }
    true
}

/// The skeleton must [fit](fits).
pub(super) fn watch(skeleton: &Skeleton, memory: &mut Memory) -> Watch {
    let is_finite = memory.is_finite();
    let mut obligations = Obligations { skeleton, memory, is_finite, watch: Watch::default() };
    obligations.whenever(Trigger::Steps(skeleton.lag, Some(skeleton.lag)), &skeleton.formula);
    obligations.watch
}

/// The steps in which something must hold.
#[derive(Clone)]
enum Trigger {
    /// From the first to the last, or for ever. Unlike a formula, these can be put off at the cost of a counter.
    Steps(u32, Option<u32>),
    When(TypedFormula),
}

impl Trigger {
    fn formula(&self) -> TypedFormula {
        match self {
            Self::Steps(first, last) => {
                let is_over = last.map(|last| earlier(from_step(last), 1));
                TypedFormula::and([from_step(*first), !TypedFormula::or(is_over)])
            }
            Self::When(formula) => formula.clone(),
        }
    }

    fn and(&self, condition: TypedFormula) -> TypedFormula {
        TypedFormula::and([self.formula(), condition])
    }

    /// The steps from `first` to `last` after one of these.
    fn later(&self, first: u32, last: u32) -> Self {
        match *self {
            Self::Steps(from, until) if until.unwrap_or(from).checked_add(last).is_some() => {
                Self::Steps(from + first, until.map(|until| until + last))
            }
            _ => Self::When(once_within(first, last, self.formula())),
        }
    }

    /// The steps that have one of these fewer than `steps` before them.
    fn within(&self, steps: u32) -> TypedFormula {
        TypedFormula::or(steps.checked_sub(1).map(|last| self.later(0, last).formula()))
    }
}

struct Obligations<'a> {
    skeleton: &'a Skeleton,
    memory: &'a mut Memory,
    is_finite: bool,
    watch: Watch,
}

impl Obligations<'_> {
    fn whenever(&mut self, trigger: Trigger, formula: &TypedFormula) {
        ctlstar_budget::tick();
        deeper(|| match formula.shape() {
            _ if !formula.has_temporal() => {
                self.watch.breaks.push(trigger.and(negated(&self.skeleton.present(formula))))
            }
            Shape::Window(window, operand, _) if window.every => {
                self.owe_a_step(&trigger, window.last, window.strong);
                self.whenever(trigger.later(window.first, window.last), operand);
            }
            Shape::Window(window, goal, _) => self.deadline(&trigger, *window, goal),
            Shape::Operator(Kind::And(parts)) => parts.iter().for_each(|part| self.whenever(trigger.clone(), part)),
            Shape::Operator(Kind::Or(parts)) => {
                let (duties, excuses): (Vec<_>, Vec<_>) = parts.iter().cloned().partition(TypedFormula::has_temporal);
                let unexcused = TypedFormula::and(excuses.iter().map(|excuse| !self.skeleton.present(excuse)));
                // On a finite trace `G` has an excuse that no step meets, which must not cost it its steps.
                let is_same = unexcused.as_constant() == Some(true);
                self.whenever(if is_same { trigger } else { Trigger::When(trigger.and(unexcused)) }, &duties[0]);
            }
            Shape::Operator(Kind::Next(operand)) => {
                self.owe_a_step(&trigger, 1, !self.skeleton.holds_after_the_end(operand));
                self.whenever(trigger.later(1, 1), operand);
            }
            Shape::Operator(Kind::Globally(operand)) => match trigger {
                Trigger::Steps(first, _) => self.whenever(Trigger::Steps(first, None), operand),
                Trigger::When(now) => self.whenever(Trigger::When(past(Past::Once, [now])), operand),
            },
            Shape::Operator(Kind::Finally(goal)) => {
                let owed = self.until(&trigger, goal, "owed");
                self.owe_in_the_end(owed);
            }
            Shape::Operator(Kind::Until([held, goal])) => {
                let owed = self.until(&trigger, goal, "owed");
                self.owe_in_the_end(owed.clone());
                self.whenever(Trigger::When(owed), held);
            }
            Shape::Operator(Kind::WeakUntil([held, end])) => {
                let binds = self.until(&trigger, end, "binds");
                self.whenever(Trigger::When(binds), held);
            }
            Shape::Operator(Kind::Release([end, held])) => {
                let bound = self.memory.declare("binds", Type::Boolean, "whether its `R` still binds");
                let binds = TypedFormula::or([trigger.formula(), TypedFormula::atom(bound.bits[0])]);
                let goes_on = TypedFormula::and([binds.clone(), !self.skeleton.present(end)]);
                self.memory.define(&bound, Expression::Formula(goes_on));
                self.whenever(Trigger::When(binds), held);
            }
            _ => unreachable!("a skeleton is in negation normal form, and has no quantifier"),
        });
    }

    /// The steps from a trigger on, up to and without the next in which `end` holds.
    fn until(&mut self, trigger: &Trigger, end: &TypedFormula, state: &str) -> TypedFormula {
        let unmet = !self.skeleton.present(end);
        if let Trigger::Steps(_, None) = trigger {
            return trigger.and(unmet);
        }
        let before = self.memory.declare(state, Type::Boolean, "whether a wait goes on from the step before");
        let is_open = TypedFormula::or([trigger.formula(), TypedFormula::atom(before.bits[0])]);
        let waits = TypedFormula::and([is_open, unmet]);
        self.memory.name("waits", &waits);
        self.memory.define(&before, Expression::Formula(waits.clone()));
        waits
    }

    /// `F[first:last] goal`
    fn deadline(&mut self, trigger: &Trigger, window: Window, goal: &TypedFormula) {
        let width = window.last - window.first;
        let kind = Type::Range { low: 0, high: width.into() };
        let register = self.memory.declare("waited", kind, "the steps for which its oldest trigger has waited");
        let waited = Term::variable(&register);
        let opens = trigger.later(window.first, window.first).formula();
        let is_open = TypedFormula::or([opens, compare(&waited, Comparison::Greater, 0)]);
        let waits = TypedFormula::and([is_open, !self.skeleton.present(goal)]);
        self.memory.name("waits", &waits);
        let and_waited = |comparison| TypedFormula::and([waits.clone(), compare(&waited, comparison, width.into())]);
        self.watch.breaks.push(and_waited(Comparison::Equal));
        self.memory.define(&register, Expression::Term(counted(waits.clone(), &waited, width)));
        if window.strong || !self.is_finite {
            self.watch.owed.extend([trigger.within(window.first), and_waited(Comparison::Less)]);
        }
    }

    /// Some of the `steps` after a trigger are yet to come. What holds of each step in turn is never called owed.
    fn owe_a_step(&mut self, trigger: &Trigger, steps: u32, is_strong: bool) {
        let is_invariant = matches!(trigger, Trigger::Steps(_, None));
        if self.is_finite && is_strong || !self.is_finite && !is_invariant {
            self.watch.owed.push(trigger.within(steps));
        }
    }

    fn owe_in_the_end(&mut self, owed: TypedFormula) {
        self.watch.recurring.push(!owed.clone());
        self.watch.owed.push(owed);
    }
}
