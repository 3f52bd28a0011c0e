//! The parent's side: waits for a job's answer, and kills it at a limit.
//!
//! Memory is limited by watching what is resident or swapped out. A limit on the address space would count the solver's large,
//! untouched stacks, and a counting allocator would miss what the SAT library allocates in C++.

use std::process;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use ctlstar_library::{Attachment, Cancel, Error, Job, Report, Shortfall};

use crate::child::{Child, lock, spawn};
use crate::os::MemoryGauge;
use crate::profile::ChildRecording;
use crate::shared_memory::READINGS;
use crate::worker::Message;
use crate::{Isolated, Limits, MemorySize};

/// How often the limits are looked at. A message from the child never waits for this.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// Blocks until the child is gone.
pub(crate) fn run<J: Job>(
    runner: &Isolated,
    job: &J,
    attachment: Attachment,
) -> Result<Report<Option<J::Output>>, Error> {
    let started = Instant::now();
    let recording = ChildRecording::new();
    let child = Child::start(job, attachment, runner.limits.priority, recording.is_some())?;
    // On a thread of its own, since `on_news` may block on a full pipe.
    let (waiting, ended) = mpsc::channel();
    let watch = Watch { limits: runner.limits, cancel: runner.cancel.clone(), started, process: child.process.clone() };
    let watcher = spawn(move || watch.enforce(&ended))?;
    let mut report = Report::default();
    // After a kill this goes on, to read what the child had already sent.
    while let Ok(message) = child.messages.recv() {
        match message {
            Message::Event(event) => report.hear(event, runner.on_news),
            Message::Profile(change) => recording.as_ref().map_or((), |recording| recording.take(change)),
            Message::Done(ending) => return report.ended(ending),
        }
    }
    drop(waiting);
    report.ended(Err(watcher.join().ok().flatten().map_or_else(|| child.cause_of_death(), Error::Limit)))
}

struct Watch {
    limits: Limits,
    cancel: Cancel,
    started: Instant,
    process: Arc<Mutex<process::Child>>,
}

impl Watch {
    /// Kills the process at the first limit that it reaches before the channel closes.
    fn enforce(self, ended: &Receiver<()>) -> Option<Shortfall> {
        // Set up at the first reading, which a quick job never comes to.
        let mut memory = None;
        let share = READINGS.share(lock(&self.process).id());
        loop {
            let mut stop = self.limits.reason_to_stop(&self.cancel, self.started);
            if stop.is_none() {
                (ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout)).then_some(())?;
                let set_up = || (MemoryGauge::new(&lock(&self.process)), self.limits.memory_or_default());
                let (gauge, limit) = memory.get_or_insert_with(set_up);
                let broken = limit.filter(|&limit| share.breaks(limit, gauge.read()));
                stop = broken.map(MemorySize::reached);
            }
            if stop.is_some() {
                // It fails only if the process is gone already.
                let _ = lock(&self.process).kill();
                return stop;
            }
        }
    }
}
