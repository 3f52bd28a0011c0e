//! Small changes under which the whole specification is proved realisable.

mod candidates;

use ctlstar_logic::{Formula, Item, Kind, MachineKind, Section, Specification, deeper};
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use self::candidates::candidates;
use crate::oracle::{Answer, Oracle, is_contradiction};
use crate::sabotage::breaks_on_the_way;
use crate::subject::{ItemIndex, Subject};

const MOST_ASSUMPTIONS: usize = 3;
/// In hard questions.
const TIME_FOR_WAYS_OUT: u32 = 2;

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

impl WayOut {
    fn new(change: Change, title: String) -> Self {
        Self { change, title, vacuous: Vec::new(), caveat: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Change {
    /// With Mealy semantics and a Mealy target.
    Mealy,
    /// With one more assumption. The environment can keep it, and the others, against every machine.
    Assume { section: Section, text: String, formula: Formula },
}

/// Hands each way out to `found`. Returns whether it tried all that it meant to.
pub(crate) fn ways_out(
    subject: &Subject,
    conflict: &[ItemIndex],
    oracle: Oracle,
    found: &mut dyn FnMut(WayOut),
) -> Result<bool, InternalError> {
    let mut trial = Trial { subject, conflict, oracle: oracle.rationed(TIME_FOR_WAYS_OUT), complete: true };
    if subject.specification.kind == MachineKind::Moore && !subject.converted {
        let as_mealy = |specification| Specification { kind: MachineKind::Mealy, ..specification };
        if trial.is_realizable(as_mealy(subject.restricted(conflict)))? == Some(true)
            && trial.is_realizable(as_mealy(subject.specification.clone()))? == Some(true)
        {
            found(WayOut::new(Change::Mealy, "Ask for a Mealy machine".into()));
        }
    }
    let mut accepted: Vec<Formula> = Vec::new();
    for candidate in candidates(subject, conflict) {
        if accepted.len() == MOST_ASSUMPTIONS || trial.oracle.is_spent() {
            return Ok(accepted.len() == MOST_ASSUMPTIONS);
        }
        for parts in [vec![candidate], candidate.for_whole_bus(subject)].into_iter().filter(|parts| !parts.is_empty()) {
            let (section, formula) = (candidate.section, Formula::and(parts.iter().map(|part| part.formula())));
            let assumption = Item { section, name: None, formula };
            let meaning = subject.meaning_of(&assumption);
            let asks_more = |known: &Formula| is_contradiction(&Formula::and([meaning.clone(), !known.clone()]));
            if accepted.iter().any(asks_more) || !trial.resolves_conflict(&assumption)? {
                break;
            }
            if trial.is_way_out(&assumption)? {
                let texts: Vec<_> = parts.iter().map(|part| part.text(subject)).collect();
                let text = texts.join(" && ");
                let title = format!("Assume `{text}`");
                found(WayOut::new(Change::Assume { section, text, formula: assumption.formula }, title));
                accepted.push(meaning);
            }
        }
    }
    Ok(trial.complete)
}

struct Trial<'a> {
    subject: &'a Subject,
    conflict: &'a [ItemIndex],
    oracle: Oracle,
    complete: bool,
}

impl Trial<'_> {
    fn is_realizable(&mut self, specification: Specification) -> Result<Option<bool>, InternalError> {
        let answer = self.oracle.is_realizable(&specification.problem())?;
        self.complete &= answer.is_some();
        Ok(answer)
    }

    fn assuming(&self, guarantees: &[ItemIndex], assumption: &Item) -> Specification {
        let mut specification = self.subject.restricted(guarantees);
        specification.items.push(assumption.clone());
        specification
    }

    /// The paths that the conflict asks for must keep the assumptions too. Otherwise nearly any assumption would do,
    /// since the machine could offer them in a branch where it no longer owes anything.
    fn resolves_conflict(&mut self, assumption: &Item) -> Result<bool, InternalError> {
        let before = self.subject.meaning(&self.subject.assumptions());
        let added = self.subject.meaning_of(assumption);
        let kept = Formula::and(lasting_parts(&before).into_iter().chain([added.clone()]));
        let mut specification = self.assuming(self.conflict, assumption);
        for item in specification.items.iter_mut().filter(|item| item.formula.has_quantifier()) {
            item.formula = on_kept_paths(&item.formula.nnf(), &kept);
        }
        let answer = self.oracle.ask(&specification.problem(), true)?;
        self.complete &= matches!(answer, Answer::Realizable(_) | Answer::Unrealizable);
        let Answer::Realizable(Some(machine)) = answer else { return Ok(false) };
        // With `G ((r && !g) -> X r)` assumed, adding `GF !r` would let a machine win by never granting.
        let after = Formula::and([before.clone(), added]);
        let is_fair = || !breaks_on_the_way(&machine, &after) || breaks_on_the_way(&machine, &before);
        Ok(self.oracle.limit(is_fair) == Some(true))
    }

    /// For an assumption that resolves the conflict.
    fn is_way_out(&mut self, assumption: &Item) -> Result<bool, InternalError> {
        // Only a machine that breaks the assumptions can guarantee `false`.
        let mut cheating = self.assuming(&[], assumption);
        cheating.items.push(Item { section: Section::Guarantee, name: None, formula: Formula::constant(false) });
        let guarantees = self.subject.guarantees();
        Ok(self.is_realizable(cheating)? == Some(false)
            && (guarantees == self.conflict
                || self.is_realizable(self.assuming(&guarantees, assumption))? == Some(true)))
    }
}

/// The conjuncts that hold from each step of a run if they hold from its start.
fn lasting_parts(formula: &Formula) -> Vec<Formula> {
    let is_always = |part: &Formula| matches!(part.kind(), Kind::Globally(_));
    let lasts = |part: &Formula| is_always(part) || matches!(part.kind(), Kind::Finally(body) if is_always(body));
    formula.nnf().conjuncts().iter().filter(|part| lasts(part)).cloned().collect()
}

/// A formula in negation normal form, made stronger by adding the assumption under each `E`.
fn on_kept_paths(formula: &Formula, assumption: &Formula) -> Formula {
    formula.substitute(|part| match part.kind() {
        Kind::Exists(body) => {
            Some(Formula::and([deeper(|| on_kept_paths(body, assumption)), assumption.clone()]).exists())
        }
        _ => None,
    })
}
