//! The two model checkers take turns. The symbolic one suits many states, and the explicit one deeply nested formulas.

/// For the first turn of each: some tenths of a second, in which most checks end.
const FIRST_TURN_STEPS: u64 = 15_000_000;
/// A check cannot be resumed, so its turns grow quickly.
const TURN_FACTOR: u64 = 8;
/// The explicit checker seldom is the better one, so it gets this part of the symbolic one's steps.
pub(crate) const EXPLICIT_DIVISOR: u64 = 3;
/// Beside a circuit with values. Its steps are then slow: a robot on a 10 × 10 grid spent 3 s on them, in vain.
pub(crate) const EXPLICIT_DIVISOR_WITH_VALUES: u64 = 50;
/// Listing stops at one state for so many steps of the turn, since checking a state costs at least that.
pub(crate) const STEPS_PER_STATE: u64 = 1000;

/// A circuit with more latches seldom has few enough states for the explicit checker, so its first turn is skipped.
const MOST_LATCHES_FOR_SHORT_TURN: usize = 15;

pub(crate) fn turns(latches: usize) -> impl Iterator<Item = u64> {
    let turns = std::iter::successors(Some(FIRST_TURN_STEPS), |steps| Some(steps.saturating_mul(TURN_FACTOR)));
    turns.skip(usize::from(latches > MOST_LATCHES_FOR_SHORT_TURN))
}
