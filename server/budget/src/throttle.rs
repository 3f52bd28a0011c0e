//! Lets a thread leave most of its core to others. Thread priorities differ from system to system, so it sleeps.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A throttled thread works for at least this long at a time, and then rests for a multiple of that.
const SHORTEST_WORK: Duration = Duration::from_millis(10);
const REST_PER_WORK: u32 = 4;
/// It must notice in time that it is cancelled or let go.
const LONGEST_REST: Duration = Duration::from_millis(200);

thread_local! {
    static WORKING_SINCE: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// A flag with which one thread slows another down to a fifth of its speed. It changes no count of steps.
#[derive(Clone, Debug, Default)]
pub struct Throttle(Arc<AtomicBool>);

impl Throttle {
    pub fn set(&self, on: bool) {
        self.0.store(on, Ordering::Relaxed);
    }

    pub fn is_on(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn rest_if_due(&self) {
        let since = WORKING_SINCE.take();
        if !self.is_on() {
            return;
        }
        let worked = since.map_or(Duration::ZERO, |since| crate::now() - since);
        if worked >= SHORTEST_WORK {
            std::thread::sleep((REST_PER_WORK * worked).min(LONGEST_REST));
        } else {
            WORKING_SINCE.set(since.or_else(|| Some(crate::now())));
        }
    }
}
