//! The machine with the fewest states, and the proof that none has fewer.

use ctlstar_budget::{Budget, steps_taken};
use ctlstar_logic::Problem;
use ctlstar_machine::{Checked, Controller};

use crate::engines::Engine;
use crate::engines::sat::{self, Event, Instance, Sat, Search};
use crate::options::Options;
use crate::outcome::{InternalError, Progress};
use crate::schedule::fewer_states::{MATCHING_STEPS, TRANSLATION_STEPS_FOR_ONE_STATE};
use crate::translate::latches;
use crate::translate::route::Route;

/// Which controller is `known` depends on a race, so it does not steer the search, and is the result only if the search
/// cannot match it. With `via_ltl`, states are the fewest for the LTL problem. Gives nothing if the search cannot close
/// the gap between the best machine and the lower bound.
pub fn with_fewest_states(
    problem: &Problem,
    known: Checked<Controller>,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Option<Checked<Controller>>, InternalError> {
    let _span = tracing::info_span!("minimise").entered();
    progress(Progress::BestSoFar(known.clone()));
    let known = known.machine(usize::MAX).expect("there is no limit").into_owned();
    let (states, known) = (known.states.len(), Checked::new(known.into(), problem)?);
    progress(Progress::BestSoFar(known.clone()));
    let is_reduced = options.via_ltl.is_some() && !problem.is_ltl();
    let cooperative = || problem.with_formula(problem.formula.with_cooperation());
    let searched = if is_reduced { latches::as_outputs(problem) } else { latches::as_assumptions(&cooperative()) };
    let is_weakened =
        !is_reduced && !problem.is_ltl() && (problem.signals.has_latches() || problem.formula.has_coalition());
    let stage = Route::via(&searched, options.via_ltl).stage(usize::MAX);
    let instance = || Instance::of_stage(&stage);
    // With its helpers hidden, the known machine may be smaller than any for the LTL problem.
    let known_states = if stage.k.is_none() { states } else { usize::MAX };
    let instance = match known_states {
        1 => Budget::unlimited().with_steps(TRANSLATION_STEPS_FOR_ONE_STATE).run(instance).ok(),
        _ => Some(instance()),
    };
    let Some(mut search) = instance.map(Search::new) else { return Ok(Some(known)) };
    let (mut best, mut best_states, mut proved_at) = (known, known_states, None);
    loop {
        match search.advance() {
            Event::Found(machine) => {
                let states = machine.states.len();
                if states <= best_states {
                    match Checked::new(stage.without_helpers(machine).hide_helpers(&problem.signals).into(), problem) {
                        Err(_) if is_weakened => continue,
                        checked => (best, best_states) = (checked?, states),
                    }
                    progress(Progress::BestSoFar(best.clone()));
                }
            }
            Event::Refuted(states) if states >= best_states => {
                let message = format!("it refuted {states} states, but a checked machine has {best_states}");
                return Err(InternalError::Crash { engine: Sat.name().into(), message });
            }
            Event::Refuted(states) => progress(sat::refuted(states, &stage)),
            Event::Exhausted => return Ok((!is_weakened || search.refuted() + 1 == best_states).then_some(best)),
            Event::TooLarge | Event::Nothing => {}
        }
        if search.refuted() + 1 == best_states
            && steps_taken() > *proved_at.get_or_insert_with(steps_taken) + MATCHING_STEPS
        {
            return Ok(Some(best));
        }
    }
}
