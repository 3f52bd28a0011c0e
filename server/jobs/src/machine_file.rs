//! The jobs that read another tool's machine. That may take more time or memory than the caller has.

use std::io::Read;
use std::sync::Mutex;

use ctlstar_explain::{Opponent, Subject, Verification};
use ctlstar_machine::ReadError;
use serde::{Deserialize, Serialize};

use crate::attachment::Attachment;
use crate::{Job, JobError, Reporter};

/// A stream in the parent, and its bytes in the child.
#[derive(Serialize, Deserialize)]
pub struct MachineFile {
    #[serde(skip)]
    stream: Mutex<Option<Attachment>>,
    #[serde(skip)]
    pub(crate) bytes: Vec<u8>,
}

impl MachineFile {
    /// An error of the stream becomes [`JobError::Attachment`].
    pub fn new(stream: impl Read + Send + 'static) -> Self {
        Self { stream: Mutex::new(Some(Box::new(stream))), bytes: Vec::new() }
    }

    pub(crate) fn take(&self) -> Option<Attachment> {
        self.stream.lock().ok()?.take()
    }
}

#[derive(Serialize, Deserialize)]
pub struct Verify {
    pub subject: Subject,
    pub file: MachineFile,
}

impl Job for Verify {
    const NAME: &'static str = "verify";
    type Output = Result<Verification, ReadError>;

    fn attachment(&self) -> Option<Attachment> {
        self.file.take()
    }

    fn attach(&mut self, bytes: Vec<u8>) {
        self.file.bytes = bytes;
    }

    fn work(self, _: &Reporter<Self::Output>) -> Result<Self::Output, JobError> {
        let _span = tracing::info_span!("verify").entered();
        Ok(ctlstar_explain::verify(&self.subject, &self.file.bytes))
    }
}

#[derive(Serialize, Deserialize)]
pub struct ReadMachine {
    pub subject: Subject,
    pub file: MachineFile,
}

impl Job for ReadMachine {
    const NAME: &'static str = "read";
    type Output = Result<(Opponent, Vec<String>), ReadError>;

    fn attachment(&self) -> Option<Attachment> {
        self.file.take()
    }

    fn attach(&mut self, bytes: Vec<u8>) {
        self.file.bytes = bytes;
    }

    fn work(self, _: &Reporter<Self::Output>) -> Result<Self::Output, JobError> {
        let _span = tracing::info_span!("read machine").entered();
        Ok(Opponent::read(&self.subject, &self.file.bytes))
    }
}
