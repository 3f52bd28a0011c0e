//! From a problem to a checked outcome.

use ctlstar_logic::Problem;
use ctlstar_machine::{Controller, Machine};

use crate::engines::Answer;
use crate::minimise::{minimal, shrink};
use crate::options::Options;
use crate::outcome::{InternalError, Outcome, Progress};
use crate::schedule::minimising::is_worth_polishing;
use crate::shortcuts;

/// Decides a problem. The deadline and the cancellation of the caller's budget stop it; a step limit does not.
pub fn solve(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Outcome, InternalError> {
    if problem.signals.has_latches() {
        return solve_without_latches(problem, options, progress);
    }
    let is_read = options.machine || options.minimal;
    let options = Options { machine: is_read || !problem.is_ltl(), ..*options };
    let machine = match shortcuts::run(problem, &options, progress)? {
        Answer::Won(Some(machine)) if is_read => Some(shrink::shrink(&machine, problem)),
        Answer::Won(machine) => machine,
        Answer::Lost(counter_strategy) => return Ok(Outcome::Unrealizable { counter_strategy }),
        Answer::GaveUp(reason) => return Ok(Outcome::Unknown { reason }),
    };
    let Some(machine) = machine else { return Ok(Outcome::Realizable { controller: None }) };
    let mut machine = checked(machine, problem)?;
    if options.polish {
        machine = polished(machine, problem, progress)?;
    }
    if options.minimal {
        machine = minimal::minimise(problem, machine, &options, progress)?;
    }
    Ok(Outcome::Realizable { controller: Some(machine.into()) })
}

/// The engines take the latches as outputs, which the caller does not get to see.
fn solve_without_latches(
    problem: &Problem,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Outcome, InternalError> {
    let hidden = |found: Controller| {
        found.listed().expect("the engines list states").clone().hide_helpers(&problem.signals).quotient()
    };
    let report = |step| {
        progress(if let Progress::BestSoFar(best) = step { Progress::BestSoFar(hidden(best).into()) } else { step })
    };
    match solve(&problem.without_latches(), options, &report)? {
        Outcome::Realizable { controller: Some(found) } => {
            Ok(Outcome::Realizable { controller: Some(checked(hidden(found), problem)?.into()) })
        }
        outcome => Ok(outcome),
    }
}

/// The caller hears of the checked machine first, so that a limit which ends the search costs no verdict.
fn polished(machine: Machine, problem: &Problem, progress: &dyn Fn(Progress)) -> Result<Machine, InternalError> {
    if !is_worth_polishing(machine.states.len(), problem) {
        return Ok(machine);
    }
    progress(Progress::BestSoFar(machine.clone().into()));
    shrink::polish(&machine, problem).map_or(Ok(machine), |smaller| checked(smaller, problem))
}

pub(crate) fn checked(machine: Machine, problem: &Problem) -> Result<Machine, InternalError> {
    machine.check(problem).map_err(|fault| InternalError::RejectedMachine(fault.to_string()))?;
    Ok(machine)
}
