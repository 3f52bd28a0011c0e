//! A few gates that could take the place of a node, and what the exchange would save.

use super::network::Network;
use crate::Literal;

/// In its literals node 0 is the constant, the next `operands` nodes are given to it, and its own gates follow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Candidate {
    pub operands: usize,
    pub gates: Vec<[Literal; 2]>,
    pub root: Literal,
}

/// No candidate with more gates is considered.
pub(super) const MOST_GATES: usize = 48;

impl Candidate {
    pub fn new(operands: usize) -> Self {
        Self { operands, gates: Vec::new(), root: Literal::FALSE }
    }

    pub fn operand(index: usize) -> Literal {
        Literal::of_node(1 + index)
    }

    pub fn and(&mut self, left: Literal, right: Literal) -> Literal {
        let fanins = [left.max(right), left.min(right)];
        if let Some(value) = fanins[1].as_constant() {
            return if value { fanins[0] } else { Literal::FALSE };
        }
        let index = self.gates.iter().position(|&gate| gate == fanins).unwrap_or_else(|| {
            self.gates.push(fanins);
            self.gates.len() - 1
        });
        Literal::of_node(1 + self.operands + index)
    }

    pub fn or(&mut self, left: Literal, right: Literal) -> Literal {
        !self.and(!left, !right)
    }

    /// The same function of only those operands that it reads, and what `given` has for them.
    pub fn narrowed(&self, given: impl Fn(usize) -> Literal) -> (Self, Vec<Literal>) {
        let mut read: Vec<_> = self.gates.iter().flatten().chain([&self.root]).map(|literal| literal.node()).collect();
        read.retain(|node| (1..=self.operands).contains(node));
        read.sort_unstable();
        read.dedup();
        let renumbered = |literal: Literal| {
            let node = match literal.node() {
                0 => 0,
                gate if gate > self.operands => gate - self.operands + read.len(),
                operand => 1 + read.partition_point(|&node| node < operand),
            };
            Literal::of_node(node).negated_if(literal.is_negated())
        };
        let gates = self.gates.iter().map(|gate| gate.map(renumbered)).collect();
        (
            Self { operands: read.len(), gates, root: renumbered(self.root) },
            read.iter().map(|node| given(node - 1)).collect(),
        )
    }

    /// Builds it with `and`, in whatever the operands belong to.
    pub fn build(&self, operands: &[Literal], mut and: impl FnMut(Literal, Literal) -> Literal) -> Literal {
        let mut copies = [&[Literal::FALSE], operands].concat();
        for [left, right] in &self.gates {
            copies.push(and(left.mapped(&copies), right.mapped(&copies)));
        }
        self.root.mapped(&copies)
    }

    /// The gates that it adds while the node's cone is freed. None if they are more than `most`, or if it is the node
    /// itself or reads it.
    pub fn added_gates(&self, network: &Network, operands: &[Literal], node: usize, most: usize) -> Option<usize> {
        if self.gates.len() > MOST_GATES {
            return None;
        }
        let mut existing = [None; MOST_GATES];
        let found = |existing: &[Option<Literal>], literal: Literal| {
            let plain = match literal.node() {
                0 => Literal::FALSE,
                gate if gate > self.operands => existing[gate - self.operands - 1]?,
                operand => operands[operand - 1],
            };
            Some(plain.negated_if(literal.is_negated()))
        };
        let mut added = 0;
        for (index, &[left, right]) in self.gates.iter().enumerate() {
            let fanins = found(&existing, left).zip(found(&existing, right));
            existing[index] = fanins.and_then(|(left, right)| network.find(left, right));
            let is_free = match existing[index].map(Literal::node) {
                Some(same) if same == node => return None,
                Some(other) => !network.is_gate(other) || network.references(other) > 0,
                None => false,
            };
            added += usize::from(!is_free);
            if added > most {
                return None;
            }
        }
        Some(added)
    }

    /// How many gates fewer the network would have with this in the place of the node, if that is at least `least`.
    pub fn gain(&self, network: &mut Network, operands: &[Literal], node: usize, least: isize) -> Option<isize> {
        ctlstar_budget::spend(self.gates.len() as u64 / 2);
        network.with_cone_freed(node, operands, |network, freed| {
            let most = freed.len().checked_add_signed(-least)?;
            Some(freed.len() as isize - self.added_gates(network, operands, node, most)? as isize)
        })
    }

    /// Puts it in the place of the node. [`Self::added_gates`] must have accepted it.
    pub fn replace(&self, network: &mut Network, operands: &[Literal], node: usize) {
        let first_new = network.len();
        let root = self.build(operands, |left, right| network.and(left, right));
        network.replace(node, root);
        (first_new..network.len()).rev().for_each(|gate| network.delete_unread(gate));
    }
}
