//! From a problem to a checked outcome.

use ctlstar_logic::Problem;
use ctlstar_machine::Machine;

use crate::engine::Answer;
use crate::options::Options;
use crate::outcome::{InternalError, Outcome, Progress};
use crate::{minimal, shortcuts, shrink};

/// Decides a problem. The deadline and the cancellation of the caller's budget stop it; a step limit does not.
pub fn solve(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Outcome, InternalError> {
    let is_read = options.machine || options.minimal;
    let options = Options { machine: is_read || !problem.is_ltl(), ..*options };
    let machine = match shortcuts::run(problem, &options, progress)? {
        Answer::Won(Some(machine)) if is_read => Some(shrink::shrink(&machine, problem)),
        Answer::Won(machine) => machine,
        Answer::Lost(counter_strategy) => return Ok(Outcome::Unrealizable { counter_strategy }),
        Answer::GaveUp(reason) => return Ok(Outcome::Unknown { reason }),
    };
    let machine = match machine.map(|machine| checked(machine, problem)).transpose()? {
        Some(machine) if options.minimal => Some(minimal::minimise(problem, machine, &options, progress)?),
        machine => machine,
    };
    Ok(Outcome::Realizable { machine })
}

pub(crate) fn checked(machine: Machine, problem: &Problem) -> Result<Machine, InternalError> {
    machine.check(problem).map_err(|fault| InternalError::RejectedMachine(fault.to_string()))?;
    Ok(machine)
}
