//! The bounded future operators `X[n]`, `F[a:b]` and `G[a:b]`, as nodes of a typed formula.

use serde::{Deserialize, Serialize};

use crate::formula::{Formula, Logic, Shape, Typed, TypedFormula};
use crate::intern::intern;
use crate::signal::Signal;

/// The most steps of one operator that may take a latch or an `X` each, where no counter can keep them.
pub const LONGEST_CHAIN: u32 = 10_000;

/// The steps from `first` to `last`, both included. Step 0 is now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Window {
    /// The operand must hold in each of them, and not only in one.
    pub every: bool,
    pub first: u32,
    pub last: u32,
    /// On finite traces, the signal that is on in each step of the trace.
    pub alive: Option<Signal>,
    /// The operand fails in a step past the end of the trace. Otherwise it holds there.
    pub strong: bool,
}

impl Window {
    pub fn of(self, operand: TypedFormula) -> TypedFormula {
        self.over(operand, Typed)
    }

    /// Each meaning has one node: `X[1]` is `X`, and `F[2:2]` is `X[2]`.
    pub(crate) fn over<L: Logic>(self, operand: Formula<L>, logic: L) -> Formula<L> {
        let window =
            Self { every: self.every || self.first == self.last, strong: self.strong && self.alive.is_some(), ..self };
        match operand.as_constant() {
            Some(value) if window.alive.is_none() || value != window.strong => operand,
            // Its quantifiers would decide which parts of a guarantee hold at the root, so they must not be hidden.
            _ if window.last <= 1 && window.first == window.last || operand.has_quantifier() => {
                window.unrolled(operand)
            }
            _ => Formula(intern(Shape::Window(window, operand, logic))),
        }
    }

    /// The window that holds of a negated operand exactly if this one fails.
    pub(crate) fn dual(self) -> Self {
        Self { every: !self.every, strong: !self.strong, ..self }
    }

    /// The same in terms of `X`.
    pub(crate) fn unrolled<L: Logic>(self, operand: Formula<L>) -> Formula<L> {
        (0..self.last).rev().fold(operand.clone(), |later, step| {
            let later = if self.strong { later.strong_next(self.alive) } else { later.weak_next(self.alive) };
            if step < self.first { later } else { Formula::junction(self.every, [operand.clone(), later]) }
        })
    }
}

impl<L: Logic> Formula<L> {
    /// The largest `last - first` of its windows, if it has any.
    pub fn widest_window(&self) -> Option<u32> {
        self.0.measures.widest_window
    }

    /// The largest `last` of its windows.
    pub fn farthest_window(&self) -> u32 {
        self.0.measures.farthest_window
    }

    /// The same formula with other bounds.
    pub fn with_windows(&self, change: &dyn Fn(Window) -> Window) -> Self {
        self.substitute(|part| match part.shape() {
            Shape::Window(window, operand, logic) => {
                Some(change(*window).over(crate::deeper(|| operand.with_windows(change)), *logic))
            }
            _ => None,
        })
    }

    /// The same formula with `X` in place of its windows.
    pub fn unrolled(&self) -> Self {
        let is_done = |part: &Self| part.widest_window().is_none() || part.children().is_empty();
        self.convert(|part| is_done(part).then(|| part.clone()))
    }
}
