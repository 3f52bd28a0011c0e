//! Infinite paths that end in a loop.

use ctlstar_logic::{Formula, Kind, Valuation};
use serde::{Deserialize, Serialize};

use crate::machine::Step;

/// By subformula, then by position.
pub type Truth<'f> = rustc_hash::FxHashMap<&'f Formula, Vec<bool>>;

/// A path that goes on from its last step to `steps[loop_start]`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lasso {
    pub steps: Vec<Step>,
    pub loop_start: usize,
}

impl Lasso {
    /// The same path in the fewest steps.
    pub fn tightened(mut self) -> Self {
        let cycle = &self.steps[self.loop_start..];
        let repeats = |&period: &usize| {
            cycle.len().is_multiple_of(period) && cycle[period..].iter().zip(cycle).all(|(a, b)| a == b)
        };
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        self.steps.truncate(self.loop_start + period);
        while self.loop_start > 0 && self.steps.last() == self.steps.get(self.loop_start - 1) {
            self.steps.pop();
            self.loop_start -= 1;
        }
        self
    }

    /// The position that follows another.
    pub fn after(&self, position: usize) -> usize {
        if position + 1 < self.steps.len() { position + 1 } else { self.loop_start }
    }

    /// Whether the values along the path satisfy a formula without quantifiers.
    pub fn satisfies(&self, formula: &Formula) -> bool {
        self.evaluate(formula, |quantified| panic!("{quantified:?} needs a machine"))[formula][0]
    }

    /// The value of each subformula at each position. `table` says in which states a quantified formula holds.
    pub fn evaluate<'f>(&self, formula: &'f Formula, mut table: impl FnMut(&Formula) -> Vec<bool>) -> Truth<'f> {
        let length = self.steps.len();
        let mut truth = Truth::default();
        for part in formula.subformulas() {
            ctlstar_budget::spend(length as u64);
            let table = part.kind().is_quantifier().then(|| table(part));
            let mut values = vec![!is_eventuality(part); length];
            // The first pass over the loop settles its first position, and the second pass all others.
            for at in (0..length).chain(self.loop_start..length).rev() {
                let (step, next) = (&self.steps[at], self.after(at));
                let later = if let Kind::Next(operand) = part.kind() { truth[operand][next] } else { values[next] };
                values[at] = match &table {
                    Some(table) => table[step.state.index()],
                    None => value(part, &step.values, |operand| truth[operand][at], later),
                };
            }
            truth.insert(part, values);
        }
        truth
    }
}

pub(crate) fn is_eventuality(formula: &Formula) -> bool {
    matches!(formula.kind(), Kind::Finally(_) | Kind::Until(_))
}

/// `later` is the next value of the formula, or of the operand of an `X`.
pub(crate) fn value(formula: &Formula, signals: &Valuation, now: impl Fn(&Formula) -> bool, later: bool) -> bool {
    match formula.kind() {
        Kind::Atom(signal) => signals.get(*signal),
        Kind::Not(f) => !now(f),
        Kind::True | Kind::And(_) => formula.children().iter().all(now),
        Kind::False | Kind::Or(_) => formula.children().iter().any(now),
        Kind::Implies([a, b]) => !now(a) || now(b),
        Kind::Iff([a, b]) => now(a) == now(b),
        Kind::Next(_) => later,
        Kind::Finally(f) => now(f) || later,
        Kind::Globally(f) => now(f) && later,
        Kind::Until([a, b]) | Kind::WeakUntil([a, b]) => now(b) || (now(a) && later),
        Kind::Release([a, b]) => now(b) && (now(a) || later),
        Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) => unreachable!("a table has its values"),
    }
}
