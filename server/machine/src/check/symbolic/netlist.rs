//! The circuit, the specification's latches and the checker's own, in one graph. Every latch starts false.

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_logic::{Formula, Ranking, Signal, Signals, Timer, Valuation};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Position;
use super::equal_latches::representatives;
use crate::circuit::{Circuit, Memory, formula_gates};

/// The inputs from this number on are the checker's own. Those below are signals.
const FIRST_FRESH_INPUT: u32 = 1 << 31;

pub(super) struct Netlist {
    pub aig: Aig,
    /// The next value of each latch.
    pub next: Vec<Literal>,
    pub inputs: FxHashSet<Signal>,
    pub outputs: Vec<(Signal, Literal)>,
    /// The nodes of the outputs.
    pub output_nodes: FxHashSet<usize>,
    /// What stands for each latch of the circuit, and of the specification: a latch, its negation, or a constant.
    pub circuit_latches: Vec<Literal>,
    specification_latches: Vec<(Signal, Literal)>,
    /// The circuit's order, as nodes.
    pub hint: Vec<usize>,
    /// The latches of each of the circuit's counters.
    pub counters: Vec<Vec<u32>>,
    /// By latch, without the checker's own.
    reads_other_latch: Vec<bool>,
    /// Those of the specification.
    pub timers: Vec<Timer>,
    pub rankings: Vec<Ranking>,
    /// The outputs and the specification's latches. Every other signal is an input.
    defined: FxHashMap<Signal, Literal>,
    /// By its next value, each latch that belongs to no monitor.
    by_next: FxHashMap<Literal, Literal>,
    fresh_inputs: u32,
}

impl Netlist {
    pub fn new(circuit: &Circuit, signals: &Signals) -> Self {
        let mut joint = circuit.aig.clone();
        let mut defined: FxHashMap<_, _> = circuit.output_functions().collect();
        for ((signal, latch), number) in signals.latches().zip(circuit.latches.len() as u32..) {
            defined.insert(signal, joint.latch(number).negated_if(latch.first));
        }
        let (mut next, mut done) = (circuit.latches.clone(), FxHashMap::default());
        for (_, latch) in signals.latches() {
            let function = formula_gates(&mut joint, &latch.next, &mut done, &mut |aig, atom| {
                let signal = atom.as_atom().unwrap_or_else(|| panic!("the latch reads {atom:?}"));
                defined.get(&signal).copied().unwrap_or_else(|| aig.input(signal.0))
            });
            next.push(function.negated_if(latch.first));
        }

        let mut aig = Aig::new();
        let (mut merged, mut roots) = (Vec::<Literal>::new(), Vec::new());
        for (latch, representative) in representatives(&joint, &next).into_iter().enumerate() {
            merged.push(match representative {
                None => Literal::FALSE,
                Some(earlier) if earlier < latch => merged[earlier],
                Some(_) => {
                    roots.push(next[latch]);
                    aig.latch(roots.len() as u32 - 1)
                }
            });
        }
        let kept = roots.len();
        roots.extend(&circuit.outputs);
        let mut next = aig.import(&joint, &roots, |aig, leaf| match leaf {
            Leaf::Input(_) => aig.leaf(leaf),
            Leaf::Latch(number) => merged[number as usize],
        });
        let outputs: Vec<_> = circuit.signals.outputs().zip(next.split_off(kept)).collect();
        let own = signals.latches().zip(merged.split_off(circuit.latches.len()));
        let specification_latches: Vec<_> =
            own.map(|((signal, latch), literal)| (signal, literal.negated_if(latch.first))).collect();

        let mut netlist = Self {
            reads_other_latch: reads_other_latch(&aig, &next),
            by_next: next.iter().zip(0..).map(|(&next, number)| (next, aig.latch(number))).collect(),
            aig,
            next,
            inputs: circuit.signals.inputs().collect(),
            output_nodes: outputs.iter().map(|(_, output)| output.node()).collect(),
            defined: outputs.iter().chain(&specification_latches).copied().collect(),
            outputs,
            circuit_latches: merged,
            specification_latches,
            hint: Vec::new(),
            counters: Vec::new(),
            timers: signals.timers().cloned().collect(),
            rankings: signals.rankings().to_vec(),
            fresh_inputs: 0,
        };
        for &leaf in &circuit.order {
            let literal = match leaf {
                Leaf::Input(number) => Some(netlist.signal(Signal(number))),
                Leaf::Latch(number) => netlist.circuit_latches.get(number as usize).copied(),
            };
            netlist.hint.extend(literal.map(Literal::node));
        }
        let number = |&latch: &u32| netlist.number_of(*netlist.circuit_latches.get(latch as usize)?);
        netlist.counters = circuit.counters.iter().map(|own| own.iter().filter_map(number).collect()).collect();
        netlist
    }

    /// The latches that say which goals have had their turn, where those are many.
    pub fn rounds(&self) -> impl Iterator<Item = u32> {
        self.counters.iter().filter(|counter| counter.len() >= Circuit::NARROWEST_ROUND).flatten().copied()
    }

    pub fn signal(&mut self, signal: Signal) -> Literal {
        self.defined.get(&signal).copied().unwrap_or_else(|| self.aig.input(signal.0))
    }

    /// The function of an output, or of one of the specification's latches.
    pub fn definition(&self, signal: Signal) -> Option<Literal> {
        self.defined.get(&signal).copied()
    }

    pub fn signals_of(&mut self, formula: &Formula) -> Vec<Literal> {
        formula.signals().into_iter().map(|signal| self.signal(signal)).collect()
    }

    pub fn fresh_input(&mut self) -> Literal {
        self.fresh_inputs += 1;
        self.aig.input(FIRST_FRESH_INPUT + self.fresh_inputs)
    }

    /// A latch that stays false until the caller sets its entry in `next`.
    pub fn fresh_latch(&mut self) -> (u32, Literal) {
        let number = self.next.len() as u32;
        let literal = self.aig.latch(number);
        self.next.push(Literal::FALSE);
        (number, literal)
    }

    pub fn latch(&self, number: u32) -> Literal {
        self.aig.find(Node::Leaf(Leaf::Latch(number))).expect("each latch has its leaf")
    }

    /// The latch that a literal is, or negates.
    pub fn number_of(&self, literal: Literal) -> Option<u32> {
        if let Node::Leaf(Leaf::Latch(number)) = self.aig.node(literal) { Some(number) } else { None }
    }

    /// The next value of a literal that is a latch or its negation.
    pub fn next_of(&self, literal: Literal) -> Option<Literal> {
        Some(self.next[self.number_of(literal)? as usize].negated_if(literal.is_negated()))
    }

    /// The value one step earlier, and false at the start.
    pub fn previous(&mut self, literal: Literal) -> Literal {
        if let Some(&latch) = self.by_next.get(&literal) {
            return latch;
        }
        let (number, latch) = self.fresh_latch();
        self.next[number as usize] = literal;
        self.by_next.insert(literal, latch);
        latch
    }

    /// A latch that has the value one step earlier, whatever it has at the start.
    fn existing_delay(&self, literal: Literal) -> Option<Literal> {
        let negated = || self.by_next.get(&!literal).map(|&latch| !latch);
        literal.as_constant().map(|_| literal).or_else(|| self.by_next.get(&literal).copied()).or_else(negated)
    }

    /// The value so many steps earlier. Before there was such a step it is arbitrary.
    pub fn delayed(&mut self, literal: Literal, steps: u32) -> Literal {
        (0..steps).fold(literal, |literal, _| self.existing_delay(literal).unwrap_or_else(|| self.previous(literal)))
    }

    /// Whether a leaf is a latch of the circuit or the specification whose next value reads a latch other than itself.
    pub fn reads_other_latch(&self, leaf: Leaf) -> bool {
        matches!(leaf, Leaf::Latch(number) if self.reads_other_latch.get(number as usize) == Some(&true))
    }

    pub fn is_of_circuit(&self, latch: u32) -> bool {
        self.circuit_latches.contains(&self.latch(latch))
    }

    /// Whether the node is a leaf or an output, and not a part of a formula.
    pub fn is_signal(&self, node: usize) -> bool {
        !matches!(self.aig.nodes()[node], Node::And(_)) || self.output_nodes.contains(&node)
    }

    /// The nodes that the roots read, each after its operands, without those below one at which `stops`.
    pub fn cone_above(&self, roots: impl IntoIterator<Item = Literal>, stops: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut stack, mut seen): (Vec<_>, FxHashSet<_>) = (roots.into_iter().collect(), Default::default());
        while let Some(literal) = stack.pop() {
            if literal.node() != 0 && seen.insert(literal.node()) && !stops(literal.node()) {
                stack.extend(
                    if let Node::And(operands) = self.aig.node(literal) { Some(operands) } else { None }
                        .into_iter()
                        .flatten(),
                );
            }
        }
        ctlstar_budget::spend(seen.len() as u64);
        let mut cone: Vec<_> = seen.into_iter().collect();
        cone.sort_unstable();
        cone
    }

    /// Literals whose conjunction is the given one.
    pub fn conjuncts(&self, literal: Literal) -> Vec<Literal> {
        let (mut stack, mut seen, mut conjuncts) = (vec![literal], FxHashSet::default(), Vec::new());
        while let Some(literal) = stack.pop() {
            match self.aig.node(literal) {
                _ if literal == Literal::TRUE || !seen.insert(literal) => {}
                Node::And(operands) if !literal.is_negated() && !self.is_signal(literal.node()) => {
                    stack.extend(operands)
                }
                Node::And(_) | Node::Leaf(_) | Node::False => conjuncts.push(literal),
            }
        }
        conjuncts
    }

    /// The nodes that the roots depend on, in this step or an earlier one.
    pub fn cone(&self, roots: impl IntoIterator<Item = Literal>) -> Vec<usize> {
        self.aig.sequential_cone(roots, |latch| Some(self.next[latch as usize]))
    }

    /// The latches of [`Self::cone`], sorted.
    pub fn latch_cone(&self, roots: impl IntoIterator<Item = Literal>) -> Vec<u32> {
        let latch = |leaf| if let Leaf::Latch(number) = leaf { Some(number) } else { None };
        let mut latches: Vec<_> = self.aig.leaves(&self.cone(roots)).filter_map(latch).collect();
        latches.sort_unstable();
        latches
    }

    /// The value of each latch. The checker's own are false.
    pub fn latch_values(&self, position: &Position) -> Vec<bool> {
        let circuit = self.circuit_latches.iter().copied().zip(position.memory.0.iter().copied());
        let own = self.specification_latches.iter().map(|&(signal, literal)| (literal, position.latches.get(signal)));
        let mut values = vec![false; self.next.len()];
        for (literal, value) in circuit.chain(own) {
            if let Node::Leaf(Leaf::Latch(number)) = self.aig.node(literal) {
                values[number as usize] = value != literal.is_negated();
            }
        }
        values
    }

    /// The inverse of [`Self::latch_values`]. A latch past the end of `values` is false.
    pub fn position(&self, values: &[bool]) -> Position {
        let value = |literal: Literal| {
            let on =
                matches!(self.aig.node(literal), Node::Leaf(Leaf::Latch(n)) if values.get(n as usize) == Some(&true));
            on != literal.is_negated()
        };
        let latches = self.specification_latches.iter().filter(|&&(_, literal)| value(literal));
        let latches = latches.map(|&(signal, _)| signal).collect();
        Position { memory: Memory(self.circuit_latches.iter().copied().map(value).collect()), latches }
    }

    /// The signals in the step from a position on some of the netlist's inputs, and the position that it leads to.
    pub fn step(&self, position: &Position, inputs: &FxHashSet<u32>) -> (Valuation, Position) {
        let latches = self.latch_values(position);
        let now = self.aig.evaluate(|leaf| match leaf {
            Leaf::Input(number) => inputs.contains(&number),
            Leaf::Latch(number) => latches.get(number as usize) == Some(&true),
        });
        let free = inputs.iter().filter(|&&number| number < FIRST_FRESH_INPUT).map(|&number| Signal(number));
        let defined = self.defined.iter().filter(|&(_, &literal)| now.value(literal)).map(|(&signal, _)| signal);
        let values = free.filter(|signal| !self.defined.contains_key(signal)).chain(defined).collect();
        (values, self.position(&self.next.iter().map(|&next| now.value(next)).collect::<Vec<_>>()))
    }
}

/// For each latch, whether its next value reads a latch other than itself.
fn reads_other_latch(aig: &Aig, next: &[Literal]) -> Vec<bool> {
    // For each node, the lowest and the highest latch that it reads.
    let mut read: Vec<Option<(u32, u32)>> = Vec::new();
    for node in aig.nodes() {
        read.push(match *node {
            Node::Leaf(Leaf::Latch(number)) => Some((number, number)),
            Node::And(operands) => {
                operands.iter().filter_map(|own| read[own.node()]).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            }
            Node::Leaf(Leaf::Input(_)) | Node::False => None,
        });
    }
    next.iter().zip(0..).map(|(next, own)| read[next.node()].is_some_and(|range| range != (own, own))).collect()
}
