//! A tree in the making, within the limits on a file's size.

use std::sync::Arc;

use super::store::Store;
use super::{Entry, SyntaxTree};
use crate::parse::{self, Context, PastWords};
use crate::{Language, SectionKind, limits};

/// Marks the single item of a file that is too large: all the text had a say in it, so a reparse shares nothing.
pub(super) const OVERSIZED: usize = usize::MAX;

pub(super) struct Draft<'a> {
    pub text: &'a str,
    pub language: Language,
    pub functions: PastWords,
    pub entries: Vec<Entry>,
    pub store: Store,
}

impl Draft<'_> {
    /// Parses items from `start` on, to the end of the text or until `is_known` says that the rest is parsed already.
    pub fn parse(&mut self, mut start: usize, mut context: Context, mut is_known: impl FnMut(usize, Context) -> bool) {
        let mut new_tokens = 0;
        while self.is_within_limits(new_tokens) && !is_known(start, context) {
            let parsed = parse::next_item(&self.text[start..], self.language, self.functions, context);
            let (length, tokens) = (parsed.data.text.len(), parsed.data.tokens.len());
            let (glance, slot) = (parsed.data.glance(), self.store.add(parsed.data));
            self.entries.push(Entry {
                start,
                reach: parsed.reach,
                context,
                tokens: tokens as u32,
                slot,
                glance,
                module_distance: None,
            });
            let Some(next) = parsed.next else { return };
            (start, context, new_tokens) = (start + length, next, new_tokens + tokens);
        }
    }

    pub fn finish(mut self) -> SyntaxTree {
        if !self.is_within_limits(self.entries.iter().map(|entry| entry.tokens as usize).sum()) {
            self.store = Store::default();
            let data = parse::oversized();
            let (glance, slot) = (data.glance(), self.store.add(data));
            self.entries = vec![Entry {
                start: 0,
                reach: OVERSIZED,
                context: Context::default(),
                tokens: 0,
                slot,
                glance,
                module_distance: None,
            }];
        }
        let Draft { text, language, functions, mut entries, mut store } = self;
        find_modules(&mut entries);
        store.tidy(text.len(), entries.iter_mut().map(|entry| &mut entry.slot));
        SyntaxTree { text: text.into(), language, functions, entries: Arc::new(entries), store: Arc::new(store) }
    }

    fn is_within_limits(&self, tokens: usize) -> bool {
        self.text.len() <= limits::FILE_BYTES && self.entries.len() <= limits::ITEMS && tokens <= limits::TOKENS
    }
}

/// Tells each entry which module it is in.
fn find_modules(entries: &mut [Entry]) {
    let mut distance = None;
    for entry in entries {
        distance = match entry.glance.section.filter(|section| entry.glance.opens && section.is_wrapper()) {
            Some(opened) => (opened == SectionKind::Module).then_some(0),
            None => distance.filter(|_| entry.context.wrapper == Some(SectionKind::Module)).map(|before| before + 1),
        };
        entry.module_distance = distance;
    }
}
