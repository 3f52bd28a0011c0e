//! ASCII AIGER.

use ctlstar_aig::{Leaf, Literal, Node};

use super::file;
use crate::circuit::Circuit;

pub(super) fn write(circuit: &Circuit) -> String {
    let Circuit { signals, aig, latches, outputs, .. } = circuit;
    let inputs: Vec<_> = signals.inputs().collect();
    let leaves = inputs.len() + latches.len();
    let mut renamed = vec![Literal::FALSE; aig.nodes().len()];
    let mut gates = Vec::new();
    for node in aig.cone(circuit.roots()) {
        renamed[node] = match aig.nodes()[node] {
            Node::False => Literal::FALSE,
            // An open choice is false.
            Node::Leaf(Leaf::Input(number)) => inputs
                .binary_search_by_key(&number, |input| input.0)
                .map_or(Literal::FALSE, |at| Literal::of_node(1 + at)),
            Node::Leaf(Leaf::Latch(number)) => Literal::of_node(1 + inputs.len() + number as usize),
            Node::And(operands) => {
                let [left, right] = operands.map(|operand| operand.mapped(&renamed).code());
                let gate = Literal::of_node(1 + leaves + gates.len());
                gates.push(format!("{} {} {}", gate.code(), left.max(right), left.min(right)));
                gate
            }
        };
    }
    let code = |literal: &Literal| literal.mapped(&renamed).code();
    let counts = [leaves + gates.len(), inputs.len(), latches.len(), outputs.len(), gates.len()];
    let mut lines = vec![format!("aag {}", counts.map(|count| count.to_string()).join(" "))];
    lines.extend((1..=inputs.len()).map(|variable| (2 * variable).to_string()));
    lines.extend(latches.iter().zip(inputs.len() + 1..).map(|(next, own)| format!("{} {}", 2 * own, code(next))));
    lines.extend(outputs.iter().map(|output| code(output).to_string()));
    lines.extend(gates);
    lines.extend(inputs.iter().enumerate().map(|(position, &input)| format!("i{position} {}", signals.name(input))));
    lines.extend(signals.outputs().enumerate().map(|(position, out)| format!("o{position} {}", signals.name(out))));
    file(lines)
}
