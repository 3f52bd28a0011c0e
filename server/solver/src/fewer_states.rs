//! Searches by SAT for a machine with fewer states than a known one. They count steps, so each run gives the same.

use ctlstar_automata::Effort;
use ctlstar_budget::{steps_taken, within};
use ctlstar_logic::Problem;
use ctlstar_machine::Machine;

use crate::engines::sat::{Event, Instance, Search};
use crate::schedule::fewer_states::{TRANSLATION_STEPS, long_steps, short_steps};

/// A machine for the problem with fewer than `states`, if a short search finds one.
pub fn with_fewer_states(problem: &Problem, states: usize) -> Option<Machine> {
    let steps = short_steps(states);
    let search = (states > 1).then(|| search_for(problem, steps.min(TRANSLATION_STEPS)))??;
    smaller_than(states, search, |_| steps)
}

/// As [`with_fewer_states`], by a search of a second or two. Its budget falls with the size of the best machine so far.
pub fn with_far_fewer_states(problem: &Problem, states: usize) -> Option<Machine> {
    smaller_than(states, search_for(problem, TRANSLATION_STEPS)?.chains_first(), long_steps)
}

/// Nothing for a problem that the search cannot read, or cannot translate within `steps`.
fn search_for(problem: &Problem, steps: u64) -> Option<Search> {
    if problem.formula.has_coalition() || problem.signals.has_latches() {
        return None;
    }
    // At a higher effort, reducing the automata by simulation could use up the steps.
    let instance = || Instance::direct(problem, Effort::Low);
    within(steps, instance).map(Search::new)
}

/// `budget` gives the steps that the whole search may take while the best machine has so many states.
fn smaller_than(mut states: usize, search: Search, budget: impl Fn(usize) -> u64) -> Option<Machine> {
    let (mut search, mut best, started) = (search.below(states), None, steps_taken());
    while let Some(steps) = budget(states).checked_sub(steps_taken() - started) {
        match within(steps, || search.advance()) {
            Some(Event::Found(smaller)) => (states, best) = (smaller.states.len(), Some(smaller)),
            Some(Event::Refuted(_) | Event::Nothing) => {}
            Some(Event::Exhausted | Event::TooLarge) | None => break,
        }
    }
    best
}
