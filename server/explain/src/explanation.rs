//! The steps of an explanation, in the order of their worth, since the caller's time may run out after any of them.

use ctlstar_budget::steps_taken;
use ctlstar_controller::{Measure, Saboteur, synthesise};
use ctlstar_logic::Specification;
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
use crate::takeover::{EFFORT_FOR_STRATEGIES, Takeover, takeovers_within};
use crate::warnings::{Warning, sabotage_warning, warnings};
use crate::ways_out::{Source, WayOut, ways_out};
use crate::wishes::{Granted, WishStatus, grant_wishes};
use crate::witness::{Witness, witnesses};

/// Finding the conflict shows how hard a file is: a later question may take one in so many of its steps.
const CONFLICT_STEPS_PER_QUESTION_STEP: u64 = 8;

/// The effort, from when there is a controller, by which each search must be done. What one leaves unused goes to the
/// next, so together they add a few seconds to the synthesis, however large the plant is.
const STRATEGIES_UNTIL: f64 = EFFORT_FOR_STRATEGIES;
const WITNESSES_UNTIL: f64 = 2.75;
const WARNINGS_UNTIL: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Depth {
    /// A machine, or a conflict and the environment's strategy: enough to play.
    Opponent,
    /// All that a report shows, which the environment's strategy is not part of.
    Report,
    Full,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Explanation {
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
    /// `None` if they are too hard to count.
    pub states: Option<u64>,
    /// One for each of [`Subject::wishes`].
    pub wishes: Vec<WishStatus>,
    pub(crate) witnesses: Vec<Witness>,
    pub(crate) takeovers: Vec<Takeover>,
    pub warnings: Vec<Warning>,
    /// No search for a witness, a strategy or a warning was cut short.
    pub complete: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
    /// The search for those was not cut short.
    pub complete: bool,
}

impl Explanation {
    pub fn is_complete(&self) -> bool {
        match self {
            Self::Realizable(found) => found.complete,
            Self::Unrealizable(found) => found.complete,
            Self::Unknown { .. } => false,
        }
    }

    /// Why there is no controller, if the specification holds only by sabotage.
    pub fn sabotage(&self) -> Option<&Warning> {
        let Explanation::Realizable(success) = self else { return None };
        success.warnings.first().filter(|_| success.checked.is_none())
    }

    /// What a user can play with.
    pub fn opponent(&self) -> Option<Opponent> {
        match self {
            Explanation::Realizable(success) => success.checked.as_ref().map(|_| Opponent::Machine {
                controller: success.controller.clone(),
                numbers: None,
                takeovers: success.takeovers.clone(),
            }),
            Explanation::Unrealizable(found) => Some(Opponent::Environment {
                strategy: found.strategy.clone()?,
                conflict: found.conflict.items.clone(),
            }),
            Explanation::Unknown { .. } => None,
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

/// Decides and explains. `written` is the subject's specification with its properties whole, as synthesis takes it.
pub fn explain(
    subject: &Subject,
    written: &Specification,
    options: &Options,
    depth: Depth,
    hooks: Hooks,
) -> Result<Explanation, InternalError> {
    let options = Options { machine: true, polish: true, counter_strategy: false, ..*options };
    let progress = |news: ctlstar_solver::Progress| (hooks.progress)(news.to_string());
    Ok(match synthesise(written, &options, Measure::Gates, &progress)? {
        Outcome::Won(Ok(controller)) => {
            Explanation::Realizable(Box::new(success(subject, controller, &options, depth, hooks)?))
        }
        Outcome::Won(Err(Saboteur(controller))) => {
            let warnings = vec![sabotage_warning(subject, &controller)];
            let bare = Success::bare(controller, vec![WishStatus::Open; subject.wishes.len()]);
            Explanation::Realizable(Box::new(Success { warnings, states: None, complete: true, ..bare }))
        }
        Outcome::Lost(_) => {
            Explanation::Unrealizable(Box::new(refutation(subject, Oracle::new(&options), depth, hooks)?))
        }
        Outcome::GaveUp(reason) => Explanation::Unknown { reason },
    })
}

impl Success {
    fn bare(controller: Controller, wishes: Vec<WishStatus>) -> Self {
        let states = controller.listed().map(|machine| machine.states.len() as u64);
        let (checked, witnesses, takeovers, warnings, complete) = Default::default();
        Self { controller, checked, states, wishes, witnesses, takeovers, warnings, complete }
    }
}

fn success(
    subject: &Subject,
    controller: Checked<Controller>,
    options: &Options,
    depth: Depth,
    hooks: Hooks,
) -> Result<Success, InternalError> {
    let bare = |Granted { controller, wishes }| Success {
        checked: Some(controller.clone()),
        ..Success::bare(controller.view(), wishes)
    };
    let announce = |found: &Success, next: &str| {
        (hooks.interim)(&Explanation::Realizable(Box::new(found.clone())));
        (hooks.progress)(format!("realisable; {next}"));
    };
    let on_wish = |granted: &Granted| announce(&bare(granted.clone()), "trying the wishes");
    let granted = grant_wishes(subject, controller, options, Measure::Gates, &on_wish)?;
    let (controller, mut found, oracle) = (granted.controller.clone(), bare(granted), Oracle::new(options));
    let [for_strategies, for_witnesses, for_warnings] =
        [STRATEGIES_UNTIL, WITNESSES_UNTIL, WARNINGS_UNTIL].map(|until| oracle.rationed(until));
    let mut has_strategies = true;
    if subject.specification.items.iter().any(|item| item.formula.has_coalition()) {
        announce(&found, "looking for the coalitions' strategies");
        (found.takeovers, has_strategies) = takeovers_within(subject, &controller, for_strategies)?;
    }
    if depth == Depth::Opponent {
        return Ok(found);
    }
    announce(&found, "looking for witnesses");
    found.states = count_states(&found.controller);
    let runs = Runs::of_view(&found.controller, &controller);
    let (witnesses, has_witnesses) = witnesses(subject, &runs, for_witnesses);
    found.witnesses = witnesses.into_iter().chain(found.takeovers.iter().map(|own| own.witness.clone())).collect();
    announce(&found, "looking for vacuity");
    let (warnings, has_warnings) = warnings(subject, &runs, for_warnings)?;
    Ok(Success { warnings, complete: has_strategies && has_witnesses && has_warnings, ..found })
}

fn refutation(subject: &Subject, oracle: Oracle, depth: Depth, hooks: Hooks) -> Result<Refutation, InternalError> {
    let bare = |conflict| Refutation { conflict, ..Refutation::default() };
    let announce = |found: &Refutation, next: &str| {
        (hooks.interim)(&Explanation::Unrealizable(Box::new(found.clone())));
        (hooks.progress)(format!("unrealisable, by a conflict of {}; {next}", found.conflict.items.len()));
    };
    let mut on_smaller = |conflict: &Conflict| announce(&bare(conflict.clone()), "looking for a smaller one");
    on_smaller(&Conflict { items: subject.guarantees(), minimal: false });
    let before = steps_taken();
    let mut found = bare(minimal_conflict(subject, oracle, &mut on_smaller)?);
    let (conflict, oracle) =
        (found.conflict.items.clone(), oracle.at_least((steps_taken() - before) / CONFLICT_STEPS_PER_QUESTION_STEP));
    if depth != Depth::Report {
        announce(&found, "looking for the environment's strategy");
        found.strategy = strategy(subject, &conflict, oracle, depth == Depth::Opponent)?;
    }
    if depth == Depth::Opponent {
        return Ok(found);
    }
    found.contradiction = is_contradiction(subject, &conflict, oracle)?;
    found.offers = offers(subject, &conflict, oracle)?;
    announce(&found, "looking for the environment's winning play");
    found.play = defeat(subject, &conflict, oracle)?;
    announce(&found, "looking for a way out");
    let (ways_out, complete) = ways_out(subject, &conflict, found.play.as_ref(), hooks.source, oracle, &mut |ways| {
        announce(&Refutation { ways_out: ways.to_vec(), ..found.clone() }, "looking for another way out");
    })?;
    Ok(Refutation { ways_out, complete, ..found })
}
