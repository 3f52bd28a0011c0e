//! Merging the states that behave alike, by partition refinement.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::machine::{Edge, Machine, StateId, one_for_each_target};

/// A block of the partition. It stands for a state of the quotient.
type Block = StateId;

impl Machine {
    /// The smallest machine that unfolds into the same tree, so that no CTL* formula tells the two apart.
    pub fn quotient(&self) -> Self {
        let machine = self.trimmed();
        let blocks = coarsest_partition(&machine);
        let mut representatives = vec![StateId::START; blocks.len()];
        machine.state_ids().rev().for_each(|state| representatives[blocks[state.index()].index()] = state);
        machine.merged(|state| representatives[blocks[state.index()].index()])
    }
}

/// Each round looks only at the predecessors of the states that moved, so a long chain takes linear time.
fn coarsest_partition(machine: &Machine) -> Vec<Block> {
    let mut bdds = machine.bdds.clone();
    let mut predecessors = vec![Vec::new(); machine.states.len()];
    let mut by_outputs = FxHashMap::default();
    let mut blocks = Vec::new();
    for (id, state) in machine.state_ids().zip(&machine.states) {
        state.edges.iter().for_each(|edge| predecessors[edge.target.index()].push(id));
        let fresh = StateId(by_outputs.len() as u32);
        blocks.push(*by_outputs.entry(&state.outputs).or_insert(fresh));
    }
    let mut sizes = vec![0; by_outputs.len()];
    blocks.iter().for_each(|block| sizes[block.index()] += 1);

    let mut stale: Vec<_> = machine.state_ids().collect();
    while !stale.is_empty() {
        let mut groups = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
        for state in stale.drain(..) {
            let edges = machine.state(state).edges.iter();
            let edges = edges.map(|edge| Edge { guard: edge.guard, target: blocks[edge.target.index()] });
            groups.entry((blocks[state.index()], one_for_each_target(&mut bdds, edges))).or_default().push(state);
        }
        groups.sort_by_cached_key(|_, members| members.len());
        for ((block, _), members) in groups {
            if members.len() == sizes[block.index()] {
                continue;
            }
            sizes[block.index()] -= members.len();
            for state in &members {
                blocks[state.index()] = StateId(sizes.len() as u32);
                stale.extend(&predecessors[state.index()]);
            }
            sizes.push(members.len());
        }
        stale.sort_unstable();
        stale.dedup();
    }
    blocks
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
