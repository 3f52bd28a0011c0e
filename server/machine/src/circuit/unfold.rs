//! From a circuit to the machine of its reachable latch values.

use ctlstar_aig::{Leaf, Literal, Node};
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
        let mut evaluation = Evaluation::new(self);
        let in_type = bdds.of_formula(&self.signals.in_type(Role::Input));
        let mut states = Vec::new();
        while let Some(memory) = memories.get_index(states.len()).cloned() {
            let (outputs, next) = evaluation.in_state(&mut bdds, StateId(states.len() as u32), &memory);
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

/// Values that the functions take on one of the inputs `among`, after all the inputs on which they do.
fn successor(bdds: &mut Bdds, functions: &[Bdd], among: Bdd) -> Option<(Bdd, Memory)> {
    let inputs = bdds.pick(among)?;
    ctlstar_budget::spend(functions.len() as u64);
    let values: Vec<_> = functions.iter().map(|&function| bdds.eval(function, &inputs)).collect();
    let agree = |guard, (&function, &on)| if on { bdds.and(guard, function) } else { bdds.and_not(guard, function) };
    Some((functions.iter().zip(&values).fold(Bdd::TRUE, agree), Memory(values)))
}

/// A circuit's gates as functions of the inputs, in one state after another. Only those that matter are evaluated.
pub(super) struct Evaluation<'a> {
    circuit: &'a Circuit,
    depths: Vec<u32>,
    /// The value of each gate in the last state that needed it.
    values: Vec<Option<(StateId, Bdd)>>,
}

impl<'a> Evaluation<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let mut depths: Vec<u32> = Vec::new();
        for node in circuit.aig.nodes() {
            depths.push(match node {
                Node::And([left, right]) => 1 + depths[left.node()].max(depths[right.node()]),
                Node::False | Node::Leaf(_) => 0,
            });
        }
        Self { circuit, values: vec![None; depths.len()], depths }
    }

    /// The outputs, and the next values of the latches. One `state` must always come with the same `memory`.
    pub fn in_state(&mut self, bdds: &mut Bdds, state: StateId, memory: &Memory) -> (Vec<Bdd>, Vec<Bdd>) {
        let Circuit { outputs, latches, .. } = self.circuit;
        let values = |roots: &Vec<Literal>| roots.iter().map(|&root| self.value(root, bdds, state, memory)).collect();
        [outputs, latches].map(values).into()
    }

    fn value(&mut self, literal: Literal, bdds: &mut Bdds, state: StateId, memory: &Memory) -> Bdd {
        let value = match (self.circuit.aig.node(literal), self.values[literal.node()]) {
            (_, Some((last, value))) if last == state => value,
            (Node::False, _) => Bdd::FALSE,
            (Node::Leaf(Leaf::Input(number)), _) => bdds.var(Signal(number)),
            (Node::Leaf(Leaf::Latch(number)), _) => Bdd::constant(memory.0[number as usize]),
            (Node::And(mut operands), _) => deeper(|| {
                ctlstar_budget::tick();
                // With its shallower operand first, a multiplexer costs only the side that the latches select.
                operands.sort_by_key(|operand| self.depths[operand.node()]);
                let first = self.value(operands[0], bdds, state, memory);
                let second = if first == Bdd::FALSE { first } else { self.value(operands[1], bdds, state, memory) };
                let value = bdds.and(first, second);
                self.values[literal.node()] = Some((state, value));
                value
            }),
        };
        if literal.is_negated() { !value } else { value }
    }
}
