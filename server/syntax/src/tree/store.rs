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
    /// The stores of the files that follow this one in a tree of several, each shared whole.
    following: Vec<Arc<Store>>,
}

/// The place of an item in a store.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    /// 0 for the store itself, and from 1 on for those that follow it.
    file: u16,
    index: u32,
}

impl Slot {
    pub fn in_file(self, file: u16) -> Slot {
        Slot { file, ..self }
    }
}

impl Store {
    pub fn add(&mut self, data: ItemData) -> Slot {
        self.newer_bytes += data.text.len() + 1;
        self.newer.push(Arc::new(data));
        Slot { file: 0, index: (self.older.len() + self.newer.len() - 1) as u32 }
    }

    /// Gives the number of the file, for [`Slot::in_file`].
    pub fn append(&mut self, other: Arc<Store>) -> u16 {
        self.following.push(other);
        self.following.len() as u16
    }

    #[inline]
    pub fn get(&self, Slot { file, index }: Slot) -> &Arc<ItemData> {
        let store = file.checked_sub(1).map_or(self, |file| &self.following[file as usize]);
        store.older.get(index as usize).unwrap_or_else(|| &store.newer[index as usize - store.older.len()])
    }

    /// Drops the items that are in none of `slots`, once the newer ones are more than a small part of the text.
    pub fn tidy<'a>(&mut self, text_bytes: usize, slots: impl Iterator<Item = &'a mut Slot>) {
        if self.newer_bytes > text_bytes / 32 {
            let renumber = |(index, slot): (usize, &mut Slot)| {
                self.get(std::mem::replace(slot, Slot { file: 0, index: index as u32 })).clone()
            };
            *self = Store { older: slots.enumerate().map(renumber).collect(), ..Store::default() };
        }
    }
}
