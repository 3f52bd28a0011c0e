//! The steps of an explanation, in the order of their worth, since time may run out after any of them.

use std::time::Instant;

use ctlstar_controller::{Measure, Saboteur, synthesise};
use ctlstar_machine::{Checked, Controller};
use ctlstar_solver::{InternalError, Options, Outcome};
use serde::{Deserialize, Serialize};

use crate::conflict::{Conflict, minimal_conflict};
use crate::contradiction::is_contradiction;
use crate::defeat::{Defeat, defeat};
use crate::offers::{Offer, offers};
use crate::oracle::Oracle;
use crate::play::{Opponent, count_states};
use crate::runs::Runs;
use crate::strategy::{Strategy, strategy};
use crate::subject::Subject;
use crate::takeover::{Takeover, takeovers_within};
use crate::warnings::{Warning, sabotage_warning, warnings};
use crate::ways_out::{Source, WayOut, ways_out};
use crate::wishes::{Granted, WishStatus, grant_within};
use crate::witness::{Witness, witnesses};

/// In allowances. A wish is as hard as the verdict, and a little more.
const TIME_FOR_A_WISH: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Depth {
    /// A machine, or a conflict and the environment's strategy: enough to play.
    Opponent,
    /// All that a report shows, which the environment's strategy is not part of.
    Report,
    Full,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Explanation {
    pub findings: Findings,
    /// No search for a witness, a warning or a way out was cut short.
    pub complete: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Findings {
    Realizable(Box<Success>),
    Unrealizable(Box<Refutation>),
    Unknown { reason: String },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Success {
    /// The [`Controller::view`], whose states the witnesses name.
    pub controller: Controller,
    /// `None` if the specification holds only by sabotage, which the one warning then describes.
    pub checked: Option<Checked<Controller>>,
    /// `None` if there was no time to count them.
    pub states: Option<u64>,
    /// One for each of [`Subject::wishes`].
    pub wishes: Vec<WishStatus>,
    pub(crate) witnesses: Vec<Witness>,
    pub(crate) takeovers: Vec<Takeover>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refutation {
    pub conflict: Conflict,
    /// Whether no behaviour of the environment would mend it, if that is known.
    pub(crate) contradiction: Option<bool>,
    /// It wins against the conflict, and so against the whole specification.
    pub(crate) strategy: Option<Strategy>,
    pub(crate) play: Option<Defeat>,
    pub(crate) offers: Vec<Offer>,
    /// The best first.
    pub ways_out: Vec<WayOut>,
}

impl Explanation {
    /// Why there is no controller, if the specification holds only by sabotage.
    pub fn sabotage(&self) -> Option<&Warning> {
        let Findings::Realizable(success) = &self.findings else { return None };
        success.warnings.first().filter(|_| success.checked.is_none())
    }

    /// What a user can play with.
    pub fn opponent(&self) -> Option<Opponent> {
        match &self.findings {
            Findings::Realizable(success) => success.checked.as_ref().map(|_| Opponent::Machine {
                controller: success.controller.clone(),
                numbers: None,
                takeovers: success.takeovers.clone(),
            }),
            Findings::Unrealizable(found) => Some(Opponent::Environment {
                strategy: found.strategy.clone()?,
                conflict: found.conflict.items.clone(),
            }),
            Findings::Unknown { .. } => None,
        }
    }
}

/// What [`explain`] needs of its caller.
#[derive(Clone, Copy)]
pub struct Hooks<'a> {
    pub source: &'a dyn Source,
    pub progress: &'a dyn Fn(String),
    /// Gets each explanation that may stand if the caller's budget runs out.
    pub interim: &'a dyn Fn(&Explanation),
}

/// Decides and explains.
pub fn explain(subject: &Subject, options: &Options, depth: Depth, hooks: Hooks) -> Result<Explanation, InternalError> {
    let started = Instant::now();
    let options = Options { machine: true, polish: true, counter_strategy: false, ..*options };
    let progress = |news: ctlstar_solver::Progress| (hooks.progress)(news.to_string());
    let outcome = synthesise(&subject.specification, &options, Measure::Gates, &progress)?;
    let inquiry = Inquiry { subject, options, oracle: Oracle::new(&options, started.elapsed()), depth, hooks };
    match outcome {
        Outcome::Won(Ok(controller)) => inquiry.success(controller),
        Outcome::Won(Err(Saboteur(controller))) => {
            let found = Success {
                warnings: vec![sabotage_warning(subject, &controller)],
                controller,
                checked: None,
                states: None,
                wishes: vec![WishStatus::Open; subject.wishes.len()],
                witnesses: Vec::new(),
                takeovers: Vec::new(),
            };
            Ok(Explanation { findings: Findings::Realizable(Box::new(found)), complete: true })
        }
        Outcome::Lost(_) => inquiry.refutation(),
        Outcome::GaveUp(reason) => Ok(Explanation { findings: Findings::Unknown { reason }, complete: false }),
    }
}

struct Inquiry<'a> {
    subject: &'a Subject,
    options: Options,
    oracle: Oracle,
    depth: Depth,
    hooks: Hooks<'a>,
}

impl Inquiry<'_> {
    fn announce(&self, findings: Findings, next: String) {
        (self.hooks.interim)(&Explanation { findings, complete: false });
        (self.hooks.progress)(next);
    }

    fn success(&self, controller: Checked<Controller>) -> Result<Explanation, InternalError> {
        let Self { subject, oracle, .. } = *self;
        let bare = |Granted { controller, wishes }| {
            let (checked, controller) = (Some(controller.clone()), controller.view());
            let states = controller.listed().map(|machine| machine.states.len() as u64);
            let (witnesses, takeovers, warnings) = Default::default();
            Success { controller, checked, states, wishes, witnesses, takeovers, warnings }
        };
        let announce = |found: &Success, next: &str| {
            self.announce(Findings::Realizable(Box::new(found.clone())), format!("realisable; {next}"));
        };
        let on_wish = |granted: &Granted| announce(&bare(granted.clone()), "trying the wishes");
        let oracles = [oracle.extended(TIME_FOR_A_WISH), oracle];
        let granted = grant_within(subject, controller, &self.options, Measure::Gates, oracles, &on_wish)?;
        let (controller, mut found) = (granted.controller.clone(), bare(granted));
        let (mut complete, mut has_strategies) = (false, true);
        if subject.specification.items.iter().any(|item| item.formula.has_coalition()) {
            announce(&found, "looking for the coalitions' strategies");
            (found.takeovers, has_strategies) = takeovers_within(subject, &controller, oracle)?;
        }
        if self.depth != Depth::Opponent {
            announce(&found, "looking for witnesses");
            found.states = oracle.limit(|| count_states(&found.controller)).flatten();
            let runs = Runs::of_view(&found.controller, &controller);
            (found.witnesses, complete) = witnesses(subject, &runs, oracle);
            found.witnesses.extend(found.takeovers.iter().map(|takeover| takeover.witness.clone()));
            announce(&found, "looking for vacuity");
            let (warnings, is_audited) = warnings(subject, &runs, oracle)?;
            (found.warnings, complete) = (warnings, complete && has_strategies && is_audited);
        }
        Ok(Explanation { findings: Findings::Realizable(Box::new(found)), complete })
    }

    fn refutation(&self) -> Result<Explanation, InternalError> {
        let Self { subject, oracle, .. } = *self;
        let bare = |conflict| Refutation {
            conflict,
            contradiction: None,
            strategy: None,
            play: None,
            offers: Vec::new(),
            ways_out: Vec::new(),
        };
        let announce = |found: &Refutation, next: &str| {
            let line = format!("unrealisable, by a conflict of {}; {next}", found.conflict.items.len());
            self.announce(Findings::Unrealizable(Box::new(found.clone())), line);
        };
        let mut on_smaller = |conflict: &Conflict| announce(&bare(conflict.clone()), "looking for a smaller one");
        on_smaller(&Conflict { items: subject.guarantees(), minimal: false });
        let mut found = bare(minimal_conflict(subject, oracle, &mut on_smaller)?);
        let conflict = found.conflict.items.clone();

        if self.depth != Depth::Report {
            announce(&found, "looking for the environment's strategy");
            found.strategy = strategy(subject, &conflict, oracle, self.depth == Depth::Opponent)?;
        }
        let mut complete = false;
        if self.depth != Depth::Opponent {
            found.contradiction = is_contradiction(subject, &conflict, oracle)?;
            found.offers = offers(subject, &conflict, oracle)?;
            announce(&found, "looking for the environment's winning play");
            found.play = defeat(subject, &conflict, oracle)?;
            announce(&found, "looking for a way out");
            let ways = ways_out(subject, &conflict, found.play.as_ref(), self.hooks.source, oracle, &mut |ways| {
                announce(&Refutation { ways_out: ways.to_vec(), ..found.clone() }, "looking for another way out");
            })?;
            (found.ways_out, complete) = (ways.found, ways.complete);
        }
        Ok(Explanation { findings: Findings::Unrealizable(Box::new(found)), complete })
    }
}
