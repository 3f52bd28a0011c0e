//! Whether a circuit behaves as the machine that it encodes. The model checker has seen only the machine.

use ctlstar_bdd::Bdd;

use crate::circuit::unfold::Evaluation;
use crate::circuit::{Circuit, Memory};
use crate::machine::{Machine, StateId};

/// Each state must have one value of the latches, in which the outputs and the edges are the state's.
pub(super) fn agree(circuit: &Circuit, machine: &Machine) -> bool {
    let mut bdds = machine.bdds.clone();
    let mut codes = vec![None; machine.states.len()];
    codes[StateId::START.index()] = Some(circuit.start());
    let (mut waiting, mut evaluation) = (vec![(StateId::START, circuit.start())], Evaluation::new(circuit));
    while let Some((state, code)) = waiting.pop() {
        let (outputs, next) = evaluation.in_state(&mut bdds, state, &code);
        let state = machine.state(state);
        if outputs != state.outputs {
            return false;
        }
        for edge in state.edges.iter().filter(|edge| edge.guard != Bdd::FALSE) {
            let value = |&next: &Bdd| {
                let [on, off] = [next, !next].map(|function| bdds.intersects(edge.guard, function));
                (on != off).then_some(on)
            };
            let Some(next) = next.iter().map(value).collect::<Option<_>>().map(Memory) else { return false };
            let known = codes[edge.target.index()].get_or_insert_with(|| {
                waiting.push((edge.target, next.clone()));
                next.clone()
            });
            if *known != next {
                return false;
            }
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::{MachineKind, Signals};
    use fastrand::Rng;

    use super::*;
    use crate::circuit::encode::{Builder, Encoding};
    use crate::random;

    #[test]
    fn every_state_code_gives_a_circuit_that_agrees_and_a_changed_one_does_not() {
        let (mut rng, signals) = (Rng::with_seed(1), Signals::new(&["r", "s"], &["g", "h"]));
        let (mut plain_gates, mut fewest_gates) = (0, 0);
        for round in 0..24 {
            let kind = if round % 2 == 0 { MachineKind::Mealy } else { MachineKind::Moore };
            let machine = random::machine(&mut rng, &signals, kind, 1 + round % 7).quotient();
            let codes = [Some(Encoding::binary(&machine)), Encoding::by_outputs(&machine)];
            for encoding in codes.iter().flatten() {
                assert!(agree(&Builder::new(&machine).circuit(encoding), &machine), "round {round}");
            }
            let circuit = Circuit::from_machine(&machine);
            assert!(agree(&circuit, &machine), "round {round}");
            for root in 0..circuit.roots().len() {
                let mut changed = circuit.clone();
                changed.outputs.iter_mut().chain(&mut changed.latches).skip(root).take(1).for_each(|own| *own = !*own);
                assert!(!agree(&changed, &machine), "round {round}");
            }
            plain_gates += Circuit::numbering(&machine).gate_count();
            fewest_gates += circuit.gate_count();
        }
        assert!(3 * fewest_gates < 2 * plain_gates, "{fewest_gates} of {plain_gates}");
    }
}
