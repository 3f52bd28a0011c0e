//! Finite traces, as infinite runs with one more output (De Giacomo and Vardi, 2013).
//!
//! The output `alive` is on in each step of the trace, and off for ever after. An item of a finite specification keeps
//! `F`, `G`, `U`, `W` and `R` as they are written: on a trace that is not empty they have their usual duals, and fold
//! constants in the usual way. Only `X` differs. It is `X (!alive || p)` if it is weak, and `X (alive && p)` if it is
//! strong, so the constructors and the negation normal form are sound on items.
//!
//! An item is no LTL formula, though, until [`Signals::on_trace`] has confined its operators to the trace. Every
//! [`crate::Problem`] has been through that, so whatever is sound for LTL is sound for it.

use rustc_hash::FxHashMap;

use crate::formula::{Formula, Kind, Logic, deeper};
use crate::problem::Problem;
use crate::signal::{Signal, Signals};

/// The name of the output that is on in each step of a finite trace, as in Spot.
pub const ALIVE: &str = "__SigAlive__";

impl<L: Logic> Formula<L> {
    /// `X p`, which holds in the last step of a finite trace.
    pub fn weak_next(self, alive: Option<Signal>) -> Self {
        Self::or(alive.map(|alive| Self::literal(alive, false)).into_iter().chain([self])).next()
    }

    /// `X[!] p`, which fails in the last step of a finite trace.
    pub fn strong_next(self, alive: Option<Signal>) -> Self {
        Self::and(alive.map(Self::atom).into_iter().chain([self])).next()
    }

    /// Of the operand of an `X`: whether that `X` is strong.
    pub fn is_under_strong_next(&self, alive: Signal) -> bool {
        self.conjuncts().contains(&Self::atom(alive))
    }

    /// Of the operand of an `X`: whether that `X` is strong, and the operand as it was written.
    pub(crate) fn unguarded(&self, alive: Signal) -> (bool, Self) {
        let (on, off) = (Self::atom(alive), Self::literal(alive, false));
        match self.is_under_strong_next(alive) {
            true => (true, Self::and(self.conjuncts().iter().filter(|part| **part != on).cloned())),
            false => (false, Self::or(self.disjuncts().iter().filter(|part| **part != off).cloned())),
        }
    }
}

impl Signals {
    pub fn is_finite(&self) -> bool {
        self.alive().is_some()
    }

    /// That the step is one of the trace. True where traces are infinite.
    pub fn within_trace<L: Logic>(&self) -> Formula<L> {
        Formula::and(self.alive().map(Formula::atom))
    }

    /// That the trace has a first step and a last one, and no step after that. True where traces are infinite.
    pub fn trace_ends<L: Logic>(&self) -> Formula<L> {
        let ends = |alive: Formula<L>| Formula::and([alive.clone(), alive.clone().until((!alive).globally())]);
        Formula::and(self.alive().map(Formula::atom).map(ends))
    }

    /// The LTL formula that says, in a step of a trace that ends, what the given one says of that trace. An `X` that is
    /// neither weak nor strong becomes weak. Twice is the same as once.
    pub fn on_trace<L: Logic>(&self, formula: &Formula<L>) -> Formula<L> {
        match self.alive() {
            Some(alive) => Confinement { alive, done: FxHashMap::default() }.apply(formula),
            None => formula.clone(),
        }
    }
}

impl Problem {
    /// What the system must make true of its finite trace, in a dual problem too. Confining a formula changes nothing
    /// within the trace, so this reads as an item does. Nothing if the problem asks more, as of the steps after the end.
    pub fn over_trace(&self) -> Option<Formula> {
        let is_dual = self.signals.is_input(self.signals.alive()?);
        let whole = if is_dual { !self.formula.clone() } else { self.formula.clone() };
        let ends = self.signals.trace_ends();
        let (own, rest): (Vec<_>, Vec<_>) =
            whole.conjuncts().iter().cloned().partition(|part| ends.conjuncts().contains(part));
        let rest = Formula::and(rest);
        (own.len() == ends.conjuncts().len() && self.is_ltl() && self.signals.on_trace(&rest) == rest).then_some(rest)
    }
}

struct Confinement<L: Logic> {
    alive: Signal,
    done: FxHashMap<Formula<L>, Formula<L>>,
}

impl<L: Logic> Confinement<L> {
    fn apply(&mut self, formula: &Formula<L>) -> Formula<L> {
        if !formula.has_temporal() {
            return formula.clone();
        }
        if let Some(result) = self.done.get(formula) {
            return result.clone();
        }
        let alive = self.alive;
        let within = |operand| Formula::and([Formula::atom(alive), operand]);
        let unless_over = |operand| Formula::or([Formula::literal(alive, false), operand]);
        let mut inner = |operand: &Formula<L>| deeper(|| self.apply(operand));
        let result = match formula.operator() {
            Some(Kind::Next(operand)) => match operand.unguarded(alive) {
                (true, operand) => within(inner(&operand)).next(),
                (false, operand) => unless_over(inner(&operand)).next(),
            },
            Some(Kind::Finally(goal)) => within(inner(goal)).finally(),
            Some(Kind::Globally(held)) => unless_over(inner(held)).globally(),
            Some(Kind::Until([held, goal])) => inner(held).until(within(inner(goal))),
            Some(Kind::WeakUntil([held, goal])) => unless_over(inner(held)).weak_until(inner(goal)),
            Some(Kind::Release([release, held])) => inner(release).release(unless_over(inner(held))),
            // A window knows the end of the trace, and a predicate is guarded where it is written.
            None
            | Some(
                Kind::True
                | Kind::False
                | Kind::Atom(_)
                | Kind::Not(_)
                | Kind::And(_)
                | Kind::Or(_)
                | Kind::Implies(_)
                | Kind::Iff(_)
                | Kind::All(_)
                | Kind::Exists(_)
                | Kind::Coalition(..),
            ) => formula.map_children(inner),
        };
        self.done.insert(formula.clone(), result.clone());
        result
    }
}
