//! The cap on child processes. Thirty files that open at once must not start thirty solvers.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ctlstar_budget::Cancel;
use tokio::sync::Notify;
use tower_lsp::jsonrpc::{Error, Result};

use crate::worker::lock;

/// How often a waiting run looks whether it was cancelled.
const CANCEL_INTERVAL: Duration = Duration::from_millis(20);

pub struct Slots {
    capacity: usize,
    runs: Mutex<Runs>,
    freed: Notify,
}

/// The IDs of runs. A later run has a larger one.
#[derive(Default)]
struct Runs {
    waiting: BTreeSet<u64>,
    running: BTreeSet<u64>,
}

/// Dropping it frees the slot, or leaves the queue.
pub struct Slot {
    slots: Arc<Slots>,
    run: u64,
}

impl Slots {
    pub fn new(capacity: usize) -> Arc<Self> {
        Arc::new(Self { capacity, runs: Mutex::default(), freed: Notify::new() })
    }

    /// Waits until a slot is free. The newest run goes first, since it is for the file that the user is looking at.
    pub async fn take(self: &Arc<Self>, run: u64, cancel: &Cancel) -> Result<Slot> {
        let slot = Slot { slots: self.clone(), run };
        lock(&self.runs).waiting.insert(run);
        while !cancel.is_cancelled() {
            let freed = self.freed.notified();
            if self.admits(run) {
                return Ok(slot);
            }
            let _ = tokio::time::timeout(CANCEL_INTERVAL, freed).await;
        }
        Err(Error::request_cancelled())
    }

    fn admits(&self, run: u64) -> bool {
        let mut runs = lock(&self.runs);
        let is_next = runs.running.len() < self.capacity && runs.waiting.last() == Some(&run);
        if is_next {
            runs.waiting.remove(&run);
            runs.running.insert(run);
        }
        is_next
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let mut runs = lock(&self.slots.runs);
        runs.waiting.remove(&self.run);
        runs.running.remove(&self.run);
        self.slots.freed.notify_waiters();
    }
}
