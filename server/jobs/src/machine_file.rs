//! The jobs that read another tool's machine. That may take more time or memory than the caller has.

use ctlstar_explain::{Opponent, Subject, Verification};
use ctlstar_machine::ReadError;
use serde::{Deserialize, Serialize};

use crate::{Job, JobError, Reporter};

/// The bytes of a file, each as the character with its number, which JSON carries faster than a list.
#[derive(Serialize, Deserialize)]
pub struct MachineFile(String);

impl MachineFile {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self(if bytes.is_ascii() {
            String::from_utf8_lossy(&bytes).into()
        } else {
            bytes.into_iter().map(char::from).collect()
        })
    }

    fn into_bytes(self) -> Vec<u8> {
        if self.0.is_ascii() { self.0.into_bytes() } else { self.0.chars().map(|character| character as u8).collect() }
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

    fn work(self, _: &Reporter<Self::Output>) -> Result<Self::Output, JobError> {
        let _span = tracing::info_span!("verify").entered();
        Ok(ctlstar_explain::verify(&self.subject, &self.file.into_bytes()))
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

    fn work(self, _: &Reporter<Self::Output>) -> Result<Self::Output, JobError> {
        let _span = tracing::info_span!("read machine").entered();
        Ok(Opponent::read(&self.subject, &self.file.into_bytes()))
    }
}
