//! Small changes under which the whole specification is proved realisable, and still means something.

mod assumptions;
mod candidates;
mod hollow;
mod numbers;

use ctlstar_controller::SabotageRule;
use ctlstar_logic::{Formula, Item, Kind, MachineKind, Problem, Section, Specification};
use ctlstar_machine::Controller;
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use self::candidates::candidates;
use self::hollow::{Hollowed, hollowed};
pub use self::numbers::{Number, NumberPlace, Vary};
use crate::defeat::NearMiss;
use crate::oracle::{Answer, Oracle};
use crate::subject::{ItemIndex, Subject};

const MOST_DROPPED: usize = 2;
/// In allowances, until a first way out is found.
const TIME_FOR_WHOLE_FILE: u32 = 2;

/// When each kind of change must be done, in allowances from the start. What one leaves unused goes to the next.
const FAIRNESS_UNTIL: f64 = 1.5;
const NUMBERS_UNTIL: f64 = 3.0;
const DROPPING_UNTIL: f64 = 3.5;
const OTHERS_UNTIL: f64 = 4.0;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WayOut {
    pub change: Change,
    /// In the imperative, for a quick fix.
    pub title: String,
    /// The guarantees that it makes vacuous.
    pub vacuous: Vec<ItemIndex>,
    /// What it takes the meaning from, in words.
    pub caveat: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Change {
    /// With Mealy semantics and a Mealy target.
    Mealy,
    /// With one more assumption. The environment can keep it, and the others, against every machine.
    Assume { section: Section, text: String, formula: Formula },
    /// With another value for one of [`Subject::numbers`].
    Number {
        number: usize,
        value: i64,
        /// Each value between the file's and this one is proved unrealisable.
        nearest: bool,
        /// The nearest to it of the values that are proved unrealisable.
        refuted: i64,
    },
    /// Without the whole property that this item is part of.
    Drop { item: ItemIndex },
}

impl Change {
    fn assumption(&self) -> Option<Item> {
        let Self::Assume { section, formula, .. } = self else { return None };
        Some(Item { section: *section, name: None, formula: formula.clone() })
    }
}

impl WayOut {
    /// An engineer is likelier to accept a lower one.
    fn rank(&self) -> u8 {
        let starts = |text: &str, operators: [&str; 2]| operators.iter().any(|start| text.starts_with(start));
        match &self.change {
            _ if self.caveat.is_some() => 6,
            Change::Assume { text, .. } if starts(text, ["GF ", "G F "]) => 0,
            Change::Number { .. } => 1,
            Change::Mealy => 2,
            Change::Assume { text, .. } if starts(text, ["FG ", "F G "]) => 5,
            Change::Assume { .. } => 3,
            Change::Drop { .. } => 4,
        }
    }
}

pub(crate) struct WaysOut {
    /// The best first.
    pub found: Vec<WayOut>,
    pub near_misses: Vec<NearMiss>,
    /// All that was meant to be tried was tried.
    pub complete: bool,
}

/// `on_found` gets the list each time that it grows.
pub(crate) fn ways_out(
    subject: &Subject,
    conflict: &[ItemIndex],
    vary: Vary,
    oracle: Oracle,
    on_found: &mut dyn FnMut(&[WayOut]),
) -> Result<WaysOut, InternalError> {
    let _span = tracing::info_span!("ways out").entered();
    let [fairness, numbers, dropping, others] =
        [FAIRNESS_UNTIL, NUMBERS_UNTIL, DROPPING_UNTIL, OTHERS_UNTIL].map(|until| oracle.rationed(until));
    let candidates = candidates(subject, conflict);
    let mut trial = Trial {
        subject,
        conflict,
        vary,
        oracle: fairness,
        on_found,
        found: Vec::new(),
        near_misses: Vec::new(),
        complete: true,
    };
    // Against safety alone, fairness helps only a machine that makes it impossible.
    let meaning = subject.meaning(conflict).nnf();
    if meaning.subformulas().iter().any(|part| matches!(part.kind(), Kind::Finally(_) | Kind::Until(_))) {
        trial.assumptions(candidates.iter().filter(|candidate| candidate.is_fairness()))?;
    }
    trial.oracle = numbers;
    trial.mealy()?;
    trial.numbers()?;
    trial.oracle = dropping;
    trial.dropping()?;
    trial.oracle = others;
    // There are many of these, and none beats fairness or another number.
    if trial.found.first().is_none_or(|best| best.rank() > 1) {
        trial.assumptions(candidates.iter().filter(|candidate| !candidate.is_fairness()))?;
    }
    Ok(WaysOut { found: trial.found, near_misses: trial.near_misses, complete: trial.complete })
}

struct Trial<'a> {
    subject: &'a Subject,
    conflict: &'a [ItemIndex],
    vary: Vary<'a>,
    oracle: Oracle,
    on_found: &'a mut dyn FnMut(&[WayOut]),
    found: Vec<WayOut>,
    near_misses: Vec<NearMiss>,
    complete: bool,
}

impl Trial<'_> {
    fn is_out_of_time(&mut self) -> bool {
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
            self.offer(&as_mealy(subject.specification.clone()), Change::Mealy, "Ask for a Mealy machine".into())?;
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
            if dropped == MOST_DROPPED || self.is_out_of_time() {
                break;
            }
            let mut rest = subject.guarantees();
            rest.retain(|&other| subject.labels[other].property != subject.labels[item].property);
            if rest.iter().any(|&other| subject.labels[other].is_written) {
                let title = format!("Drop {}", subject.mention_property(item));
                dropped += usize::from(self.offer(&subject.restricted(&rest), Change::Drop { item }, title)?);
            }
        }
        Ok(())
    }

    /// Judges a change on the whole file. It is a way out if that is realisable, by a machine that leaves the
    /// environment able to keep all the assumptions. Returns whether it is.
    fn offer(&mut self, changed: &Specification, change: Change, title: String) -> Result<bool, InternalError> {
        let (problem, may_cheat) =
            (changed.problem(), self.oracle.limit(|| SabotageRule::of(changed).is_some()).unwrap_or(true));
        // A change that has come this far deserves more time than is left, since the whole file is harder than a conflict.
        let oracle = if self.found.is_empty() && !self.oracle.is_spent() {
            self.oracle.afresh().extended(TIME_FOR_WHOLE_FILE)
        } else {
            self.oracle
        };
        let answer = if may_cheat { oracle.ask_as_user(&problem) } else { oracle.ask(&problem, false) };
        let controller = match answer? {
            Answer::Realizable(controller) => controller,
            Answer::Unrealizable => return Ok(false),
            Answer::OutOfTime | Answer::GaveUp => {
                self.complete = false;
                return Ok(false);
            }
        };
        // What is proved realisable deserves the time to be judged.
        let judgement = self.oracle.afresh().limit(|| {
            let cheats = |controller: &Controller| crate::warnings::breach(changed, controller).is_some();
            (!controller.as_ref().is_some_and(cheats)).then(|| match change {
                Change::Assume { .. } | Change::Number { .. } => hollowed(self.subject, changed),
                Change::Mealy | Change::Drop { .. } => Hollowed::default(),
            })
        });
        self.complete &= judgement.is_some();
        let Some(Some(Hollowed { vacuous, caveat })) = judgement else { return Ok(false) };
        self.found.push(WayOut { change, title, vacuous, caveat });
        self.found.sort_by_key(WayOut::rank);
        (self.on_found)(&self.found);
        Ok(true)
    }
}
