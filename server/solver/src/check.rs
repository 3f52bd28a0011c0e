//! The model checkers' word on a controller. Nothing leaves the solver without it.

use ctlstar_budget::Budget;
use ctlstar_logic::Problem;
use ctlstar_machine::{Circuit, Controller, Machine, SymbolicChecker};

use crate::minimise::with_states;
use crate::outcome::InternalError;
use crate::schedule::checking::{EXPLICIT_DIVISOR, EXPLICIT_DIVISOR_WITH_VALUES, STEPS_PER_STATE, turns};
use crate::schedule::minimising::is_boolean;

/// Of a circuit and a list of states, one is enough. So the other is dropped if its check takes long.
pub(crate) fn checked(controller: Controller, problem: &Problem) -> Result<Controller, InternalError> {
    checked_for(controller, problem, true)
}

/// As [`checked`]. Unless the caller `wants_list`, a list of states is checked only while the circuit takes long.
pub(crate) fn checked_for(
    controller: Controller,
    problem: &Problem,
    wants_list: bool,
) -> Result<Controller, InternalError> {
    let (circuit, machine) = match controller {
        Controller::Machine(machine) => return Ok(checked_machine(machine, problem)?.into()),
        Controller::Circuit(circuit) => (circuit, None),
        Controller::Both(circuit, machine) => (circuit, Some(machine)),
    };
    let mut checker = None;
    for steps in turns(if machine.is_some() { 0 } else { circuit.latches.len() }) {
        let accepted = check_within(&circuit, problem, &mut checker, steps).transpose()?;
        let Some(machine) = machine.as_ref().filter(|_| wants_list || accepted.is_none()) else {
            if accepted.is_some() {
                return Ok(circuit.into());
            }
            continue;
        };
        let divisor = if is_boolean(problem) { EXPLICIT_DIVISOR } else { EXPLICIT_DIVISOR_WITH_VALUES };
        let budget = Budget::unlimited().with_steps(steps / divisor);
        match (accepted, budget.run(|| checked_machine(machine.clone(), problem)).ok().transpose()?) {
            (Some(()), Some(machine)) => return Ok(Controller::Both(circuit, machine)),
            (Some(()), None) => return Ok(with_states(circuit)),
            (None, Some(machine)) => return Ok(machine.into()),
            (None, None) => {}
        }
    }
    unreachable!("the turns never end")
}

/// Whether a circuit satisfies the problem.
pub(crate) fn satisfies(circuit: &Circuit, problem: &Problem) -> bool {
    let mut checker = None;
    turns(circuit.latches.len())
        .find_map(|steps| check_within(circuit, problem, &mut checker, steps))
        .is_some_and(|result| result.is_ok())
}

/// The word of the symbolic checker, or else of the explicit one on the circuit's states, unless both take too long.
fn check_within(
    circuit: &Circuit,
    problem: &Problem,
    checker: &mut Option<SymbolicChecker>,
    steps: u64,
) -> Option<Result<(), InternalError>> {
    let symbolic =
        || circuit.check_resuming(problem, checker).map_err(|fault| InternalError::RejectedMachine(fault.to_string()));
    let explicit = || {
        let machine = circuit.to_machine((steps / EXPLICIT_DIVISOR / STEPS_PER_STATE) as usize)?;
        Some(checked_machine(machine.quotient(), problem).map(drop))
    };
    let result = Budget::unlimited().with_steps(steps).run(symbolic).ok();
    result.or_else(|| Budget::unlimited().with_steps(steps / EXPLICIT_DIVISOR).run(explicit).ok()?)
}

pub(crate) fn checked_machine(machine: Machine, problem: &Problem) -> Result<Machine, InternalError> {
    let _span = tracing::info_span!("model check", states = machine.states.len()).entered();
    machine.check(problem).map_err(|fault| InternalError::RejectedMachine(fault.to_string()))?;
    Ok(machine)
}
