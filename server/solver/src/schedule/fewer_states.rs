//! The steps of the searches for a machine with fewer states.

/// Automata that take longer than this to build are too large to search with.
pub(crate) const TRANSLATION_STEPS: u64 = 3_000_000;

/// How long `--minimal` looks for a machine of the known one's size, once that size is proved the smallest.
/// All that it gains is a result that does not depend on the race.
pub(crate) const MATCHING_STEPS: u64 = 100_000_000;
/// One state needs no proof, so automata that are too large to build are then no obstacle to `--minimal`.
pub(crate) const TRANSLATION_STEPS_FOR_ONE_STATE: u64 = 10_000_000;

/// The short search is made for every list of states, so it takes only some tens of milliseconds. A larger machine has
/// more to gain: it gets `SHORT_STEPS` for every so many states, up to a limit.
const SHORT_STEPS: u64 = 1_000_000;
const STATES_PER_SHORT_SEARCH: u64 = 8;
const MOST_SHORT_SEARCHES: u64 = 4;
/// The encoding grows with the pairs of states, so the long search does too, up to a second or two.
const LONG_STEPS_PER_PAIR_OF_STATES: u64 = 4000;
const MOST_LONG_STEPS: u64 = 30_000_000;

pub(crate) fn short_steps(states: usize) -> u64 {
    SHORT_STEPS * (states as u64 / STATES_PER_SHORT_SEARCH).clamp(1, MOST_SHORT_SEARCHES)
}

/// For the whole of the long search, while the best machine has so many states.
pub(crate) fn long_steps(states: usize) -> u64 {
    (LONG_STEPS_PER_PAIR_OF_STATES * (states as u64).pow(2)).min(MOST_LONG_STEPS)
}
