//! The child's side: reads one job, does it, and never outlives its parent.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::{env, panic};

use ctlstar_library::{Error, Event, Job, JobVisitor, Reporter, visit_job};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::profile::Change;
use crate::{os, profile};

/// A child is started as `ctlstar --worker VERSION JOB [--profile]`.
pub(crate) const FLAG: &str = "--worker";
pub(crate) const PROFILE_FLAG: &str = "--profile";
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

const PANICKED: i32 = 101;

/// One line of JSON on the child's standard output.
#[derive(Serialize, Deserialize)]
pub(crate) enum Message<T> {
    Event(Event<T>),
    Profile(Change),
    Done(Result<T, Error>),
}

impl<T: DeserializeOwned> Message<T> {
    pub(crate) fn read(line: &[u8]) -> Self {
        serde_json::from_slice(line).unwrap_or_else(|error| {
            Message::Done(Err(Error::Internal(format!("the solver's answer is unreadable: {error}"))))
        })
    }
}

/// What a child reads first. The attachment follows it.
pub(crate) fn request(job: &impl Job) -> Vec<u8> {
    let mut request = serde_json::to_vec(job).expect("a job is plain data");
    request.push(b'\n');
    request
}

/// If this process was started to do a job, does it and exits. Call it first in `main`.
pub fn work_if_child() {
    let arguments: Vec<_> = env::args_os().skip(1).take(3).collect();
    let [flag, version, name] = &arguments[..] else { return };
    if flag != FLAG {
        return;
    }
    if version == VERSION {
        if env::args_os().nth(4).is_some_and(|flag| flag == PROFILE_FLAG) {
            profile::forward(|change| send(&Message::<()>::Profile(change)));
        }
        visit_job(&name.to_string_lossy(), &Serve);
    }
    end::<()>(Err(Error::Internal(format!(
        "ctlstar was replaced by version {VERSION} while it ran; please restart it"
    ))))
}

struct Serve;

impl JobVisitor for Serve {
    fn visit<J: Job>(&self) {
        os::exit_when_out_of_memory();
        let mut request = String::new();
        let Ok(_) = io::stdin().read_line(&mut request) else { os::exit_now(0) };
        serve::<J>(request)
    }
}

/// Works on a second thread, while this one watches for the parent's end.
#[cfg(not(target_os = "wasi"))]
fn serve<J: Job>(request: String) {
    os::name_process();
    let (pieces, received) = crate::attachment::Received::new();
    let started = std::thread::Builder::new().name("job".into()).spawn(move || work_to_the_end::<J>(request, received));
    if started.is_err() {
        end::<()>(Err(Error::Limit(ctlstar_library::Shortfall::out_of_memory())));
    }
    // The parent holds our standard input open. However it dies, the system closes that, and this returns.
    let received = crate::attachment::receive(&mut io::stdin().lock(), pieces);
    let _ = received.and_then(|()| io::copy(&mut io::stdin(), &mut io::sink()));
    os::exit_now(0)
}

/// The rest of the input is the attachment, and the host ends a worker that is no longer needed.
#[cfg(target_os = "wasi")]
fn serve<J: Job>(request: String) {
    work_to_the_end::<J>(request, io::stdin())
}

fn work_to_the_end<J: Job>(request: String, attachment: impl Read + 'static) {
    _ = panic::catch_unwind(panic::AssertUnwindSafe(|| work::<J>(request, attachment)));
    os::exit_now(PANICKED)
}

fn work<J: Job>(request: String, attachment: impl Read + 'static) {
    let job = serde_json::from_str::<J>(&request).map_err(|error| Error::Internal(error.to_string()));
    drop(request);
    let attachment = &RefCell::new(attachment);
    let reporter = Reporter { attachment, send: &|event| send(&Message::Event(event)) };
    end(job.as_ref().map_err(Error::clone).and_then(|job| job.work_on_own_stack(&reporter)))
}

/// Freeing a large result piece by piece would only keep the parent waiting, so it exits at once.
fn end<T: Serialize>(ending: Result<T, Error>) -> ! {
    let message = Message::Done(ending);
    send(&message);
    os::exit_now(0)
}

fn send<T: Serialize>(message: &Message<T>) {
    let mut line = serde_json::to_vec(message).expect("messages are plain data");
    line.push(b'\n');
    let mut parent = io::stdout().lock();
    if parent.write_all(&line).and_then(|()| parent.flush()).is_err() {
        os::exit_now(0);
    }
}
