//! Whether a machine keeps the environment from meeting assumptions that speak of its outputs.

use ctlstar_bdd::Bdd;
use ctlstar_logic::{Formula, Role};
use ctlstar_machine::{Checker, Edge, Machine, State, StateId};

/// Whether the machine has a state in which the assumptions could still hold, if only its outputs were others.
pub(crate) fn breaks_on_the_way(machine: &Machine, assumed: &Formula) -> bool {
    if !assumed.signals().into_iter().any(|signal| machine.signals.is_output(signal)) {
        return false;
    }
    let kept = Checker::new(machine).visited(assumed);
    let keepable = Checker::new(&with_escape(machine)).visited(assumed);
    kept.into_iter().zip(keepable).any(|(kept, keepable)| keepable && !kept)
}

/// The machine with one more input, which frees all outputs from then on.
fn with_escape(machine: &Machine) -> Machine {
    let Machine { mut signals, kind, mut bdds, mut states } = machine.clone();
    let escape = bdds.var(signals.add("escape", Role::Input));
    let free: Vec<_> = signals.outputs().map(|output| bdds.var(output)).collect();
    let target = StateId(states.len() as u32);
    for state in &mut states {
        state.outputs.iter_mut().zip(&free).for_each(|(output, &free)| *output = bdds.ite(escape, free, *output));
        state.edges.iter_mut().for_each(|edge| edge.guard = bdds.and_not(edge.guard, escape));
        state.edges.push(Edge { guard: escape, target });
    }
    states.push(State { outputs: free, edges: vec![Edge { guard: Bdd::TRUE, target }] });
    Machine { signals, kind, bdds, states }
}
