//! Where the time went, for `--stats`: the `tracing` spans of this thread and of the jobs that it runs.
//!
//! A span is a phase, and its text fields join its name. Numbers, in a span or in an event within it, are sizes.
//! A child process sends each change as it happens, so a kill at a limit loses nothing.

mod layer;
mod tree;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use tracing::subscriber::DefaultGuard;
use tracing_subscriber::layer::SubscriberExt;

pub(crate) use self::layer::Change;
use self::layer::{Changes, Sink};
use self::tree::Tree;
pub use self::tree::{Phase, Profile};

/// Records until it is dropped.
pub struct Recording {
    recorder: Recorder,
    _in_force: DefaultGuard,
}

impl Recording {
    pub fn start() -> Self {
        let recorder = Recorder(Arc::new(Mutex::new(Tree::new(SystemTime::now()))));
        let subscriber = tracing_subscriber::registry().with(Changes(recorder.clone()));
        Self { recorder, _in_force: tracing::subscriber::set_default(subscriber) }
    }

    /// The phases so far.
    pub fn profile(&self) -> Profile {
        self.recorder.tree().profile(SystemTime::now())
    }
}

#[derive(Clone)]
struct Recorder(Arc<Mutex<Tree>>);

impl Recorder {
    fn tree(&self) -> MutexGuard<'_, Tree> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Sink for Recorder {
    fn take(&self, change: Change) {
        self.tree().apply(change);
    }
}

/// Adds a child's phases to this thread's recording. Dropping it ends those that the child left open.
pub(crate) struct ChildRecording(Recorder);

impl ChildRecording {
    /// None unless this thread is recording.
    pub fn new() -> Option<Self> {
        tracing::dispatcher::get_default(|dispatch| Some(Self(dispatch.downcast_ref::<Changes<Recorder>>()?.0.clone())))
    }

    pub fn take(&self, change: Change) {
        self.0.take(change);
    }
}

impl Drop for ChildRecording {
    fn drop(&mut self) {
        self.0.tree().stop_remote(SystemTime::now());
    }
}

struct Pipe(fn(Change));

impl Sink for Pipe {
    fn take(&self, change: Change) {
        self.0(Change { is_remote: true, ..change });
    }
}

/// In the child: hands the changes on all threads to `send`.
pub(crate) fn forward(send: fn(Change)) {
    let subscriber = tracing_subscriber::registry().with(Changes(Pipe(send)));
    tracing::subscriber::set_global_default(subscriber).expect("a child process has no other subscriber");
}
