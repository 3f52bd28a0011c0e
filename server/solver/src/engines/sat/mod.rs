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
use crate::engines::{Answer, Engine, Task};
use crate::options::EngineChoice;
use crate::outcome::Progress;
use crate::translate::route::{Route, Stage};

/// In a race the engine gives up at these sizes, so as not to take the memory that the others need.
const TRANSLATION_STEPS_IN_RACE: u64 = 30_000_000;
const CLAUSES_IN_RACE: u64 = 3_000_000;
/// The steps that the search at one k has to itself before the next k begins.
const HEAD_START: u64 = 200_000;

pub(crate) struct Sat;

impl Engine for Sat {
    fn name(&self) -> &'static str {
        "sat"
    }

    /// With a growing k, the searches at k = 1, 2, ... run side by side, and a larger k gets a smaller share.
    fn solve(&self, task: &Task) -> Answer {
        let route = Route::new(task);
        let mut searches = vec![StageSearch { stage: route.stage(1), search: None, work: 0 }];
        while let Some((index, search)) =
            searches.iter_mut().enumerate().min_by_key(|(index, search)| search.work * (*index as u64 + 1))
        {
            let is_followed = search.search.is_none() && !search.stage.is_last;
            match search.advance(task) {
                Event::Found(machine) => return search.stage.conclude(Answer::Won(Some(machine))),
                Event::Refuted(states) => (task.progress)(refuted(states, &search.stage)),
                Event::Exhausted | Event::TooLarge => searches.truncate(index),
                Event::Nothing => {}
            }
            if is_followed && index < searches.len() {
                searches.push(StageSearch {
                    stage: route.stage(index + 2),
                    search: None,
                    work: HEAD_START * searches.len() as u64,
                });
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
