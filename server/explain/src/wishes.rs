//! `PREFER`: each wish is kept if it is realisable with the guarantees and the wishes kept before it.

use ctlstar_controller::{Measure, synthesise};
use ctlstar_logic::Specification;
use ctlstar_machine::{Checked, Controller};
use ctlstar_solver::{InternalError, Options, Outcome};
use serde::{Deserialize, Serialize};

use crate::conflict::smaller_conflict;
use crate::oracle::Oracle;
use crate::runs::Runs;
use crate::subject::{ItemIndex, Subject, without};

/// For all dropped wishes together.
const EFFORT_FOR_CONFLICTS: f64 = 2.0;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum WishStatus {
    /// The controller has been model checked against it.
    Kept,
    /// No controller keeps it with these guarantees and kept wishes. The wishes are numbered after the items.
    Dropped { conflicts_with: Vec<ItemIndex> },
    /// A limit was in the way.
    Open,
}

/// A controller for the guarantees and the kept wishes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Granted {
    pub controller: Checked<Controller>,
    /// One for each of [`Subject::wishes`].
    pub wishes: Vec<WishStatus>,
}

impl Granted {
    pub fn all_open(subject: &Subject, controller: Checked<Controller>) -> Self {
        Self { controller, wishes: vec![WishStatus::Open; subject.wishes.len()] }
    }
}

impl Subject {
    /// The specification in which each kept wish is a guarantee.
    pub fn with_kept(&self, wishes: &[WishStatus]) -> Specification {
        let kept = self.wishes.iter().zip(wishes).filter(|(_, status)| **status == WishStatus::Kept);
        let mut specification = self.specification.clone();
        specification.items.extend(kept.map(|(wish, _)| wish.item.clone()));
        specification
    }
}

/// Improves a controller for the guarantees, one wish at a time, for as long as that takes. Each new one is solved with
/// `options`. `interim` gets each result that may stand if the caller's budget runs out.
pub fn grant_wishes(
    subject: &Subject,
    controller: Checked<Controller>,
    options: &Options,
    measure: Measure,
    interim: &dyn Fn(&Granted),
) -> Result<Granted, InternalError> {
    let oracle = Oracle::new(options);
    let (whole, first) = (subject.with_wishes(), subject.labels.len());
    let mut kept = subject.guarantees();
    let mut granted = Granted::all_open(subject, controller);
    for wish in 0..subject.wishes.len() {
        interim(&granted);
        let wanted = [kept.as_slice(), &[first + wish]].concat();
        let is_met = || Runs::new(&granted.controller).satisfy(&whole.problem(&[first + wish]));
        if oracle.limit(is_met) != Some(true) {
            match synthesise(&whole.restricted(&wanted), options, measure, &|_| {})? {
                Outcome::Won(Ok(controller)) => granted.controller = controller,
                Outcome::Won(Err(_)) | Outcome::Lost(_) => {
                    granted.wishes[wish] = WishStatus::Dropped { conflicts_with: kept.clone() };
                    continue;
                }
                Outcome::GaveUp(_) => continue,
            }
        }
        (granted.wishes[wish], kept) = (WishStatus::Kept, wanted);
    }
    let narrowing = oracle.rationed(EFFORT_FOR_CONFLICTS);
    for wish in 0..subject.wishes.len() {
        let WishStatus::Dropped { conflicts_with } = &granted.wishes[wish] else { continue };
        interim(&granted);
        let conflict = smaller_conflict(&whole, [conflicts_with.as_slice(), &[first + wish]].concat(), narrowing)?;
        granted.wishes[wish] = WishStatus::Dropped { conflicts_with: without(&conflict, first + wish) };
    }
    Ok(granted)
}
