//! The search for ever smaller machines and ever higher lower bounds, among all machines and among chains.
//!
//! In a chain, each state stays, steps to the next, or returns to the first. That finds far larger machines where the
//! problem allows the shape, and its failures prove nothing. Without chains, the paper's arbiters for five clients take
//! over three times as long.

use ctlstar_machine::Machine;

use super::instance::Instance;
use super::query::QueryResult;
use super::sizes::Sizes;
use super::template::Shape;
use crate::schedule::sizes::{MOST_CHAIN_CLAUSES, chain_pass};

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
    instance: Instance,
    any: Sizes,
    chains: Option<Sizes>,
    ceiling: usize,
    most_clauses: u64,
    chains_first: bool,
}

impl Search {
    pub fn new(instance: Instance) -> Self {
        Self {
            instance,
            any: Sizes::new(Shape::Any),
            chains: Some(Sizes::new(Shape::Chain)),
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

    /// Gives one query its turn.
    pub fn advance(&mut self) -> Event {
        if self.any.refuted + 1 >= self.ceiling {
            return Event::Exhausted;
        }
        let is_due = |chains: &Sizes| self.chains_first || chain_pass(chains.work) < self.any.work;
        let result = match self.chains.as_mut().filter(|chains| is_due(chains)) {
            Some(chains) => {
                chains.refuted = chains.refuted.max(self.any.refuted);
                let result = chains.advance(self.ceiling, MOST_CHAIN_CLAUSES, &mut self.instance);
                self.chains.take_if(|_| result.is_none());
                result.filter(|result| matches!(result, QueryResult::Machine(_))).or(Some(QueryResult::Open))
            }
            None => self.any.advance(self.ceiling, self.most_clauses, &mut self.instance),
        };
        match result {
            Some(QueryResult::Machine(machine)) => {
                self.ceiling = machine.states.len();
                Event::Found(machine)
            }
            Some(QueryResult::NoMachine) => Event::Refuted(self.any.refuted),
            Some(QueryResult::Open) => Event::Nothing,
            None => Event::TooLarge,
        }
    }
}
