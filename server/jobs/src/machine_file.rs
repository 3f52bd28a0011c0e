//! The jobs that read another tool's machine. A small circuit may have more states than fit in memory.

use ctlstar_explain::{Subject, Verification};
use ctlstar_logic::Problem;
use ctlstar_machine::{Imported, ReadError};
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
    pub problem: Problem,
    pub file: MachineFile,
}

impl Job for ReadMachine {
    const NAME: &'static str = "read";
    type Output = Result<Imported, ReadError>;

    fn work(self, _: &Reporter<Self::Output>) -> Result<Self::Output, JobError> {
        let _span = tracing::info_span!("read machine").entered();
        Ok(Imported::read(&self.file.into_bytes(), &self.problem))
    }
}
