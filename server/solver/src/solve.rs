//! From a problem to a checked outcome.

use std::cell::Cell;
use std::time::Duration;

use ctlstar_budget::Budget;
use ctlstar_logic::Problem;
use ctlstar_machine::{Controller, Effort};

use crate::check::{checked, checked_for, checked_machine};
use crate::engines::Answer;
use crate::minimise::{minimal, prune, shrink, smaller, with_states};
use crate::options::{Options, Prefer};
use crate::outcome::{InternalError, Outcome, Progress};
use crate::schedule::minimising::{
    MOST_LISTED_STATES, WAIT_FOR_SHORT_LIST, is_boolean, is_worth_polishing, is_worth_pruning,
};
use crate::shortcuts;

/// Decides a problem. The deadline and the cancellation of the caller's budget stop it; a step limit does not.
pub fn solve(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Outcome, InternalError> {
    let _span =
        tracing::info_span!("solve", signals = problem.signals.len(), formula_size = problem.formula.size()).entered();
    if problem.formula.negates_coalition() {
        return Ok(Outcome::Unknown { reason: "no engine takes a negated coalition".into() });
    }
    let is_read = options.machine || options.minimal;
    let prefer = if is_read && !options.minimal { options.prefer } else { Prefer::Small };
    // Only for LTL does a won game count without the model checker's word.
    let options = Options { machine: is_read || !problem.is_ltl(), prefer, ..*options };
    let accepted = Cell::new(None);
    let note = |news: Progress| {
        if let Progress::BestSoFar(Controller::Circuit(circuit)) = &news {
            accepted.set(Some(circuit.clone()));
        }
        progress(news);
    };
    let controller = match shortcuts::run(problem, &options, &note)? {
        Answer::Won(Some(controller)) => controller,
        Answer::Won(None) => return Ok(Outcome::Realizable { controller: None }),
        Answer::Lost(counter_strategy) => return Ok(Outcome::Unrealizable { counter_strategy }),
        Answer::GaveUp(reason) => return Ok(Outcome::Unknown { reason }),
    };
    if problem.is_ltl() {
        progress(Progress::Realizable);
    }
    let may_shrink = options.polish && prefer == Prefer::Small && is_boolean(problem);
    let mut controller = match accepted.into_inner().filter(|_| !may_shrink) {
        Some(circuit) if options.polish => with_states(circuit),
        Some(circuit) => circuit.into(),
        None => {
            // For CTL*, the longer search starts from the list's length.
            let wants_list = !options.only_gates || options.minimal || !problem.is_ltl();
            checked_for(if is_read { smaller(controller, problem, &options) } else { controller }, problem, wants_list)?
        }
    };
    if options.polish && prefer == Prefer::Small {
        controller = polished(controller, problem, &options, progress)?;
    }
    if options.only_gates && may_shrink && !options.minimal {
        controller = with_pruned_circuit(controller, problem, progress)?;
    }
    if options.listed && prefer == Prefer::Quiet && controller.listed().is_none() && is_boolean(problem) {
        controller = listable(controller, problem, &options, progress)?;
    }
    if options.minimal {
        let Some(fewest) = minimal::minimise(problem, controller, &options, progress)? else {
            let reason = "the search for the fewest states cannot follow a coalition, or a path quantifier over registers, the past or `PATHS: Assumed`";
            return Ok(Outcome::Unknown { reason: reason.into() });
        };
        controller = fewest.into();
    }
    if options.polish && !options.effort.is_zero() {
        controller = with_further_effort(controller, problem, options.effort, progress)?;
    }
    Ok(Outcome::Realizable { controller: Some(controller) })
}

/// A checked circuit with no more gates that behaves the same. The caller hears of the given controller first.
pub fn with_further_effort(
    controller: Controller,
    problem: &Problem,
    effort: Duration,
    progress: &dyn Fn(Progress),
) -> Result<Controller, InternalError> {
    let _span = tracing::info_span!("further effort").entered();
    progress(Progress::BestSoFar(controller.clone()));
    let circuit = controller.circuit().optimised_for(effort);
    let smaller = match controller {
        Controller::Machine(machine) | Controller::Both(_, machine) => Controller::Both(circuit, machine),
        Controller::Circuit(_) => circuit.into(),
    };
    checked(smaller, problem)
}

/// The caller hears of the checked controller first, so that a limit which ends the search costs no verdict.
fn polished(
    controller: Controller,
    problem: &Problem,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Controller, InternalError> {
    let states = controller.listed().map(|machine| machine.states.len());
    if !is_worth_polishing(states, problem) {
        return Ok(controller);
    }
    progress(Progress::BestSoFar(controller.clone()));
    let Some(machine) = shrink::polish(states, problem) else { return Ok(controller) };
    let machine = checked_machine(machine, problem)?;
    Ok(match controller {
        Controller::Circuit(circuit) | Controller::Both(circuit, _) => {
            crate::minimise::with_fewer_gates(circuit, machine, options)
        }
        Controller::Machine(_) => machine.into(),
    })
}

/// The caller hears of the checked controller first, as in [`polished`].
fn with_pruned_circuit(
    controller: Controller,
    problem: &Problem,
    progress: &dyn Fn(Progress),
) -> Result<Controller, InternalError> {
    let circuit = controller.circuit().into_owned();
    if !is_worth_pruning(circuit.gate_count()) {
        return Ok(circuit.into());
    }
    progress(Progress::BestSoFar(circuit.clone().into()));
    match prune::pruned(&circuit, problem) {
        Some(smaller) => checked(smaller.optimised(Effort::USUAL).into(), problem),
        None => Ok(circuit.into()),
    }
}

/// A quiet controller remembers each request, where a small one may serve all clients in turn with a state for each.
fn listable(
    quiet: Controller,
    problem: &Problem,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Controller, InternalError> {
    progress(Progress::BestSoFar(quiet.clone()));
    let small = || solve(problem, &Options { prefer: Prefer::Small, ..*options }, &|_| {});
    match Budget::unlimited().with_timeout(WAIT_FOR_SHORT_LIST).run(small).ok().transpose()? {
        Some(Outcome::Realizable { controller: Some(small) })
            if small.listed().is_some_and(|machine| machine.states.len() <= MOST_LISTED_STATES) =>
        {
            progress(Progress::NotQuiet("the quiet controller has too many states to list".into()));
            Ok(small)
        }
        _ => Ok(quiet),
    }
}
