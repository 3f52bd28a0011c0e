//! Takes from a failing run the steps and the raised inputs that the failure can do without.

use ctlstar_logic::{Formula, Signals, Type};
use ctlstar_machine::{Controller, Lasso, Step};

use crate::stepper::{Stepper, with_latches};

/// Each attempt replays the whole run.
const LONGEST_SHORTENED: usize = 64;

/// A run of the controller, no longer than the given one, on which a lowered formula in LTL still fails.
///
/// It repeats as soon as its values do, so the state after its last step need not be that at its loop's start.
pub(crate) fn shortened(controller: &Controller, signals: &Signals, duty: &Formula, path: &Lasso) -> Lasso {
    let mut stepper = Stepper::new(controller);
    let mut replay = |inputs: &Lasso| {
        let run = stepper.answered(inputs);
        let mut tight = with_latches(&run, signals).tightened();
        let states = std::iter::successors(Some(0), |&at| Some(run.after(at))).map(|at| run.steps[at].state);
        tight.steps.iter_mut().zip(states).for_each(|(step, state)| step.state = state);
        tight
    };
    let mut switches = signals.variables();
    switches.retain(|variable| variable.kind == Type::Boolean && signals.is_input(variable.bits[0]));
    let raised = |path: &Lasso| {
        path.steps.iter().map(|step| switches.iter().filter(|own| step.values.get(own.bits[0])).count()).sum::<usize>()
    };
    let mut best = replay(path);
    'improving: while best.steps.len() <= LONGEST_SHORTENED {
        let without_step = (0..best.steps.len()).rev().filter_map(|at| without_step(&best, at));
        let lowered = best.steps.iter().enumerate().flat_map(|(at, Step { values, .. })| {
            switches.iter().map(|own| own.bits[0]).filter(|&bit| values.get(bit)).map(move |bit| (at, bit))
        });
        let without_input = lowered.map(|(at, bit)| {
            let mut changed = best.clone();
            changed.steps[at].values.set(bit, false);
            changed
        });
        for candidate in without_step.chain(without_input).collect::<Vec<_>>() {
            let tight = replay(&candidate);
            if (tight.steps.len(), raised(&tight)) < (best.steps.len(), raised(&best)) && !tight.satisfies(duty) {
                best = tight;
                continue 'improving;
            }
        }
        break;
    }
    best
}

fn without_step(path: &Lasso, at: usize) -> Option<Lasso> {
    let mut shorter = path.clone();
    shorter.steps.remove(at);
    shorter.loop_start -= usize::from(at < path.loop_start);
    (shorter.loop_start < shorter.steps.len()).then_some(shorter)
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::{MachineKind, Signal};
    use ctlstar_machine::{Circuit, StateId};

    use super::*;

    #[test]
    fn only_what_the_failure_needs_is_left() {
        let signals = Signals::new(&["r", "s"], &["g"]);
        let [r, s, g] = [0, 1, 2].map(Signal);
        let never_grants = Circuit::new(signals.clone(), MachineKind::Moore).into();
        let step = |on: &[Signal]| Step { state: StateId::START, values: on.iter().copied().collect() };
        let assumed = Formula::and([!Formula::atom(r), (!Formula::atom(r)).finally().globally()]);
        let duty = assumed.implies(Formula::atom(r).implies(Formula::atom(g).finally()).globally());
        let steps = vec![step(&[s]), step(&[]), step(&[r, s]), step(&[s]), step(&[s]), step(&[])];
        let short = shortened(&never_grants, &signals, &duty, &Lasso { steps, loop_start: 4 });
        assert_eq!(short, Lasso { steps: vec![step(&[]), step(&[r]), step(&[])], loop_start: 2 });
    }
}
