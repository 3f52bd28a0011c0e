//! `PREFER`: each wish is kept if it is realisable with the guarantees and the wishes kept before it.

use std::time::Duration;

use ctlstar_machine::Controller;
use ctlstar_solver::{InternalError, Options, with_further_effort};
use serde::{Deserialize, Serialize};

use crate::conflict::smaller_conflict;
use crate::oracle::{Answer, Oracle};
use crate::runs::Runs;
use crate::subject::{ItemIndex, Subject, without};

/// In allowances, for all dropped wishes together.
const TIME_FOR_CONFLICTS: f64 = 2.0;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum WishStatus {
    /// The controller has been model checked against it.
    Kept,
    /// It is proved unrealisable with these guarantees and kept wishes. The wishes are numbered after the items.
    Dropped { conflicts_with: Vec<ItemIndex> },
    /// A limit was in the way.
    Open,
}

/// A controller for the guarantees and the kept wishes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Granted {
    pub controller: Controller,
    /// One for each of [`Subject::wishes`].
    pub wishes: Vec<WishStatus>,
}

impl Granted {
    pub fn all_open(subject: &Subject, controller: Controller) -> Self {
        Self { controller, wishes: vec![WishStatus::Open; subject.wishes.len()] }
    }
}

/// Improves a controller for the guarantees, one wish at a time, for as long as that takes. Each new one is solved with
/// `options`. `interim` gets each result that may stand if the caller's budget runs out.
pub fn grant_wishes(
    subject: &Subject,
    controller: Controller,
    options: &Options,
    interim: &dyn Fn(&Granted),
) -> Result<Granted, InternalError> {
    let oracle = Oracle::new(options, Duration::ZERO);
    grant_within(subject, controller, options, [oracle.unlimited(), oracle], interim)
}

/// The first oracle decides the wishes, and the second narrows down the conflicts.
pub(crate) fn grant_within(
    subject: &Subject,
    controller: Controller,
    options: &Options,
    [deciding, narrowing]: [Oracle; 2],
    interim: &dyn Fn(&Granted),
) -> Result<Granted, InternalError> {
    let (whole, first) = (subject.with_wishes(), subject.labels.len());
    let mut kept = subject.guarantees();
    let mut granted = Granted::all_open(subject, controller);
    for wish in 0..subject.wishes.len() {
        interim(&granted);
        let wanted = [kept.as_slice(), &[first + wish]].concat();
        let is_met = || Runs::new(&granted.controller).satisfy(&whole.problem(&[first + wish]));
        // A list of states and its circuit may differ, so only a controller with one form can be asked.
        let has_one_form = !matches!(granted.controller, Controller::Both(..));
        if !has_one_form || narrowing.limit(is_met) != Some(true) {
            match deciding
                .ask_with(&whole.problem(&wanted), Options { machine: true, effort: Duration::ZERO, ..*options })?
            {
                Answer::Realizable(controller) => granted.controller = controller.expect("the options ask for one"),
                Answer::Unrealizable => {
                    granted.wishes[wish] = WishStatus::Dropped { conflicts_with: kept.clone() };
                    continue;
                }
                Answer::OutOfTime | Answer::GaveUp => continue,
            }
        }
        (granted.wishes[wish], kept) = (WishStatus::Kept, wanted);
    }
    let narrowing = narrowing.rationed(TIME_FOR_CONFLICTS);
    for wish in 0..subject.wishes.len() {
        let WishStatus::Dropped { conflicts_with } = &granted.wishes[wish] else { continue };
        interim(&granted);
        let conflict = smaller_conflict(&whole, [conflicts_with.as_slice(), &[first + wish]].concat(), narrowing)?;
        granted.wishes[wish] = WishStatus::Dropped { conflicts_with: without(&conflict, first + wish) };
    }
    if options.polish && !options.effort.is_zero() {
        interim(&granted);
        granted.controller = with_further_effort(granted.controller, &whole.problem(&kept), options.effort, &|_| {})?;
    }
    Ok(granted)
}
