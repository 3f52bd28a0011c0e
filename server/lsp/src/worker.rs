//! Runs slow work off the thread that reads messages.

#[cfg_attr(not(target_os = "wasi"), path = "worker/threads.rs")]
#[cfg_attr(target_os = "wasi", path = "worker/turns.rs")]
mod system;

use std::any::Any;
use std::borrow::Cow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ctlstar_budget::{Budget, Cancel};
use ctlstar_isolation::CancelOnDrop;
use ctlstar_library::News;
use tokio::task::JoinHandle;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

/// As much as the main thread of the command line has.
pub const STACK: usize = 8 << 20;

/// LSP's code for a valid request that cannot be carried out.
const REQUEST_FAILED: i64 = -32803;

/// Starts `work` at once. Dropping the future cancels it, and a panic becomes an error.
pub fn run<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> impl Future<Output = Result<T>> {
    let cancel = Cancel::default();
    outcome(cancel.clone(), system::spawn(move || until(&cancel, work)))
}

/// For work that keeps what it has computed. Without threads, it is cut short now and then to let messages in, and is
/// begun again.
pub fn run_in_turns<T: Send + 'static>(
    work: impl Fn() -> Result<T> + Send + Sync + 'static,
) -> impl Future<Output = Result<T>> {
    let cancel = Cancel::default();
    outcome(cancel.clone(), system::spawn_in_turns(move || until(&cancel, &work)))
}

/// For work that has jobs done, which raising `cancel` stops too. Without threads, it is begun again after each job, and
/// their news goes to `on_news` and not to the runner. So it must bear doing twice what comes before a job.
pub fn run_with_jobs<T: Send + 'static, N: Fn(News<'_>) + Send + Sync + 'static>(
    cancel: Cancel,
    on_news: N,
    work: impl Fn() -> Result<T> + Send + Sync + 'static,
) -> impl Future<Output = Result<T>> {
    outcome(cancel.clone(), system::spawn_with_jobs(on_news, move || until(&cancel, &work)))
}

fn until<T>(cancel: &Cancel, work: impl FnOnce() -> Result<T>) -> Result<T> {
    Budget::unlimited().with_cancel(cancel).run(work).unwrap_or(Err(Error::request_cancelled()))
}

fn outcome<T>(cancel: Cancel, task: JoinHandle<Result<T>>) -> impl Future<Output = Result<T>> {
    let guard = CancelOnDrop(cancel);
    async move {
        let _guard = guard;
        task.await.unwrap_or_else(|error| match error.try_into_panic() {
            Ok(panic) => Err(panic_error(panic.as_ref())),
            Err(_) => Err(Error::request_cancelled()),
        })
    }
}

fn panic_error(panic: &(dyn Any + Send)) -> Error {
    let cause = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    internal(cause.unwrap_or("a panic"))
}

pub fn internal(cause: impl std::fmt::Display) -> Error {
    Error { code: ErrorCode::InternalError, message: format!("internal error: {cause}").into(), data: None }
}

/// The user's mistake or limit is a refusal, and all else is our fault.
pub fn failure(error: ctlstar_library::Error) -> Error {
    use ctlstar_library::Error::{Input, Internal, Limit, Log, Machine, Start};
    match error {
        Input(_) | Machine(_) | Log(_) | Limit(_) => refusal(error.to_string()),
        Start(_) | Internal(_) => internal(error),
    }
}

/// An error whose message is for the user.
pub fn refusal(message: impl Into<Cow<'static, str>>) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into(), data: None }
}

/// A panic fails one request, so it must not take a lock with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_request() {
        let error = run::<()>(|| panic!("a bug")).await.unwrap_err();
        assert_eq!((error.code, error.message.as_ref()), (ErrorCode::InternalError, "internal error: a bug"));
        assert_eq!(run(|| Ok(1)).await, Ok(1));
    }

    #[tokio::test]
    async fn dropping_the_future_stops_the_work() {
        let (alive, ended) = std::sync::mpsc::channel::<()>();
        drop(run::<()>(move || {
            let _alive = alive;
            loop {
                ctlstar_budget::tick();
            }
        }));
        assert_eq!(ended.recv_timeout(Duration::from_secs(60)), Err(std::sync::mpsc::RecvTimeoutError::Disconnected));
    }
}
