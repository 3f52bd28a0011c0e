//! What a formula depends on, as a small circuit of its own. The signals that it reads are the circuit's ports.

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_logic::{Coalition, Formula, Kind, MachineKind, Ranking, Role, Signal, Signals, Timer, deeper};
use rustc_hash::FxHashMap;

use crate::check::symbolic::netlist::Netlist;
use crate::circuit::{Circuit, formula_gates};

pub(super) struct Slice {
    pub circuit: Circuit,
    pub formula: Formula,
    /// The bits of these are outputs of the circuit.
    pub timers: Vec<Timer>,
    pub rankings: Vec<Ranking>,
    /// Inputs that stand for state which an abstraction has left out.
    pub foreseen: Vec<Signal>,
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
        let has_all = |bits: &Vec<Signal>| bits.iter().all(|&bit| netlist.definition(bit).is_some_and(is_inside));
        let timers: Vec<_> = netlist.timers.iter().filter(|timer| has_all(&timer.bits)).collect();
        let rankings: Vec<_> = netlist.rankings.iter().filter(|ranking| ranking.values.iter().all(has_all)).collect();
        let registers = timers.iter().map(|timer| &timer.bits).chain(rankings.iter().flat_map(|own| &own.values));
        // An output that the formula does not name stays one, since the checker gives a large output a variable.
        let is_inner_gate = |literal: Literal| is_inside(literal) && matches!(netlist.aig.node(literal), Node::And(_));
        let inner = netlist.outputs.iter().filter(|&&(_, output)| is_inner_gate(output)).map(|&(signal, _)| signal);
        let mut defined: Vec<_> = atoms.into_iter().chain(inner).chain(registers.flatten().copied()).collect();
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
        Self {
            circuit,
            formula: renamed(formula, &names),
            timers: timers.into_iter().map(timer).collect(),
            rankings: rankings.into_iter().filter_map(|own| own.renamed(|bit| names.get(&bit).copied())).collect(),
            foreseen: Vec::new(),
        }
    }

    /// The gates of propositional formulas over the ports, in a graph that has the circuit's.
    pub fn gates(&self, aig: &mut Aig, formulas: &[Formula]) -> Vec<Literal> {
        let (outputs, mut done) = (FxHashMap::from_iter(self.circuit.output_functions()), FxHashMap::default());
        let mut port = |aig: &mut Aig, atom: &Formula| {
            let signal = atom.as_atom().expect("the formula is propositional");
            outputs.get(&signal).copied().unwrap_or_else(|| aig.input(signal.0))
        };
        formulas.iter().map(|formula| formula_gates(aig, formula, &mut done, &mut port)).collect()
    }

    /// The gates of the largest propositional parts of its formula. They are all that it sees of a step.
    pub fn conditions(&self, aig: &mut Aig) -> Vec<Literal> {
        let mut parts = Vec::from_iter(self.formula.is_propositional().then(|| self.formula.clone()));
        for whole in self.formula.subformulas().into_iter().filter(|whole| !whole.is_propositional()) {
            let operands = whole.children().iter().filter(|operand| operand.is_propositional()).cloned();
            match whole.kind() {
                Kind::And(_) | Kind::Or(_) => {
                    parts.push(Formula::junction(matches!(whole.kind(), Kind::And(_)), operands))
                }
                _ => parts.extend(operands),
            }
        }
        self.gates(aig, &parts)
    }

    /// The latch of each of some ports, and whether it holds the port negated. Nothing unless each is a latch.
    pub fn latches(&self, ports: &[Signal]) -> Option<Vec<(u32, bool)>> {
        let outputs = FxHashMap::from_iter(self.circuit.output_functions());
        let latch = |port: &Signal| match self.circuit.aig.node(outputs[port]) {
            Node::Leaf(Leaf::Latch(number)) => Some((number, outputs[port].is_negated())),
            Node::Leaf(Leaf::Input(_)) | Node::And(_) | Node::False => None,
        };
        ports.iter().map(latch).collect()
    }

    /// A formula whose quantifiers all stand in positive places, for an abstraction of this slice with more inputs, whose
    /// real paths are fair. A path exists if the real inputs can force one.
    pub fn on_fair_paths(&self, formula: &Formula, fairness: &Formula) -> Formula {
        let fair = |body: &Formula| fairness.clone().implies(deeper(|| self.on_fair_paths(body, fairness)));
        formula.substitute(|part| match part.kind() {
            _ if !part.has_quantifier() => Some(part.clone()),
            Kind::All(body) => Some(fair(body).all()),
            Kind::Exists(body) => Some(Coalition::new(self.circuit.signals.inputs()).forces(fair(body))),
            Kind::Coalition(coalition, body) => Some(coalition.forces(fair(body))),
            _ => None,
        })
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
