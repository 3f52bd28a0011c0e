//! The tableau's states: what must hold from some step on.

use ctlstar_bdd::{Bdd, Bdds};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::nodes::{Node, NodeId, Nodes};

/// A conjunction. With `G a` or `b R a` it holds `a` too, so that `GF a` and `GF a && F a` are one state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Obligation {
    /// The letters allowed in the first step.
    pub letters: Bdd,
    /// Sorted; no conjunctions and no letters.
    pub nodes: Vec<NodeId>,
    /// The nodes as a set of bits, by their numbers modulo 64. Comparing two of these rules out most inclusions at once.
    signature: u64,
}

impl Obligation {
    fn new(letters: Bdd, mut nodes: Vec<NodeId>) -> Self {
        ctlstar_budget::spend(1 + nodes.len() as u64 / 4);
        nodes.sort();
        nodes.dedup();
        Self { letters, signature: nodes.iter().fold(0, |bits, node| bits | 1 << (node.0 % 64)), nodes }
    }

    /// Whether `other` asks for all that this one does.
    pub fn is_part_of(&self, other: &Self, bdds: &mut Bdds) -> bool {
        let mut others = other.nodes.iter();
        self.signature & !other.signature == 0
            && self.nodes.iter().all(|node| others.any(|other| other == node))
            && bdds.implies(other.letters, self.letters)
    }
}

/// The obligations met so far, by number.
pub(super) struct Obligations {
    obligations: IndexSet<Obligation, FxBuildHasher>,
    of_term: FxHashMap<NodeId, Option<usize>>,
}

impl Obligations {
    /// The number of the obligation that asks for nothing.
    pub const NONE: usize = 0;

    pub fn new() -> Self {
        Self {
            obligations: [Obligation::new(Bdd::TRUE, Vec::new())].into_iter().collect(),
            of_term: FxHashMap::default(),
        }
    }

    pub fn get(&self, number: usize) -> &Obligation {
        &self.obligations[number]
    }

    /// Gives nothing for an obligation that no letter can start.
    fn number(&mut self, letters: Bdd, nodes: Vec<NodeId>) -> Option<usize> {
        (letters != Bdd::FALSE).then(|| self.obligations.insert_full(Obligation::new(letters, nodes)).0)
    }

    pub fn of_term(&mut self, node: NodeId, nodes: &Nodes, bdds: &mut Bdds) -> Option<usize> {
        if let Some(&known) = self.of_term.get(&node) {
            return known;
        }
        let (mut letters, mut temporal) = (Vec::new(), Vec::new());
        for part in implied_by([node], nodes) {
            match nodes.get(part) {
                Node::Letters(allowed) => letters.push(*allowed),
                Node::And(_) => {}
                _ => temporal.push(part),
            }
        }
        let number = self.number(bdds.and_all(letters), temporal);
        self.of_term.insert(node, number);
        number
    }

    pub fn both(&mut self, one: usize, other: usize, bdds: &mut Bdds) -> Option<usize> {
        if one == Self::NONE || other == Self::NONE || one == other {
            return Some(one.max(other));
        }
        let (one, other) = (self.get(one), self.get(other));
        self.number(bdds.and(one.letters, other.letters), [one.nodes.as_slice(), &other.nodes].concat())
    }
}

/// The nodes, and each one that is unfolded whenever they are.
fn implied_by(start: impl IntoIterator<Item = NodeId>, nodes: &Nodes) -> Vec<NodeId> {
    let mut stack: Vec<_> = start.into_iter().collect();
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(node) = stack.pop() {
        ctlstar_budget::tick();
        if seen.insert(node) {
            found.push(node);
            match nodes.get(node) {
                Node::And(operands) => stack.extend(operands),
                Node::Release(_, held) => stack.push(*held),
                _ => {}
            }
        }
    }
    found
}

/// The nodes of an obligation that no other of them implies.
pub(super) fn outermost(obligation: &Obligation, nodes: &Nodes) -> Vec<NodeId> {
    let held = |&node| if let Node::Release(_, held) = nodes.get(node) { Some(*held) } else { None };
    let implied: FxHashSet<_> = implied_by(obligation.nodes.iter().filter_map(held), nodes).into_iter().collect();
    obligation.nodes.iter().copied().filter(|node| !implied.contains(node)).collect()
}
