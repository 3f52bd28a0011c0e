//! Steps as times, for a specification with a `TICK`.

use std::time::Duration;

use crate::signal::Signals;

/// A duration as `.ctls` writes it: `250ms`, `2.5s`, `10min` or `1h`.
pub fn duration_text(duration: Duration) -> String {
    nanoseconds_text(duration.as_nanos())
}

fn nanoseconds_text(nanoseconds: u128) -> String {
    const SECOND: u128 = 1_000_000_000;
    let whole = [("h", 3_600 * SECOND), ("min", 60 * SECOND)];
    if let Some((unit, size)) = whole.into_iter().find(|&(_, size)| nanoseconds > 0 && nanoseconds.is_multiple_of(size))
    {
        return format!("{}{unit}", nanoseconds / size);
    }
    let decimal = [("s", 9), ("ms", 6), ("us", 3), ("ns", 0)];
    let (unit, digits) =
        decimal.into_iter().find(|&(_, digits)| nanoseconds >= 10_u128.pow(digits)).unwrap_or(decimal[0]);
    let size = 10_u128.pow(digits);
    let number = format!("{}.{:02$}", nanoseconds / size, nanoseconds % size, digits as usize);
    format!("{}{unit}", number.trim_end_matches('0').trim_end_matches('.'))
}

impl Signals {
    /// How long so many steps take, if a step has a length.
    pub fn time_of(&self, steps: u64) -> Option<String> {
        self.tick.map(|tick| nanoseconds_text(tick.as_nanos() * u128::from(steps)))
    }

    /// The number of a step, with its time if it has one: `25 (2.5s)`.
    pub fn timed(&self, step: usize) -> String {
        self.time_of(step as u64).map_or_else(|| step.to_string(), |time| format!("{step} ({time})"))
    }
}
