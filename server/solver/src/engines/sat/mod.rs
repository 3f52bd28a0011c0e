//! Bounded synthesis by SAT, directly on the AHT: is there a machine with n states? `docs/sat.md` has the encoding.
//!
//! It finds small machines and proves lower bounds on their size. It never proves a problem unrealisable.

mod clauses;
mod completion;
mod cycles;
mod encoding;
mod instance;
mod product;
mod query;
mod search;
mod sizes;
mod template;
#[cfg(test)]
pub(crate) mod tests;

use ctlstar_budget::{Budget, steps_taken};

pub(crate) use self::instance::Instance;
pub(crate) use self::search::{Event, Search};
pub(crate) use self::template::Shape;
use crate::engines::{Answer, Engine, Task};
use crate::options::EngineChoice;
use crate::outcome::Progress;
use crate::schedule::sizes::{CLAUSES_IN_RACE, TRANSLATION_STEPS_IN_RACE, first_work_at_k, k_pass};
use crate::translate::route::{Route, Stage};

pub(crate) struct Sat;

impl Engine for Sat {
    fn name(&self) -> &'static str {
        "sat"
    }

    /// With a growing k, the searches at k = 1, 2, ... run side by side, and a larger k gets a smaller share.
    fn solve(&self, task: &Task) -> Answer {
        let route = Route::new(task);
        let begin = |k| StageSearch { stage: route.stage(k), search: None, work: first_work_at_k(k) };
        let mut by_k = vec![begin(1)];
        while let Some((at_k, k)) = by_k.iter_mut().zip(1..).min_by_key(|(at_k, k)| k_pass(*k, at_k.work)) {
            let is_followed = at_k.search.is_none() && !at_k.stage.is_last;
            match at_k.advance(task) {
                Event::Found(machine) => return at_k.stage.conclude(Answer::Won(Some(machine.into()))),
                Event::Refuted(states) => (task.progress)(refuted(states, &at_k.stage)),
                Event::Exhausted | Event::TooLarge => by_k.truncate(k - 1),
                Event::Nothing => {}
            }
            if is_followed && k <= by_k.len() {
                by_k.push(begin(k + 1));
            }
        }
        Answer::GaveUp("the automata are too large for the sat engine".into())
    }
}

/// The search on one stage of the route.
struct StageSearch<'a> {
    stage: Stage<'a>,
    search: Option<Search>,
    work: u64,
}

impl StageSearch<'_> {
    fn advance(&mut self, task: &Task) -> Event {
        let before = steps_taken();
        self.search = self.search.take().or_else(|| self.begin(task));
        let event = self.search.as_mut().map_or(Event::TooLarge, Search::advance);
        self.work += steps_taken() - before;
        event
    }

    fn begin(&self, task: &Task) -> Option<Search> {
        let search = || Search::new(Instance::of_stage(&self.stage));
        if task.options.engine == EngineChoice::Sat {
            return Some(search());
        }
        let search = Budget::unlimited().with_steps(TRANSLATION_STEPS_IN_RACE).run(search).ok()?;
        Some(search.with_most_clauses(CLAUSES_IN_RACE))
    }
}

/// A size that is refuted for the reduction's LTL problem bounds nothing: the specification's machines may be smaller.
pub(crate) fn refuted(states: usize, stage: &Stage) -> Progress {
    let bound = Progress::NoMachineUpTo(states);
    match stage.k {
        Some(_) => Progress::Reached {
            engine: Sat.name().into(),
            what: stage.describe(format!("{bound} for the LTL problem")),
        },
        None => bound,
    }
}
