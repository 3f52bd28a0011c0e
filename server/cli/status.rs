//! How a command ends: its exit status, or the failure that stopped it.

use std::process::ExitCode;

use ctlstar_library::Error;

use crate::terminal;

/// In order of severity: a command over several files ends with the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Realisable, or nothing to report.
    Fine,
    /// Unrealisable, a warning, a difference or a violation.
    Negative,
    Unknown,
    BadInput,
    InternalError,
    /// Nobody reads standard output any more. A shell gives the same status to a process that SIGPIPE has ended.
    ClosedPipe,
}

impl From<bool> for Status {
    fn from(holds: bool) -> Self {
        if holds { Status::Fine } else { Status::Negative }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        ExitCode::from(match status {
            Status::Fine => 0,
            Status::Negative => 1,
            Status::BadInput => 2,
            Status::Unknown => 3,
            Status::InternalError => 4,
            Status::ClosedPipe => 141,
        })
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Bad usage, or a file that cannot be read or written.
    #[error("{0}")]
    Input(String),
    /// The errors have been printed already, each at its place.
    #[error("the file has errors")]
    Diagnosed,
    #[error("{0}")]
    Limit(String),
    #[error(transparent)]
    Library(#[from] Error),
    #[error("nobody reads the output any more")]
    ClosedPipe,
}

impl Failure {
    pub fn input(message: impl ToString) -> Self {
        Failure::Input(message.to_string())
    }

    /// Tells the user, where there is something left to tell.
    pub fn report(&self) -> Status {
        let status = match self {
            Failure::Diagnosed => return Status::BadInput,
            Failure::ClosedPipe => return Status::ClosedPipe,
            Failure::Library(Error::Internal(cause)) => {
                terminal::error(format_args!("internal error, so there is no verdict: {cause}"));
                terminal::remark("this is a bug in ctlstar; please report it with the specification");
                return Status::InternalError;
            }
            Failure::Library(Error::Start(_)) => Status::InternalError,
            Failure::Input(_) | Failure::Library(Error::Input(_) | Error::Machine(_) | Error::Log(_)) => {
                Status::BadInput
            }
            Failure::Limit(_) | Failure::Library(Error::Limit(_)) => Status::Unknown,
        };
        terminal::error(self);
        status
    }
}

/// Runs `command` on every file or formula, whatever becomes of the others.
pub fn for_each<F>(files: &[F], mut command: impl FnMut(&F) -> Result<Status, Failure>) -> Status {
    let mut worst = Status::Fine;
    for file in files {
        worst = worst.max(command(file).unwrap_or_else(|failure| failure.report()));
        if worst == Status::ClosedPipe {
            break;
        }
    }
    worst
}
