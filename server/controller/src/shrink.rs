//! Fewer states for a list, by changing what it does. Each stage counts steps, so the result is the same in every run.

use ctlstar_budget::within;
use ctlstar_logic::Problem;
use ctlstar_machine::{Checker, Machine, StateId};
use ctlstar_solver::{with_far_fewer_states, with_fewer_states};

/// Every list pays for this, so it is only some tens of milliseconds.
const MERGING_STEPS: u64 = 600_000;

/// A machine that satisfies the problem if the given one does, with no more states.
pub(crate) fn shrunk(machine: &Machine, problem: &Problem) -> Machine {
    let _span = tracing::info_span!("shrink", states = machine.states.len()).entered();
    let merged = merged(machine.quotient(), problem);
    with_fewer_states(problem, merged.states.len()).unwrap_or(merged)
}

/// A machine for the problem with fewer than `states`, if a long search finds one.
pub(crate) fn shrunk_further(states: usize, problem: &Problem) -> Option<Machine> {
    let _span = tracing::info_span!("polish").entered();
    Some(merged(with_far_fewer_states(problem, states)?, problem))
}

/// What [`merge_states`] has gained when its steps run out. The checker for lists reads no latches.
fn merged(mut machine: Machine, problem: &Problem) -> Machine {
    if !problem.signals.has_latches() {
        within(MERGING_STEPS, || merge_states(&mut machine, problem));
    }
    machine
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
                let shrunk = shrunk(&machine, &problem);
                assert_eq!((merged.check(&problem), shrunk.check(&problem)), (Ok(()), Ok(())), "{problem:?}");
                before += machine.states.len();
                after_merging += merged.states.len();
                after += shrunk.states.len();
            }
        }
        assert!(after < after_merging && after_merging < before, "{before}, {after_merging}, {after}");
    }
}
