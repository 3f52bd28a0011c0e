//! Bounded synthesis by SAT, directly on the AHT: is there a machine with n states?
//!
//! It finds small machines and proves lower bounds on their size. It never proves a problem unrealisable.
//!
//! No alphabet is enumerated. A state has one transition for each *sample*, a valuation of the inputs, and `completion`
//! either extends the partial machine to all inputs or names the next sample. A witness may need a direction that no
//! sample gives, so each state also has *free* transitions, whose inputs the solver chooses.
//!
//! A refuted size is a proof. Take a machine with at most n states that satisfies the problem, and pad it with
//! unreachable states. Let each state claim just what holds there. The witnesses can be chosen so that their next step
//! depends only on the pair of a state and an automaton's state. They then leave a state in at most K directions, where
//! K counts the states of the `E` automata, accepting sinks aside. Put those directions on K free transitions, and the
//! machine's own edges on the samples: that satisfies the clauses. So a size counts as refuted only with K free
//! transitions, or with every valuation sampled.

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

use ctlstar_budget::{steps_taken, within};

pub(crate) use self::instance::Instance;
pub(crate) use self::search::{Event, Search};
pub(crate) use self::template::Shape;
use crate::engines::{Engine, Task};
use crate::options::EngineChoice;
use crate::outcome::{Outcome, Progress};
use crate::schedule::sizes::{CLAUSES_IN_RACE, TRANSLATION_STEPS_IN_RACE, first_work_at_k, k_pass};
use crate::translate::route::{Route, Stage};

pub(crate) struct Sat;

impl Engine for Sat {
    fn name(&self) -> &'static str {
        "sat"
    }

    /// With a growing k, the searches at k = 1, 2, ... run side by side, and a larger k gets a smaller share.
    fn solve(&self, task: &Task) -> Outcome {
        let route = Route::new(task);
        let begin = |k| StageSearch { stage: route.stage(k), search: None, work: first_work_at_k(k) };
        let mut by_k = vec![begin(1)];
        while let Some((at_k, k)) = by_k.iter_mut().zip(1..).min_by_key(|(at_k, k)| k_pass(*k, at_k.work)) {
            let is_followed = at_k.search.is_none() && !at_k.stage.is_last;
            match at_k.advance(task) {
                Event::Found(machine) => return at_k.stage.conclude(Outcome::Won(Some(machine.into()))),
                Event::Refuted(states) => (task.progress)(refuted(states, &at_k.stage)),
                Event::Exhausted | Event::TooLarge => by_k.truncate(k - 1),
                Event::Nothing => {}
            }
            if is_followed && k <= by_k.len() {
                by_k.push(begin(k + 1));
            }
        }
        Outcome::GaveUp("the automata are too large for the sat engine".into())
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
        let search = within(TRANSLATION_STEPS_IN_RACE, search)?;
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
