//! The node store, and its unique table.

use ctlstar_logic::Signal;
use serde::{Deserialize, Serialize};

use crate::cache::Cache;

/// A Boolean function, or a diagram with valued leaves. It means something only in the [`Bdds`] that made it.
///
/// It is twice a node's number, plus one if it is that node's complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Bdd(pub(crate) u32);

impl Bdd {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    /// A dense number, below [`Bdds::index_bound`].
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub(crate) fn is_complement(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub(crate) fn regular(self) -> Self {
        Self(self.0 & !1)
    }

    #[inline]
    pub(crate) fn negated_if(self, negated: bool) -> Self {
        Self(self.0 ^ u32::from(negated))
    }
}

impl std::ops::Not for Bdd {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The top decision of a diagram.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub signal: Signal,
    pub low: Bdd,
    pub high: Bdd,
}

/// The level of constants and leaves, below every variable.
pub(crate) const BOTTOM: u32 = u32::MAX;

/// A level, and the low and high children. The low one is no complement, and both were made before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Node(pub u32, pub Bdd, pub Bdd);

impl Node {
    #[inline]
    fn slot_and_tag(self, mask: u32) -> (usize, u32) {
        let hash = mix([self.1.0, self.2.0, self.0]) as u32;
        ((hash & mask) as usize, hash & !mask)
    }
}

/// What an operation unwinds with when it passes [`Bdds::most_nodes`].
pub(crate) struct Outgrown;

/// A manager: it owns the nodes, and fixes the order of the variables.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Bdds {
    pub(crate) nodes: Vec<Node>,
    /// Open addressing; 0 marks a free slot. A slot's low bits are a node's number. The bits that no number needs are
    /// those of the node's hash, so that a search seldom reads another node than the one that it finds.
    unique: Vec<u32>,
    pub(crate) cache: Cache,
    pub(crate) most_nodes: usize,
    /// A permutation of the first signals. Each later signal is at the level of its index.
    pub(crate) order: Vec<Signal>,
    levels: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    order: Vec<Signal>,
    nodes: Vec<Node>,
}

impl From<Bdds> for Stored {
    fn from(bdds: Bdds) -> Self {
        Self { order: bdds.order, nodes: bdds.nodes }
    }
}

impl From<Stored> for Bdds {
    fn from(stored: Stored) -> Self {
        let mut bdds = Self::with_order(stored.order);
        bdds.nodes = stored.nodes;
        bdds.resize_tables();
        bdds
    }
}

impl Default for Bdds {
    fn default() -> Self {
        Self::new()
    }
}

#[inline]
pub(crate) fn mix(key: [u32; 3]) -> usize {
    let packed = (u64::from(key[0]) << 32 | u64::from(key[1])).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((packed ^ packed >> 29 ^ u64::from(key[2])).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as usize
}

impl Bdds {
    /// A manager that orders the signals by their index.
    pub fn new() -> Self {
        Self::with_order([])
    }

    /// A manager with the given signals on top, in that order, and the others below by their index.
    pub fn with_order(top: impl IntoIterator<Item = Signal>) -> Self {
        let top: Vec<_> = top.into_iter().collect();
        let count = top.iter().map(|signal| signal.0 + 1).max().unwrap_or(0);
        let mut levels = vec![BOTTOM; count as usize];
        let mut order = Vec::with_capacity(levels.len());
        for signal in top.into_iter().chain((0..count).map(Signal)) {
            if levels[signal.index()] == BOTTOM {
                levels[signal.index()] = order.len() as u32;
                order.push(signal);
            }
        }
        let nodes = vec![Node(BOTTOM, Bdd::FALSE, Bdd::FALSE)];
        let mut bdds = Self { nodes, unique: Vec::new(), cache: Cache::new(), most_nodes: usize::MAX, order, levels };
        bdds.resize_tables();
        bdds
    }

    /// An empty manager with this one's order.
    pub fn empty_copy(&self) -> Self {
        Self::with_order(self.order.iter().copied())
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// What every [`Bdd::index`] so far is below.
    pub fn index_bound(&self) -> usize {
        2 * self.nodes.len()
    }

    /// The place of a signal in the order; 0 is the top.
    #[inline]
    pub fn level_of(&self, signal: Signal) -> u32 {
        self.levels.get(signal.index()).copied().unwrap_or(signal.0)
    }

    #[inline]
    pub(crate) fn signal_at(&self, level: u32) -> Signal {
        self.order.get(level as usize).copied().unwrap_or(Signal(level))
    }

    /// The level of the top decision; `u32::MAX` for a constant or a leaf.
    #[inline]
    pub fn level(&self, f: Bdd) -> u32 {
        self.nodes[f.node()].0
    }

    #[inline]
    pub fn branch(&self, f: Bdd) -> Option<Branch> {
        let Node(level, low, high) = self.nodes[f.node()];
        let [low, high] = [low, high].map(|child| child.negated_if(f.is_complement()));
        (level != BOTTOM).then(|| Branch { signal: self.signal_at(level), low, high })
    }

    pub fn var(&mut self, signal: Signal) -> Bdd {
        self.literal(signal, true)
    }

    pub fn literal(&mut self, signal: Signal, value: bool) -> Bdd {
        self.node(self.level_of(signal), Bdd::constant(!value), Bdd::constant(value))
    }

    /// The diagram that is `high` where the signal holds and `low` elsewhere.
    pub fn decide(&mut self, signal: Signal, low: Bdd, high: Bdd) -> Bdd {
        let level = self.level_of(signal);
        if level < self.level(low).min(self.level(high)) {
            return self.node(level, low, high);
        }
        let condition = self.var(signal);
        self.ite(condition, high, low)
    }

    /// A leaf that carries a value. Of the Boolean operations only `ite` takes such diagrams, as both its cases.
    pub fn leaf(&mut self, value: u32) -> Bdd {
        self.intern(Node(BOTTOM, Bdd(value), Bdd(BOTTOM)))
    }

    pub fn leaf_value(&self, f: Bdd) -> Option<u32> {
        let Node(level, value, _) = self.nodes[f.node()];
        (level == BOTTOM && !f.is_constant()).then_some(value.0)
    }

    #[inline]
    pub(crate) fn cofactors(&self, f: Bdd, level: u32) -> (Bdd, Bdd) {
        let Node(own, low, high) = self.nodes[f.node()];
        if own == level { (low.negated_if(f.is_complement()), high.negated_if(f.is_complement())) } else { (f, f) }
    }

    #[inline]
    pub(crate) fn node(&mut self, level: u32, low: Bdd, high: Bdd) -> Bdd {
        if low == high {
            return low;
        }
        let negated = low.is_complement();
        self.intern(Node(level, low.regular(), high.negated_if(negated))).negated_if(negated)
    }

    /// [`Self::node`] for a result that is often one of the operands, which spares the search for it.
    #[inline]
    pub(crate) fn node_like<const N: usize>(&mut self, operands: [Bdd; N], level: u32, low: Bdd, high: Bdd) -> Bdd {
        let same = operands.into_iter().find(|&operand| self.cofactors(operand, level) == (low, high));
        same.unwrap_or_else(|| self.node(level, low, high))
    }

    fn intern(&mut self, node: Node) -> Bdd {
        let mask = self.unique.len() as u32 - 1;
        let (mut slot, tag) = node.slot_and_tag(mask);
        while self.unique[slot] != 0 {
            let id = self.unique[slot] ^ tag;
            if id <= mask && self.nodes[id as usize] == node {
                return Bdd(id << 1);
            }
            slot = (slot + 1) & mask as usize;
        }
        let id = self.nodes.len() as u32;
        self.unique[slot] = id | tag;
        self.nodes.push(node);
        if 2 * self.nodes.len() > self.unique.len() {
            self.resize_tables();
        }
        if self.nodes.len() > self.most_nodes {
            std::panic::resume_unwind(Box::new(Outgrown));
        }
        Bdd(id << 1)
    }

    fn resize_tables(&mut self) {
        self.rehash(self.nodes.len());
    }

    /// Builds the unique table anew, with room for so many nodes.
    pub(crate) fn rehash(&mut self, nodes: usize) {
        let slots = (2 * nodes.max(self.nodes.len()) + 1).next_power_of_two().max(256);
        self.unique.clear();
        self.unique.resize(slots, 0);
        for (id, node) in (0_u32..).zip(&self.nodes).skip(1) {
            let (mut slot, tag) = node.slot_and_tag(slots as u32 - 1);
            while self.unique[slot] != 0 {
                slot = (slot + 1) & (slots - 1);
            }
            self.unique[slot] = id | tag;
        }
        self.cache.reserve(slots / 2);
    }
}
