//! The cap on child processes. Thirty files that open at once must not start thirty solvers.

use std::collections::BTreeSet;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::worker::lock;

/// How often a waiting run looks whether it was cancelled.
const CANCEL_INTERVAL: Duration = Duration::from_millis(20);

pub struct Slots {
    capacity: usize,
    runs: Mutex<Runs>,
    freed: Condvar,
}

/// The IDs of runs. A later run has a larger one.
#[derive(Default)]
struct Runs {
    waiting: BTreeSet<u64>,
    running: BTreeSet<u64>,
}

/// Dropping it frees the slot, or leaves the queue.
pub struct Slot<'a> {
    slots: &'a Slots,
    run: u64,
}

impl Slots {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, runs: Mutex::default(), freed: Condvar::new() }
    }

    /// Blocks until a slot is free, or the caller's budget is spent. The newest run goes first, since it is for the file
    /// that the user is looking at.
    pub fn take(&self, run: u64) -> Slot<'_> {
        let slot = Slot { slots: self, run };
        let mut runs = lock(&self.runs);
        runs.waiting.insert(run);
        while runs.running.len() >= self.capacity || runs.waiting.last() != Some(&run) {
            runs = self.freed.wait_timeout(runs, CANCEL_INTERVAL).unwrap_or_else(PoisonError::into_inner).0;
            ctlstar_budget::check();
        }
        runs.waiting.remove(&run);
        runs.running.insert(run);
        slot
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        let mut runs = lock(&self.slots.runs);
        runs.waiting.remove(&self.run);
        runs.running.remove(&self.run);
        self.slots.freed.notify_all();
    }
}
