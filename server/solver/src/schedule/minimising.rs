//! The steps that go into making a machine smaller.

use std::time::Duration;

use ctlstar_logic::Problem;

/// Every machine that is handed out pays for these two, so each is only some tens of milliseconds.
pub(crate) const MERGING_STEPS: u64 = 600_000;
const SEARCH_STEPS: u64 = 1_000_000;
/// A larger machine has more to gain: it gets `SEARCH_STEPS` for every so many states, up to a limit.
const STATES_PER_SEARCH: u64 = 8;
const MOST_SEARCHES: u64 = 4;
/// Automata that take longer than this to build are too large to search with.
pub(crate) const TRANSLATION_STEPS: u64 = 3_000_000;

/// A larger circuit is made smaller even if nobody reads it, since the model checker gains more than that costs.
pub(crate) const MOST_UNPOLISHED_GATES: usize = 1000;

/// A circuit's states are listed up to this many, which the model checker can still merge one by one.
pub(crate) const MOST_LISTED_STATES: usize = 300;
pub(crate) const LISTING_STEPS: u64 = 1_000_000;
/// For a small controller in the place of a quiet one that is too long to list. The paper's families need up to 4 s.
pub(crate) const WAIT_FOR_SHORT_LIST: Duration = Duration::from_secs(6);

/// A drawing of more states is of little use.
const MOST_READABLE_STATES: usize = 24;
/// The encoding grows with the pairs of states, so the longer search does too.
const POLISHING_STEPS_PER_PAIR_OF_STATES: u64 = 4000;
/// A second or two.
const MOST_POLISHING_STEPS: u64 = 30_000_000;

/// How long `--minimal` looks for a machine of the known one's size, once that size is proved the smallest.
/// All that it gains is a result that does not depend on the race.
pub(crate) const MATCHING_STEPS: u64 = 100_000_000;
/// One state needs no proof, so automata that are too large to build are then no obstacle to `--minimal`.
pub(crate) const TRANSLATION_STEPS_FOR_ONE_STATE: u64 = 10_000_000;

/// For the search that every machine gets.
pub(crate) fn search_steps(states: usize) -> u64 {
    SEARCH_STEPS * (states as u64 / STATES_PER_SEARCH).clamp(1, MOST_SEARCHES)
}

/// Under a quantifier no input can be fixed, so a game's machine heeds them all, where a far smaller one ignores most.
/// Measured on the competition's LTL files, the longer search cost seconds and shrank one machine in fifteen.
pub(crate) fn is_worth_polishing(states: Option<usize>, problem: &Problem) -> bool {
    states.is_none_or(|states| states > MOST_READABLE_STATES) && !problem.is_ltl() && is_boolean(problem)
}

/// For the whole of the longer search, while the best machine has so many states.
pub(crate) fn polishing_steps(states: usize) -> u64 {
    (POLISHING_STEPS_PER_PAIR_OF_STATES * (states as u64).pow(2)).min(MOST_POLISHING_STEPS)
}

/// For making gates of a list of states where there is a circuit already. On the shared designs, no list of more than
/// `MOST_READABLE_STATES` gave fewer gates than the game, and trying took up to seconds. A state costs about a gate.
pub(crate) fn encoding_steps(states: usize, gates: usize) -> u64 {
    if states <= MOST_READABLE_STATES.min(gates + 2) { 20_000_000 } else { 0 }
}

/// The search for an encoding seldom saves more than this factor, and one in vain costs up to a third of a second.
pub(crate) const MOST_GAIN_OF_ENCODING: usize = 3;

/// For taking gates away with the model checker's consent: a few checks of a small machine for each gate. On 286 small
/// circuits, that saves a sixth of the gates for a tenth more time.
pub(crate) const PRUNING_STEPS_PER_GATE: u64 = 8000;
/// Each candidate's states are listed for its check.
pub(crate) const MOST_PRUNED_STATES: usize = 64;

/// The checks of a larger circuit are too slow to take off more than a gate or two.
pub(crate) fn is_worth_pruning(gates: usize) -> bool {
    (1..=40).contains(&gates)
}

/// Values and registers mean more states than any search for a list of them can reach.
pub(crate) fn is_boolean(problem: &Problem) -> bool {
    !problem.signals.has_latches() && problem.signals.typed_variables().all(|own| own.kind.patterns().is_some())
}
