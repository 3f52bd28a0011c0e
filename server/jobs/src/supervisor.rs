//! The parent's side: waits for a job's answer, and kills it at a limit.
//!
//! Memory is limited by watching what is resident. A limit on the address space would count the solver's large,
//! untouched stacks, and a counting allocator would miss what the SAT library allocates in C++.

use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use ctlstar_budget::Cancel;

use crate::child::{Child, speaks_of_memory};
use crate::job::{Job, JobError, Message};
use crate::os::MemoryGauge;
use crate::profile::ChildRecording;
use crate::{Limits, MemorySize, Stop};

/// How often the limits are looked at. A message from the child never waits for this.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub enum Ending<T> {
    Done(T),
    /// `interim` is the last answer that the job gave ahead of time.
    Stopped {
        stop: Stop,
        interim: Option<T>,
    },
}

/// A guard for a future to hold, so that dropping the future kills the job.
#[derive(Debug)]
#[must_use = "dropping the guard cancels the job"]
pub struct CancelOnDrop(pub Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Does `job` in a child process, and blocks until that process is gone.
pub fn run<J: Job>(
    job: &J,
    limits: &Limits,
    cancel: &Cancel,
    mut on_progress: impl FnMut(&str),
) -> Result<Ending<J::Output>, JobError> {
    run_with_notices(job, limits, cancel, |(News::Progress(line) | News::Notice(line))| on_progress(line))
}

/// What a job says while it runs.
#[derive(Clone, Copy, Debug)]
pub enum News<'a> {
    /// All that is known so far. The next one replaces it.
    Progress(&'a str),
    Notice(&'a str),
}

/// [`run`], for a caller that shows notices apart from progress.
pub fn run_with_notices<J: Job>(
    job: &J,
    limits: &Limits,
    cancel: &Cancel,
    mut on_news: impl FnMut(News<'_>),
) -> Result<Ending<J::Output>, JobError> {
    let mut watch = Watch::new(limits, cancel);
    let recording = ChildRecording::new();
    let mut child = Child::start(job, limits.priority, recording.is_some())?;
    let (mut interim, mut stop) = (None, None);
    loop {
        match child.messages.recv_timeout(WATCH_INTERVAL) {
            Ok(Message::Progress(line)) => on_news(News::Progress(&line)),
            Ok(Message::Notice(line)) => on_news(News::Notice(&line)),
            Ok(Message::Profile(change)) => recording.as_ref().map_or((), |recording| recording.take(change)),
            Ok(Message::Interim(output)) => interim = Some(output),
            Ok(Message::Done(output)) => return Ok(Ending::Done(output)),
            Ok(Message::Failed(cause)) if speaks_of_memory(&cause) => {
                return Ok(Ending::Stopped { stop: Stop::OutOfMemory, interim });
            }
            Ok(Message::Failed(cause)) => return Err(JobError::Internal(cause)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                let stop = stop.map_or_else(|| child.cause_of_death(), Ok)?;
                return Ok(Ending::Stopped { stop, interim });
            }
        }
        if stop.is_none() {
            stop = watch.limit_reached(&child.process);
            if stop.is_some() {
                // The loop goes on, to read what the child had already sent.
                child.process.kill().map_err(JobError::internal)?;
            }
        }
    }
}

struct Watch<'a> {
    limits: &'a Limits,
    cancel: &'a Cancel,
    started: Instant,
    last_reading: Instant,
    /// Set up at the first reading, which a quick job never comes to.
    memory: Option<(MemoryGauge, Option<MemorySize>)>,
}

impl<'a> Watch<'a> {
    fn new(limits: &'a Limits, cancel: &'a Cancel) -> Self {
        let now = Instant::now();
        Watch { limits, cancel, started: now, last_reading: now, memory: None }
    }

    fn limit_reached(&mut self, process: &std::process::Child) -> Option<Stop> {
        if self.cancel.is_cancelled() {
            return Some(Stop::Cancelled);
        }
        if let Some(timeout) = self.limits.timeout.filter(|&timeout| self.started.elapsed() >= timeout) {
            return Some(Stop::Timeout(timeout));
        }
        if self.last_reading.elapsed() < WATCH_INTERVAL {
            return None;
        }
        self.last_reading = Instant::now();
        let (gauge, limit) =
            self.memory.get_or_insert_with(|| (MemoryGauge::new(process), self.limits.memory_or_default()));
        limit.filter(|&limit| gauge.read() > limit).map(Stop::Memory)
    }
}
