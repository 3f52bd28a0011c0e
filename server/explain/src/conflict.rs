//! A minimal set of guarantees that no machine satisfies.
//!
//! Conflicts are small, and small problems are quick, so the search starts from below: single guarantees, then
//! pairs, then a set that grows by a guarantee which its last machine fails. Only then does it take guarantees away.
//! Each machine on the way is model checked against all guarantees, which answers many later questions.

use ctlstar_logic::Signal;
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use crate::oracle::{Answer, Oracle};
use crate::runs::Runs;
use crate::subject::{ItemIndex, Subject};

/// The time for trying pairs and for growing a set, in allowances.
const TIME_FOR_PAIRS: f64 = 0.5;
const TIME_FOR_GROWING: f64 = 1.0;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conflict {
    /// In the order of the file. They are proved unrealisable, under all the assumptions.
    pub items: Vec<ItemIndex>,
    /// Each smaller part is proved realisable.
    pub minimal: bool,
}

/// The guarantees must be unrealisable. `on_smaller` gets each conflict on the way.
pub(crate) fn minimal_conflict(
    subject: &Subject,
    oracle: Oracle,
    on_smaller: &mut dyn FnMut(&Conflict),
) -> Result<Conflict, InternalError> {
    let _span = tracing::info_span!("conflict").entered();
    let mut search = Search::new(subject, subject.guarantees(), on_smaller);
    // A conflict in LTL is quicker to narrow down, and has a run to show.
    let mut linear = subject.guarantees();
    linear.retain(|&item| !subject.meaning(&[item]).has_quantifier());
    if !linear.is_empty() {
        search.ask(&linear, oracle.rationed(TIME_FOR_PAIRS), false)?;
    }
    if !search.try_pairs(oracle.rationed(TIME_FOR_PAIRS))? {
        search.grow(oracle.rationed(TIME_FOR_GROWING))?;
    }
    let minimal = search.shrink(oracle, true)?;
    Ok(Conflict { items: search.smallest, minimal })
}

/// As small a part of some unrealisable guarantees as the oracle has time for.
pub(crate) fn smaller_conflict(
    subject: &Subject,
    items: Vec<ItemIndex>,
    oracle: Oracle,
) -> Result<Vec<ItemIndex>, InternalError> {
    let mut unheard = |_: &Conflict| {};
    let mut search = Search::new(subject, items, &mut unheard);
    search.shrink(oracle, false)?;
    Ok(search.smallest)
}

struct Search<'a> {
    subject: &'a Subject,
    /// By item.
    signals: Vec<Vec<Signal>>,
    smallest: Vec<ItemIndex>,
    /// Sets that some machine satisfies, each by item.
    satisfiable: Vec<Vec<bool>>,
    on_smaller: &'a mut dyn FnMut(&Conflict),
}

impl<'a> Search<'a> {
    fn new(subject: &'a Subject, smallest: Vec<ItemIndex>, on_smaller: &'a mut dyn FnMut(&Conflict)) -> Self {
        let signals = subject.specification.items.iter().map(|item| item.formula.signals()).collect();
        Self { subject, signals, smallest, satisfiable: Vec::new(), on_smaller }
    }

    /// The largest known set that a machine satisfies along with these items.
    fn best_superset(&self, items: &[ItemIndex]) -> Option<&Vec<bool>> {
        let supersets = self.satisfiable.iter().filter(|set| items.iter().all(|&index| set[index]));
        supersets.max_by_key(|set| set.iter().filter(|&&member| member).count())
    }

    fn ask(&mut self, items: &[ItemIndex], oracle: Oracle, wants_machine: bool) -> Result<Answer, InternalError> {
        if self.best_superset(items).is_some() {
            return Ok(Answer::Realizable(None));
        }
        if items.len() == self.smallest.len() {
            return Ok(Answer::Unrealizable);
        }
        let answer = oracle.ask(&self.subject.problem(items), wants_machine)?;
        match &answer {
            Answer::Realizable(machine) => {
                let mut set = vec![false; self.signals.len()];
                items.iter().for_each(|&index| set[index] = true);
                if let Some(runs) = machine.as_ref().map(Runs::new) {
                    let holds = |index| runs.satisfy(&self.subject.problem(&[index]));
                    oracle.limit(|| self.smallest.iter().for_each(|&index| set[index] = set[index] || holds(index)));
                }
                self.satisfiable.push(set);
            }
            Answer::Unrealizable => {
                self.smallest.retain(|index| items.contains(index));
                (self.on_smaller)(&Conflict { items: self.smallest.clone(), minimal: false });
            }
            Answer::OutOfTime | Answer::GaveUp => {}
        }
        Ok(answer)
    }

    /// Looks for a conflict of one guarantee, or of two that share a signal.
    fn try_pairs(&mut self, oracle: Oracle) -> Result<bool, InternalError> {
        let (items, signals) = (self.smallest.clone(), self.signals.clone());
        let related = |pair: &Vec<ItemIndex>| signals[pair[0]].iter().any(|signal| signals[pair[1]].contains(signal));
        let pairs_with =
            |&last| items.iter().take_while(move |&&first| first < last).map(move |&first| vec![first, last]);
        let pairs = items.iter().take_while(|_| !oracle.is_spent()).flat_map(pairs_with).filter(related);
        for candidate in items.iter().map(|&index| vec![index]).chain(pairs).take_while(|_| !oracle.is_spent()) {
            if let Answer::Unrealizable = self.ask(&candidate, oracle, true)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn grow(&mut self, oracle: Oracle) -> Result<(), InternalError> {
        let mut items = Vec::new();
        while let Answer::Realizable(_) = self.ask(&items, oracle, true)? {
            let satisfied = self.best_superset(&items).expect("it is realisable");
            let known = self.subject.signals_of(&items);
            let new_signals = |&&index: &&ItemIndex| self.signals[index].iter().filter(|s| !known.contains(s)).count();
            let Some(&failed) = self.smallest.iter().filter(|&&index| !satisfied[index]).min_by_key(new_signals) else {
                let (realizable, unrealizable) = ("checking".into(), "solving".into());
                return Err(InternalError::Disagreement { realizable, unrealizable });
            };
            items.push(failed);
        }
        Ok(())
    }

    /// Drops halves, quarters and so on down to single guarantees. Returns whether what is left is minimal.
    /// If it `insists`, it asks again with more time whatever ran out of it.
    fn shrink(&mut self, mut oracle: Oracle, insists: bool) -> Result<bool, InternalError> {
        let mut width = self.smallest.len();
        loop {
            width = (width / 2).max(1);
            let (mut out_of_time, mut gave_up) = (false, false);
            for dropped in self.smallest.clone().rchunks(width) {
                let rest: Vec<_> = self.smallest.iter().copied().filter(|index| !dropped.contains(index)).collect();
                if !rest.is_empty() {
                    let answer = self.ask(&rest, oracle, false)?;
                    out_of_time |= matches!(answer, Answer::OutOfTime);
                    gave_up |= matches!(answer, Answer::GaveUp);
                }
            }
            match (width, out_of_time) {
                (1, false) => return Ok(!gave_up),
                (1, true) if insists => oracle = oracle.extended(4),
                (1, true) => return Ok(false),
                _ => {}
            }
        }
    }
}
