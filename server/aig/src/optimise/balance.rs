//! Balancing: builds each wide AND anew, from the pairs that exist elsewhere and otherwise with the least depth.

use fastrand::Rng;

use super::Limit;
use super::candidate::Candidate;
use super::network::Network;
use crate::Literal;

/// Looking for pairs is cubic in the operands.
const MOST_OPERANDS: usize = 16;

/// With `rng`, pairs that exist nowhere are chosen at random, which gives the other passes a new structure to work on.
pub(super) fn balance(network: &mut Network, mut rng: Option<&mut Rng>, limit: Limit) {
    for gate in network.gate_nodes().take_while(|_| !limit.is_reached()) {
        if !network.is_live(gate) || is_inner(network, gate) {
            continue;
        }
        let operands = conjuncts(network, gate);
        if operands.len() > 2 {
            let candidate =
                network.with_cone_freed(gate, &operands, |network, _| paired(network, &operands, rng.as_deref_mut()));
            if candidate.gain(network, &operands, gate, 0).is_some() {
                candidate.replace(network, &operands, gate);
            }
        }
    }
}

/// Whether it is only a part of a wider AND.
fn is_inner(network: &Network, gate: usize) -> bool {
    let &[only] = network.fanouts(gate) else { return false };
    network.references(gate) == 1 && network.fanins(only as usize).contains(&Literal::of_node(gate))
}

fn conjuncts(network: &Network, gate: usize) -> Vec<Literal> {
    let (mut operands, mut stack) = (Vec::new(), network.fanins(gate).to_vec());
    while let Some(literal) = stack.pop() {
        let has_room = operands.len() + stack.len() + 2 <= MOST_OPERANDS;
        if has_room && network.is_gate(literal.node()) && is_inner(network, literal.node()) {
            stack.extend(network.fanins(literal.node()));
        } else {
            operands.push(literal);
        }
    }
    operands
}

struct Part {
    literal: Literal,
    /// The same in the network, if it is there.
    existing: Option<Literal>,
    level: u32,
}

fn paired(network: &Network, operands: &[Literal], mut rng: Option<&mut Rng>) -> Candidate {
    let mut candidate = Candidate::new(operands.len());
    let part = |(index, &operand): (usize, &Literal)| Part {
        literal: Candidate::operand(index),
        existing: Some(operand),
        level: network.level(operand.node()),
    };
    let mut parts: Vec<_> = operands.iter().enumerate().map(part).collect();
    while parts.len() > 1 {
        match &mut rng {
            Some(rng) => rng.shuffle(&mut parts),
            None => parts.sort_by_key(|part| part.level),
        }
        ctlstar_budget::spend((parts.len() * parts.len()) as u64 / 4);
        let mut pairs = (1..parts.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let shared = pairs.find_map(|(earlier, later)| {
            let both = network.find(parts[earlier].existing?, parts[later].existing?)?;
            (!network.is_gate(both.node()) || network.references(both.node()) > 0).then_some((
                earlier,
                later,
                Some(both),
            ))
        });
        let (earlier, later, existing) = shared.unwrap_or((0, 1, None));
        let (one, other) = (parts.remove(later), parts.remove(earlier));
        let level = 1 + one.level.max(other.level);
        parts.push(Part { literal: candidate.and(one.literal, other.literal), existing, level });
    }
    Candidate { root: parts[0].literal, ..candidate }
}
