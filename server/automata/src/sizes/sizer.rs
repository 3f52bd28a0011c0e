//! Counting the states of automata, within limits, and remembering the counts.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ctlstar_bdd::{Bdds, Memo};
use ctlstar_budget::Budget;
use ctlstar_logic::{Formula, LONGEST_CHAIN, TypedFormula, Window};
use rustc_hash::FxHashMap;

use super::Count;
use crate::nbw::{Effort, Nbw};

/// The cache holds between one and two times this many formulas.
const GENERATION: usize = 32_768;

/// A step this near to a long bound moves with it, as `n - 1` does. A long bound is tried at twice this, and two more.
const SHORT_BOUND: u32 = 4;

/// Translates each formula in a manager of its own, so an exact count depends on the formula alone.
#[derive(Debug)]
pub struct Sizer {
    most_states: usize,
    most_steps: AtomicU64,
    /// The floor of `most_steps`, which falls to a quarter with each automaton that is given up.
    least_steps: u64,
    cache: Mutex<Cache>,
}

#[derive(Debug, Default)]
struct Cache {
    young: FxHashMap<TypedFormula, Count>,
    old: FxHashMap<TypedFormula, Count>,
}

impl Cache {
    fn get(&mut self, formula: &TypedFormula) -> Option<Count> {
        let count = *self.young.get(formula).or_else(|| self.old.get(formula))?;
        self.insert(formula, count);
        Some(count)
    }

    fn insert(&mut self, formula: &TypedFormula, count: Count) {
        if self.young.len() >= GENERATION {
            self.old = std::mem::take(&mut self.young);
        }
        self.young.insert(formula.clone(), count);
    }
}

impl Sizer {
    /// Gives up on an automaton after that many states or budget steps.
    pub fn new(most_states: usize, most_steps: u64) -> Self {
        Self { most_states, most_steps: most_steps.into(), least_steps: most_steps, cache: Mutex::default() }
    }

    /// Limits for a command that the user waits for: some seconds for each automaton. The budget shrinks, since
    /// assumptions that are too large for one item are so for hundreds.
    pub fn for_commands() -> Self {
        Self { least_steps: 500_000, ..Self::new(20_000, 50_000_000) }
    }

    /// The states of the NBW for an LTL formula, in which each predicate counts as one proposition.
    pub fn states(&self, formula: &TypedFormula) -> Count {
        if let Some(known) = self.cache().get(formula) {
            return known;
        }
        if formula.farthest_window() as usize > self.most_states.clamp(3 * SHORT_BOUND as usize, LONGEST_CHAIN as usize)
        {
            return self.extrapolated(formula).unwrap_or(Count::Unfinished { more_than: 0 });
        }
        let numbered = formula.renumbered();
        let shape = numbered.typed();
        let known = self.cache().get(&shape);
        let states = known.unwrap_or_else(|| count(&self.translate(&numbered)));
        [formula, &shape].into_iter().for_each(|key| self.cache().insert(key, states));
        states
    }

    /// The states for one long bound, if they grow in a straight line with it for short ones.
    fn extrapolated(&self, formula: &TypedFormula) -> Option<Count> {
        let bound = formula.farthest_window();
        let states = |short: u32| {
            let shortened = formula.with_windows(&|window| {
                let [first, last] = [window.first, window.last].map(|step| match bound - step {
                    nearer @ ..SHORT_BOUND => short + SHORT_BOUND - nearer,
                    _ => step,
                });
                Window { first, last, ..window }
            });
            (shortened.farthest_window() <= short + SHORT_BOUND).then(|| self.states(&shortened).exact())?
        };
        let (low, middle, high) = (states(SHORT_BOUND)?, states(SHORT_BOUND + 1)?, states(SHORT_BOUND + 2)?);
        let slope = middle.checked_sub(low).filter(|&slope| high == middle + slope)?;
        Some(Count::Extrapolated { about: low + slope * u64::from(bound - 2 * SHORT_BOUND) })
    }

    /// The automaton whose states [`Self::states`] counts from now on, or else how far it got.
    pub(crate) fn automaton(&self, formula: &Formula) -> Result<(Nbw, Bdds), Count> {
        let translation = self.translate(&formula.renumbered());
        self.cache().insert(&formula.typed(), count(&translation));
        let ((mut automaton, numbered), signals) = (translation?, formula.signals());
        let (mut bdds, mut memo) = (Bdds::with_order(signals.clone()), Memo::default());
        for edge in automaton.states.iter_mut().flat_map(|state| &mut state.edges) {
            edge.guard = bdds.import_renamed(&numbered, edge.guard, &|number| signals[number.index()], &mut memo);
        }
        Ok((automaton, bdds))
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The automaton of a [renumbered](Formula::renumbered) formula, or else how far it got.
    fn translate(&self, formula: &Formula) -> Result<(Nbw, Bdds), Count> {
        let mut bdds = Bdds::new();
        let translate = || Nbw::translate_within(formula, Effort::High, self.most_states, &mut bdds);
        let steps = self.most_steps.load(Ordering::Relaxed);
        let reached = match Budget::unlimited().with_steps(steps).run(translate) {
            Ok(Ok(automaton)) => return Ok((automaton, bdds)),
            Ok(Err(too_large)) => too_large.more_than as u64,
            Err(_) => 0,
        };
        self.most_steps.store(self.least_steps.max(steps / 4), Ordering::Relaxed);
        Err(Count::Unfinished { more_than: reached })
    }
}

fn count(translation: &Result<(Nbw, Bdds), Count>) -> Count {
    translation.as_ref().map_or_else(|&count| count, |(automaton, _)| Count::Exactly(automaton.len() as u64))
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
