//! What a job is, and what it tells its parent.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::attachment::Attachment;
use crate::profile::Change;

/// Work for a child process. To add a job, implement this and name it in `worker::dispatch`.
pub trait Job: Serialize + DeserializeOwned {
    /// Tells the child which job it is given, and shows in `ps`.
    const NAME: &'static str;
    type Output: Serialize + DeserializeOwned + Send + 'static;

    /// A stream that is too long, or too slow, for the parent to read. It is taken once.
    fn attachment(&self) -> Option<Attachment> {
        None
    }

    /// Takes the attachment's bytes in the child, before [`Self::work`].
    fn attach(&mut self, _bytes: Vec<u8>) {}

    /// Runs in the child, which may be killed at any moment.
    fn work(self, reporter: &Reporter<Self::Output>) -> Result<Self::Output, JobError>;
}

/// A fault of ours, of the system or of a stream. It never stands for a verdict.
#[derive(Debug, thiserror::Error)]
pub enum JobError {
    #[error("cannot start the solver: {0}")]
    Start(#[source] std::io::Error),
    #[error("{0}")]
    Attachment(String),
    #[error("{0}")]
    Internal(String),
}

impl JobError {
    pub fn internal(cause: impl ToString) -> Self {
        JobError::Internal(cause.to_string())
    }
}

/// One line of JSON on the child's standard output.
#[derive(Serialize, Deserialize)]
pub(crate) enum Message<T> {
    Progress(String),
    Profile(Change),
    Notice(String),
    Interim(T),
    Done(T),
    Failed(String),
}

/// The child's line to its parent. Any thread may use it.
pub struct Reporter<T> {
    pub(crate) send: fn(&Message<&T>),
}

impl<T> Reporter<T> {
    /// Says what is known so far, in one line for a person.
    pub fn progress(&self, line: impl ToString) {
        (self.send)(&Message::Progress(line.to_string()));
    }

    /// Says something that a person should see at once, and that should stay.
    pub fn notice(&self, line: impl ToString) {
        (self.send)(&Message::Notice(line.to_string()));
    }

    /// Sets the answer that stands if the job is cut short from now on.
    pub fn interim(&self, output: &T) {
        (self.send)(&Message::Interim(output));
    }
}
