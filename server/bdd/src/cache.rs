//! The results of recent operations. A new one overwrites whichever had its slot.

use crate::manager::{Bdd, mix};

const SMALLEST: usize = 128;
const LARGEST: usize = 1 << 21;
/// The cache doubles once each slot has been written this many times on average.
const WRITES_PER_SLOT: usize = 8;
/// A cache of this size stays near the processor, and each further doubling slows every operation. So it grows on only
/// when a single operation overwrites it.
const ROOMY: usize = 1 << 18;
const WRITES_PER_SLOT_AND_OPERATION: usize = 2;

/// An operation with its operands. No key is all zeros, since no operation looks up a constant first operand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Key([u32; 3]);

#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum Operation {
    And,
    Xor,
    Intersects,
    Exists,
    Restrict,
    Simplify,
    Between,
}

/// No handle has this bit. In the last word it marks a tag, and in the first a relational product.
const MARK: u32 = 1 << 31;
/// The tags from here on number substitutions.
const FIRST_SUBSTITUTION: u32 = 16;

impl Key {
    #[inline]
    pub fn of(operation: Operation, f: Bdd, g: Bdd) -> Self {
        Self([f.0, g.0, MARK | operation as u32])
    }

    #[inline]
    pub fn ite(f: Bdd, g: Bdd, h: Bdd) -> Self {
        Self([f.0, g.0, h.0])
    }

    #[inline]
    pub fn and_exists(f: Bdd, g: Bdd, signals: Bdd) -> Self {
        Self([MARK | f.0, g.0, signals.0])
    }

    #[inline]
    pub fn substitution(f: Bdd, number: u32) -> Self {
        Self([f.0, 0, MARK | (FIRST_SUBSTITUTION + number)])
    }

    fn moved(self, moved: impl Fn(Bdd) -> Option<Bdd>) -> Option<Self> {
        let [f, g, h] = self.0;
        let last = if h & MARK == 0 { moved(Bdd(h))?.0 } else { h };
        Some(Self([f & MARK | moved(Bdd(f & !MARK))?.0, moved(Bdd(g))?.0, last]))
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
struct Entry {
    key: Key,
    result: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Cache {
    entries: Vec<Entry>,
    writes_left: usize,
}

impl Cache {
    pub fn new() -> Self {
        Self::with_slots(SMALLEST)
    }

    fn with_slots(slots: usize) -> Self {
        Self { entries: vec![Entry::default(); slots], writes_left: WRITES_PER_SLOT * slots }
    }

    pub fn slots(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn slot(&self, key: Key) -> usize {
        mix(key.0) & (self.entries.len() - 1)
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<Bdd> {
        let entry = &self.entries[self.slot(key)];
        (entry.key == key).then_some(Bdd(entry.result))
    }

    #[inline]
    pub fn insert(&mut self, key: Key, result: Bdd) -> Bdd {
        let slot = self.slot(key);
        self.entries[slot] = Entry { key, result: result.0 };
        self.writes_left -= 1;
        if self.writes_left == 0 {
            self.writes_left = WRITES_PER_SLOT * self.slots();
            self.grow_to(2 * self.slots());
        }
        ctlstar_budget::tick();
        result
    }

    /// Says that an operation begins, which may have no use for what the earlier ones wrote.
    pub fn start_operation(&mut self) {
        if self.slots() >= ROOMY {
            self.writes_left = WRITES_PER_SLOT_AND_OPERATION * self.slots();
        }
    }

    /// Makes room for the results about so many nodes.
    pub fn reserve(&mut self, nodes: usize) {
        self.grow_to(nodes.min(ROOMY));
    }

    #[cold]
    pub fn grow_to(&mut self, slots: usize) {
        if slots.min(LARGEST) > self.slots() {
            let old = std::mem::replace(self, Self::with_slots(slots.min(LARGEST)));
            self.fill(old.entries.into_iter().filter(|entry| entry.key != Key::default()));
        }
    }

    /// Keeps the entries all of whose diagrams have survived a collection.
    pub fn relocate(&mut self, moved: impl Fn(Bdd) -> Option<Bdd> + Copy) {
        let kept: Vec<_> = self.entries.iter_mut().filter_map(|entry| std::mem::take(entry).moved(moved)).collect();
        self.fill(kept);
    }

    fn fill(&mut self, entries: impl IntoIterator<Item = Entry>) {
        for entry in entries {
            let slot = self.slot(entry.key);
            self.entries[slot] = entry;
        }
    }
}

impl Entry {
    fn moved(self, moved: impl Fn(Bdd) -> Option<Bdd> + Copy) -> Option<Self> {
        if self.key == Key::default() {
            return None;
        }
        Some(Self { result: moved(Bdd(self.result))?.0, key: self.key.moved(moved)? })
    }
}
