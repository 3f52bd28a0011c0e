//! What a formula depends on, as a small circuit of its own. The signals that it reads are the circuit's ports.

use ctlstar_aig::{Leaf, Literal, Node};
use ctlstar_logic::{Coalition, Formula, Kind, MachineKind, Role, Signal, Signals, Timer, deeper};
use rustc_hash::FxHashMap;

use crate::check::symbolic::netlist::Netlist;
use crate::circuit::Circuit;

pub(super) struct Slice {
    pub circuit: Circuit,
    pub formula: Formula,
    /// Their bits are outputs of the circuit.
    pub timers: Vec<Timer>,
}

/// What tells a slice from others: its gates, its outputs and latches, and its formula.
pub(super) type Key = (Vec<Node>, Vec<Literal>, Formula);

impl Slice {
    /// Everything is numbered in the netlist's order, so that the slices of equal devices come out equal.
    pub fn of(netlist: &mut Netlist, formula: &Formula) -> Self {
        let atoms = formula.signals();
        let roots = netlist.signals_of(formula);
        let cone = netlist.cone(roots);
        let (mut signals, mut names) = (Signals::default(), FxHashMap::default());
        let (mut leaves, mut latches) = (FxHashMap::default(), Vec::new());
        let mut add = |signal: Signal, role| {
            let own = signals.add(signals.len().to_string(), role);
            names.insert(signal, own);
            own
        };
        for leaf in netlist.aig.leaves(&cone) {
            let own = match leaf {
                Leaf::Input(number) => Leaf::Input(add(Signal(number), Role::Input).0),
                Leaf::Latch(number) => {
                    latches.push(netlist.next[number as usize]);
                    Leaf::Latch(latches.len() as u32 - 1)
                }
            };
            leaves.insert(leaf, own);
        }
        let is_inside = |literal: Literal| cone.binary_search(&literal.node()).is_ok();
        let has_all_bits =
            |timer: &&Timer| timer.bits.iter().all(|&bit| netlist.definition(bit).is_some_and(is_inside));
        let timers: Vec<_> = netlist.timers.iter().filter(has_all_bits).collect();
        // An output that the formula does not name stays one, since the checker gives a large output a variable.
        let is_inner_gate = |literal: Literal| is_inside(literal) && matches!(netlist.aig.node(literal), Node::And(_));
        let inner = netlist.outputs.iter().filter(|&&(_, output)| is_inner_gate(output)).map(|&(signal, _)| signal);
        let mut defined: Vec<_> =
            atoms.into_iter().chain(inner).chain(timers.iter().flat_map(|timer| timer.bits.iter().copied())).collect();
        defined.retain(|&signal| netlist.definition(signal).is_some());
        defined.sort_unstable();
        defined.dedup();
        let outputs: Vec<_> = defined.iter().filter_map(|&signal| netlist.definition(signal)).collect();
        let ports: Vec<_> = defined.iter().map(|&signal| add(signal, Role::Output)).collect();

        let mut circuit = Circuit::new(signals, MachineKind::Mealy);
        circuit.outputs =
            circuit.aig.import(&netlist.aig, &[outputs.clone(), latches].concat(), |aig, leaf| aig.leaf(leaves[&leaf]));
        circuit.latches = circuit.outputs.split_off(ports.len());
        let by_node: FxHashMap<_, _> = outputs.iter().map(|output| output.node()).zip(ports).collect();
        let hinted = |&node: &usize| match netlist.aig.nodes()[node] {
            Node::Leaf(leaf) => leaves.get(&leaf).copied(),
            Node::And(_) | Node::False => by_node.get(&node).map(|port| Leaf::Input(port.0)),
        };
        circuit.order = netlist.hint.iter().filter_map(hinted).collect();
        let number =
            |&latch: &u32| if let Leaf::Latch(own) = leaves.get(&Leaf::Latch(latch))? { Some(*own) } else { None };
        circuit.counters = netlist.counters.iter().map(|own| own.iter().filter_map(number).collect()).collect();
        circuit.counters.retain(|counter| !counter.is_empty());
        let timer = |timer: &Timer| Timer { bits: timer.bits.iter().map(|bit| names[bit]).collect(), ..timer.clone() };
        Self { circuit, formula: renamed(formula, &names), timers: timers.into_iter().map(timer).collect() }
    }

    pub fn key(&self) -> Key {
        (self.circuit.aig.nodes().to_vec(), self.circuit.roots(), self.formula.clone())
    }
}

/// A coalition loses the inputs that the slice does not read.
fn renamed(formula: &Formula, names: &FxHashMap<Signal, Signal>) -> Formula {
    formula.substitute(|part| match part.kind() {
        Kind::Atom(signal) => Some(Formula::atom(names[signal])),
        Kind::Coalition(coalition, body) => {
            let inputs = coalition.inputs().iter().filter_map(|input| names.get(input).copied());
            Some(Coalition::new(inputs).forces(deeper(|| renamed(body, names))))
        }
        _ => None,
    })
}
