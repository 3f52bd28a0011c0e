//! Counting the states of automata, within limits, and remembering the counts.

use std::sync::{Mutex, PoisonError};

use ctlstar_bdd::Bdds;
use ctlstar_budget::Budget;
use ctlstar_logic::Formula;
use rustc_hash::FxHashMap;

use super::Count;
use crate::nbw::{Effort, Nbw};

/// The cache holds between one and two times this many formulas.
const GENERATION: usize = 16_384;

/// Translates each formula in a manager of its own, so a count depends on the formula alone.
#[derive(Debug)]
pub struct Sizer {
    most_states: usize,
    most_steps: u64,
    cache: Mutex<Cache>,
}

#[derive(Debug, Default)]
struct Cache {
    young: FxHashMap<Formula, Count>,
    old: FxHashMap<Formula, Count>,
}

impl Cache {
    fn get(&mut self, formula: &Formula) -> Option<Count> {
        let count = *self.young.get(formula).or_else(|| self.old.get(formula))?;
        self.insert(formula, count);
        Some(count)
    }

    fn insert(&mut self, formula: &Formula, count: Count) {
        if self.young.len() >= GENERATION {
            self.old = std::mem::take(&mut self.young);
        }
        self.young.insert(formula.clone(), count);
    }
}

impl Sizer {
    /// Gives up on an automaton after that many states or budget steps.
    pub fn new(most_states: usize, most_steps: u64) -> Self {
        Self { most_states, most_steps, cache: Mutex::default() }
    }

    /// Limits for a command that the user waits for: some seconds for each automaton.
    pub fn patient() -> Self {
        Self::new(20_000, 100_000_000)
    }

    /// The states of the NBW for an LTL formula.
    pub fn states(&self, formula: &Formula) -> Count {
        let cache = || self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache().get(formula);
        known.unwrap_or_else(|| {
            let count = self.automaton(formula).map_or_else(|count| count, |(nbw, _)| Count::Exactly(nbw.len() as u64));
            cache().insert(formula, count);
            count
        })
    }

    /// The automaton whose states [`Self::states`] counts, or else how far it got.
    pub(crate) fn automaton(&self, formula: &Formula) -> Result<(Nbw, Bdds), Count> {
        let mut bdds = Bdds::with_order(formula.signals());
        let translate = || Nbw::translate_within(formula, Effort::High, self.most_states, &mut bdds);
        match Budget::unlimited().with_steps(self.most_steps).run(translate) {
            Ok(Ok(automaton)) => Ok((automaton, bdds)),
            Ok(Err(too_large)) => Err(Count::Unfinished { more_than: too_large.more_than as u64 }),
            Err(_) => Err(Count::Unfinished { more_than: 0 }),
        }
    }
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::Signal;

    use super::*;

    #[test]
    fn the_cache_is_bounded_and_keeps_what_is_in_use() {
        let mut cache = Cache::default();
        let atom = |index| Formula::atom(Signal(index as u32));
        cache.insert(&atom(0), Count::Exactly(2));
        for index in 1..5 * GENERATION {
            cache.insert(&atom(index), Count::Exactly(2));
            assert!(cache.get(&atom(0)).is_some());
        }
        assert!(cache.young.len() + cache.old.len() <= 2 * GENERATION);
    }
}
