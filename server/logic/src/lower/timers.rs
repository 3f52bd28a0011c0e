//! Finds the bounded future operators that a counter can keep, and restates them as windows over the past.
//!
//! A window over the past costs only the bits of its width. Read from the first step, `G (p -> G[a:b] q)` is
//! `G (O[a:b] p -> q)`. And `G (p -> F[0:n] q)` fails exactly if some `p` waits for more than `n` steps, so only the oldest
//! one that waits matters: it is `G !H[0:n] (!q S (p && !q))`.
//!
//! Neither holds from a later step, where the past has triggers that came before it. So a window below another temporal
//! operator or a quantifier is left alone, as is one among several alternatives. Those are unrolled into chains of `X`.
//! [`super::counters`] then gives each wide window over the past its register.

use crate::expression::Expression;
use crate::formula::{Formula, Kind, Shape, TypedFormula, deeper};
use crate::predicate::Past;
use crate::signal::Signal;
use crate::specification::{Item, Section, Specification};
use crate::window::Window;

/// A chain for a window that is no wider than this has no more latches than a counter, and fewer gates.
pub(super) const WIDEST_CHAIN: u32 = 4;
/// A delay from the first step gets a counter from here on. Shorter ones share the solver's chain that counts the steps.
const FARTHEST_CHAIN: u32 = 64;

impl Specification {
    /// What can stand for an item's formula, with windows over the past for those that a counter can keep.
    pub fn counted(&self, item: &Item) -> TypedFormula {
        let timers = Timers { alive: self.signals.alive() };
        match item.section {
            _ if !needs_counter(&item.formula, &EACH_STEP) => item.formula.clone(),
            // `ψs W !ψe` asks in which step an invariant fails, and a counter tells only that it does.
            Section::Require | Section::Assert if self.strict => item.formula.clone(),
            Section::Require | Section::Assert => timers.whenever(EACH_STEP, &self.path_part(item).nnf()),
            _ => timers.at_start(&item.formula, true),
        }
    }

    /// The same specification with each item [counted](Self::counted).
    pub fn with_counted_items(&self) -> Self {
        let items = self.items.iter().map(|item| Item { formula: self.counted(item), ..item.clone() });
        self.with(self.signals.clone(), items.collect())
    }
}

impl TypedFormula {
    /// The most steps of one operator that lowering must remember one by one.
    pub fn longest_chain(&self) -> u32 {
        let parts = Expression::Formula(self.clone()).subexpressions().into_iter();
        let delays = parts.filter_map(|part| match part {
            Expression::Formula(formula) => formula.as_predicate()?.operator.past_window().map(|(first, _)| first),
            Expression::Term(_) => None,
        });
        delays.fold(self.farthest_window(), u32::max)
    }
}

/// The steps in which something must hold.
#[derive(Clone)]
enum Trigger {
    /// From the first to the last, or for ever.
    Steps(u32, Option<u32>),
    When(TypedFormula),
}

const EACH_STEP: Trigger = Trigger::Steps(0, None);
const FIRST_STEP: Trigger = Trigger::Steps(0, Some(0));

impl Trigger {
    fn formula(&self) -> TypedFormula {
        let reached = |step| match step {
            0 => Formula::constant(true),
            _ => past(Past::HistoricallyWithin(0, step), vec![Formula::constant(true)]),
        };
        match self {
            Self::Steps(first, last) => {
                let is_over = last.map(|last| past(Past::Previous(1), vec![reached(last)]));
                Formula::and([reached(*first), !Formula::or(is_over)])
            }
            Self::When(formula) => formula.clone(),
        }
    }

    /// The steps from `first` to `last` after one of these.
    fn later(&self, first: u32, last: u32) -> Self {
        match *self {
            Self::Steps(from, until) if until.unwrap_or(from).checked_add(last).is_some() => {
                Self::Steps(from + first, until.map(|until| until + last))
            }
            _ if last == 0 => self.clone(),
            _ => Self::When(past(Past::OnceWithin(first, last), vec![self.formula()])),
        }
    }
}

fn needs_counter(formula: &TypedFormula, trigger: &Trigger) -> bool {
    formula.widest_window() > Some(WIDEST_CHAIN)
        || matches!(trigger, Trigger::Steps(..)) && formula.farthest_window() > FARTHEST_CHAIN
}

fn past(operator: Past, operands: Vec<TypedFormula>) -> TypedFormula {
    Formula::past(operator, operands).expect("a trigger reads one step ahead at most")
}

/// On finite traces, formulas are LTLf as in an item.
struct Timers {
    alive: Option<Signal>,
}

impl Timers {
    /// A formula that means the same in the first step of each run. A leading `A` stays.
    fn at_start(&self, formula: &TypedFormula, is_leading: bool) -> TypedFormula {
        match formula.operator() {
            _ if !needs_counter(formula, &FIRST_STEP) => formula.clone(),
            Some(Kind::And(_) | Kind::All(_)) if is_leading => formula.map_children(|part| self.at_start(part, true)),
            Some(Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Implies(_) | Kind::Iff(_)) => {
                formula.map_children(|part| self.at_start(part, false))
            }
            Some(Kind::Globally(body)) => self.whenever(EACH_STEP, &body.nnf()).globally(),
            None | Some(Kind::Next(_)) => self.whenever(FIRST_STEP, &formula.nnf()).globally(),
            Some(_) => formula.clone(),
        }
    }

    /// A formula that holds in all steps of a run exactly if the given one, which is in negation normal form, holds in
    /// those of the trigger.
    fn whenever(&self, trigger: Trigger, formula: &TypedFormula) -> TypedFormula {
        let unchanged = || trigger.formula().implies(formula.clone());
        deeper(|| match formula.shape() {
            _ if !needs_counter(formula, &trigger) => unchanged(),
            Shape::Window(window, operand, _) if window.every || self.is_present(operand) => {
                self.within(&trigger, *window, operand)
            }
            Shape::Operator(Kind::Next(operand)) => {
                let (strong, operand) = self.alive.map_or((false, operand.clone()), |alive| operand.unguarded(alive));
                self.within(&trigger, Window { every: true, first: 1, last: 1, alive: self.alive, strong }, &operand)
            }
            Shape::Operator(Kind::Globally(operand)) => match &trigger {
                Trigger::Steps(first, _) => self.whenever(Trigger::Steps(*first, None), operand),
                Trigger::When(now) => self.whenever(Trigger::When(past(Past::Once, vec![now.clone()])), operand),
            },
            Shape::Operator(Kind::And(parts)) => {
                Formula::and(parts.iter().map(|part| self.whenever(trigger.clone(), part)))
            }
            Shape::Operator(Kind::Or(parts)) => {
                let (excuses, duties): (Vec<_>, Vec<_>) = parts.iter().cloned().partition(|part| self.is_present(part));
                let [duty] = &duties[..] else { return unchanged() };
                self.whenever(Trigger::When(Formula::and([trigger.formula(), !Formula::or(excuses)])), duty)
            }
            _ => unchanged(),
        })
    }

    fn within(&self, trigger: &Trigger, window: Window, operand: &TypedFormula) -> TypedFormula {
        let Window { every, first, last, alive, strong } = window;
        let in_the_last = |steps: u32| Formula::or(steps.checked_sub(1).map(|last| trigger.later(0, last).formula()));
        let (duty, is_pending) = if every {
            (self.whenever(trigger.later(first, last), operand), in_the_last(last))
        } else {
            let (unmet, opens) = (!operand.clone(), trigger.later(first, first).formula());
            let waiting = past(Past::Since, vec![unmet.clone(), Formula::and([opens, unmet])]);
            let overdue = past(Past::HistoricallyWithin(0, last - first), vec![waiting.clone()]);
            (!overdue, Formula::or([in_the_last(first), waiting]))
        };
        let goes_on = strong.then(|| is_pending.implies(Formula::constant(true).strong_next(alive)));
        Formula::and(std::iter::once(duty).chain(goes_on))
    }

    /// Whether a formula can stand under a past operator at little cost.
    fn is_present(&self, formula: &TypedFormula) -> bool {
        formula.look_ahead().is_some_and(|steps| steps <= u32::from(self.alive.is_none()))
    }
}
