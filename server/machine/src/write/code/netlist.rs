//! A circuit's gates as straight-line expressions.

use ctlstar_aig::{Leaf, Literal, Node};
use ctlstar_logic::Signal;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::Circuit;

/// A gate that is used once stands inside its user's expression, up to this many leaves.
const LONGEST_EXPRESSION: usize = 6;

/// How a language writes Boolean expressions. Each operator has its spaces.
pub(super) struct Operators {
    pub constants: [&'static str; 2],
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
}

/// Expressions over `i0` for the input with that signal, `s0` for a latch, and `g0` for a gate.
pub(super) struct Netlist {
    /// The input bits that are read.
    pub inputs: FxHashSet<Signal>,
    /// The latches that are read.
    pub latches: Vec<u32>,
    /// Names and their expressions, each after those that it reads.
    pub gates: Vec<(String, String)>,
    pub outputs: FxHashMap<Signal, Expression>,
    /// The next value of each latch.
    pub next: Vec<Expression>,
}

#[derive(Clone)]
pub(super) struct Expression {
    pub text: String,
    leaves: usize,
    is_conjunction: bool,
}

impl Expression {
    /// Fit to stand beside any operator.
    pub fn bracketed(&self) -> String {
        if self.leaves > 1 { format!("({})", self.text) } else { self.text.clone() }
    }
}

struct Writer<'a> {
    circuit: &'a Circuit,
    operators: &'a Operators,
    /// The number of each gate that has a name.
    named: FxHashMap<usize, usize>,
}

impl Writer<'_> {
    fn expression(&self, literal: Literal) -> Expression {
        let name = match (self.circuit.aig.node(literal), self.named.get(&literal.node())) {
            (Node::False, _) => return leaf(self.operators.constants[usize::from(literal.is_negated())].to_owned()),
            (Node::Leaf(Leaf::Input(number)), _) => format!("i{number}"),
            (Node::Leaf(Leaf::Latch(number)), _) => format!("s{number}"),
            (Node::And(_), Some(number)) => format!("g{number}"),
            (Node::And(operands), None) => return self.gate(operands, literal.is_negated()),
        };
        leaf(if literal.is_negated() { format!("{}{name}", self.operators.not) } else { name })
    }

    /// A negated conjunction is written as a disjunction.
    fn gate(&self, operands: [Literal; 2], is_negated: bool) -> Expression {
        let operands = operands.map(|operand| self.expression(operand.negated_if(is_negated)));
        let leaves = operands[0].leaves + operands[1].leaves;
        let texts = operands
            .map(|operand| if operand.is_conjunction != is_negated { operand.text } else { operand.bracketed() });
        let text = texts.join(if is_negated { self.operators.or } else { self.operators.and });
        Expression { text, leaves, is_conjunction: !is_negated }
    }
}

fn leaf(text: String) -> Expression {
    Expression { text, leaves: 1, is_conjunction: false }
}

impl Netlist {
    pub fn new(circuit: &Circuit, operators: &Operators) -> Self {
        let (roots, nodes) = (circuit.roots(), circuit.aig.nodes());
        let cone = circuit.aig.cone(roots.iter().copied());
        let operands = |&node: &usize| if let Node::And(operands) = nodes[node] { Some(operands) } else { None };
        let mut uses = vec![0_usize; nodes.len()];
        cone.iter().filter_map(operands).flatten().chain(roots).for_each(|literal| uses[literal.node()] += 1);

        let mut writer = Writer { circuit, operators, named: FxHashMap::default() };
        let (mut inputs, mut latches, mut gates) = (FxHashSet::default(), Vec::new(), Vec::new());
        for node in cone {
            ctlstar_budget::tick();
            match nodes[node] {
                Node::False => {}
                Node::Leaf(Leaf::Input(number)) => _ = inputs.insert(Signal(number)),
                Node::Leaf(Leaf::Latch(number)) => latches.push(number),
                Node::And(operands) => {
                    let gate = writer.gate(operands, false);
                    if uses[node] > 1 || 2 * gate.leaves > LONGEST_EXPRESSION {
                        writer.named.insert(node, gates.len());
                        gates.push((format!("g{}", gates.len()), gate.text));
                    }
                }
            }
        }
        latches.sort_unstable();
        let outputs =
            circuit.output_functions().map(|(signal, function)| (signal, writer.expression(function))).collect();
        let next = circuit.latches.iter().map(|&next| writer.expression(next)).collect();
        Self { inputs, latches, gates, outputs, next }
    }

    /// Those of an input's bits that are read, each with its position.
    pub fn read<'a>(&'a self, bits: &'a [Signal]) -> impl Iterator<Item = (usize, u32)> + 'a {
        bits.iter().enumerate().filter(|(_, bit)| self.inputs.contains(bit)).map(|(position, bit)| (position, bit.0))
    }
}
