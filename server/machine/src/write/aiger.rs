//! AIGER, in ASCII and in binary.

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

/// One of our ASCII files in the binary encoding, the only one that ABC reads. They number their variables as that
/// demands, so it is enough to leave out the literals that are implied, and to pack each gate as two differences.
pub fn binary_aiger(ascii: &str) -> Vec<u8> {
    let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<usize>>();
    let mut lines = ascii.lines();
    let header = lines.next().expect("the file has a header");
    let [_, inputs, latches, outputs, gates] = numbers(header).try_into().expect("the header has five counts");
    let mut lines = lines.skip(inputs);
    let mut bytes = format!("{}\n", header.replace("aag", "aig")).into_bytes();
    for line in lines.by_ref().take(latches + outputs) {
        bytes.extend(format!("{}\n", line.split_once(' ').map_or(line, |(_, next)| next)).bytes());
    }
    for gate in lines.by_ref().take(gates).map(numbers) {
        for mut difference in [gate[0] - gate[1], gate[1] - gate[2]] {
            while difference >= 0x80 {
                bytes.push(difference as u8 | 0x80);
                difference >>= 7;
            }
            bytes.push(difference as u8);
        }
    }
    bytes.extend(lines.flat_map(|symbol| symbol.bytes().chain([b'\n'])));
    bytes
}
