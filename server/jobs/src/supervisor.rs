//! The parent's side: waits for a job's answer, and kills it at a limit.
//!
//! Memory is limited by watching what is resident or swapped out. A limit on the address space would count the solver's large,
//! untouched stacks, and a counting allocator would miss what the SAT library allocates in C++.

use std::sync::mpsc::{self, Receiver, RecvError, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{process, thread};

use ctlstar_budget::Cancel;

use crate::child::{Child, lock, speaks_of_memory};
use crate::job::{Job, JobError, Message};
use crate::os::MemoryGauge;
use crate::profile::ChildRecording;
use crate::shared_memory::READINGS;
use crate::{Limits, Stop};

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
    let started = Instant::now();
    let recording = ChildRecording::new();
    let child = Child::start(job, limits.priority, recording.is_some())?;
    // On a thread of its own, since `on_news` may block on a full pipe.
    let (waiting, ended) = mpsc::channel();
    let watch = Watch { limits: *limits, cancel: cancel.clone(), started, process: child.process.clone() };
    let watcher = thread::Builder::new().spawn(move || watch.enforce(&ended)).map_err(JobError::Start)?;
    let mut interim = None;
    loop {
        // After a kill this goes on, to read what the child had already sent.
        match child.messages.recv() {
            Ok(Message::Progress(line)) => on_news(News::Progress(&line)),
            Ok(Message::Notice(line)) => on_news(News::Notice(&line)),
            Ok(Message::Profile(change)) => recording.as_ref().map_or((), |recording| recording.take(change)),
            Ok(Message::Interim(output)) => interim = Some(output),
            Ok(Message::Done(output)) => return Ok(Ending::Done(output)),
            Ok(Message::Failed(cause)) if speaks_of_memory(&cause) => {
                return Ok(Ending::Stopped { stop: Stop::OutOfMemory, interim });
            }
            Ok(Message::Failed(cause)) => return Err(JobError::Internal(cause)),
            Err(RecvError) => {
                drop(waiting);
                let stop = watcher.join().ok().flatten().map_or_else(|| child.cause_of_death(), Ok)?;
                return Ok(Ending::Stopped { stop, interim });
            }
        }
    }
}

struct Watch {
    limits: Limits,
    cancel: Cancel,
    started: Instant,
    process: Arc<Mutex<process::Child>>,
}

impl Watch {
    /// Kills the process at the first limit that it reaches before the channel closes.
    fn enforce(self, ended: &Receiver<()>) -> Option<Stop> {
        // Set up at the first reading, which a quick job never comes to.
        let mut memory = None;
        let share = READINGS.share(lock(&self.process).id());
        loop {
            let timeout = self.limits.timeout.filter(|&timeout| self.started.elapsed() >= timeout);
            let mut stop = self.cancel.is_cancelled().then_some(Stop::Cancelled).or(timeout.map(Stop::Timeout));
            if stop.is_none() {
                (ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout)).then_some(())?;
                let set_up = || (MemoryGauge::new(&lock(&self.process)), self.limits.memory_or_default());
                let (gauge, limit) = memory.get_or_insert_with(set_up);
                stop = limit.filter(|&limit| share.breaks(limit, gauge.read())).map(Stop::Memory);
            }
            if stop.is_some() {
                // It fails only if the process is gone already.
                let _ = lock(&self.process).kill();
                return stop;
            }
        }
    }
}
