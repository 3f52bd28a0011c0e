//! In WebAssembly, all work shares the one thread that also reads messages.

use std::time::Duration;

use ctlstar_budget::within;
use ctlstar_library::News;
use tokio::task::JoinHandle;

/// A little more than the largest piece of work that is kept, the count of one automaton's states.
const FIRST_TURN_STEPS: u64 = 3_200_000;
/// Each turn is longer than the last by this part of it, so that work which keeps nothing ends too.
const GROWTH: u64 = 4;
/// Only a timer returns to the host, which has the messages.
const PAUSE: Duration = Duration::from_millis(1);

pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    tokio::spawn(async { work() })
}

pub fn spawn_in_turns<T: Send + 'static>(work: impl Fn() -> T + Send + Sync + 'static) -> JoinHandle<T> {
    tokio::spawn(async move {
        let mut steps = FIRST_TURN_STEPS;
        loop {
            if let Some(result) = within(steps, &work) {
                return result;
            }
            steps = steps.saturating_add(steps / GROWTH);
            tokio::time::sleep(PAUSE).await;
        }
    })
}

pub fn spawn_with_jobs<T: Send + 'static>(
    on_news: impl Fn(News<'_>) + Send + Sync + 'static,
    work: impl Fn() -> T + Send + Sync + 'static,
) -> JoinHandle<T> {
    tokio::spawn(ctlstar_isolation::replayed(on_news, work))
}
