//! Finds the bounded future operators that a counter can keep, and restates them as windows over the past.
//!
//! A window over the past costs only the bits of its width. Read from the first step, `G (p -> G[a:b] q)` is
//! `G (O[a:b] p -> q)`. And `G (p -> F[0:n] q)` fails exactly if some `p` waits for more than `n` steps, so only the oldest
//! one that waits matters: it is `G !H[0:n] (!q S (p && !q))`.
//!
//! Neither holds from a later step, where the past has triggers that came before it. So a window below another temporal
//! operator or a quantifier is left alone, as is one among several alternatives. Those are unrolled into chains of `X`.

use crate::formula::{Formula, Kind, Shape, TypedFormula, deeper};
use crate::predicate::Past;
use crate::signal::Signal;
use crate::window::Window;

/// A chain for a window that is no wider than this has no more latches than a counter, and fewer gates.
const WIDEST_CHAIN: u32 = 4;

pub(crate) fn has_wide_window(formula: &TypedFormula) -> bool {
    formula.widest_window() > Some(WIDEST_CHAIN)
}

fn past(operator: Past, operands: Vec<TypedFormula>) -> TypedFormula {
    Formula::past(operator, operands).expect("a trigger reads one step ahead at most")
}

/// On finite traces, formulas are LTLf as in an item.
pub(crate) struct Timers {
    pub alive: Option<Signal>,
}

impl Timers {
    /// A formula that means the same in the first step of each run. A leading `A` stays.
    pub fn at_start(&self, formula: &TypedFormula, is_leading: bool) -> TypedFormula {
        let first_step = || !past(Past::Previous(1), vec![Formula::constant(true)]);
        match formula.operator() {
            _ if !has_wide_window(formula) => formula.clone(),
            Some(Kind::And(_) | Kind::All(_)) if is_leading => formula.map_children(|part| self.at_start(part, true)),
            Some(Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Implies(_)) => {
                formula.map_children(|part| self.at_start(part, false))
            }
            Some(Kind::Globally(body)) => self.always(body).globally(),
            None | Some(Kind::Next(_)) => self.whenever(first_step(), &formula.nnf()).globally(),
            Some(_) => formula.clone(),
        }
    }

    /// A formula that holds in all steps of a run exactly if the given one does.
    pub fn always(&self, formula: &TypedFormula) -> TypedFormula {
        self.whenever(Formula::constant(true), &formula.nnf())
    }

    /// As [`Self::always`] for `trigger -> formula`, with the formula in negation normal form.
    fn whenever(&self, trigger: TypedFormula, formula: &TypedFormula) -> TypedFormula {
        deeper(|| match formula.shape() {
            _ if !has_wide_window(formula) => trigger.implies(formula.clone()),
            Shape::Window(window, operand, _) if window.every || self.is_present(operand) => {
                self.within(trigger, *window, operand)
            }
            Shape::Operator(Kind::Next(operand)) => {
                let (strong, operand) = self.alive.map_or((false, operand.clone()), |alive| operand.unguarded(alive));
                self.within(trigger, Window { every: true, first: 1, last: 1, alive: self.alive, strong }, &operand)
            }
            Shape::Operator(Kind::Globally(operand)) => self.whenever(past(Past::Once, vec![trigger]), operand),
            Shape::Operator(Kind::And(parts)) => {
                Formula::and(parts.iter().map(|part| self.whenever(trigger.clone(), part)))
            }
            Shape::Operator(Kind::Or(parts)) => {
                match parts.iter().cloned().partition::<Vec<_>, _>(|part| self.is_present(part)) {
                    (excuses, duties) if duties.len() == 1 => {
                        self.whenever(Formula::and([trigger, !Formula::or(excuses)]), &duties[0])
                    }
                    _ => trigger.implies(formula.clone()),
                }
            }
            _ => trigger.implies(formula.clone()),
        })
    }

    fn within(&self, trigger: TypedFormula, window: Window, operand: &TypedFormula) -> TypedFormula {
        let Window { every, first, last, alive, strong } = window;
        let lately = |first, last| past(Past::OnceWithin(first, last), vec![trigger.clone()]);
        let in_the_last = |steps: u32| Formula::or(steps.checked_sub(1).map(|last| lately(0, last)));
        let (duty, is_pending) = if every {
            (self.whenever(lately(first, last), operand), in_the_last(last))
        } else {
            let unmet = !operand.clone();
            let waiting = past(Past::Since, vec![unmet.clone(), Formula::and([lately(first, first), unmet])]);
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
