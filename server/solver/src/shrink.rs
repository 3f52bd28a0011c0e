//! Making a machine small enough to read. Each stage has a budget of steps, so the result is the same in every run.

use ctlstar_budget::Budget;
use ctlstar_logic::Problem;
use ctlstar_machine::{Checker, Machine, StateId};

use crate::sat::{Event, Question, Search};

/// Each is some tens of milliseconds.
const MERGING_STEPS: u64 = 600_000;
const SEARCH_STEPS: u64 = 1_000_000;

/// A machine that satisfies the problem if the given one does, with no more states.
pub(crate) fn shrink(machine: &Machine, problem: &Problem) -> Machine {
    let mut best = machine.quotient();
    // A stage that runs out of steps keeps what it has gained.
    _ = Budget::unlimited().with_steps(MERGING_STEPS).run(|| merge_states(&mut best, problem));
    if best.states.len() > 1 {
        _ = Budget::unlimited().with_steps(SEARCH_STEPS).run(|| search_smaller(&mut best, problem));
    }
    best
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

fn search_smaller(best: &mut Machine, problem: &Problem) {
    let mut search = Search::new(Question::direct(problem)).below(best.states.len());
    loop {
        match search.advance() {
            Event::Found(smaller) => *best = smaller,
            Event::Exhausted | Event::TooLarge => return,
            Event::Refuted(_) | Event::Nothing => {}
        }
    }
}
