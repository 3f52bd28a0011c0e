//! Runs the engines of a race one after the other on the calling thread, each afresh under a growing limit on its steps.
//! That wastes work, but needs no clock: the caller's step limit bounds it, and the outcome is the same in every run.

use std::sync::Arc;

use ctlstar_budget::{Growing, within};
use ctlstar_logic::Problem;

use super::portfolio::{Entry, portfolio, second_opinion};
use super::race::STACK_BYTES;
use crate::engines::symbolic::gr1::Form;
use crate::engines::{self, Task};
use crate::options::{EngineChoice, Options};
use crate::outcome::{Outcome, Progress, Strategy};

/// Without values it is open which engine is the quick one. With them it is the first, unless the problem is tiny.
const BOOLEAN_TURNS: Growing = Growing { first: 200_000, factor: 4 };
const TYPED_TURNS: Growing = Growing { first: 500_000, factor: 64 };
/// An engine that seldom wins gets one step in so many.
const OUTSIDER_SHARE: u64 = 32;
/// For an engine that might add a counter-strategy to the first answer, or give a quieter controller.
const SECOND_OPINION_STEPS: u64 = 30_000_000;

pub(crate) fn run(
    problem: &Problem,
    given: Option<&Problem>,
    form: Option<Arc<Form>>,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Outcome<Vec<Strategy>> {
    let task = Task { problem: problem.clone(), given: given.cloned(), form, options: *options, progress };
    let run = |entry: &Entry, steps: u64| {
        let _span = tracing::info_span!("engine", name = entry.engine.name()).entered();
        stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || within(steps, || engines::run(entry.engine, &task)))
    };
    let (entries, is_boolean) = (portfolio(problem, task.form.as_deref(), options, 1), problem.signals.is_boolean());
    let attempt = |&(place, entry): &(usize, &Entry), steps: u64| {
        let is_outsider = entry.is_reserve || (place > 0 && !is_boolean && steps > TYPED_TURNS.first);
        let steps = if is_outsider { steps / OUTSIDER_SHARE } else { steps };
        let most = entry.steps.min(options.engine_steps.unwrap_or(u64::MAX));
        run(entry, steps.min(most)).map(Some).or((steps >= most).then_some(None))
    };
    let turns = if is_boolean { BOOLEAN_TURNS } else { TYPED_TURNS };
    let mut reasons = Vec::new();
    for ((_, entry), outcome) in turns.in_turn(entries.iter().enumerate(), attempt) {
        match outcome {
            None => {}
            // Under a coalition, each engine can refute what another cannot.
            Some(Outcome::GaveUp(reason)) if !entry.engine.is_complete() || problem.formula.has_coalition() => {
                reasons.push(reason);
            }
            Some(first) => {
                let better = second_opinion(&first, options).map(|(engine, _)| engine.name());
                let mut others = entries.iter().filter(|other| other.engine.name() != entry.engine.name());
                let second = others.find(|other| Some(other.engine.name()) == better);
                let second = second.and_then(|other| run(other, SECOND_OPINION_STEPS));
                let agrees = |second: &Outcome<_>| std::mem::discriminant(second) == std::mem::discriminant(&first);
                let second = second.filter(agrees);
                let lacks_quiet = options.wants_quiet() && better.is_some() && second.is_none();
                if lacks_quiet && matches!(first, Outcome::Won(_)) && options.engine == EngineChoice::Auto {
                    progress(Progress::NotQuiet);
                }
                return second.unwrap_or(first).map(Vec::from_iter);
            }
        }
    }
    Outcome::GaveUp(reasons.join("; "))
}
