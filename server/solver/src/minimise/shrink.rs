//! Making a machine small enough to read. Each stage has a budget of steps, so the result is the same in every run.

use ctlstar_automata::Effort;
use ctlstar_budget::{Budget, steps_taken};
use ctlstar_logic::Problem;
use ctlstar_machine::{Checker, Machine, StateId};

use crate::engines::sat::{Event, Instance, Search};
use crate::schedule::minimising::{
    MERGING_STEPS, MOST_LISTED_STATES, TRANSLATION_STEPS, polishing_steps, search_steps,
};

/// A machine that satisfies the problem if the given one does, with no more states.
pub(crate) fn shrink(machine: &Machine, problem: &Problem) -> Machine {
    let _span = tracing::info_span!("shrink", states = machine.states.len()).entered();
    let mut best = machine.quotient();
    // The checker and the search below read no latches.
    if problem.signals.has_latches() {
        return best;
    }
    // A stage that runs out of steps keeps what it has gained.
    _ = Budget::unlimited().with_steps(MERGING_STEPS).run(|| merge_states(&mut best, problem));
    let steps = search_steps(best.states.len());
    let search = (best.states.len() > 1).then(|| search_for(problem, steps)).flatten();
    search.and_then(|search| smaller_than(best.states.len(), search, |_| steps)).unwrap_or(best)
}

/// A longer search for fewer `states` than a controller has, if they are known, whose budget falls with the size of the best machine so far.
pub(crate) fn polish(states: Option<usize>, problem: &Problem) -> Option<Machine> {
    let _span = tracing::info_span!("polish").entered();
    let search = search_for(problem, TRANSLATION_STEPS)?.chains_first();
    let mut best = smaller_than(states.unwrap_or(MOST_LISTED_STATES), search, polishing_steps)?;
    _ = Budget::unlimited().with_steps(MERGING_STEPS).run(|| merge_states(&mut best, problem));
    Some(best)
}

/// Lets one state stand in for a later one with the same outputs, wherever the model checker allows.
fn merge_states(best: &mut Machine, problem: &Problem) {
    let mut dropped = 1;
    while let Some(state) = best.states.get(dropped) {
        ctlstar_budget::spend(dropped as u64);
        let alike = best.state_ids().take(dropped).filter(|&kept| best.state(kept).outputs == state.outputs);
        let mut merged = alike.map(|kept| redirected(best, StateId(dropped as u32), kept));
        match merged.find(|machine| Checker::new(machine).holds(&problem.formula)) {
            Some(smaller) => *best = smaller.quotient(),
            None => dropped += 1,
        }
    }
}

fn redirected(machine: &Machine, dropped: StateId, kept: StateId) -> Machine {
    let mut machine = machine.clone();
    ctlstar_budget::spend((machine.states.len() + machine.bdds.node_count()) as u64);
    let edges = machine.states.iter_mut().flat_map(|state| &mut state.edges);
    edges.filter(|edge| edge.target == dropped).for_each(|edge| edge.target = kept);
    machine.trimmed()
}

fn search_for(problem: &Problem, steps: u64) -> Option<Search> {
    if problem.formula.has_coalition() {
        return None;
    }
    // Simulation alone could use up the steps.
    let instance = || Instance::direct(problem, Effort::Low);
    Budget::unlimited().with_steps(steps.min(TRANSLATION_STEPS)).run(instance).ok().map(Search::new)
}

/// `budget` gives the steps that the whole search may take while the best machine has so many states.
fn smaller_than(mut states: usize, search: Search, budget: impl Fn(usize) -> u64) -> Option<Machine> {
    let (mut search, mut best, started) = (search.below(states), None, steps_taken());
    while let Some(steps) = budget(states).checked_sub(steps_taken() - started) {
        match Budget::unlimited().with_steps(steps).run(|| search.advance()) {
            Ok(Event::Found(smaller)) => (states, best) = (smaller.states.len(), Some(smaller)),
            Ok(Event::Refuted(_) | Event::Nothing) => {}
            Ok(Event::Exhausted | Event::TooLarge) | Err(_) => break,
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::random;
    use fastrand::Rng;

    use super::*;

    #[test]
    fn a_shrunk_machine_is_smaller_and_still_satisfies_the_problem() {
        let mut rng = Rng::with_seed(1);
        let (mut before, mut after_merging, mut after) = (0, 0, 0);
        for _ in 0..1000 {
            let problem = random::problem(&mut rng, true);
            let machine = ctlstar_machine::random::machine(&mut rng, &problem.signals, problem.kind, 8).quotient();
            if machine.check(&problem).is_ok() {
                let mut merged = machine.clone();
                merge_states(&mut merged, &problem);
                let shrunk = shrink(&machine, &problem);
                assert_eq!((merged.check(&problem), shrunk.check(&problem)), (Ok(()), Ok(())), "{problem:?}");
                before += machine.states.len();
                after_merging += merged.states.len();
                after += shrunk.states.len();
            }
        }
        assert!(after < after_merging && after_merging < before, "{before}, {after_merging}, {after}");
    }
}
