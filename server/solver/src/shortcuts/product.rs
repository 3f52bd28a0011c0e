//! One controller from the controllers of the parts.

use ctlstar_aig::Leaf;
use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_budget::Budget;
use ctlstar_logic::{Problem, Signal};
use ctlstar_machine::{Circuit, Controller, Edge, Machine, State, StateId};
use rustc_hash::FxHashMap;

use crate::IndexSet;
use crate::schedule::minimising::LISTING_STEPS;

/// Runs the controllers in step on the same inputs. Each sets the outputs beside it; all other outputs are false.
pub(super) fn joined(problem: &Problem, parts: Vec<(Controller, Vec<Signal>)>) -> Controller {
    let machines: Option<Vec<_>> =
        parts.iter().map(|(own, outputs)| Some((own.listed()?, outputs.as_slice()))).collect();
    let with_memory = machines.iter().flatten().filter(|(machine, _)| machine.states.len() > 1).count();
    match machines {
        Some(machines) if with_memory < 2 && parts.iter().all(|(own, _)| matches!(own, Controller::Machine(_))) => {
            product(problem, &machines).into()
        }
        machines => {
            let circuit = side_by_side(problem, &parts);
            let listed =
                |machines| Budget::unlimited().with_steps(LISTING_STEPS).run(|| product(problem, machines)).ok();
            match machines.as_deref().and_then(listed) {
                Some(machine) => Controller::Both(circuit, machine),
                None => circuit.into(),
            }
        }
    }
}

fn side_by_side(problem: &Problem, parts: &[(Controller, Vec<Signal>)]) -> Circuit {
    let mut whole = Circuit::new(problem.signals.clone(), problem.kind);
    let places: FxHashMap<_, _> = problem.signals.outputs().zip(0_usize..).collect();
    let mut order = IndexSet::default();
    for (controller, outputs) in parts {
        let (part, before) = (controller.circuit(), whole.latches.len() as u32);
        let moved = |leaf| if let Leaf::Latch(number) = leaf { Leaf::Latch(before + number) } else { leaf };
        let roots: Vec<_> =
            outputs.iter().map(|own| part.outputs[places[own]]).chain(part.latches.iter().copied()).collect();
        let mut copies = whole.aig.import(&part.aig, &roots, |aig, leaf| aig.leaf(moved(leaf)));
        whole.latches.extend(copies.split_off(outputs.len()));
        outputs.iter().zip(copies).for_each(|(own, copy)| whole.outputs[places[own]] = copy);
        whole.counters.extend(part.counters.iter().map(|own| own.iter().map(|latch| before + latch).collect()));
        let read: IndexSet<_> = part.aig.leaves(&part.aig.cone(roots)).collect();
        let is_own =
            |leaf: &Leaf| read.contains(leaf) || matches!(leaf, Leaf::Input(own) if outputs.contains(&Signal(*own)));
        order.extend(part.order.iter().copied().filter(|leaf| parts.len() == 1 || is_own(leaf)).map(moved));
    }
    whole.order = order.into_iter().collect();
    whole.trimmed()
}

fn product(problem: &Problem, parts: &[(&Machine, &[Signal])]) -> Machine {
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
