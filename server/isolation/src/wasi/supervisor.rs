//! The parent's side in WebAssembly, where the host starts and ends each child for us, and nothing may block.
//!
//! Work that needs a job's answer unwinds to [`replayed`], which awaits the child and then does the work again from its
//! start. This time the answer is at hand. So the library and the server are written once, as if they could block.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

use ctlstar_library::{Attachment, Cancel, Error, Event, Job, LimitKind, News, Report, Shortfall};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::json;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::worker::{self, Message};
use crate::{Isolated, Limits, MemorySize, os};

/// How often the limits are looked at. A message from the child never waits for this.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);
/// The host's WASI takes addresses as signed numbers.
const MOST_MEMORY: MemorySize = MemorySize(2 << 30);
/// An attachment passes through the parent's memory.
const LARGEST_ATTACHMENT: MemorySize = MemorySize(256 << 20);
/// No command needs so many, so work that asks for more asks for another job each time that it is done again.
const MOST_JOBS: usize = 16;
/// The host takes a child's input from this file when it is told to start one.
const INPUT_FILE: &str = "/.input";

/// What the host says of a child.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum JobNews {
    /// Of its standard output.
    Line(String),
    Exited {
        status: i32,
        errors: String,
    },
    /// Calls went deeper than the browser allows.
    OutOfStack(()),
    /// It trapped, or could not be started.
    Failed(String),
}

thread_local! {
    /// The jobs that the work in progress has waited for.
    static FINISHED: RefCell<Vec<Finished>> = const { RefCell::new(Vec::new()) };
    static CHILDREN: RefCell<HashMap<u64, UnboundedSender<JobNews>>> = RefCell::default();
    static LAST_ID: Cell<u64> = const { Cell::new(0) };
}

/// A job that has yet to be done, with which the work unwinds.
struct Wanted {
    name: &'static str,
    request: Vec<u8>,
    attachment: Attachment,
    limits: Limits,
    cancel: Cancel,
}

struct Finished {
    name: &'static str,
    request: Vec<u8>,
    transcript: Transcript,
}

/// Those of a child's lines that its report is made of.
struct Transcript {
    progress: Option<String>,
    interim: Option<String>,
    /// The line with the answer, or why there is none.
    ending: Result<String, Error>,
}

/// The result of `work`, which is done once more after each job that it gives to an [`Isolated`]. Their news goes to `on_news`.
pub async fn replayed<T>(on_news: impl Fn(News<'_>), work: impl Fn() -> T) -> T {
    let mut finished = Vec::new();
    loop {
        FINISHED.set(finished);
        let result = catch_unwind(AssertUnwindSafe(&work));
        finished = FINISHED.take();
        let mut wanted = match result {
            Ok(result) => return result,
            Err(payload) => payload.downcast::<Wanted>().unwrap_or_else(|other| resume_unwind(other)),
        };
        let mut transcript = Transcript { progress: None, interim: None, ending: Ok(String::new()) };
        transcript.ending = supervise(&mut wanted, &mut transcript, &on_news).await;
        finished.push(Finished { name: wanted.name, request: wanted.request, transcript });
    }
}

pub fn hear_of_job(id: u64, news: JobNews) {
    CHILDREN.with_borrow(|children| children.get(&id).map(|child| child.send(news)));
}

/// The report of a job that has been waited for. With any other, it unwinds.
pub(crate) fn run<J: Job>(
    runner: &Isolated,
    job: &J,
    attachment: Attachment,
) -> Result<Report<Option<J::Output>>, Error> {
    let request = worker::request(job);
    let report = FINISHED.with_borrow(|finished| {
        match finished.iter().find(|own| own.name == J::NAME && own.request == request) {
            Some(own) => Some(own.transcript.report::<J>()),
            None if finished.len() < MOST_JOBS => None,
            None => Some(Err(Error::Internal(format!("the job `{}` differs each time", J::NAME)))),
        }
    });
    let (limits, cancel) = (runner.limits, runner.cancel.clone());
    report.unwrap_or_else(|| resume_unwind(Box::new(Wanted { name: J::NAME, request, attachment, limits, cancel })))
}

impl Transcript {
    fn report<J: Job>(&self) -> Result<Report<Option<J::Output>>, Error> {
        let mut report = Report::default();
        for line in self.progress.iter().chain(&self.interim).chain(&self.ending) {
            match Message::read(line.as_bytes()) {
                Message::Event(event) => report.hear(event, &|_| {}),
                Message::Profile(_) => {}
                Message::Done(ending) => return report.ended(ending),
            }
        }
        report.ended(Err(self.ending.clone().expect_err("the last line is the answer")))
    }
}

/// Runs a child up to the line with its answer, or to the first limit that it reaches.
async fn supervise(
    job: &mut Wanted,
    transcript: &mut Transcript,
    on_news: &impl Fn(News<'_>),
) -> Result<String, Error> {
    let memory = job.limits.memory_or_default().unwrap_or(MOST_MEMORY).min(MOST_MEMORY);
    let (started, mut child) = (Instant::now(), Child::start(job, memory)?);
    loop {
        if let Some(stop) = job.limits.reason_to_stop(&job.cancel, started) {
            return Err(Error::Limit(stop));
        }
        let Ok(Some(news)) = tokio::time::timeout(WATCH_INTERVAL, child.news.recv()).await else { continue };
        let line = match news {
            JobNews::Line(line) => line,
            JobNews::Exited { status: os::OUT_OF_MEMORY, .. } => return Err(Error::Limit(memory.reached())),
            JobNews::OutOfStack(()) => {
                let reason = "the browser's stack is too small for this problem; the command line's is larger";
                return Err(Error::Limit(Shortfall::new(LimitKind::Memory, reason)));
            }
            JobNews::Exited { errors: cause, .. } | JobNews::Failed(cause) => {
                return Err(Error::Internal(format!("the solver crashed\n{cause}").trim_end().into()));
            }
        };
        match Message::<IgnoredAny>::read(line.as_bytes()) {
            Message::Event(Event::Progress(words)) => {
                on_news(News::Progress(&words));
                transcript.progress = Some(line);
            }
            Message::Event(Event::Notice(words)) => on_news(News::Notice(&words)),
            Message::Event(Event::Interim(_)) => transcript.interim = Some(line),
            Message::Profile(_) => {}
            Message::Done(_) => return Ok(line),
        }
    }
}

/// Dropping it has the host end the worker.
struct Child {
    id: u64,
    news: UnboundedReceiver<JobNews>,
}

impl Child {
    fn start(job: &mut Wanted, memory: MemorySize) -> Result<Self, Error> {
        let mut input = job.request.clone();
        let length = job.attachment.by_ref().take(LARGEST_ATTACHMENT.0 + 1).read_to_end(&mut input);
        if length.map_err(|error| Error::Input(error.to_string()))? as u64 > LARGEST_ATTACHMENT.0 {
            return Err(Error::Input(format!("a file of more than {LARGEST_ATTACHMENT} needs the command line")));
        }
        std::fs::write(INPUT_FILE, input).map_err(|error| Error::Start(error.to_string()))?;
        let (id, (sender, news)) = (LAST_ID.get() + 1, unbounded_channel());
        LAST_ID.set(id);
        CHILDREN.with_borrow_mut(|children| children.insert(id, sender));
        let arguments = [worker::FLAG, worker::VERSION, job.name];
        println!("{}", json!({"start": {"id": id, "arguments": arguments, "input": INPUT_FILE, "memory": memory.0}}));
        Ok(Self { id, news })
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        CHILDREN.with_borrow_mut(|children| children.remove(&self.id));
        println!("{}", json!({"end": self.id}));
    }
}
