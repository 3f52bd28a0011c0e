//! Where a coalition's formula holds in a list of states. The checker for circuits solves the game.

use std::rc::Rc;

use ctlstar_aig::{Aig, Literal};
use ctlstar_logic::{Formula, Signal, Valuation};
use rustc_hash::FxHashMap;

use super::{Position, SymbolicChecker};
use crate::circuit::{Circuit, Memory, diagram_gates};
use crate::machine::{Machine, StateId};

pub(super) fn table(machine: &Machine, formula: &Formula) -> Rc<[bool]> {
    let width = machine.states.len().next_power_of_two().ilog2();
    let code = |state: StateId| (0..width).map(move |place| state.0 >> place & 1 == 1);
    let mut circuit = Circuit::new(machine.signals.clone(), machine.kind);
    circuit.latches = vec![Literal::FALSE; width as usize];
    let (aig, mut done) = (&mut circuit.aig, FxHashMap::default());
    let mut input = |aig: &mut Aig, signal: Signal| aig.input(signal.0);
    for id in machine.state_ids() {
        let bits: Vec<_> = code(id).zip(0..).map(|(is_on, place)| aig.latch(place).negated_if(!is_on)).collect();
        let (here, state) = (aig.and_all(bits), machine.state(id));
        let mut raise = |root: &mut Literal, function| {
            let function = diagram_gates(aig, &machine.bdds, function, &mut done, &mut input);
            let raised = aig.and(here, function);
            *root = aig.or(*root, raised);
        };
        circuit.outputs.iter_mut().zip(&state.outputs).for_each(|(root, &function)| raise(root, function));
        for edge in &state.edges {
            let raised = circuit.latches.iter_mut().zip(code(edge.target)).filter(|&(_, is_on)| is_on);
            raised.for_each(|(root, _)| raise(root, edge.guard));
        }
    }
    // The checker merges latches that agree from the start on, so it knows only the reachable states.
    let reachable = machine.approaches();
    let position = |&id: &StateId| Position { memory: Memory(code(id).collect()), latches: Valuation::default() };
    let positions: Vec<_> = reachable.keys().map(position).collect();
    let holds = SymbolicChecker::new(&circuit, &Default::default()).exists(&positions, formula);
    machine.state_ids().map(|id| reachable.get_index_of(&id).is_some_and(|at| holds[at])).collect()
}
