//! Keeps expanded properties from one analysis to the next, by their text.
//!
//! An expansion stays valid until one of the names that it uses changes its meaning. A name does so when its
//! declaration, its override or its signals change, or when a name that its declaration uses does. An instance's declaration
//! includes those of its module, and a property of a module is kept for each instance, as if it used that name.

use ctlstar_logic::Signal;
use ctlstar_syntax::{Item, ItemContent, Name, Reading};
use rustc_hash::FxHashMap;

use crate::expand::{Fits, Instance};
use crate::info::Info;
use crate::properties::Expanded;
use crate::{Builtin, Overrides, ParameterValue, Sources, SymbolKind, Symbols};

/// Besides what the last analysis used, the cache keeps this many expansions, of this total size, for an undo.
const SPARE_ENTRIES: usize = 1_024;
const SPARE_SIZE: usize = 200_000;

/// Serves one document. An analysis that is interrupted leaves it valid.
#[derive(Default)]
pub struct Cache {
    /// That of each file.
    readings: Vec<Reading>,
    info: Info,
    /// On finite traces, each `X` names this signal.
    alive: Option<Signal>,
    pub(crate) fits: Fits,
    /// The last analysis, if none has begun with other declarations since.
    pub(crate) last: Option<crate::Analysis>,
    /// Whether the analysis at hand is behind a barrier. It then adds nothing, since nothing is evicted either.
    pub(crate) is_read_only: bool,
    /// Counts the analyses.
    now: u64,
    /// The last one that ran to its end.
    completed: u64,
    /// The last one in which any name changed its meaning.
    last_change: u64,
    names: FxHashMap<String, Dated>,
    /// By the path of the instance too, which is empty outside all modules.
    expansions: FxHashMap<(ItemContent, String), Entry>,
}

struct Dated {
    meaning: Meaning,
    since: u64,
}

#[derive(PartialEq)]
struct Meaning {
    declarations: Vec<ItemContent>,
    overridden: Option<ParameterValue>,
    /// The first; or all, for an instance, whose signals lie apart.
    signals: Vec<Signal>,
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
        info: Info,
        alive: Option<Signal>,
    ) {
        let (tree, readings) = (sources.whole(), sources.files().iter().map(|file| file.tree.reading()));
        if !self.readings.iter().copied().eq(readings.clone()) || self.info != info || self.alive != alive {
            *self = Cache { readings: readings.collect(), info, alive, ..Cache::default() };
        }
        self.evict();
        (self.last, self.is_read_only) = (None, false);
        self.now += 1;
        let meaning = |symbol: &crate::Symbol| Meaning {
            declarations: symbols
                .declarations(tree, symbol)
                .into_iter()
                .map(|item| tree.item(item).content())
                .collect(),
            overridden: overrides.get(&symbol.name).copied(),
            signals: symbol
                .signals
                .iter()
                .copied()
                .take(if symbol.kind == SymbolKind::Instance { usize::MAX } else { 1 })
                .collect(),
        };
        let removed: Vec<String> =
            self.names.extract_if(|name, _| symbols.find(name).is_none()).map(|(name, _)| name).collect();
        let differs =
            |symbol: &&crate::Symbol| self.names.get(&symbol.name).is_none_or(|old| old.meaning != meaning(symbol));
        let changed: Vec<_> = symbols
            .outermost()
            .filter(differs)
            .map(|symbol| &symbol.name)
            .chain(&removed)
            .map(String::as_str)
            .collect();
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

    pub(crate) fn get(&mut self, item: Item, instance: &Instance, symbols: &Symbols) -> Option<Expanded> {
        let entry = self.expansions.get_mut(&(item.content(), instance.path.clone()))?;
        let is_unchanged = |name: &str| match self.names.get(name) {
            Some(name) => name.since <= entry.used,
            None => Builtin::named(name).is_some(),
        };
        let is_outer = |name: &&str| item.module().is_none_or(|module| symbols.member(module, name).is_none());
        let mut used = item.free_names().map(Name::text).filter(is_outer).chain(instance.outermost_name());
        if entry.used < self.last_change && !used.all(is_unchanged) {
            return None;
        }
        entry.used = self.now;
        Some(entry.expanded.clone())
    }

    pub(crate) fn insert(&mut self, item: Item, instance: &Instance, expanded: Expanded) {
        if !self.is_read_only {
            self.expansions.insert((item.content(), instance.path.clone()), Entry { expanded, used: self.now });
        }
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
