//! How much of the file a hover takes into account. It never waits for the whole of a large file to be measured.

use std::borrow::Cow;

use ctlstar_automata::Sizes;
use ctlstar_logic::Specification;
use ctlstar_spec::Expansion;

use crate::File;
use crate::meaning::Totals;

/// The steps that a hover spends on figures other than those of the subformula itself.
pub(super) const STEPS_FOR_CONTEXT: u64 = 200_000;
/// The largest file that a hover measures by itself, in items; a larger one is measured in the background. Assumptions
/// enlarge every guarantee's automaton, so each item counts once more for every `ASSUMPTIONS_PER_ITEM` of them.
const MOST_ITEMS: usize = 400;
const ASSUMPTIONS_PER_ITEM: usize = 16;

pub(super) struct Scope<'a> {
    pub file: &'a File,
    /// Of the file; or, until a large file is counted, of the properties that hold the subformula.
    pub sizes: Cow<'a, Sizes>,
    pub totals: Option<&'a Totals>,
}

impl<'a> Scope<'a> {
    pub fn new(file: &'a File, expansions: &[Expansion]) -> Self {
        let (meaning, whole) = (&file.sound, &file.sound.specification);
        let weight = whole.items.len() * (1 + whole.assumptions().count() / ASSUMPTIONS_PER_ITEM);
        if weight <= MOST_ITEMS || meaning.is_counted() {
            return Self {
                file,
                sizes: Cow::Borrowed(meaning.sizes()),
                totals: meaning.totals_within(STEPS_FOR_CONTEXT),
            };
        }
        let properties = expansions.chunk_by(Expansion::shares_item_with).take(MOST_ITEMS);
        let items = properties.filter_map(|of_one_item| file.analysis.item_of(&of_one_item[0]).cloned()).collect();
        let part = Specification { signals: whole.signals.clone(), items, ..**whole };
        Self { file, sizes: Cow::Owned(Sizes::new(&part)), totals: None }
    }

    /// The k in force, or the letter while that is not known.
    pub fn k(&self) -> String {
        self.totals.and_then(|totals| totals.k).map_or("k".into(), |k| k.to_string())
    }
}
