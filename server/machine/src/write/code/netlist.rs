//! A circuit's gates as straight-line expressions.

use ctlstar_aig::{Leaf, Literal, Node};
use ctlstar_logic::Signal;
use rustc_hash::FxHashMap;

use crate::circuit::Circuit;

/// A gate that only one other reads is written inside that one, up to this many operands in an expression.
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
    /// The names of the input bits that are read.
    inputs: FxHashMap<Signal, String>,
    /// The latches that are read, each after its name.
    pub latches: Vec<(String, u32)>,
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
    /// The text in brackets, unless it is a single operand.
    pub fn bracketed(&self) -> String {
        if self.leaves > 1 { format!("({})", self.text) } else { self.text.clone() }
    }
}

struct Writer<'a> {
    circuit: &'a Circuit,
    operators: &'a Operators,
    /// The number of each gate that has a name.
    named: FxHashMap<usize, usize>,
    /// What every name ends in.
    suffix: String,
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
        leaf(format!("{}{name}{}", if literal.is_negated() { self.operators.not } else { "" }, self.suffix))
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

/// For a name that looks like one of ours, as `g0` or `s3_`: one more `_` than it has.
fn underscores_to_differ(name: &str) -> Option<usize> {
    let stem = name.trim_end_matches('_');
    stem.strip_prefix(['i', 's', 'g'])?.parse::<usize>().ok().map(|_| name.len() - stem.len() + 1)
}

impl Netlist {
    pub fn new(circuit: &Circuit, operators: &Operators) -> Self {
        Self::avoiding(circuit, operators, [])
    }

    /// For a language in which the user's names share a scope with ours. Ours then end in `_` until none is `taken`.
    pub fn avoiding<'a>(circuit: &Circuit, operators: &Operators, taken: impl IntoIterator<Item = &'a String>) -> Self {
        let suffix = "_".repeat(taken.into_iter().filter_map(|name| underscores_to_differ(name)).max().unwrap_or(0));
        let (roots, nodes) = (circuit.roots(), circuit.aig.nodes());
        let cone = circuit.aig.cone(roots.iter().copied());
        let operands = |&node: &usize| if let Node::And(operands) = nodes[node] { Some(operands) } else { None };
        let mut uses = vec![0_usize; nodes.len()];
        cone.iter().filter_map(operands).flatten().chain(roots).for_each(|literal| uses[literal.node()] += 1);

        let mut writer = Writer { circuit, operators, named: FxHashMap::default(), suffix };
        let (mut inputs, mut latches, mut gates) = (FxHashMap::default(), Vec::new(), Vec::new());
        for node in cone {
            ctlstar_budget::tick();
            let name = |writer: &Writer| writer.expression(Literal::of_node(node)).text;
            match nodes[node] {
                Node::False => {}
                Node::Leaf(Leaf::Input(number)) => _ = inputs.insert(Signal(number), name(&writer)),
                Node::Leaf(Leaf::Latch(number)) => latches.push((name(&writer), number)),
                Node::And(operands) => {
                    let gate = writer.gate(operands, false);
                    if uses[node] > 1 || 2 * gate.leaves > LONGEST_EXPRESSION {
                        writer.named.insert(node, gates.len());
                        gates.push((name(&writer), gate.text));
                    }
                }
            }
        }
        latches.sort_unstable_by_key(|&(_, number)| number);
        let outputs =
            circuit.output_functions().map(|(signal, function)| (signal, writer.expression(function))).collect();
        let next = circuit.latches.iter().map(|&next| writer.expression(next)).collect();
        Self { inputs, latches, gates, outputs, next }
    }

    /// Those of an input's bits that are read, each with its position and its name.
    pub fn read<'a>(&'a self, bits: &'a [Signal]) -> impl Iterator<Item = (usize, &'a String)> {
        bits.iter().enumerate().filter_map(|(position, bit)| Some((position, self.inputs.get(bit)?)))
    }
}
