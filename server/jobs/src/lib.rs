//! Solving in child processes, and the reports that the command line prints and the server returns.
//!
//! BDD and SAT code cannot always be interrupted, and can exhaust memory. So [`run`] hands a [`Job`] to a child
//! process of this same binary: cancelling is a kill, running out of memory is an UNKNOWN, and the caller survives both.

mod attachment;
mod audit;
mod certificate;
mod cgroup;
mod child;
mod explain;
mod export;
mod inspect;
mod job;
mod limits;
mod machine_file;
mod numbers;
mod os;
mod profile;
mod satisfy;
mod shared_memory;
mod solution;
mod solve;
mod supervisor;
mod takeovers;
mod worker;

pub use audit::AuditAssumptions;
pub use certificate::{Certificate, Certify, VerifyCounterStrategy};
pub use explain::{Explained, ExplainedReport, explain, lint_code, subject};
pub use export::{Delivered, Delivery, Export, ExportedFile, Size};
pub use inspect::{Draw, MAX_K, Stats, Translate, Translated};
pub use job::{Job, JobError, Reporter};
pub use limits::{InvalidMemorySize, LimitKind, Limits, MemorySize, Priority, Stop};
pub use machine_file::{MachineFile, ReadMachine, Verify};
pub use numbers::number_edit;
pub use os::{HugePageAllocator, copy_owner, is_running, uninterrupted};
pub use profile::{Phase, Profile, Recording};
pub use satisfy::{Decided, DecidedReport, decide};
pub use solution::{EmbeddedFile, Shortfall, ShortfallReport, Solution, SynthesisReport, Verdict, VerdictReport};
pub use solve::{Goal, solve};
pub use supervisor::{CancelOnDrop, Ending, News, run, run_with_notices};
pub use takeovers::Takeovers;
pub use worker::work_if_child;
