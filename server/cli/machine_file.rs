//! A machine file that is named on the command line.

use std::path::Path;

use ctlstar_jobs::MachineFile;
use ctlstar_machine::ReadError;

use crate::files;
use crate::status::Failure;

const MOST_BYTES: usize = 1 << 30;

/// Only the child process reads it, under the limits.
pub fn read(path: &Path) -> Result<MachineFile, Failure> {
    files::Stream::open(path, MOST_BYTES).map(MachineFile::new)
}

pub fn failure(path: &Path, error: &ReadError) -> Failure {
    Failure::Input(format!("{}: {error}", files::name(path)))
}
