//! The child's side: reads one job, does it, and never outlives its parent.

use std::io::{self, Write};
use std::{env, panic, thread};

use serde::Serialize;

use crate::attachment;
use crate::audit::AuditAssumptions;
use crate::certificate::{Certify, VerifyCounterStrategy};
use crate::explain::Explain;
use crate::export::Export;
use crate::inspect::{Draw, Stats, Translate};
use crate::job::{Job, JobError, Message, Reporter};
use crate::machine_file::{ReadMachine, Verify};
use crate::satisfy::Satisfy;
use crate::solve::Solve;
use crate::takeovers::Takeovers;
use crate::{os, profile};

/// A child is started as `ctlstar --worker VERSION JOB [--profile]`.
pub(crate) const FLAG: &str = "--worker";
pub(crate) const PROFILE_FLAG: &str = "--profile";
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Only the part in use takes memory.
const STACK_BYTES: usize = 64 << 20;
const PANICKED: i32 = 101;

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
        dispatch(&name.to_string_lossy());
    }
    fail(format!("ctlstar was replaced by version {VERSION} while it ran; please restart it"))
}

/// Returns only if there is no such job.
fn dispatch(name: &str) {
    match name {
        Solve::NAME => serve::<Solve>(),
        Translate::NAME => serve::<Translate>(),
        Stats::NAME => serve::<Stats>(),
        Draw::NAME => serve::<Draw>(),
        Explain::NAME => serve::<Explain>(),
        AuditAssumptions::NAME => serve::<AuditAssumptions>(),
        Export::NAME => serve::<Export>(),
        Certify::NAME => serve::<Certify>(),
        VerifyCounterStrategy::NAME => serve::<VerifyCounterStrategy>(),
        Verify::NAME => serve::<Verify>(),
        Satisfy::NAME => serve::<Satisfy>(),
        Takeovers::NAME => serve::<Takeovers>(),
        ReadMachine::NAME => serve::<ReadMachine>(),
        _ => {}
    }
}

fn serve<J: Job>() -> ! {
    os::name_process();
    let mut request = String::new();
    let Ok(attached) = io::stdin().read_line(&mut request).and_then(|_| attachment::receive(&mut io::stdin().lock()))
    else {
        os::exit_now(0);
    };
    let started = thread::Builder::new().name("job".into()).stack_size(STACK_BYTES).spawn(move || {
        let finished = panic::catch_unwind(|| work::<J>(request, attached));
        os::exit_now(if finished.is_ok() { 0 } else { PANICKED })
    });
    if let Err(error) = started {
        fail(format!("cannot start a thread: {error}"));
    }
    // The parent holds our standard input open. However it dies, the system closes that, and this returns.
    let _ = io::copy(&mut io::stdin(), &mut io::sink());
    os::exit_now(0)
}

fn work<J: Job>(request: String, attached: Vec<u8>) {
    let mut job = serde_json::from_str::<J>(&request).map_err(JobError::internal);
    drop(request);
    if let Ok(job) = &mut job {
        job.attach(attached);
    }
    match job.and_then(|job| job.work(&Reporter { send: |message| send(message) })) {
        Ok(output) => {
            send(&Message::Done(&output));
            // Freeing a large result piece by piece would only keep the parent waiting.
            std::mem::forget(output);
        }
        Err(error) => fail(error.to_string()),
    }
}

fn fail(cause: String) -> ! {
    send(&Message::<()>::Failed(cause));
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
