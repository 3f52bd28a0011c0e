//! From a circuit to the machine of its reachable latch values.

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Role, Signal, deeper};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Circuit, Memory};
use crate::machine::{Edge, Machine, State, StateId};

impl Circuit {
    /// The reachable states as a list, unless there are more than `most_states`. A spare code of an input leads
    /// to no state of its own.
    pub fn to_machine(&self, most_states: usize) -> Option<Machine> {
        self.unfold(most_states).map(|(machine, _)| machine)
    }

    /// [`Self::to_machine`], and the values of the latches in each state.
    pub fn unfold(&self, most_states: usize) -> Option<(Machine, Vec<Memory>)> {
        let signal = |&leaf| if let Leaf::Input(number) = leaf { Some(Signal(number)) } else { None };
        let mut bdds = Bdds::with_order(self.order.iter().filter_map(signal));
        let mut memories = IndexSet::<Memory, FxBuildHasher>::from_iter([self.start()]);
        let mut values = vec![None; self.aig.nodes().len()];
        let depths = depths(&self.aig);
        let in_type = bdds.of_formula(&self.signals.in_type(Role::Input));
        let mut states = Vec::new();
        while let Some(memory) = memories.get_index(states.len()).cloned() {
            let state = StateId(states.len() as u32);
            let (aig, values) = (&self.aig, &mut values);
            let mut now = Evaluation { aig, depths: &depths, bdds: &mut bdds, state, memory, values };
            let outputs = self.outputs.iter().map(|&output| now.value(output)).collect();
            let next: Vec<_> = self.latches.iter().map(|&next| now.value(next)).collect();
            let (mut edges, mut left) = (Vec::<Edge>::new(), in_type);
            while let Some((guard, target)) = successor(&mut bdds, &next, left) {
                left = bdds.and_not(left, guard);
                edges.push(Edge { guard, target: StateId(memories.insert_full(target).0 as u32) });
                if memories.len() > most_states {
                    return None;
                }
            }
            if in_type != Bdd::TRUE {
                let covered = bdds.or_all(edges.iter().map(|edge| edge.guard));
                edges[0].guard = bdds.or(edges[0].guard, !covered);
            }
            states.push(State { outputs, edges });
        }
        let machine = Machine { signals: self.signals.clone(), kind: self.kind, bdds, states };
        Some((machine, memories.into_iter().collect()))
    }
}

fn depths(aig: &Aig) -> Vec<u32> {
    let mut depths: Vec<u32> = Vec::new();
    for node in aig.nodes() {
        depths.push(match node {
            Node::And([left, right]) => 1 + depths[left.node()].max(depths[right.node()]),
            Node::False | Node::Leaf(_) => 0,
        });
    }
    depths
}

/// Values that the functions take on one of the inputs `among`, after all the inputs on which they do.
fn successor(bdds: &mut Bdds, functions: &[Bdd], among: Bdd) -> Option<(Bdd, Memory)> {
    let inputs = bdds.pick(among)?;
    ctlstar_budget::spend(functions.len() as u64);
    let values: Vec<_> = functions.iter().map(|&function| bdds.eval(function, &inputs)).collect();
    let agree = |guard, (&function, &on)| if on { bdds.and(guard, function) } else { bdds.and_not(guard, function) };
    Some((functions.iter().zip(&values).fold(Bdd::TRUE, agree), Memory(values)))
}

/// The nodes as functions of the inputs in one state, computed on demand.
struct Evaluation<'a> {
    aig: &'a Aig,
    depths: &'a [u32],
    bdds: &'a mut Bdds,
    state: StateId,
    memory: Memory,
    /// The value of each gate in the last state that needed it.
    values: &'a mut [Option<(StateId, Bdd)>],
}

impl Evaluation<'_> {
    fn value(&mut self, literal: Literal) -> Bdd {
        let value = match (self.aig.node(literal), self.values[literal.node()]) {
            (_, Some((state, value))) if state == self.state => value,
            (Node::False, _) => Bdd::FALSE,
            (Node::Leaf(Leaf::Input(number)), _) => self.bdds.var(Signal(number)),
            (Node::Leaf(Leaf::Latch(number)), _) => Bdd::constant(self.memory.0[number as usize]),
            (Node::And(mut operands), _) => deeper(|| {
                ctlstar_budget::tick();
                // With its shallower operand first, a multiplexer costs only the side that the latches select.
                operands.sort_by_key(|operand| self.depths[operand.node()]);
                let first = self.value(operands[0]);
                let second = if first == Bdd::FALSE { first } else { self.value(operands[1]) };
                let value = self.bdds.and(first, second);
                self.values[literal.node()] = Some((self.state, value));
                value
            }),
        };
        if literal.is_negated() { self.bdds.not(value) } else { value }
    }
}
