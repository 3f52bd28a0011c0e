//! The search for a machine of one size: solve for the sampled inputs, and sample another if that does not carry over.

use ctlstar_budget::steps_taken;
use ctlstar_machine::Machine;

use super::clauses::CLAUSE_STEPS;
use super::encoding::{Directions, Encoding};
use super::instance::Instance;
use super::template::Shape;

/// The free transitions that a query starts with. Few machines need more.
const FIRST_FREE_TRANSITIONS: usize = 3;

pub(super) enum QueryResult {
    Machine(Machine),
    /// For `Shape::Any`, a proof that none has this many states or fewer.
    NoMachine,
    Open,
}

pub(super) struct Query {
    pub states: usize,
    shape: Shape,
    /// The budget steps that it has had.
    pub work: u64,
    free_transitions: usize,
    encoding: Option<Encoding>,
}

impl Query {
    pub fn new(states: usize, shape: Shape) -> Self {
        Self { states, shape, work: 0, free_transitions: FIRST_FREE_TRANSITIONS, encoding: None }
    }

    /// Gives the witnesses all the directions that they could need.
    pub fn make_exact(&mut self) {
        self.free_transitions = usize::MAX;
    }

    /// Roughly how many clauses it has, or will have.
    pub fn clauses(&self, instance: &Instance) -> u64 {
        let transitions = self.directions(instance).transitions(instance);
        let estimate = (self.shape.edges(self.states) as u64)
            .saturating_mul(transitions as u64)
            .saturating_mul(instance.edges as u64);
        self.encoding.as_ref().map_or(estimate, |encoding| encoding.clauses.count())
    }

    pub fn cost_to_begin(&self, instance: &Instance) -> u64 {
        self.clauses(instance).saturating_mul(CLAUSE_STEPS)
    }

    fn directions(&self, instance: &Instance) -> Directions {
        match self.free_transitions.min(instance.witness_directions) {
            free if free > 0 && instance.directions() <= (free / 2).max(4) => Directions::All,
            free => Directions::Sampled { free },
        }
    }

    /// Works for about `steps`.
    pub fn run(&mut self, steps: u64, instance: &mut Instance) -> QueryResult {
        let directions = self.directions(instance);
        self.encoding.take_if(|encoding| encoding.directions != directions || encoding.is_outdated(instance));
        let encoding =
            self.encoding.get_or_insert_with(|| Encoding::new(self.states, self.shape, directions, instance));
        let end = steps_taken() + steps;
        while let Some(steps) = end.checked_sub(steps_taken()) {
            encoding.add_new_samples(instance);
            match encoding.clauses.solve(steps) {
                Some(true) => match encoding.partial_machine(instance).complete(instance) {
                    Ok(machine) => return QueryResult::Machine(machine),
                    Err(unserved) => instance.add_sample(unserved),
                },
                Some(false) if self.shape == Shape::Chain || directions.are_enough(instance) => {
                    return QueryResult::NoMachine;
                }
                Some(false) => {
                    self.free_transitions *= 2;
                    break;
                }
                None => break,
            }
        }
        QueryResult::Open
    }
}
