//! The search for ever smaller machines and ever higher lower bounds, among all machines and among chains.

use ctlstar_machine::Machine;

use super::attempt::Verdict;
use super::ladder::Ladder;
use super::question::Question;
use super::skeleton::Shape;

/// The steps that the search among all machines has to itself. They settle most small problems.
const HEAD_START: u64 = 200_000;
/// Chains get half of the first so many steps, and an eighth of the rest.
const CHAIN_STEPS: u64 = 100_000_000;
/// Longer chains are not tried.
const CHAIN_CLAUSES: u64 = 500_000;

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
    any: Ladder,
    chains: Option<Ladder>,
    ceiling: usize,
    most_clauses: u64,
    chains_first: bool,
}

impl Search {
    pub fn new(question: Question) -> Self {
        Self {
            question,
            any: Ladder::new(Shape::Any),
            chains: Some(Ladder::new(Shape::Chain)),
            ceiling: usize::MAX,
            most_clauses: u64::MAX,
            chains_first: false,
        }
    }

    /// Looks only for machines with fewer states than this.
    pub fn below(self, ceiling: usize) -> Self {
        Self { ceiling, ..self }
    }

    pub fn with_most_clauses(self, most_clauses: u64) -> Self {
        Self { most_clauses, ..self }
    }

    /// Turns to other machines only when no chain is left to try.
    pub fn chains_first(self) -> Self {
        Self { chains_first: true, ..self }
    }

    pub fn refuted(&self) -> usize {
        self.any.refuted
    }

    /// Gives one attempt its turn.
    pub fn advance(&mut self) -> Event {
        if self.any.refuted + 1 >= self.ceiling {
            return Event::Exhausted;
        }
        let lag = |chains: &Ladder| HEAD_START + chains.work + 6 * chains.work.saturating_sub(CHAIN_STEPS / 2);
        let verdict = match self.chains.as_mut().filter(|chains| self.chains_first || lag(chains) < self.any.work) {
            Some(chains) => {
                chains.refuted = chains.refuted.max(self.any.refuted);
                let verdict = chains.advance(self.ceiling, CHAIN_CLAUSES, &mut self.question);
                self.chains.take_if(|_| verdict.is_none());
                verdict.filter(|verdict| matches!(verdict, Verdict::Machine(_))).or(Some(Verdict::Open))
            }
            None => self.any.advance(self.ceiling, self.most_clauses, &mut self.question),
        };
        match verdict {
            Some(Verdict::Machine(machine)) => {
                self.ceiling = machine.states.len();
                Event::Found(machine)
            }
            Some(Verdict::NoMachine) => Event::Refuted(self.any.refuted),
            Some(Verdict::Open) => Event::Nothing,
            None => Event::TooLarge,
        }
    }
}
