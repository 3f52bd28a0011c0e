//! From a circuit to the machine of its reachable latch values.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Problem, Signal, deeper};
use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Imported, empty_machine};
use crate::machine::{Edge, State, StateId};

#[derive(Clone, Copy)]
pub(super) struct Wire {
    pub node: usize,
    pub negated: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Node {
    False,
    Input(Signal),
    Latch(usize),
    Gate([Wire; 2]),
}

pub(super) struct Latch {
    pub next: Wire,
    pub initial: bool,
}

pub(super) struct Circuit {
    nodes: Vec<Node>,
    latches: Vec<Latch>,
    outputs: FxHashMap<Signal, Wire>,
}

impl Circuit {
    /// Fails with a node on a cycle.
    pub fn new(mut nodes: Vec<Node>, latches: Vec<Latch>, outputs: FxHashMap<Signal, Wire>) -> Result<Self, usize> {
        let mut graph = DiGraph::<(), ()>::new();
        nodes.iter().for_each(|_| _ = graph.add_node(()));
        for (user, node) in nodes.iter().enumerate() {
            if let Node::Gate(operands) = node {
                graph.extend_with_edges(operands.map(|operand| (NodeIndex::new(operand.node), NodeIndex::new(user))));
            }
        }
        // With its shallower operand first, a multiplexer costs only the side that the latches select.
        let mut depths = vec![0_usize; nodes.len()];
        for node in petgraph::algo::toposort(&graph, None).map_err(|cycle| cycle.node_id().index())? {
            if let Node::Gate(operands) = &mut nodes[node.index()] {
                operands.sort_by_key(|operand| depths[operand.node]);
                depths[node.index()] = depths[operands[1].node] + 1;
            }
        }
        Ok(Self { nodes, latches, outputs })
    }

    pub fn unfold(&self, problem: &Problem) -> Imported {
        let mut machine = empty_machine(problem);
        let mut codes = IndexSet::<Vec<bool>, FxBuildHasher>::default();
        codes.insert(self.latches.iter().map(|latch| latch.initial).collect());
        let mut values = vec![None; self.nodes.len()];
        while let Some(code) = codes.get_index(machine.states.len()).cloned() {
            let state = StateId(machine.states.len() as u32);
            let mut now = Evaluation { nodes: &self.nodes, bdds: &mut machine.bdds, state, code, values: &mut values };
            let output = |signal| match self.outputs.get(&signal) {
                Some(&wire) => now.value(wire),
                None => now.bdds.var(signal),
            };
            let outputs = problem.signals.outputs().map(output).collect();
            let next: Vec<_> = self.latches.iter().map(|latch| now.value(latch.next)).collect();
            let edge = |(guard, code)| Edge { guard, target: StateId(codes.insert_full(code).0 as u32) };
            let edges = successors(&mut machine.bdds, &next).into_iter().map(edge).collect();
            machine.states.push(State { outputs, edges });
        }
        Imported { numbers: machine.state_ids().map(|state| state.0).collect(), machine }
    }
}

/// Each vector of values that the functions take, after the inputs on which they do.
fn successors(bdds: &mut Bdds, functions: &[Bdd]) -> Vec<(Bdd, Vec<bool>)> {
    let mut successors = Vec::new();
    let mut left = Bdd::TRUE;
    while let Some(inputs) = bdds.pick(left) {
        ctlstar_budget::spend(functions.len() as u64);
        let code: Vec<_> = functions.iter().map(|&function| bdds.eval(function, &inputs)).collect();
        let agree =
            |guard, (&function, &on)| if on { bdds.and(guard, function) } else { bdds.and_not(guard, function) };
        let guard = functions.iter().zip(&code).fold(Bdd::TRUE, agree);
        left = bdds.and_not(left, guard);
        successors.push((guard, code));
    }
    successors
}

/// The nodes as functions of the inputs in one state, computed on demand.
struct Evaluation<'a> {
    nodes: &'a [Node],
    bdds: &'a mut Bdds,
    state: StateId,
    code: Vec<bool>,
    /// The value of each gate in the last state that needed it.
    values: &'a mut [Option<(StateId, Bdd)>],
}

impl Evaluation<'_> {
    fn value(&mut self, wire: Wire) -> Bdd {
        let value = match (self.nodes[wire.node], self.values[wire.node]) {
            (_, Some((state, value))) if state == self.state => value,
            (Node::False, _) => Bdd::FALSE,
            (Node::Input(signal), _) => self.bdds.var(signal),
            (Node::Latch(position), _) => Bdd::constant(self.code[position]),
            (Node::Gate([first, second]), _) => deeper(|| {
                ctlstar_budget::tick();
                let first = self.value(first);
                let second = if first == Bdd::FALSE { first } else { self.value(second) };
                let value = self.bdds.and(first, second);
                self.values[wire.node] = Some((self.state, value));
                value
            }),
        };
        if wire.negated { self.bdds.not(value) } else { value }
    }
}
