//! The runner that callers hold.

use std::time::Duration;

use ctlstar_library::{Attachment, Cancel, Error, Job, News, Report, Runner};

use crate::{Limits, supervisor};

/// A guard for a future to hold, so that dropping the future kills the job.
#[derive(Debug)]
#[must_use = "dropping the guard cancels the job"]
pub struct CancelOnDrop(pub Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Does each job in a child process, and blocks until that process is gone. In WebAssembly it works only within `replayed`.
#[derive(Clone)]
pub struct Isolated<'a> {
    pub limits: Limits,
    pub cancel: Cancel,
    pub on_news: &'a dyn Fn(News<'_>),
}

impl Runner for Isolated<'_> {
    fn run_on<J: Job>(&self, job: &J, attachment: Attachment) -> Result<Report<Option<J::Output>>, Error> {
        supervisor::run(self, job, attachment)
    }

    fn with_time_limit(&self, limit: Duration) -> Self {
        Self { limits: Limits { timeout: self.limits.timeout.and(Some(limit)), ..self.limits }, ..self.clone() }
    }

    fn memory(&self) -> Option<u64> {
        self.limits.memory_or_default().map(|size| size.0)
    }

    fn has_threads(&self) -> bool {
        !cfg!(target_os = "wasi")
    }
}
