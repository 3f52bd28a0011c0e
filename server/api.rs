//! CTL* and LTL synthesis in your own process. [`load`] a specification, and then [`check`], [`synthesise`],
//! [`explain`], [`verify`], [`test`] or [`simulate`] it, or check a recorded run with [`verify_log`].
//!
//! ```
//! use std::path::Path;
//!
//! use ctlstar::{Disk, Export, Format, InProcess, Options, Overrides, Verdict};
//!
//! let lift = ctlstar::load(Path::new("examples/lift.ctls"), &Overrides::new(), &mut Disk)?;
//! let options = Options { export: Some(Export { format: Format::C, ..Export::default() }), ..Options::default() };
//! let report = ctlstar::synthesise(&lift, &options, &InProcess::default())?;
//! assert_eq!(report.verdict(), Verdict::Realizable);
//! assert!(report.found.file.is_some_and(|file| file.text.contains("controller_step")));
//! # Ok::<(), ctlstar::Error>(())
//! ```
//!
//! - Files come in through a [`Loader`], such as [`Disk`], and nothing is written or printed.
//! - [`InProcess`] holds the time limit, the flag that cancels, and the callback for progress. A limit or a
//!   cancellation is no error: the [`Report`] then has what was found until then, and a [`Shortfall`].
//! - Limits unwind the stack, so the program must not be built with `panic = "abort"`.

pub use ctlstar_library::{
    Analysis, Cancel, Checked, Controller, Depth, Disk, EngineChoice, Error, Explained, Export, ExportedFile, Format,
    InProcess, LimitKind, Loader, LogCheck, LogFormat, LogOptions, MonitorCode, Naming, News, Options, Overrides, Plan,
    Prefer, Report, ScenarioResult, Selection, Shortfall, Simulated, Synthesis, TestVerdict, Tested, Verdict, Verified,
    check, explain, load, monitor, simulate, synthesise, test, verify, verify_log,
};
pub use ctlstar_syntax::{Language, SyntaxTree};
