//! The order of a problem's independent parts. A hard one must not hide one that is easy to refute.

use std::collections::VecDeque;
use std::time::Duration;

use ctlstar_budget::Budget;

/// How long a subproblem may run at first while others wait. Most are done by then, and never start again.
const FIRST_TURN: Duration = Duration::from_secs(1);
/// A race cannot be resumed. With this factor, the turns that were cut short cost a seventh of the last at most.
const TURN_FACTOR: u32 = 8;

/// Each subproblem with its answer, in the order in which they finish.
pub(crate) fn in_turn<S, A>(subproblems: Vec<S>, mut decide: impl FnMut(&S) -> A) -> impl Iterator<Item = (S, A)> {
    let mut waiting: VecDeque<_> = subproblems.into_iter().map(|subproblem| (subproblem, FIRST_TURN)).collect();
    std::iter::from_fn(move || {
        loop {
            let (subproblem, turn) = waiting.pop_front()?;
            let budget = if waiting.is_empty() { Budget::unlimited() } else { Budget::unlimited().with_timeout(turn) };
            match budget.run(|| decide(&subproblem)) {
                Ok(answer) => return Some((subproblem, answer)),
                Err(_) => waiting.push_back((subproblem, turn.saturating_mul(TURN_FACTOR))),
            }
        }
    })
}
