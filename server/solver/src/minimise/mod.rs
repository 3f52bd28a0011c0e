//! Smaller controllers: quickly for every answer, and the smallest on request.

pub(crate) mod minimal;
pub(crate) mod prune;
pub(crate) mod shrink;

use ctlstar_budget::Budget;
use ctlstar_logic::Problem;
use ctlstar_machine::{Circuit, Controller, Effort, Machine};

use crate::options::{Options, Prefer};
use crate::schedule::minimising::{
    LISTING_STEPS, MOST_GAIN_OF_ENCODING, MOST_LISTED_STATES, MOST_UNPOLISHED_GATES, encoding_steps,
};

/// A controller that satisfies the problem if the given one does. Where a circuit has few states, they are listed and
/// merged, which may lead to a smaller circuit too. A quiet controller behaves as before.
pub(crate) fn smaller(controller: Controller, problem: &Problem, options: &Options) -> Controller {
    let (circuit, machine) = match controller {
        Controller::Machine(machine) => return shrink::shrink(&machine, problem).into(),
        Controller::Circuit(circuit) if !options.polish && circuit.gate_count() > MOST_UNPOLISHED_GATES => {
            return circuit.optimised(Effort::USUAL).into();
        }
        _ if !options.polish => return controller,
        Controller::Circuit(circuit) => (circuit, None),
        Controller::Both(circuit, machine) => (circuit, Some(machine)),
    };
    let circuit = circuit.optimised(Effort::USUAL);
    let is_listed = |machine: &Machine| machine.states.len() <= MOST_LISTED_STATES;
    let machine = if machine.as_ref().is_some_and(is_listed) { machine } else { states_of(&circuit).or(machine) };
    match (machine, options.prefer) {
        (None, _) => circuit.into(),
        (Some(machine), Prefer::Quiet) => with_fewer_gates(circuit, machine.quotient(), options),
        (Some(machine), Prefer::Small) => with_fewer_gates(circuit, shrink::shrink(&machine, problem), options),
    }
}

/// The states of a circuit, if they are few.
fn states_of(circuit: &Circuit) -> Option<Machine> {
    Budget::unlimited().with_steps(LISTING_STEPS).run(|| circuit.to_machine(MOST_LISTED_STATES)).ok()?
}

/// A circuit, with its own states if they are few.
pub(crate) fn with_states(circuit: Circuit) -> Controller {
    match states_of(&circuit) {
        Some(machine) => Controller::Both(circuit, machine.quotient()),
        None => circuit.into(),
    }
}

/// The machine, and the smaller of the circuit and the machine's own.
pub(crate) fn with_fewer_gates(circuit: Circuit, machine: Machine, options: &Options) -> Controller {
    if options.only_states {
        return Controller::Both(circuit, machine);
    }
    let gates = circuit.gate_count();
    let may_pay = || Circuit::plain_gate_count(&machine) <= MOST_GAIN_OF_ENCODING * gates;
    let budget = Budget::unlimited().with_steps(encoding_steps(machine.states.len(), gates));
    let encoded = budget.run(|| may_pay().then(|| Circuit::from_machine(&machine))).ok().flatten();
    Controller::Both(encoded.filter(|own| own.gate_count() <= gates).unwrap_or(circuit), machine)
}
