//! Keeps expanded properties from one analysis to the next, by their text.
//!
//! An expansion stays valid until one of the names that it uses changes its meaning. A name does so when its
//! declaration, its override or its signals change, or when a name that its declaration uses does.

use ctlstar_logic::{Paths, Signal};
use ctlstar_syntax::{Item, ItemContent, Name, Reading};
use rustc_hash::FxHashMap;

use crate::expand::Fits;
use crate::properties::Expanded;
use crate::{Builtin, Overrides, Sources, Symbols};

/// Besides what the last analysis used, the cache keeps this many expansions, of this total size, for an undo.
const SPARE_ENTRIES: usize = 1_024;
const SPARE_SIZE: usize = 200_000;

/// Serves one document. An analysis that is interrupted leaves it valid.
#[derive(Default)]
pub struct Cache {
    /// That of each file.
    readings: Vec<Reading>,
    paths: Paths,
    /// On finite traces, each `X` names this signal.
    alive: Option<Signal>,
    pub(crate) fits: Fits,
    /// Counts the analyses.
    now: u64,
    /// The last one that ran to its end.
    completed: u64,
    /// The last one in which any name changed its meaning.
    last_change: u64,
    names: FxHashMap<String, Dated>,
    expansions: FxHashMap<ItemContent, Entry>,
}

struct Dated {
    meaning: Meaning,
    since: u64,
}

#[derive(PartialEq)]
struct Meaning {
    declaration: ItemContent,
    overridden: Option<i64>,
    first_signal: Option<Signal>,
}

struct Entry {
    expanded: Expanded,
    /// The last analysis that used it, when it was valid.
    used: u64,
}

impl Cache {
    /// How many expansions it holds.
    pub fn entries(&self) -> usize {
        self.expansions.len()
    }

    /// Starts an analysis with these declarations.
    pub(crate) fn begin(
        &mut self,
        sources: &Sources,
        symbols: &Symbols,
        overrides: &Overrides,
        paths: Paths,
        alive: Option<Signal>,
    ) {
        let (tree, readings) = (sources.whole(), sources.files().iter().map(|file| file.tree.reading()));
        if !self.readings.iter().copied().eq(readings.clone()) || self.paths != paths || self.alive != alive {
            *self = Cache { readings: readings.collect(), paths, alive, ..Cache::default() };
        }
        self.evict();
        self.now += 1;
        let meaning = |symbol: &crate::Symbol| Meaning {
            declaration: tree.item(symbol.item).content(),
            overridden: overrides.get(&symbol.name).copied(),
            first_signal: symbol.signals.first().copied(),
        };
        let removed: Vec<String> =
            self.names.extract_if(|name, _| symbols.find(name).is_none()).map(|(name, _)| name).collect();
        let differs =
            |symbol: &&crate::Symbol| self.names.get(&symbol.name).is_none_or(|old| old.meaning != meaning(symbol));
        let changed: Vec<_> =
            symbols.iter().filter(differs).map(|symbol| &symbol.name).chain(&removed).map(String::as_str).collect();
        if removed.iter().any(|name| Builtin::named(name).is_some()) {
            // The name lives on with another meaning, and no date.
            self.expansions.clear();
        }
        if !changed.is_empty() {
            self.last_change = self.now;
        }
        for symbol in symbols.with_dependants(tree, changed).into_iter().filter_map(|name| symbols.find(name)) {
            self.names.insert(symbol.name.clone(), Dated { meaning: meaning(symbol), since: self.now });
        }
    }

    pub(crate) fn get(&mut self, item: Item) -> Option<Expanded> {
        let entry = self.expansions.get_mut(&item.content())?;
        let is_unchanged = |name: Name| match self.names.get(name.text()) {
            Some(name) => name.since <= entry.used,
            None => Builtin::named(name.text()).is_some(),
        };
        if entry.used < self.last_change && !item.free_names().all(is_unchanged) {
            return None;
        }
        entry.used = self.now;
        Some(entry.expanded.clone())
    }

    pub(crate) fn insert(&mut self, item: Item, expanded: Expanded) {
        self.expansions.insert(item.content(), Entry { expanded, used: self.now });
    }

    /// Ends an analysis that was not interrupted.
    pub(crate) fn finish(&mut self) {
        self.completed = self.now;
    }

    fn evict(&mut self) {
        let spare = || self.expansions.values().filter(|entry| entry.used != self.completed);
        let spare_size: usize = spare().map(|entry| entry.expanded.summary.size as usize).sum();
        if spare().count() > SPARE_ENTRIES || spare_size > SPARE_SIZE {
            self.expansions.retain(|_, entry| entry.used == self.completed || entry.used == self.now);
        }
    }
}
