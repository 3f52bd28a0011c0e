//! A minimal set of guarantees that no machine satisfies.
//!
//! Conflicts are small, and small problems are quick, so the search starts from below: single guarantees, then
//! pairs, then a set that grows by a guarantee which its last machine fails. Only then does it take guarantees away.
//! Each machine on the way is model checked against all guarantees, which answers many later questions.

use ctlstar_budget::{steps_taken, within};
use ctlstar_logic::{Signal, Timer};
use ctlstar_solver::{InternalError, Outcome, Prefer};
use serde::{Deserialize, Serialize};

use crate::oracle::Oracle;
use crate::runs::Runs;
use crate::subject::{ItemIndex, Subject};

const EFFORT_FOR_LTL: f64 = 2.0;
const EFFORT_FOR_PAIRS: f64 = 0.5;
const EFFORT_FOR_GROWING: f64 = 1.0;
/// For checking a machine against one more guarantee. With long timers, a proof is quick and a refutation walks them.
const STEPS_WITH_TIMERS: u64 = 300_000;
/// A loss that an abstraction of the timers proves takes fewer steps.
const FEWEST_RACE_STEPS: u64 = 5_000_000;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conflict {
    /// In the order of the file. They are proved unrealisable, under all the assumptions.
    pub items: Vec<ItemIndex>,
    /// Each smaller part is proved realisable.
    pub minimal: bool,
}

/// The guarantees must be unrealisable. `on_smaller` gets each conflict on the way.
pub(crate) fn minimal_conflict(
    subject: &Subject,
    mut oracle: Oracle,
    on_smaller: &mut dyn FnMut(&Conflict),
) -> Result<Conflict, InternalError> {
    let _span = tracing::info_span!("conflict").entered();
    let mut search = Search::new(subject, subject.guarantees(), on_smaller);
    // A conflict in LTL is quicker to narrow down, and has a run to show.
    let mut linear = subject.guarantees();
    linear.retain(|&item| !subject.meaning(&[item]).has_quantifier());
    if !linear.is_empty() {
        search.ask(&linear, oracle.extended(EFFORT_FOR_LTL), None)?;
    }
    if !search.try_pairs(oracle.rationed(EFFORT_FOR_PAIRS))? {
        search.grow(oracle.rationed(EFFORT_FOR_GROWING))?;
    }
    // A conflict is worth any effort, so what ran out of steps is asked again with more.
    loop {
        search.was_cut_short = false;
        let conflict = search.narrowed(oracle)?;
        if conflict.minimal || !search.was_cut_short {
            return Ok(conflict);
        }
        oracle = oracle.extended(4.0);
    }
}

/// As small a part of some unrealisable guarantees as the oracle has steps for.
pub(crate) fn smaller_conflict(
    subject: &Subject,
    items: Vec<ItemIndex>,
    oracle: Oracle,
) -> Result<Vec<ItemIndex>, InternalError> {
    Ok(Search::new(subject, items, &mut |_| {}).narrowed(oracle)?.items)
}

struct Search<'a> {
    subject: &'a Subject,
    /// By item.
    signals: Vec<Vec<Signal>>,
    smallest: Vec<ItemIndex>,
    /// Sets that some machine satisfies, each by item.
    satisfiable: Vec<Vec<bool>>,
    was_cut_short: bool,
    /// The most steps that a loss has taken which had to walk long timers, or 0.
    race_steps: u64,
    on_smaller: &'a mut dyn FnMut(&Conflict),
}

impl<'a> Search<'a> {
    fn new(subject: &'a Subject, smallest: Vec<ItemIndex>, on_smaller: &'a mut dyn FnMut(&Conflict)) -> Self {
        let signals = subject.specification.items.iter().map(|item| item.formula.signals()).collect();
        Self { subject, signals, smallest, satisfiable: Vec::new(), was_cut_short: false, race_steps: 0, on_smaller }
    }

    /// The largest known set that a machine satisfies along with these items.
    fn best_superset(&self, items: &[ItemIndex]) -> Option<&Vec<bool>> {
        let supersets = self.satisfiable.iter().filter(|set| items.iter().all(|&index| set[index]));
        supersets.max_by_key(|set| set.iter().filter(|&&member| member).count())
    }

    /// `None` if the question runs out of steps.
    fn ask(
        &mut self,
        items: &[ItemIndex],
        oracle: Oracle,
        machine: Option<Prefer>,
    ) -> Result<Option<Outcome<()>>, InternalError> {
        if self.best_superset(items).is_some() {
            return Ok(Some(Outcome::Won(())));
        }
        if items.len() == self.smallest.len() {
            return Ok(Some(Outcome::Lost(None)));
        }
        let (problem, before) = (self.subject.problem(items), steps_taken());
        // Where timers race, no abstraction settles a question, and the game itself costs less than trying them all.
        let is_race = machine.is_none() && self.race_steps > 0 && problem.is_ltl();
        let exact = if is_race { oracle.decide_exactly(&problem, self.race_steps)? } else { None };
        let outcome = if exact.is_some() { exact } else { oracle.solve(&problem, machine)? };
        let Some(outcome) = outcome else {
            self.was_cut_short = true;
            return Ok(None);
        };
        match &outcome {
            Outcome::Won(machine) => {
                let mut set = vec![false; self.signals.len()];
                items.iter().for_each(|&index| set[index] = true);
                if let Some(runs) = machine.as_ref().map(Runs::new) {
                    let holds = |index| {
                        let own = self.subject.problem(&[index]);
                        let has_long_timer = own.signals.timers().any(Timer::is_long);
                        within(if has_long_timer { STEPS_WITH_TIMERS } else { u64::MAX }, || runs.satisfy(&own))
                            == Some(true)
                    };
                    oracle.limit(|| self.smallest.iter().for_each(|&index| set[index] = set[index] || holds(index)));
                }
                self.satisfiable.push(set);
            }
            Outcome::Lost(_) => {
                let steps = steps_taken() - before;
                if steps > FEWEST_RACE_STEPS && problem.signals.timers().any(Timer::is_long) {
                    self.race_steps = self.race_steps.max(steps);
                }
                self.smallest.retain(|index| items.contains(index));
                (self.on_smaller)(&Conflict { items: self.smallest.clone(), minimal: false });
            }
            Outcome::GaveUp(_) => {}
        }
        Ok(Some(outcome.map(drop)))
    }

    /// Looks for a conflict of one guarantee, or of two that share a signal.
    fn try_pairs(&mut self, oracle: Oracle) -> Result<bool, InternalError> {
        let (items, signals) = (self.smallest.clone(), self.signals.clone());
        let related = |pair: &Vec<ItemIndex>| signals[pair[0]].iter().any(|signal| signals[pair[1]].contains(signal));
        let pairs_with =
            |&last| items.iter().take_while(move |&&first| first < last).map(move |&first| vec![first, last]);
        let pairs = items.iter().take_while(|_| !oracle.is_spent()).flat_map(pairs_with).filter(related);
        for candidate in items.iter().map(|&index| vec![index]).chain(pairs).take_while(|_| !oracle.is_spent()) {
            if let Some(Outcome::Lost(_)) = self.ask(&candidate, oracle, Some(Prefer::Small))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn grow(&mut self, oracle: Oracle) -> Result<(), InternalError> {
        let mut items = Vec::new();
        while let Some(Outcome::Won(())) = self.ask(&items, oracle, Some(Prefer::Small))? {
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

    fn narrowed(&mut self, oracle: Oracle) -> Result<Conflict, InternalError> {
        narrowed(self.smallest.clone(), |rest| self.ask(rest, oracle, None))
    }
}

/// Drops halves, quarters and so on down to single guarantees, wherever `ask` says that the rest is still lost.
/// It gives `None` for a question that runs out of steps.
pub(crate) fn narrowed(
    mut items: Vec<ItemIndex>,
    mut ask: impl FnMut(&[ItemIndex]) -> Result<Option<Outcome<()>>, InternalError>,
) -> Result<Conflict, InternalError> {
    let mut width = items.len();
    loop {
        width = (width / 2).max(1);
        let mut minimal = true;
        for dropped in items.clone().rchunks(width) {
            let rest: Vec<_> = items.iter().copied().filter(|item| !dropped.contains(item)).collect();
            match if rest.is_empty() { Some(Outcome::Won(())) } else { ask(&rest)? } {
                Some(Outcome::Lost(_)) => items = rest,
                Some(Outcome::Won(())) => {}
                Some(Outcome::GaveUp(_)) | None => minimal = false,
            }
        }
        if width == 1 {
            return Ok(Conflict { minimal: minimal || items.len() == 1, items });
        }
    }
}
