//! Merging the states that behave alike, by partition refinement.

use ctlstar_graph::coarsest_partition;

use crate::machine::{Edge, Machine, StateId, one_for_each_target};

impl Machine {
    /// The smallest machine that unfolds into the same tree, so that no CTL* formula tells the two apart.
    pub fn quotient(&self) -> Self {
        let machine = self.trimmed();
        let (states, mut bdds) = (&machine.states, machine.bdds.clone());
        let edges =
            (0..states.len()).flat_map(|from| states[from].edges.iter().map(move |edge| (from, edge.target.index())));
        let first_alike = coarsest_partition(states.len(), edges, |state, blocks| {
            let to_block =
                |edge: &Edge| Edge { guard: edge.guard, target: StateId(blocks[edge.target.index()] as u32) };
            (&states[state].outputs, one_for_each_target(&mut bdds, states[state].edges.iter().map(to_block)))
        });
        machine.merged(|state| StateId(first_alike[state.index()] as u32))
    }
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::{MachineKind, Signals};
    use fastrand::Rng;

    use crate::{Machine, StateId, random};

    /// Whether two states give the same outputs on all sequences of inputs.
    fn alike(left: (&Machine, StateId), right: (&Machine, StateId)) -> bool {
        let letters = random::all_inputs(&left.0.signals);
        let mut seen = rustc_hash::FxHashSet::default();
        let mut stack = vec![(left.1, right.1)];
        while let Some((here, there)) = stack.pop() {
            for inputs in &letters {
                let (one, other) = (left.0.step(here, inputs), right.0.step(there, inputs));
                if one.0.values != other.0.values {
                    return false;
                }
                stack.extend(Some((one.1, other.1)).filter(|&pair| seen.insert(pair)));
            }
        }
        true
    }

    #[test]
    fn the_quotient_behaves_alike_and_has_no_two_states_that_do() {
        let mut rng = Rng::with_seed(1);
        let mut shrunk = 0;
        for round in 0..500 {
            let kind = if round % 4 == 0 { MachineKind::Mealy } else { MachineKind::Moore };
            let machine = random::machine(&mut rng, &Signals::new(&["r"], &["g"]), kind, 1 + round % 9);
            let quotient = machine.quotient();
            assert_eq!(quotient.shape_fault(), None);
            assert!(alike((&machine, StateId::START), (&quotient, StateId::START)));
            for state in quotient.state_ids() {
                assert!((0..state.0).all(|other| !alike((&quotient, state), (&quotient, StateId(other)))));
            }
            shrunk += usize::from(quotient.states.len() < machine.trimmed().states.len());
        }
        assert!(shrunk > 50, "{shrunk}");
    }
}
