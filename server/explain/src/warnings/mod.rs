//! Silly reasons for which a specification is realisable.

mod assumptions;
mod guarantees;

use ctlstar_machine::Machine;
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use crate::oracle::Oracle;
use crate::subject::{ItemIndex, Subject};

/// In hard questions.
const TIME_FOR_WARNINGS: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum WarningKind {
    ContradictoryAssumptions,
    BrokenAssumptions,
    Vacuous,
    Redundant,
}

impl WarningKind {
    pub const ALL: [Self; 4] =
        [Self::ContradictoryAssumptions, Self::BrokenAssumptions, Self::Vacuous, Self::Redundant];

    pub fn code(self) -> &'static str {
        match self {
            Self::ContradictoryAssumptions => "contradictory-assumptions",
            Self::BrokenAssumptions => "broken-assumptions",
            Self::Vacuous => "vacuous",
            Self::Redundant => "redundant",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Warning {
    pub kind: WarningKind,
    /// What the warning is about: one guarantee, or one or more assumptions.
    pub items: Vec<ItemIndex>,
    /// The items that it follows from.
    pub causes: Vec<ItemIndex>,
    pub message: String,
}

/// The warnings, and whether each check came to an end.
pub(crate) fn warnings(
    subject: &Subject,
    machine: &Machine,
    oracle: Oracle,
) -> Result<(Vec<Warning>, bool), InternalError> {
    let mut audit =
        Audit { subject, machine, oracle: oracle.rationed(TIME_FOR_WARNINGS), found: Vec::new(), complete: true };
    // Where no run keeps the assumptions, every guarantee is vacuous, and to list them would bury the cause.
    if audit.assumptions() {
        audit.guarantees()?;
    }
    Ok((audit.found, audit.complete))
}

/// The warning that the assumptions cannot be kept, at all or against this machine. It takes about a second at most.
pub fn assumption_warning(subject: &Subject, machine: &Machine) -> Option<Warning> {
    let oracle = Oracle::new(&Default::default(), Default::default()).rationed(1);
    let mut audit = Audit { subject, machine, oracle, found: Vec::new(), complete: true };
    audit.assumptions();
    audit.found.pop()
}

struct Audit<'a> {
    subject: &'a Subject,
    machine: &'a Machine,
    oracle: Oracle,
    found: Vec<Warning>,
    complete: bool,
}

impl Audit<'_> {
    /// Whether a check proves its point in time.
    fn proves(&mut self, check: impl FnOnce() -> bool) -> bool {
        let answer = self.oracle.limit(check);
        self.complete &= answer.is_some();
        answer == Some(true)
    }

    fn warn(&mut self, kind: WarningKind, items: Vec<ItemIndex>, causes: Vec<ItemIndex>, message: String) {
        if !items.iter().all(|&item| self.subject.labels[item].allowed.contains(&kind)) {
            self.found.push(Warning { kind, items, causes, message });
        }
    }
}
