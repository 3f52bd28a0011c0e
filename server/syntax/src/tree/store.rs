//! The items of a tree, shared with the trees that it was reparsed from.
//!
//! Counting a reference to each item would be most of the cost of a reparse. So the older items are shared as one
//! block, and only the few that were parsed since are shared one by one.

use std::sync::Arc;

use super::data::ItemData;

#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    older: Arc<[Arc<ItemData>]>,
    newer: Vec<Arc<ItemData>>,
    /// The text of the newer items, which is about that of the items that they replaced.
    newer_bytes: usize,
}

/// The place of an item in a store.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot(u32);

impl Store {
    pub fn add(&mut self, data: ItemData) -> Slot {
        self.share(Arc::new(data))
    }

    pub fn share(&mut self, data: Arc<ItemData>) -> Slot {
        self.newer_bytes += data.text.len() + 1;
        self.newer.push(data);
        Slot((self.older.len() + self.newer.len() - 1) as u32)
    }

    #[inline]
    pub fn get(&self, Slot(slot): Slot) -> &Arc<ItemData> {
        self.older.get(slot as usize).unwrap_or_else(|| &self.newer[slot as usize - self.older.len()])
    }

    /// Drops the items that are in none of `slots`, once the newer ones are more than a small part of the text.
    pub fn tidy<'a>(&mut self, text_bytes: usize, slots: impl Iterator<Item = &'a mut Slot>) {
        if self.newer_bytes > text_bytes / 32 {
            let renumber =
                |(index, slot): (usize, &mut Slot)| self.get(std::mem::replace(slot, Slot(index as u32))).clone();
            *self = Store { older: slots.enumerate().map(renumber).collect(), ..Store::default() };
        }
    }
}
