//! Silly reasons for which a specification is realisable.

mod assumptions;
mod guarantees;
mod requirements;

use ctlstar_machine::Controller;
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

pub(crate) use self::assumptions::breach;
pub use self::assumptions::sabotage_warning;
pub(crate) use self::guarantees::trigger;
use crate::oracle::Oracle;
use crate::runs::Runs;
use crate::subject::{ItemIndex, Subject, WarningKind};
use crate::values::Values;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Warning {
    pub kind: WarningKind,
    /// What the warning is about: one guarantee, or one or more assumptions.
    pub items: Vec<ItemIndex>,
    /// The items that it follows from.
    pub causes: Vec<ItemIndex>,
    pub message: String,
    /// The step that the message speaks of.
    pub step: Option<Values>,
}

/// The warnings, and whether each check came to an end.
pub(crate) fn warnings(subject: &Subject, runs: &Runs, oracle: Oracle) -> Result<(Vec<Warning>, bool), InternalError> {
    let _span = tracing::info_span!("warnings").entered();
    let mut audit = Audit::new(subject, runs, oracle);
    let has_runs = audit.assumptions();
    audit.requirements();
    // Where no run keeps the assumptions, every guarantee is vacuous, and to list them would bury the cause.
    if has_runs {
        audit.guarantees()?;
    }
    Ok((audit.found, audit.complete))
}

/// The warning that the assumptions cannot be kept, at all or against this controller. It takes the effort of one question.
pub fn assumption_warning(subject: &Subject, controller: &Controller) -> Option<Warning> {
    let runs = Runs::new(controller);
    let mut audit = Audit::new(subject, &runs, Oracle::new(&Default::default()).rationed(1.0));
    audit.assumptions();
    audit.found.pop()
}

struct Audit<'a> {
    subject: &'a Subject,
    runs: &'a Runs<'a>,
    oracle: Oracle,
    found: Vec<Warning>,
    complete: bool,
}

impl<'a> Audit<'a> {
    fn new(subject: &'a Subject, runs: &'a Runs<'a>, oracle: Oracle) -> Self {
        Self { subject, runs, oracle, found: Vec::new(), complete: true }
    }

    /// Whether a check proves its point within its steps.
    fn proves(&mut self, check: impl FnOnce() -> bool) -> bool {
        let answer = self.oracle.limit(check);
        self.complete &= answer.is_some();
        answer == Some(true)
    }

    fn warn(&mut self, kind: WarningKind, items: Vec<ItemIndex>, causes: Vec<ItemIndex>, message: String) {
        self.add(Warning { kind, items, causes, message, step: None });
    }

    fn add(&mut self, warning: Warning) {
        if !warning.items.iter().all(|&item| self.subject.labels[item].allowed.contains(&warning.kind)) {
            self.found.push(warning);
        }
    }
}
