//! A running child process, as a stream of messages. Dropping it kills the process.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{self, ChildStderr, ChildStdin, ChildStdout, Stdio};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};

use ctlstar_library::{Attachment, Error, Job, LimitKind, Shortfall};
use serde::de::DeserializeOwned;

use crate::worker::{self, Message};
use crate::{Priority, attachment, os};

/// If this is set, the child writes to our standard error, for those who work on the solver.
const DEBUG_VARIABLE: &str = "CTLSTAR_DEBUG";

/// A child that is this many messages ahead of its parent waits, so that they cannot pile up.
const QUEUED_MESSAGES: usize = 64;

pub(crate) struct Child<T> {
    pub(crate) process: Arc<Mutex<process::Child>>,
    /// Closes when the process has ended.
    pub(crate) messages: Receiver<Message<T>>,
    last_words: Option<JoinHandle<String>>,
    /// It hands back the child's standard input, which stays open since the child takes its closing for our death.
    sender: Option<JoinHandle<Option<ChildStdin>>>,
    /// Why the attachment could not be read.
    unreadable: Arc<OnceLock<String>>,
}

impl<T: DeserializeOwned + Send + 'static> Child<T> {
    pub(crate) fn start<J: Job<Output = T>>(
        job: &J,
        attachment: Attachment,
        priority: Priority,
        is_profiled: bool,
    ) -> Result<Self, Error> {
        let mut command = os::own_binary().map_err(cannot_start)?;
        command.args([worker::FLAG, worker::VERSION, J::NAME]).stdin(Stdio::piped()).stdout(Stdio::piped());
        command.args(is_profiled.then_some(worker::PROFILE_FLAG));
        if std::env::var_os(DEBUG_VARIABLE).is_none() {
            command.stderr(Stdio::piped());
        }
        if priority != Priority::Normal {
            os::lower_priority(&mut command, priority);
        }
        let request = worker::request(job);
        let mut process = command.spawn().map_err(cannot_start)?;
        let (stdin, stdout) = process.stdin.take().zip(process.stdout.take()).expect("both are piped");
        let (stderr, process) = (process.stderr.take(), Arc::new(Mutex::new(process)));
        let (queue, messages) = mpsc::sync_channel(QUEUED_MESSAGES);
        let mut child = Child { process, messages, last_words: None, sender: None, unreadable: Arc::default() };

        let unreadable = child.unreadable.clone();
        child.sender = Some(spawn(move || send(request, attachment, stdin, &unreadable))?);
        spawn(move || listen(stdout, &queue))?;
        child.last_words = stderr.map(|stderr| spawn(|| read_all(stderr))).transpose()?;
        Ok(child)
    }

    /// Why the process ended without an answer.
    pub(crate) fn cause_of_death(mut self) -> Error {
        if let Some(cause) = self.unreadable.get() {
            return Error::Input(cause.clone());
        }
        let status = lock(&self.process).wait();
        let last_words = self.last_words.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        match status {
            Ok(status) if status.code() == Some(os::OUT_OF_MEMORY) => Error::Limit(Shortfall::out_of_memory()),
            Ok(status) if os::was_killed(status) => Error::Limit(Shortfall::new(
                LimitKind::Killed,
                "the solver was killed from outside, perhaps for lack of memory",
            )),
            Ok(status) => Error::Internal(format!("the solver crashed ({status})\n{last_words}").trim_end().into()),
            Err(error) => Error::Internal(error.to_string()),
        }
    }
}

impl<T> Drop for Child<T> {
    fn drop(&mut self) {
        // Either call fails only if the process is gone already.
        let mut process = lock(&self.process);
        let _ = process.kill();
        let _ = process.wait();
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<JoinHandle<T>, Error> {
    thread::Builder::new().spawn(work).map_err(cannot_start)
}

fn send(
    request: Vec<u8>,
    attachment: Attachment,
    mut stdin: ChildStdin,
    unreadable: &OnceLock<String>,
) -> Option<ChildStdin> {
    // A child that does not take the request has ended, and its output or its status says why.
    let _ = stdin.write_all(&request);
    drop(request);
    let sent = attachment::send(attachment, &mut stdin);
    sent.inspect_err(|error| _ = unreadable.set(error.to_string())).ok().map(|()| stdin)
}

fn listen<T: DeserializeOwned>(stdout: ChildStdout, sender: &SyncSender<Message<T>>) {
    let (mut stdout, mut line) = (BufReader::new(stdout), Vec::new());
    // A line without its end was cut off by a kill.
    while stdout.read_until(b'\n', &mut line).is_ok() && line.ends_with(b"\n") {
        let message = Message::read(&line);
        line = Vec::new();
        if sender.send(message).is_err() {
            return;
        }
    }
}

fn read_all(mut stderr: ChildStderr) -> String {
    let mut bytes = Vec::new();
    let _ = stderr.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

fn cannot_start(error: io::Error) -> Error {
    Error::Start(error.to_string())
}
