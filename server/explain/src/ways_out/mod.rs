//! Small changes under which the whole specification is proved realisable, and still means something.

mod assumptions;
mod candidates;
mod giving_way;
mod hollow;
mod numbers;

use ctlstar_controller::SabotageRule;
use ctlstar_logic::{Item, MachineKind, Problem, Section, Specification, TypedFormula, Value, Variable};
use ctlstar_machine::Controller;
use ctlstar_solver::{InternalError, Outcome};
use serde::{Deserialize, Serialize};

use self::candidates::candidates;
pub use self::giving_way::Exception;
use self::hollow::{Hollowed, hollowed};
use crate::defeat::{Defeat, Ending};
use crate::oracle::Oracle;
use crate::subject::{ItemIndex, Subject, has_eventuality};

const MOST_DROPPED: usize = 2;
/// For judging a change on the whole file, until a first way out is found.
const EFFORT_FOR_WHOLE_FILE: f64 = 2.0;

/// The effort, from the start, by which each kind of change must be done. What one leaves unused goes to the next.
const FAIRNESS_UNTIL: f64 = 1.5;
const DEADLINES_UNTIL: f64 = 2.0;
const GIVING_WAY_UNTIL: f64 = 3.0;
const NUMBERS_UNTIL: f64 = 4.0;
const DROPPING_UNTIL: f64 = 4.5;
const OTHERS_UNTIL: f64 = 5.0;
/// For each further kind, once there is a way out of a file whose questions are hard.
const EFFORT_FOR_HARD_KIND: f64 = 0.2;
/// For finding what another number takes the meaning from. To show that it takes none may walk every timer.
const EFFORT_FOR_HOLLOW_NUMBER: f64 = 0.25;

/// The file's text, in which ways out are tried. The items of a changed specification are its conjuncts, and there is
/// none if the changed file has an error.
pub trait Source {
    /// With another value for one of [`Subject::numbers`].
    fn with_number(&self, number: usize, value: i64) -> Option<Specification>;
    /// Those that might let an item give way to an `other`, whose demand comes of these inputs. The plainest is first.
    fn exceptions(&self, item: ItemIndex, other: ItemIndex, inputs: &[(Variable, Value)]) -> Vec<Exception>;
    /// Also the new text of the item's property.
    fn with_exception(&self, item: ItemIndex, exception: &Exception) -> Option<(String, Specification)>;
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WayOut {
    pub change: Change,
    /// In the imperative, for a quick fix.
    pub title: String,
    /// The guarantees that it makes vacuous.
    pub vacuous: Vec<ItemIndex>,
    /// What it takes the meaning from, in words.
    pub caveat: Option<String>,
    rank: Rank,
}

/// An engineer is likelier to accept an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Rank {
    Fairness,
    Number,
    Mealy,
    GivingWay,
    Drop,
    /// An input is constant in the end.
    Persistence,
    /// It takes the meaning from an input or a guarantee.
    Hollow,
    /// An assumption that a finite run can break: it forbids what the environment does, and handles nothing.
    HazardAssumedAway,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Change {
    /// With Mealy semantics and a Mealy target.
    Mealy,
    /// With one more assumption. The environment can keep it, and the others, against every machine.
    Assume { section: Section, text: String, formula: TypedFormula },
    /// With another value for one of [`Subject::numbers`].
    Number {
        number: usize,
        value: i64,
        /// Each value between the file's and this one is proved unrealisable.
        nearest: bool,
        /// The nearest to it of the values that are proved unrealisable.
        refuted: i64,
    },
    /// With an exception in an item, by which it gives way to another. `text` is its property's new formula.
    GiveWay { item: ItemIndex, to: ItemIndex, exception: Exception, text: String },
    /// Without the whole property that this item is part of.
    Drop { item: ItemIndex },
}

impl Change {
    fn assumption(&self) -> Option<Item> {
        let Self::Assume { section, formula, .. } = self else { return None };
        Some(Item { section: *section, name: None, formula: formula.clone() })
    }
}

/// The best first, and whether all that was meant to be tried was tried. `on_found` gets the list each time that it grows.
pub(crate) fn ways_out(
    subject: &Subject,
    conflict: &[ItemIndex],
    play: Option<&Defeat>,
    source: &dyn Source,
    oracle: Oracle,
    on_found: &mut dyn FnMut(&[WayOut]),
) -> Result<(Vec<WayOut>, bool), InternalError> {
    let _span = tracing::info_span!("ways out").entered();
    let [fairness, later_deadlines, giving_way, numbers, dropping, others] =
        [FAIRNESS_UNTIL, DEADLINES_UNTIL, GIVING_WAY_UNTIL, NUMBERS_UNTIL, DROPPING_UNTIL, OTHERS_UNTIL]
            .map(|until| oracle.rationed(until));
    let candidates = candidates(subject, conflict);
    let mut trial = Trial {
        subject,
        conflict,
        source,
        is_of_safety: play.is_some_and(|play| matches!(play.ending, Ending::Cornered | Ending::Answered)),
        oracle: fairness,
        on_found,
        found: Vec::new(),
        complete: true,
        is_hard: false,
    };
    // Against safety alone, fairness helps only a machine that makes it impossible.
    if has_eventuality(&subject.meaning(conflict).nnf()) {
        trial.assumptions(candidates.iter().filter(|candidate| candidate.is_fairness()))?;
    }
    // More time or room is what an engineer tries first.
    trial.oracle = later_deadlines;
    let (deadlines, other_numbers) = trial.numbers_to_try(play);
    trial.numbers(&deadlines, 1)?;
    trial.go_on_with(giving_way);
    trial.mealy()?;
    play.into_iter().try_for_each(|play| trial.giving_way(play))?;
    trial.go_on_with(numbers);
    trial.numbers(&other_numbers, 1)?;
    trial.numbers(&[deadlines, other_numbers].concat(), -1)?;
    trial.go_on_with(dropping);
    trial.dropping()?;
    trial.go_on_with(others);
    // There are many of these, and none beats fairness or another number.
    if trial.found.first().is_none_or(|best| best.rank > Rank::Number) {
        trial.assumptions(candidates.iter().filter(|candidate| !candidate.is_fairness()))?;
    }
    Ok((trial.found, trial.complete))
}

struct Trial<'a> {
    subject: &'a Subject,
    conflict: &'a [ItemIndex],
    source: &'a dyn Source,
    /// The environment wins in a finite number of steps.
    is_of_safety: bool,
    oracle: Oracle,
    on_found: &'a mut dyn FnMut(&[WayOut]),
    found: Vec<WayOut>,
    complete: bool,
    /// Some question about the conflict alone has had no quick answer.
    is_hard: bool,
}

impl Trial<'_> {
    fn go_on_with(&mut self, oracle: Oracle) {
        self.oracle =
            if self.is_hard && !self.found.is_empty() { oracle.rationed(EFFORT_FOR_HARD_KIND) } else { oracle };
    }

    /// Also notes that the search is then not complete.
    fn is_spent(&mut self) -> bool {
        let is_spent = self.oracle.is_spent();
        self.complete &= !is_spent;
        is_spent
    }

    fn is_realizable(&mut self, problem: &Problem) -> Result<Option<bool>, InternalError> {
        let answer = self.oracle.is_realizable(problem)?;
        self.complete &= answer.is_some();
        Ok(answer)
    }

    fn mealy(&mut self) -> Result<(), InternalError> {
        let subject = self.subject;
        let as_mealy = |specification| Specification { kind: MachineKind::Mealy, ..specification };
        if subject.specification.kind == MachineKind::Moore
            && !subject.converted
            && self.is_realizable(&as_mealy(subject.restricted(self.conflict)).problem())? == Some(true)
        {
            self.offer(
                &as_mealy(subject.specification.clone()),
                Change::Mealy,
                Rank::Mealy,
                "Ask for a Mealy machine".into(),
            )?;
        }
        Ok(())
    }

    /// Later properties go first, since the last one written is the likeliest culprit. The only one is never dropped.
    fn dropping(&mut self) -> Result<(), InternalError> {
        let subject = self.subject;
        let mut items: Vec<_> =
            self.conflict.iter().rev().copied().filter(|&item| subject.labels[item].is_written).collect();
        items.dedup_by_key(|item| subject.labels[*item].property);
        let mut dropped = 0;
        for item in items {
            if dropped == MOST_DROPPED || self.is_spent() {
                break;
            }
            let mut rest = subject.guarantees();
            rest.retain(|&other| subject.labels[other].property != subject.labels[item].property);
            if rest.iter().any(|&other| subject.labels[other].is_written) {
                let title = format!("Drop {}", subject.mention_property(item));
                dropped +=
                    usize::from(self.offer(&subject.restricted(&rest), Change::Drop { item }, Rank::Drop, title)?);
            }
        }
        Ok(())
    }

    /// Judges a change on the whole file. It is a way out if that is realisable, by a machine that leaves the
    /// environment able to keep all the assumptions. Returns whether it is.
    fn offer(
        &mut self,
        changed: &Specification,
        change: Change,
        rank: Rank,
        title: String,
    ) -> Result<bool, InternalError> {
        let (problem, may_cheat) =
            (changed.problem(), self.oracle.limit(|| SabotageRule::of(changed).is_some()).unwrap_or(true));
        // A change that has come this far may take more steps than are left: the whole file is harder than a conflict.
        let oracle = if self.found.is_empty() && !self.oracle.is_spent() {
            self.oracle.extended(EFFORT_FOR_WHOLE_FILE)
        } else {
            self.oracle
        };
        let controller = match oracle.solve(&problem, may_cheat.then(|| oracle.preference()))? {
            Some(Outcome::Won(controller)) => controller,
            Some(Outcome::Lost(_)) => return Ok(false),
            Some(Outcome::GaveUp(_)) | None => {
                self.complete = false;
                return Ok(false);
            }
        };
        // What is proved realisable is judged even if no steps are left.
        let judgement = self.oracle.extended(1.0).limit(|| {
            let cheats = |controller: &Controller| crate::warnings::breach(changed, controller).is_some();
            (!controller.as_ref().is_some_and(cheats)).then(|| match change {
                Change::Number { .. } if self.is_hard => {
                    let found =
                        self.oracle.extended(EFFORT_FOR_HOLLOW_NUMBER).limit(|| hollowed(self.subject, changed));
                    self.complete &= found.is_some();
                    found.unwrap_or_default()
                }
                Change::Assume { .. } | Change::Number { .. } => hollowed(self.subject, changed),
                Change::Mealy | Change::GiveWay { .. } | Change::Drop { .. } => Hollowed::default(),
            })
        });
        self.complete &= judgement.is_some();
        let Some(Some(Hollowed { vacuous, caveat })) = judgement else { return Ok(false) };
        let hazard = "it assumes the hazard away";
        let (rank, caveat) = match (rank, caveat) {
            (Rank::HazardAssumedAway, None) => {
                (rank, Some(format!("{hazard}, and nothing is promised if that comes all the same")))
            }
            (Rank::HazardAssumedAway, Some(loss)) if self.is_of_safety => (rank, Some(format!("{hazard}: {loss}"))),
            (_, Some(loss)) => (rank.max(Rank::Hollow), Some(loss)),
            (_, None) => (rank, None),
        };
        self.found.push(WayOut { change, title, vacuous, caveat, rank });
        self.found.sort_by_key(|found| found.rank);
        (self.on_found)(&self.found);
        Ok(true)
    }
}
