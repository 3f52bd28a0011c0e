//! The memory limit holds for all children of a process together, since the server runs several at once.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::MemorySize;
use crate::child::lock;

/// The last reading of each child, by its process ID.
pub(crate) struct Readings(Mutex<BTreeMap<u32, MemorySize>>);

pub(crate) static READINGS: Readings = Readings::new();

/// One child's entry, for as long as it is watched.
pub(crate) struct Share<'a> {
    readings: &'a Readings,
    process: u32,
}

impl Readings {
    const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    pub(crate) fn share(&self, process: u32) -> Share<'_> {
        Share { readings: self, process }
    }
}

impl Share<'_> {
    /// Whether this child must end. Where the sum is past the limit, only the largest does.
    pub(crate) fn breaks(&self, limit: MemorySize, reading: MemorySize) -> bool {
        let mut all = lock(&self.readings.0);
        all.insert(self.process, reading);
        let largest = all.iter().max_by_key(|(_, size)| **size).map(|(&process, _)| process);
        reading > limit || (all.values().map(|size| size.0).sum::<u64>() > limit.0 && largest == Some(self.process))
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        lock(&self.readings.0).remove(&self.process);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_child_ends_when_the_sum_is_past_the_limit() {
        let (readings, limit) = (Readings::new(), MemorySize(100));
        let (large, small) = (readings.share(1), readings.share(2));
        assert!(!large.breaks(limit, MemorySize(70)));
        assert!(!small.breaks(limit, MemorySize(40)));
        assert!(large.breaks(limit, MemorySize(70)));
        drop(large);
        assert!(!small.breaks(limit, MemorySize(90)));
    }
}
