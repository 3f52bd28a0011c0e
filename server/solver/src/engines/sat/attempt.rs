//! The search for a machine of one size: solve for the sampled inputs, and sample another if that does not carry over.

use ctlstar_budget::steps_taken;
use ctlstar_machine::Machine;

use super::clauses::CLAUSE_STEPS;
use super::encoding::{Directions, Encoding};
use super::question::Question;
use super::skeleton::Shape;

/// The free arms that an attempt starts with. Few machines need more.
const FIRST_FREE_ARMS: usize = 3;

pub(super) enum Verdict {
    Machine(Machine),
    /// For `Shape::Any`, a proof that none has this many states or fewer.
    NoMachine,
    Open,
}

pub(super) struct Attempt {
    pub states: usize,
    shape: Shape,
    /// The budget steps that it has had.
    pub work: u64,
    free_arms: usize,
    encoding: Option<Encoding>,
}

impl Attempt {
    pub fn new(states: usize, shape: Shape) -> Self {
        Self { states, shape, work: 0, free_arms: FIRST_FREE_ARMS, encoding: None }
    }

    /// Gives the witnesses all the directions that they could need.
    pub fn make_exact(&mut self) {
        self.free_arms = usize::MAX;
    }

    /// Roughly how many clauses it has, or will have.
    pub fn clauses(&self, question: &Question) -> u64 {
        let arms = self.directions(question).arms(question);
        let estimate =
            (self.shape.edges(self.states) as u64).saturating_mul(arms as u64).saturating_mul(question.edges as u64);
        self.encoding.as_ref().map_or(estimate, |encoding| encoding.clauses.count())
    }

    pub fn cost_to_begin(&self, question: &Question) -> u64 {
        self.clauses(question).saturating_mul(CLAUSE_STEPS)
    }

    fn directions(&self, question: &Question) -> Directions {
        match self.free_arms.min(question.witness_directions) {
            free if free > 0 && question.directions() <= (free / 2).max(4) => Directions::All,
            free => Directions::Sampled { free },
        }
    }

    /// Works for about `steps`.
    pub fn run(&mut self, steps: u64, question: &mut Question) -> Verdict {
        let directions = self.directions(question);
        self.encoding.take_if(|encoding| encoding.directions != directions || encoding.is_outdated(question));
        let encoding =
            self.encoding.get_or_insert_with(|| Encoding::new(self.states, self.shape, directions, question));
        let end = steps_taken() + steps;
        while let Some(steps) = end.checked_sub(steps_taken()) {
            encoding.add_new_samples(question);
            match encoding.clauses.solve(steps) {
                Some(true) => match encoding.sketch(question).complete(question) {
                    Ok(machine) => return Verdict::Machine(machine),
                    Err(unserved) => question.add_sample(unserved),
                },
                Some(false) if self.shape == Shape::Chain || directions.are_enough(question) => {
                    return Verdict::NoMachine;
                }
                Some(false) => {
                    self.free_arms *= 2;
                    break;
                }
                None => break,
            }
        }
        Verdict::Open
    }
}
