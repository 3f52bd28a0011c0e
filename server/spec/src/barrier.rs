//! The invalidation barrier: after an edit that changes only properties, no other item is looked at again.
//!
//! The declarations then keep their symbols, signals, instances and registers. A property that is the same as before, and of
//! which nothing was said, keeps its formula. The others are *unsettled*, and go through every pass.

use ctlstar_syntax::{Diagnostic, Item, ItemId, ItemKind, SectionKind, SyntaxTree};
use rustc_hash::FxHashSet;

use crate::info::Info;
use crate::{Analysis, Overrides, SourceFile, Sources};

/// What an analysis may take over from the one before it.
pub(crate) struct Barrier {
    pub before: Analysis,
    /// In the order of the text.
    unsettled: Vec<ItemId>,
}

impl Barrier {
    /// It is `None` if anything but the formulas of properties has changed, or if a declaration has an error.
    pub fn between(before: Analysis, sources: &Sources, overrides: &Overrides, info: Info) -> Option<Barrier> {
        let mut unsettled: Vec<ItemId> = before.noted.as_ref()?.iter().copied().collect();
        let (old, new) = (before.whole(), sources.whole());
        let identity = |file: &SourceFile| (file.place.clone(), file.tree.reading(), file.tree.items().len());
        let has_same_files = before.sources.files().iter().map(identity).eq(sources.files().iter().map(identity));
        if !has_same_files || !sources.errors().is_empty() || before.overrides != *overrides || before.info != info {
            return None;
        }
        for (old, new) in old.items().zip(new.items()).filter(|&(old, new)| !old.says_the_same_as(new)) {
            (old.section() == new.section() && label(old)? == label(new)?).then_some(())?;
            unsettled.push(new.id());
        }
        unsettled.sort_unstable();
        unsettled.dedup();
        Some(Barrier { before, unsettled })
    }

    pub fn is_settled(&self, item: ItemId) -> bool {
        self.unsettled.binary_search(&item).is_err()
    }
}

/// The name of a property, if it has one. A statement has none. It is `None` for any other item.
fn label(item: Item<'_>) -> Option<Option<&str>> {
    match item.kind() {
        ItemKind::Property { label, .. } => Some(label.map(|label| label.text())),
        ItemKind::Statement(_) => Some(None),
        _ => None,
    }
}

/// The items that a pass must look at: all of them, unless there is a barrier.
pub(crate) fn unsettled<'a>(tree: &'a SyntaxTree, barrier: Option<&Barrier>) -> Vec<Item<'a>> {
    match barrier {
        Some(barrier) => barrier.unsettled.iter().map(|&item| tree.item(item)).collect(),
        None => tree.items().collect(),
    }
}

/// Whether an item that is no property and no statement has a syntax error, which may hide any declaration.
pub(crate) fn has_broken_declaration(tree: &SyntaxTree) -> bool {
    tree.items().any(|item| {
        item.is_broken() && !(item.section().is_some_and(SectionKind::holds_formulas) && label(item).is_some())
    })
}

/// Adds the items that diagnostics point to.
pub(crate) fn note(tree: &SyntaxTree, diagnostics: &[Diagnostic], noted: &mut FxHashSet<ItemId>) {
    noted.extend(diagnostics.iter().map(|diagnostic| tree.item_at(diagnostic.span.start).id()));
}
