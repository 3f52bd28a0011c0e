//! Every command as a function from a loaded specification to a [`Report`]. The command line and the language server
//! are shells over it, and the package `ctlstar` publishes its main part.
//!
//! A function's work is a [`Job`], which a [`Runner`] does: [`InProcess`] on the calling thread, or the crate
//! `isolation` in a child process. Files come in through a [`Loader`], and results go out as values.

mod certificate;
mod exceptions;
mod explain;
mod export;
mod inspect;
mod job;
mod length;
mod load;
mod log;
mod monitor;
mod numbers;
mod options;
mod report;
mod satisfy;
mod scenarios;
mod simulation;
mod subject;
mod synthesis;
mod verify;

pub use certificate::{Certificate, certify};
pub use ctlstar_budget::Cancel;
pub use ctlstar_explain::{Depth, LogCheck, Query};
pub use ctlstar_machine::{Checked, Controller, Format};
pub use ctlstar_program::Naming;
pub use ctlstar_rules::Source;
pub use ctlstar_runs::{LogFormat, LogOptions};
pub use ctlstar_simulation::{Plan, Recording};
pub use ctlstar_solver::{EngineChoice, Prefer, Shortcuts, ViaLtl};
pub use ctlstar_spec::{Analysis, Disk, Loader, Overrides, ParameterValue};
pub use exceptions::exception_edits;
pub use explain::{Explained, ExplainedReport, explain};
pub use export::{Export, ExportedFile, Size, export, origin, rules, source};
pub use inspect::{Draw, MAX_K, Stats, Translate, Translated};
pub use job::{Attachment, Error, Event, InProcess, Job, JobVisitor, News, Reporter, Runner, visit_job};
pub use length::LengthReader;
pub use load::load;
pub use log::{LogJson, verify_log};
pub use monitor::{MONITOR_NAME, MonitorCode, monitor};
pub use numbers::number_edit;
pub use options::Options;
pub use report::{LimitKind, Report, Shortfall, ShortfallReport, Verdict};
pub use satisfy::{Decided, DecidedReport, satisfy};
pub use scenarios::{
    BrokenAssumption, ScenarioFailure, ScenarioResult, Selection, TestVerdict, Tested, TestedJson, test, test_against,
};
pub use simulation::{PortSummary, PropertySummary, Simulated, Simulation, Summary, simulate};
pub use subject::{lint_code, subject};
pub use synthesis::{EmbeddedFile, Synthesis, SynthesisJson, check, still_serves, synthesise};
pub use verify::{Verified, read_machine, verify, verify_counter_strategy};
