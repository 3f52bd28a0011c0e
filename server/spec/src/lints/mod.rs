//! Warnings about specifications that are valid but probably not what was meant.

mod allow;
mod constant;
mod precedence;
mod sides;
mod unused;

use ctlstar_syntax::{Diagnostic, Item, ItemId};
use rustc_hash::FxHashSet;

pub use allow::Allowances;
pub use constant::SlowLintCache;

pub(crate) use unused::Uses;

use crate::{Analysis, barrier};

impl Analysis {
    /// A warning about an item of the specification, which says which instance that is of.
    fn in_instance(&self, origin: &crate::properties::Origin, warning: Diagnostic) -> Diagnostic {
        self.sources.out_of_library(self.layout.instances.blame(&self.symbols, origin.instance, warning))
    }

    /// What the comments silence, for the warnings that only a solver finds.
    pub fn allowances(&self) -> Allowances {
        Allowances::read(&self.sources, &mut Vec::new())
    }
}

/// Adds the quick lints to `warnings`, and drops those that comments allow. Of the lints that look at one item at a time,
/// it adds those in `items`, and notes the items that have one.
pub(crate) fn check(
    analysis: &Analysis,
    items: &[Item],
    warnings: &mut Vec<Diagnostic>,
    noted: &mut FxHashSet<ItemId>,
) {
    let allowances = Allowances::read(&analysis.sources, warnings);
    let local: Vec<_> = precedence::check(analysis, items).collect();
    barrier::note(&analysis.tree, &local, noted);
    let found = std::mem::take(warnings).into_iter().chain(unused::check(analysis)).chain(sides::check(analysis));
    *warnings = allowances.apply(&analysis.tree, found.chain(local));
}
