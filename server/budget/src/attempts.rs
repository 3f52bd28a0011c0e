//! Work that may be given up: for a number of steps, from a shared quota, or under a budget that grows.

use std::collections::VecDeque;

use crate::{Budget, steps_taken};

/// The result of `work`, unless it takes more than `steps`.
pub fn within<T>(steps: u64, work: impl FnOnce() -> T) -> Option<T> {
    Budget::unlimited().with_steps(steps).run(work).ok()
}

/// The steps that are left to several pieces of optional work.
pub struct Quota(pub u64);

impl Quota {
    /// The result of `work`, unless it takes more steps than are left. Those that it takes are gone either way.
    pub fn run<T>(&mut self, work: impl FnOnce() -> T) -> Option<T> {
        let before = steps_taken();
        let result = if self.0 > 0 { within(self.0, work) } else { None };
        self.0 = self.0.saturating_sub(steps_taken() - before);
        result
    }
}

/// Limits that grow by a factor in each round, for methods of which nobody knows beforehand which is the quick one.
/// Even if each round starts afresh, all those that were cut short cost at most `1 / (factor - 1)` of the last.
#[derive(Clone, Copy, Debug)]
pub struct Growing {
    pub first: u64,
    pub factor: u64,
}

impl Growing {
    /// Gives `round` one limit after the other, until it has a result.
    pub fn until<T>(self, mut round: impl FnMut(u64) -> Option<T>) -> T {
        let mut limit = self.first;
        loop {
            if let Some(result) = round(limit) {
                return result;
            }
            limit = limit.saturating_mul(self.factor);
        }
    }

    /// Each task with its result, in the order in which they finish. A task that has no result within its limit goes
    /// to the back of the queue. One that is alone gets `u64::MAX`.
    pub fn in_turn<A, T>(
        self,
        tasks: impl IntoIterator<Item = A>,
        mut attempt: impl FnMut(&A, u64) -> Option<T>,
    ) -> impl Iterator<Item = (A, T)> {
        let mut queue: VecDeque<_> = tasks.into_iter().map(|task| (task, self.first)).collect();
        std::iter::from_fn(move || {
            loop {
                let (task, limit) = queue.pop_front()?;
                match attempt(&task, if queue.is_empty() { u64::MAX } else { limit }) {
                    Some(result) => return Some((task, result)),
                    None => queue.push_back((task, limit.saturating_mul(self.factor))),
                }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spend;

    const DOUBLING: Growing = Growing { first: 10, factor: 2 };

    #[test]
    fn a_quota_pays_for_work_that_it_cuts_short() {
        let mut quota = Quota(100);
        assert_eq!([60, 60, 0].map(|steps| quota.run(|| spend(steps))), [Some(()), None, None]);
    }

    #[test]
    fn the_limit_grows_until_it_is_enough() {
        assert_eq!(DOUBLING.until(|steps| within(steps, || spend(50)).map(|()| steps)), 80);
    }

    #[test]
    fn a_hard_task_does_not_hide_an_easy_one() {
        let finished = DOUBLING.in_turn([1000, 30, 5], |&cost, steps| within(steps, || spend(cost)).map(|()| steps));
        assert_eq!(finished.collect::<Vec<_>>(), [(5, 10), (30, 40), (1000, u64::MAX)]);
    }
}
