//! Where there are threads, all work runs in tokio's pool, and may block there.

use ctlstar_library::News;
use tokio::task::JoinHandle;
pub use tokio::task::{spawn_blocking as spawn, spawn_blocking as spawn_in_turns};

pub fn spawn_with_jobs<T: Send + 'static>(
    _on_news: impl Fn(News<'_>),
    work: impl Fn() -> T + Send + 'static,
) -> JoinHandle<T> {
    spawn(work)
}
