//! The steps of an explanation, in the order of their worth, since time may run out after any of them.

use std::time::Instant;

use ctlstar_machine::Machine;
use ctlstar_solver::{CounterStrategy, InternalError, Options, Outcome};
use serde::{Deserialize, Serialize};

use crate::conflict::{Conflict, minimal_conflict};
use crate::offers::{Offer, offers};
use crate::oracle::Oracle;
use crate::play::Opponent;
use crate::subject::Subject;
use crate::trace::Trace;
use crate::warnings::{Warning, warnings};
use crate::ways_out::{WayOut, ways_out};
use crate::witness::{Witness, witnesses};

/// A strategy is harder to get than a verdict.
const PATIENCE_FOR_STRATEGY: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Depth {
    /// A machine, or a conflict and the environment's strategy: enough to play.
    Opponent,
    Full,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Explanation {
    pub findings: Findings,
    /// No check for a warning or a way out was cut short.
    pub complete: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Findings {
    Realizable(Success),
    Unrealizable(Refutation),
    Unknown { reason: String },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Success {
    pub machine: Machine,
    pub(crate) witnesses: Vec<Witness>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refutation {
    pub conflict: Conflict,
    /// It wins against the conflict, and so against the whole specification.
    pub(crate) strategy: Option<CounterStrategy>,
    pub(crate) play: Option<Trace>,
    pub(crate) offers: Vec<Offer>,
    pub ways_out: Vec<WayOut>,
}

impl Explanation {
    /// What a user can play with.
    pub fn opponent(&self) -> Option<Opponent> {
        match &self.findings {
            Findings::Realizable(success) => Some(Opponent::machine(success.machine.clone())),
            Findings::Unrealizable(Refutation { conflict, strategy, .. }) => {
                Some(Opponent::Environment { strategy: strategy.clone()?, conflict: conflict.items.clone() })
            }
            Findings::Unknown { .. } => None,
        }
    }
}

/// Decides and explains. `interim` gets each explanation that may stand if the caller's budget runs out.
pub fn explain(
    subject: &Subject,
    options: &Options,
    depth: Depth,
    progress: &dyn Fn(String),
    interim: &dyn Fn(&Explanation),
) -> Result<Explanation, InternalError> {
    let started = Instant::now();
    let with_machine = Options { machine: true, polish: true, counter_strategy: false, ..*options };
    let outcome =
        ctlstar_solver::solve(&subject.specification.problem(), &with_machine, &|step| progress(step.to_string()))?;
    let run = Run { subject, oracle: Oracle::new(options, started.elapsed()), depth, progress, interim };
    match outcome {
        Outcome::Realizable { controller } => {
            run.success(controller.expect("the options ask for a machine").machine(usize::MAX).unwrap().into_owned())
        }
        Outcome::Unrealizable { .. } => run.refutation(),
        Outcome::Unknown { reason } => Ok(Explanation { findings: Findings::Unknown { reason }, complete: false }),
    }
}

struct Run<'a> {
    subject: &'a Subject,
    oracle: Oracle,
    depth: Depth,
    progress: &'a dyn Fn(String),
    interim: &'a dyn Fn(&Explanation),
}

impl Run<'_> {
    fn announce(&self, findings: Findings, next: String) {
        (self.interim)(&Explanation { findings, complete: false });
        (self.progress)(next);
    }

    fn success(&self, machine: Machine) -> Result<Explanation, InternalError> {
        let mut found = Success { machine, witnesses: Vec::new(), warnings: Vec::new() };
        let mut complete = false;
        if self.depth == Depth::Full {
            self.announce(Findings::Realizable(found.clone()), "realisable; looking for witnesses".into());
            found.witnesses = witnesses(self.subject, &found.machine);
            self.announce(Findings::Realizable(found.clone()), "realisable; looking for vacuity".into());
            (found.warnings, complete) = warnings(self.subject, &found.machine, self.oracle)?;
        }
        Ok(Explanation { findings: Findings::Realizable(found), complete })
    }

    fn refutation(&self) -> Result<Explanation, InternalError> {
        let Self { subject, oracle, .. } = *self;
        let bare =
            |conflict| Refutation { conflict, strategy: None, play: None, offers: Vec::new(), ways_out: Vec::new() };
        let announce = |found: &Refutation, next: &str| {
            let size = found.conflict.items.len();
            self.announce(
                Findings::Unrealizable(found.clone()),
                format!("unrealisable, by a conflict of {size}; {next}"),
            );
        };
        let mut on_smaller = |conflict: &Conflict| announce(&bare(conflict.clone()), "looking for a smaller one");
        on_smaller(&Conflict { items: subject.guarantees(), minimal: false });
        let mut found = bare(minimal_conflict(subject, oracle, &mut on_smaller)?);
        let conflict = found.conflict.items.clone();

        announce(&found, "looking for the environment's strategy");
        let mut patient = oracle;
        patient.patience =
            if self.depth == Depth::Full { PATIENCE_FOR_STRATEGY * oracle.patience } else { std::time::Duration::MAX };
        found.strategy = patient.counter_strategy(&subject.problem(&conflict))?;
        let mut complete = false;
        if self.depth == Depth::Full {
            found.play = crate::defeat::defeat(subject, &conflict, found.strategy.as_ref(), oracle)?;
            found.offers = offers(subject, &conflict, oracle)?;
            announce(&found, "looking for a way out");
            complete = ways_out(subject, &conflict, oracle, &mut |way_out| {
                found.ways_out.push(way_out);
                announce(&found, "looking for another way out");
            })?;
        }
        Ok(Explanation { findings: Findings::Unrealizable(found), complete })
    }
}
