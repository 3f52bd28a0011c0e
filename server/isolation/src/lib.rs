//! The library's jobs in child processes.
//!
//! BDD and SAT code cannot always be interrupted, and can exhaust memory. So [`Isolated`] hands each job to a child
//! process of this same binary: cancelling is a kill, running out of memory is an UNKNOWN, and the caller survives both.
//! In WebAssembly, the child is another instance of the module, in a worker of its own.

#[cfg(not(target_os = "wasi"))]
mod attachment;
#[cfg(not(target_os = "wasi"))]
mod cgroup;
#[cfg(not(target_os = "wasi"))]
mod child;
mod limits;
#[cfg_attr(target_os = "wasi", path = "wasi/os.rs")]
mod os;
#[cfg_attr(target_os = "wasi", expect(dead_code, reason = "only the command line records a child's phases"))]
mod profile;
mod runner;
#[cfg(not(target_os = "wasi"))]
mod shared_memory;
#[cfg_attr(target_os = "wasi", path = "wasi/supervisor.rs")]
mod supervisor;
mod worker;

pub use limits::{InvalidMemorySize, Limits, MemorySize, Priority};
pub use os::{HugePageAllocator, is_running};
#[cfg(not(target_os = "wasi"))]
pub use os::{copy_owner, uninterrupted};
pub use profile::{Phase, Profile, Recording};
pub use runner::{CancelOnDrop, Isolated};
#[cfg(target_os = "wasi")]
pub use supervisor::{JobNews, hear_of_job, replayed};
pub use worker::work_if_child;
