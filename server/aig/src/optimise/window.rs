//! A reconvergence-driven cut below a gate, with the truth tables of the nodes above it.

use ctlstar_budget::spend;

use super::network::{Network, NodeMap};
use crate::Literal;

/// The truth tables of the first six variables. Further ones select the word.
pub(super) const WORD_VARIABLES: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];
const MOST_INNER_GATES: usize = 60;
/// A selecting input may feed most of the circuit.
pub(super) const MOST_SCANNED_FANOUTS: usize = 40;

fn variable_word(variable: usize, word: usize) -> u64 {
    WORD_VARIABLES.get(variable).copied().unwrap_or_else(|| mask(word >> (variable - 6) & 1 == 1))
}

pub(super) fn mask(is_set: bool) -> u64 {
    if is_set { u64::MAX } else { 0 }
}

#[derive(Default)]
pub(super) struct Window {
    pub leaves: Vec<Literal>,
    /// The leaves, then gates after their fanins.
    pub nodes: Vec<usize>,
    words: usize,
    tables: Vec<u64>,
    places: NodeMap,
}

impl Window {
    /// Grows the cut from the gate's fanins, each time through the leaf that adds the fewest others.
    pub fn open(&mut self, network: &Network, gate: usize, most_leaves: usize) {
        self.places.clear(network);
        self.leaves.clear();
        let mut next = Some(gate);
        for _ in 0..MOST_INNER_GATES {
            let Some(inner) = next else { break };
            self.leaves.retain(|leaf| leaf.node() != inner);
            let fanins = network.fanins(inner).map(Literal::node).into_iter();
            self.leaves.extend(fanins.filter(|&fanin| self.places.insert(fanin)).map(Literal::of_node));
            spend(1 + self.leaves.len() as u64 / 4);
            let gates = self.leaves.iter().map(|leaf| leaf.node()).filter(|&leaf| network.is_gate(leaf));
            let added = |leaf| network.fanins(leaf).iter().filter(|fanin| !self.places.contains(fanin.node())).count();
            let cheapest = gates.map(|leaf| (added(leaf), std::cmp::Reverse(network.level(leaf)), leaf)).min();
            next = cheapest.filter(|&(added, ..)| self.leaves.len() + added <= most_leaves + 1).map(|(.., leaf)| leaf);
        }
        self.words = 1 << self.leaves.len().saturating_sub(6);
        self.places.clear(network);
        self.nodes.clear();
        self.tables.clear();
        for (variable, leaf) in self.leaves.iter().enumerate() {
            self.places.set(leaf.node(), variable);
            self.nodes.push(leaf.node());
            self.tables.extend((0..self.words).map(|word| variable_word(variable, word)));
        }
        self.add(network, gate);
    }

    fn add(&mut self, network: &Network, gate: usize) -> usize {
        if let Some(place) = self.places.get(gate) {
            return place;
        }
        spend(1 + self.words as u64 / 16);
        let [(left, left_sign), (right, right_sign)] =
            network.fanins(gate).map(|fanin| (self.add(network, fanin.node()) * self.words, mask(fanin.is_negated())));
        for word in 0..self.words {
            self.tables.push((self.tables[left + word] ^ left_sign) & (self.tables[right + word] ^ right_sign));
        }
        self.places.set(gate, self.nodes.len());
        self.nodes.push(gate);
        self.nodes.len() - 1
    }

    /// Adds the gates beside the cone whose fanins are in the window and that do not depend on `gate`.
    pub fn add_side_gates(&mut self, network: &Network, gate: usize, most_nodes: usize) {
        let mut done = 0;
        while let Some(&node) = self.nodes.get(done).filter(|_| self.nodes.len() < most_nodes) {
            done += 1;
            let fanouts = &network.fanouts(node)[..network.fanouts(node).len().min(MOST_SCANNED_FANOUTS)];
            spend(1 + fanouts.len() as u64 / 6);
            for &fanout in fanouts {
                let is_inside = |fanin: &Literal| fanin.node() != gate && self.places.contains(fanin.node());
                if network.fanins(fanout as usize).iter().all(is_inside) {
                    self.add(network, fanout as usize);
                }
            }
        }
    }

    pub fn table(&self, node: usize) -> &[u64] {
        &self.tables[self.places.get(node).expect("the node is in the window") * self.words..][..self.words]
    }
}
