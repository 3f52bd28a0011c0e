//! The evidence for UNREALIZABLE: a strategy for the environment.
//!
//! It is found by solving the environment's problem afresh, so it does not matter what found the verdict.

use ctlstar_logic::Problem;
use ctlstar_machine::Controller;

use crate::options::{Options, Prefer};
use crate::outcome::{InternalError, Outcome, Progress};
use crate::schedule::subproblems;
use crate::shortcuts::{NecessaryPart, necessary_parts};
use crate::solve::solve;
use crate::translate::witnesses::certifying::stages;

/// Decides the dual of the [`crate::certifying_weakening`], in which the environment plays the system's part. So a win
/// refutes the problem. For LTL, a loss shows that the problem is realisable.
///
/// Of the options, it heeds the engine, the shortcuts and the limits.
pub fn refute(
    problem: &Problem,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Outcome<Controller>, InternalError> {
    let Options { engine, shortcuts, memory, engine_steps, sequential, .. } = *options;
    let search = Options {
        engine,
        shortcuts,
        memory,
        engine_steps,
        sequential,
        machine: true,
        prefer: Prefer::Small,
        ..Options::default()
    };
    // All other news would speak of the wrong player.
    let progress = |news| {
        if matches!(news, Progress::Reached { .. }) {
            progress(news);
        }
    };
    let mut parts = Vec::new();
    for stage in &stages(problem) {
        let is_new = |new: &NecessaryPart| !parts.iter().any(|old: &NecessaryPart| old.problem == new.problem);
        let new: Vec<_> = necessary_parts(stage, &search).into_iter().filter(is_new).collect();
        parts.extend(new);
    }
    let mut refutation = Outcome::Lost(None);
    for (part, outcome) in
        subproblems::in_turn(parts, options.sequential, |part| solve(&part.problem.dual(), &search, &progress))
    {
        match outcome? {
            Outcome::Won(win) => return Ok(Outcome::Won(part.restore(win.into_controller()))),
            Outcome::Lost(_) => {}
            Outcome::GaveUp(reason) => refutation = Outcome::GaveUp(reason),
        }
    }
    Ok(refutation)
}
