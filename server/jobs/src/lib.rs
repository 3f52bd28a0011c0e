//! Solving in child processes, and the reports that the command line prints and the server returns.
//!
//! BDD and SAT code cannot always be interrupted, and can exhaust memory. So [`run`] hands a [`Job`] to a child
//! process of this same binary: cancelling is a kill, running out of memory is an UNKNOWN, and the caller survives both.

mod child;
mod job;
mod limits;
mod os;
mod supervisor;
mod worker;

pub use job::{Job, JobError, Reporter};
pub use limits::{InvalidMemorySize, Limits, MemorySize, Priority, Stop};
pub use os::{is_running, uninterrupted};
pub use supervisor::{CancelOnDrop, Ending, run};
pub use worker::{serve, work_if_child};
