//! The order of a problem's independent parts. A hard one must not hide one that is easy to refute.

use std::time::Duration;

use ctlstar_budget::{Budget, Growing, within};

/// The milliseconds for which a subproblem may run while others wait. Most are done in their first turn.
const TURNS: Growing = Growing { first: 1000, factor: 8 };
/// Where only steps may count.
const STEPS_PER_MILLISECOND: u64 = 25_000;

/// Each subproblem with its answer, in the order in which they finish.
pub(crate) fn in_turn<S, A>(
    subproblems: Vec<S>,
    by_steps: bool,
    mut decide: impl FnMut(&S) -> A,
) -> impl Iterator<Item = (S, A)> {
    TURNS.in_turn(subproblems, move |subproblem, milliseconds| match by_steps {
        true => within(milliseconds.saturating_mul(STEPS_PER_MILLISECOND), || decide(subproblem)),
        false => Budget::unlimited().with_timeout(Duration::from_millis(milliseconds)).run(|| decide(subproblem)).ok(),
    })
}
