//! The steps of the searches for a model.

use ctlstar_budget::Growing;

/// The steps for each turn of the two searches for a fair cycle. The first, about a millisecond, decides most formulas.
pub(crate) const FAIR_CYCLE_TURNS: Growing = Growing { first: 30_000, factor: 4 };
/// For trying a single path where that is not enough to refute. Some tens of milliseconds.
pub(crate) const SINGLE_PATH_STEPS: u64 = 1_000_000;
/// For the automata that say how many directions are enough. If they take longer, few directions get all the time.
pub(crate) const COUNTING_STEPS: u64 = 3_000_000;
/// For each engine with few directions, where a loss proves nothing. Without this limit, a refutation took twice as long.
pub(crate) const FEW_DIRECTIONS_STEPS: u64 = 1_000_000;
/// For making a model smaller: so many for each of its states, up to some tenths of a second.
const SHRINKING_STEPS_PER_STATE: u64 = 20_000;
const MOST_SHRINKING_STEPS: u64 = 5_000_000;

pub(crate) fn shrinking_steps(states: usize) -> u64 {
    (SHRINKING_STEPS_PER_STATE * states as u64).min(MOST_SHRINKING_STEPS)
}
