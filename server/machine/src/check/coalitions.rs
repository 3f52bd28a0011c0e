//! Where a coalition's formula holds in a list of states. The checker for circuits solves the game.

use std::rc::Rc;

use ctlstar_logic::{Formula, Valuation};

use super::{Position, SymbolicChecker};
use crate::circuit::{Circuit, Memory};
use crate::machine::{Machine, StateId};

pub(super) fn table(machine: &Machine, formula: &Formula) -> Rc<[bool]> {
    let circuit = Circuit::numbering(machine);
    let code = |state: StateId| (0..circuit.latches.len()).map(move |place| state.0 >> place & 1 == 1);
    // The checker merges latches that agree from the start on, so it knows only the reachable states.
    let reachable = machine.approaches();
    let position = |&id: &StateId| Position { memory: Memory(code(id).collect()), latches: Valuation::default() };
    let positions: Vec<_> = reachable.keys().map(position).collect();
    let holds = SymbolicChecker::new(&circuit, &Default::default()).exists(&positions, formula);
    machine.state_ids().map(|id| reachable.get_index_of(&id).is_some_and(|at| holds[at])).collect()
}
