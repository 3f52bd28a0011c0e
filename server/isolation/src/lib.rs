//! The library's jobs in child processes.
//!
//! BDD and SAT code cannot always be interrupted, and can exhaust memory. So [`Isolated`] hands each job to a child
//! process of this same binary: cancelling is a kill, running out of memory is an UNKNOWN, and the caller survives both.

mod attachment;
mod cgroup;
mod child;
mod limits;
mod os;
mod profile;
mod shared_memory;
mod supervisor;
mod worker;

pub use limits::{InvalidMemorySize, Limits, MemorySize, Priority};
pub use os::{HugePageAllocator, copy_owner, is_running, uninterrupted};
pub use profile::{Phase, Profile, Recording};
pub use supervisor::{CancelOnDrop, Isolated};
pub use worker::work_if_child;
