//! One machine from the machines of the parts.

use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_logic::{Problem, Signal};
use ctlstar_machine::{Edge, Machine, State, StateId};
use rustc_hash::FxHashMap;

use crate::IndexSet;

/// Runs the machines in step on the same inputs. Each sets the outputs beside it; all other outputs are false.
pub(super) fn side_by_side(problem: &Problem, parts: &[(Machine, Vec<Signal>)]) -> Machine {
    let mut bdds = match parts {
        [(only, _)] => only.bdds.empty_copy(),
        _ => Bdds::with_order(parts.iter().flat_map(|(machine, _)| inputs_read(machine))),
    };
    let mut memos = vec![Memo::default(); parts.len()];
    let places: FxHashMap<_, _> = problem.signals.outputs().zip(0_usize..).collect();
    let mut tuples = IndexSet::from_iter([vec![StateId::START; parts.len()]]);
    let mut states = Vec::new();
    while let Some(tuple) = tuples.get_index(states.len()).cloned() {
        let mut outputs = vec![Bdd::FALSE; places.len()];
        let mut moves = vec![(Bdd::TRUE, Vec::new())];
        for (((machine, own), memo), state) in parts.iter().zip(&mut memos).zip(tuple) {
            let state = machine.state(state);
            for place in own.iter().map(|output| places[output]) {
                outputs[place] = bdds.import(&machine.bdds, state.outputs[place], memo);
            }
            let mut longer = Vec::new();
            for edge in &state.edges {
                let guard = bdds.import(&machine.bdds, edge.guard, memo);
                ctlstar_budget::spend(moves.len() as u64);
                for (so_far, targets) in &moves {
                    let both = bdds.and(*so_far, guard);
                    longer.extend((both != Bdd::FALSE).then(|| (both, [targets.as_slice(), &[edge.target]].concat())));
                }
            }
            moves = longer;
        }
        let edge = |(guard, targets)| Edge { guard, target: StateId(tuples.insert_full(targets).0 as u32) };
        states.push(State { outputs, edges: moves.into_iter().map(edge).collect() });
    }
    Machine { signals: problem.signals.clone(), kind: problem.kind, bdds, states }
}

/// In the machine's own order, which is known to suit its functions.
fn inputs_read(machine: &Machine) -> Vec<Signal> {
    let functions =
        machine.states.iter().flat_map(|state| state.edges.iter().map(|edge| &edge.guard).chain(&state.outputs));
    let distinct: IndexSet<_> = functions.collect();
    let mut inputs: Vec<_> = distinct.into_iter().flat_map(|&function| machine.bdds.support(function)).collect();
    inputs.sort_unstable_by_key(|&input| machine.bdds.level_of(input));
    inputs
}
