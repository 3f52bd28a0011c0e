//! Picks one controller from the circuit and the list of states that the engines gave, and the views of each.

use ctlstar_budget::within;
use ctlstar_logic::Problem;
use ctlstar_machine::{Circuit, Controller, Effort, Machine, SHORT_LIST};
use ctlstar_solver::Prefer;

use crate::build::Measure;
use crate::shrink::shrunk;

/// A drawing of more states is of little use. On 54 designs with values, no longer list gave fewer gates than the
/// game's own circuit either, and trying took up to seconds.
pub(crate) const READABLE_LIST: usize = 24;
/// For making gates of a list of states where there is a circuit already.
const ENCODING_STEPS: u64 = 20_000_000;
/// The search for an encoding seldom saves more than this factor, and one in vain costs up to a third of a second.
const MOST_GAIN_OF_ENCODING: usize = 3;
/// A larger circuit is optimised even if nobody reads it, since the model checker gains more than that costs.
const MOST_UNPOLISHED_GATES: usize = 1000;

/// For a controller that only the model checker will see.
pub(crate) fn fit_for_check(controller: Controller) -> Controller {
    match controller {
        Controller::Machine(machine) => machine.quotient().into(),
        Controller::Circuit(circuit) if circuit.gate_count() > MOST_UNPOLISHED_GATES && !circuit.has_round() => {
            circuit.optimised(Effort::USUAL).into()
        }
        Controller::Circuit(_) => controller,
    }
}

/// A controller that satisfies the problem if all the candidates do. A quiet one behaves as before.
pub(crate) fn smallest(candidates: Vec<Controller>, problem: &Problem, prefer: Prefer, measure: Measure) -> Controller {
    let (mut circuit, mut list) = (None, None);
    for candidate in candidates {
        match candidate {
            Controller::Circuit(own) => circuit = Some(Controller::from(own.optimised(Effort::USUAL))),
            Controller::Machine(own) => _ = list.get_or_insert(own),
        }
    }
    // A quiet circuit keeps the specification's registers, which a detour through its states would code anew.
    if let Some(circuit) = circuit.take_if(|_| prefer == Prefer::Quiet) {
        return circuit;
    }
    if list.as_ref().is_none_or(|list| list.states.len() > SHORT_LIST) {
        list = circuit.as_ref().and_then(Controller::short_list).map(|list| list.into_owned()).or(list);
    }
    let list = list.map(|list| if prefer == Prefer::Small { shrunk(&list, problem) } else { list.quotient() });
    match (circuit, list) {
        (circuit, None) => circuit.expect("there is a candidate"),
        (_, Some(list)) if measure != Measure::Gates => list.into(),
        (Some(circuit), Some(list)) => with_fewer_gates(circuit.into_plain_circuit(), &list).into(),
        (None, Some(list)) if list.states.len() <= READABLE_LIST => Circuit::from_machine(&list).into(),
        // Its circuit would be too large to prune, and slower to check.
        (None, Some(list)) => list.into(),
    }
}

/// The circuit, or else the list's own if that has no more gates. A state costs about a gate.
fn with_fewer_gates(circuit: Circuit, list: &Machine) -> Circuit {
    let gates = circuit.gate_count();
    if list.states.len() > READABLE_LIST.min(gates + 2) {
        return circuit;
    }
    let may_pay = || Circuit::plain_gate_count(list) <= MOST_GAIN_OF_ENCODING * gates;
    let encoded = within(ENCODING_STEPS, || may_pay().then(|| Circuit::from_machine(list)));
    encoded.flatten().filter(|own| own.gate_count() <= gates).unwrap_or(circuit)
}
