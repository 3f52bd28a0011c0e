//! The node store, its unique table and its cache of results.

use ctlstar_logic::Signal;
use serde::{Deserialize, Serialize};

/// A Boolean function, or a diagram with valued leaves. It means something only in the [`Bdds`] that made it.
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

    /// A dense number, below [`Bdds::node_count`].
    pub fn index(self) -> usize {
        self.0 as usize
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
const LARGEST_CACHE: usize = 1 << 21;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Node(pub u32, pub Bdd, pub Bdd);

#[derive(Clone, Copy, Debug, Default)]
struct Cached {
    key: [u32; 3],
    result: u32,
}

/// A manager: it owns the nodes, and fixes the order of the variables.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Bdds {
    pub(crate) nodes: Vec<Node>,
    /// Open addressing; 0 marks a free slot.
    unique: Vec<u32>,
    cache: Vec<Cached>,
    /// A permutation of the first signals. Each later signal is at the level of its index.
    order: Vec<Signal>,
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
fn mix(key: [u32; 3]) -> usize {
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
        let constants = vec![Node(BOTTOM, Bdd::FALSE, Bdd::FALSE), Node(BOTTOM, Bdd::TRUE, Bdd::TRUE)];
        let mut bdds = Self { nodes: constants, unique: Vec::new(), cache: Vec::new(), order, levels };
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
        self.nodes[f.index()].0
    }

    #[inline]
    pub fn branch(&self, f: Bdd) -> Option<Branch> {
        let Node(level, low, high) = self.nodes[f.index()];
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
        let Node(level, value, _) = self.nodes[f.index()];
        (level == BOTTOM && !f.is_constant()).then_some(value.0)
    }

    #[inline]
    pub(crate) fn cofactors(&self, f: Bdd, level: u32) -> (Bdd, Bdd) {
        let Node(own, low, high) = self.nodes[f.index()];
        if own == level { (low, high) } else { (f, f) }
    }

    #[inline]
    pub(crate) fn node(&mut self, level: u32, low: Bdd, high: Bdd) -> Bdd {
        if low == high { low } else { self.intern(Node(level, low, high)) }
    }

    fn intern(&mut self, node: Node) -> Bdd {
        let slot = self.slot_of(node);
        if self.unique[slot] != 0 {
            return Bdd(self.unique[slot]);
        }
        let id = self.nodes.len() as u32;
        self.unique[slot] = id;
        self.nodes.push(node);
        if 2 * self.nodes.len() > self.unique.len() {
            self.resize_tables();
        }
        Bdd(id)
    }

    #[inline]
    fn slot_of(&self, node: Node) -> usize {
        let mask = self.unique.len() - 1;
        let mut slot = mix([node.1.0, node.2.0, node.0]) & mask;
        while self.unique[slot] != 0 && self.nodes[self.unique[slot] as usize] != node {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn resize_tables(&mut self) {
        let slots = (3 * self.nodes.len()).next_power_of_two().max(256);
        self.unique = vec![0; slots];
        for id in 2..self.nodes.len() {
            let mut slot = mix([self.nodes[id].1.0, self.nodes[id].2.0, self.nodes[id].0]) & (slots - 1);
            while self.unique[slot] != 0 {
                slot = (slot + 1) & (slots - 1);
            }
            self.unique[slot] = id as u32;
        }
        let entries = (slots / 2).min(LARGEST_CACHE);
        if entries > self.cache.len() {
            let old = std::mem::replace(&mut self.cache, vec![Cached::default(); entries]);
            old.into_iter().for_each(|entry| self.cache[mix(entry.key) & (entries - 1)] = entry);
        }
    }

    /// No key is all zeros, since no operation looks up a constant first operand.
    #[inline]
    pub(crate) fn cached(&self, key: [u32; 3]) -> Option<Bdd> {
        let entry = &self.cache[mix(key) & (self.cache.len() - 1)];
        (entry.key == key).then_some(Bdd(entry.result))
    }

    #[inline]
    pub(crate) fn remember(&mut self, key: [u32; 3], result: Bdd) -> Bdd {
        let slot = mix(key) & (self.cache.len() - 1);
        self.cache[slot] = Cached { key, result: result.0 };
        ctlstar_budget::tick();
        result
    }
}
