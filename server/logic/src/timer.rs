//! Timers: counters that a specification compares only with constants.

use serde::{Deserialize, Serialize};

use crate::signal::Signal;

/// A shorter timer has hardly more values than stretches.
const SHORTEST: u64 = 8;
/// From this length on, walking through a timer's values costs more than abstracting them first.
const LONG: u64 = 32;

/// Latches that hold a number which only counts by one, holds, or is set to a constant.
///
/// Its thresholds cut its values into *stretches*. Nothing but the timer's own next value tells two values of a stretch
/// apart, so a solver or a model checker can follow the stretch in place of the value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Timer {
    /// The lowest first.
    pub bits: Vec<Signal>,
    /// The highest value. The lowest is 0.
    pub top: u64,
    /// The lowest value of each stretch but the first, in ascending order.
    pub thresholds: Vec<u64>,
    pub counts_up: bool,
}

/// The values of a timer from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub low: u64,
    pub high: u64,
    /// The end that counting leads to, from which the next count leaves the stretch.
    pub exit: u64,
    /// The other end.
    pub entry: u64,
}

impl Timer {
    /// The arguments for [`Self::stretches`] that are worth a try, the cheapest first.
    pub const EXACT_STEPS: [u64; 2] = [0, 6];

    /// Interleaving timers that do not race doubles a diagram with each of them, so only this many bits are.
    pub const MOST_RACING_BITS: usize = 64;

    pub(crate) fn new(bits: Vec<Signal>, top: u64, thresholds: impl IntoIterator<Item = u64>, counts_up: bool) -> Self {
        let mut thresholds: Vec<_> = thresholds.into_iter().filter(|value| (1..=top).contains(value)).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        Self { bits, top, thresholds, counts_up }
    }

    pub(crate) fn is_short(&self) -> bool {
        self.top < SHORTEST
    }

    pub fn is_long(&self) -> bool {
        self.top >= LONG
    }

    /// In ascending order. The first `exact_steps` values that counting passes after each threshold stand alone, which
    /// keeps the knowledge that a stretch lasts more than so many steps.
    pub fn stretches(&self, exact_steps: u64) -> Vec<Stretch> {
        let lows = std::iter::once(0).chain(self.thresholds.iter().copied());
        let highs = self.thresholds.iter().map(|threshold| threshold - 1).chain([self.top]);
        let mut ranges = Vec::new();
        for (low, high) in lows.zip(highs) {
            let exact = exact_steps.min(high - low);
            let alone = |value| (value, value);
            if self.counts_up {
                ranges.extend((low..low + exact).map(alone).chain([(low + exact, high)]));
            } else {
                ranges.extend([(low, high - exact)].into_iter().chain((high - exact..high).map(|own| alone(own + 1))));
            }
        }
        let stretch = |(low, high)| {
            let (entry, exit) = if self.counts_up { (low, high) } else { (high, low) };
            Stretch { low, high, entry, exit }
        };
        ranges.into_iter().map(stretch).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranges(counts_up: bool, exact_steps: u64) -> Vec<(u64, u64)> {
        let timer = Timer::new(Vec::new(), 20, [20, 0, 3, 21, 3], counts_up);
        timer.stretches(exact_steps).iter().map(|own| (own.entry, own.exit)).collect()
    }

    #[test]
    fn stretches_cover_each_value_once_in_the_direction_of_counting() {
        assert_eq!(ranges(true, 0), [(0, 2), (3, 19), (20, 20)]);
        assert_eq!(ranges(true, 2), [(0, 0), (1, 1), (2, 2), (3, 3), (4, 4), (5, 19), (20, 20)]);
        assert_eq!(ranges(false, 1), [(1, 0), (2, 2), (18, 3), (19, 19), (20, 20)]);
    }
}
