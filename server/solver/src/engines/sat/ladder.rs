//! Attempts at several sizes side by side, since finding a roomy machine is far easier than refuting the sizes below
//! it. Time is shared by budget steps, so the search goes the same way in every run.

use ctlstar_budget::steps_taken;

use super::attempt::{Attempt, Verdict};
use super::question::Question;
use super::skeleton::Shape;

/// The fewest steps that an attempt gets at a time.
const SLICE: u64 = 30_000;
/// No larger size is begun once the attempts would have this many clauses together.
const CLAUSES_AHEAD: u64 = 500_000;

pub(super) struct Ladder {
    shape: Shape,
    /// By size.
    attempts: Vec<Attempt>,
    /// No machine of the shape has this many states or fewer.
    pub refuted: usize,
    /// The budget steps that it has had.
    pub work: u64,
}

impl Ladder {
    pub fn new(shape: Shape) -> Self {
        Self { shape, attempts: Vec::new(), refuted: 0, work: 0 }
    }

    /// Gives a turn to an attempt below the ceiling. Gives nothing if no size is left, or the lowest is too large.
    pub fn advance(&mut self, ceiling: usize, most_clauses: u64, question: &mut Question) -> Option<Verdict> {
        let lowest = if self.shape == Shape::Any { self.refuted + 1 } else { self.size_after(self.refuted, ceiling) };
        if self.refuted + 1 >= ceiling {
            return None;
        }
        self.attempts.retain(|attempt| (self.refuted + 1..ceiling).contains(&attempt.states));
        if self.attempts.first().is_none_or(|attempt| self.shape == Shape::Any && attempt.states > lowest) {
            self.attempts.insert(0, Attempt::new(lowest, self.shape));
        }
        if self.shape == Shape::Any {
            self.attempts[0].make_exact();
        }
        if self.attempts[0].clauses(question) > most_clauses {
            return None;
        }
        let rung = self.next_turn(ceiling, question);
        let (attempt, before) = (&mut self.attempts[rung], steps_taken());
        let verdict = attempt.run(SLICE.max(attempt.work / 4), question);
        attempt.work += steps_taken() - before;
        self.work += steps_taken() - before;
        if let Verdict::NoMachine = verdict {
            self.refuted = attempt.states;
        }
        Some(verdict)
    }

    /// Spare states cost little in a chain.
    fn size_after(&self, states: usize, ceiling: usize) -> usize {
        let gap = if self.shape == Shape::Any { 1 + states / 6 } else { 3 + states / 3 };
        (states + gap).min(ceiling.saturating_sub(1))
    }

    /// The attempt that is furthest behind its share, which is smaller for a larger size. It may be a new one.
    fn next_turn(&mut self, ceiling: usize, question: &Question) -> usize {
        let steepness = if self.shape == Shape::Any { 4 } else { 1 };
        let lag = |rung: usize, work: u64| work.saturating_mul(steepness * rung as u64 + 4);
        let lags = self.attempts.iter().enumerate().map(|(rung, attempt)| (lag(rung, attempt.work), rung));
        let (least_lag, rung) = lags.min().expect("there is an attempt at the lowest size");
        let largest = self.attempts[self.attempts.len() - 1].states;
        let next = Attempt::new(self.size_after(largest, ceiling), self.shape);
        let clauses: u64 = self.attempts.iter().chain([&next]).map(|attempt| attempt.clauses(question)).sum();
        let is_due = lag(self.attempts.len(), SLICE.saturating_add(next.cost_to_begin(question))) < least_lag;
        if next.states > largest && is_due && clauses <= CLAUSES_AHEAD {
            self.attempts.push(next);
            return self.attempts.len() - 1;
        }
        rung
    }
}
