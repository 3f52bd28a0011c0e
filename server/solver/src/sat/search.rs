//! The search over sizes. Several are tried side by side, since finding a roomy machine is far easier than refuting
//! the sizes below it. Time is shared by budget steps, so the search goes the same way in every run.

use ctlstar_budget::steps_taken;
use ctlstar_machine::Machine;

use super::attempt::{Attempt, Verdict};
use super::question::Question;

/// The fewest steps that an attempt gets at a time.
const SLICE: u64 = 30_000;
/// No larger size is begun once the attempts would have this many clauses together: about 200 MB.
const CLAUSES_AHEAD: u64 = 1_500_000;

pub(crate) enum Event {
    /// From now on the search looks only for smaller ones.
    Found(Machine),
    /// Every machine has more states than this.
    Refuted(usize),
    /// Every size below the ceiling is refuted.
    Exhausted,
    /// The next size takes more clauses than allowed.
    TooLarge,
    Nothing,
}

pub(crate) struct Search {
    question: Question,
    /// By size. The first is for the smallest size that is not refuted.
    attempts: Vec<Attempt>,
    refuted: usize,
    ceiling: usize,
    most_clauses: u64,
}

impl Search {
    pub fn new(question: Question) -> Self {
        Self { question, attempts: Vec::new(), refuted: 0, ceiling: usize::MAX, most_clauses: u64::MAX }
    }

    /// Looks only for machines with fewer states than this.
    pub fn below(self, ceiling: usize) -> Self {
        Self { ceiling, ..self }
    }

    pub fn with_most_clauses(self, most_clauses: u64) -> Self {
        Self { most_clauses, ..self }
    }

    pub fn refuted(&self) -> usize {
        self.refuted
    }

    /// Gives one attempt its turn.
    pub fn advance(&mut self) -> Event {
        let smallest = self.refuted + 1;
        if smallest >= self.ceiling {
            return Event::Exhausted;
        }
        self.attempts.retain(|attempt| (smallest..self.ceiling).contains(&attempt.states));
        if self.attempts.first().is_none_or(|attempt| attempt.states > smallest) {
            self.attempts.insert(0, Attempt::new(smallest));
        }
        self.attempts[0].make_exact();
        if self.attempts[0].clauses(&self.question) > self.most_clauses {
            return Event::TooLarge;
        }
        let rung = self.next_turn();
        let attempt = &mut self.attempts[rung];
        let before = steps_taken();
        let verdict = attempt.run(SLICE.max(attempt.work / 4), &mut self.question);
        attempt.work += steps_taken() - before;
        match verdict {
            Verdict::Machine(machine) => {
                self.ceiling = machine.states.len();
                Event::Found(machine)
            }
            Verdict::NoMachine => {
                self.refuted = attempt.states;
                Event::Refuted(self.refuted)
            }
            Verdict::Open => Event::Nothing,
        }
    }

    /// The attempt that is furthest behind its share, which is smaller for a larger size. It may be a new one.
    fn next_turn(&mut self) -> usize {
        let lag = |rung: usize, work: u64| work.saturating_mul(rung as u64 + 3);
        let lags = self.attempts.iter().enumerate().map(|(rung, attempt)| (lag(rung, attempt.work), rung));
        let (least_lag, rung) = lags.min().expect("there is an attempt for the smallest size");
        let largest = self.attempts[self.attempts.len() - 1].states;
        let next = Attempt::new((largest + 1 + largest / 6).min(self.ceiling - 1));
        let clauses: u64 = self.attempts.iter().chain([&next]).map(|attempt| attempt.clauses(&self.question)).sum();
        let is_due = lag(self.attempts.len(), SLICE + next.cost_to_begin(&self.question)) < least_lag;
        if next.states > largest && is_due && clauses <= CLAUSES_AHEAD.min(self.most_clauses) {
            self.attempts.push(next);
            return self.attempts.len() - 1;
        }
        rung
    }
}
