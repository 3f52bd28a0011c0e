//! The child's side: reads one job, does it, and never outlives its parent.

use std::cell::RefCell;
use std::io::{self, Write};
use std::{env, panic, thread};

use ctlstar_library::{Error, Event, Job, JobVisitor, Reporter, Shortfall, visit_job};
use serde::{Deserialize, Serialize};

use crate::profile::Change;
use crate::{attachment, os, profile};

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
        os::name_process();
        os::exit_when_out_of_memory();
        let mut request = String::new();
        let Ok(_) = io::stdin().read_line(&mut request) else { os::exit_now(0) };
        let (pieces, received) = attachment::Received::new();
        let started = thread::Builder::new().name("job".into()).spawn(move || {
            _ = panic::catch_unwind(|| work::<J>(request, received));
            os::exit_now(PANICKED)
        });
        if started.is_err() {
            end::<()>(Err(Error::Limit(Shortfall::out_of_memory())));
        }
        // The parent holds our standard input open. However it dies, the system closes that, and this returns.
        let received = attachment::receive(&mut io::stdin().lock(), pieces);
        let _ = received.and_then(|()| io::copy(&mut io::stdin(), &mut io::sink()));
        os::exit_now(0)
    }
}

fn work<J: Job>(request: String, attachment: attachment::Received) {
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
