//! Plants with long timers or many devices, solved part by part and with each timer abstracted.
//!
//! `parts` cuts the problem, without its `E` and coalitions, into parts that share no output, and `teams` cuts up those
//! that share only goals. Equal parts are solved once, by a `part_solver`. `timers` lets the environment say when each
//! stretch of a timer ends, so that no fixpoint walks through its values, and `rankings` lets it say how some registers
//! compare. A part with only `invariants` may need no game at all, and `guesses` are other problems that may serve for it.
//! `wiring` puts the parts' circuits and the real registers together.
//!
//! A circuit is only a candidate, and counts once the model checker has accepted it. `docs/solver.md` has the argument
//! for the losses that are proofs. A bare verdict for LTL may also come from the exact game.

mod abstraction;
mod guesses;
mod invariants;
mod part_solver;
mod parts;
mod rankings;
mod teams;
mod timers;
mod wiring;

use std::rc::Rc;

use ctlstar_budget::within;
use ctlstar_logic::Problem;
use ctlstar_machine::Checked;

use self::part_solver::{Failure, PartSolver};
use self::parts::{Part, Summary, parts};
use crate::engines::symbolic::is_lost;
use crate::options::{EngineChoice, Options};
use crate::outcome::{Outcome, Progress, Strategy};
use crate::schedule::race::STACK_BYTES;
use crate::schedule::symbolic::candidates;

/// With fewer parts and no long timer, one game for the whole is as quick.
const FEWEST_PARTS: usize = 6;
/// With so many outputs, even a short timer makes the ways through the states long.
const FEWEST_OUTPUTS: usize = 16;
/// For all attempts together: some tens of seconds. Then the engines get the problem as it is.
const STEPS: u64 = 600_000_000;

/// For a first try at a bare verdict with the timers as they are: a tenth of a second, or a few hundred of their steps.
const EXACT_FIRST_STEPS: u64 = 3_000_000;

/// The outcome for a problem that has long timers or many parts, if this way finds it.
pub(crate) fn solve(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Option<Outcome> {
    let is_free = options.engine == EngineChoice::Auto && options.via_ltl.is_none() && options.shortcuts.decompose;
    let suits = !problem.signals.is_finite() && (!problem.signals.is_boolean() || options.wants_quiet());
    let (parts, summaries) = (is_free && suits).then(|| parts(problem))?;
    // In one game for the whole, a fault of one part's sensor could stop the others.
    let must_part = options.wants_prompt() && parts.len() > 1 && parts.iter().any(|part| !part.is_necessary);
    let is_large = problem.signals.outputs().count() >= FEWEST_OUTPUTS;
    let is_wide =
        problem.signals.timers().any(|timer| timer.is_long() || is_large) || !problem.signals.rankings().is_empty();
    let (teams, parts_pay) = (teams::divided(&parts), parts.len() >= FEWEST_PARTS || must_part || is_wide);
    if teams.is_none() && !parts_pay {
        return None;
    }
    let _span = tracing::info_span!("modular", parts = teams.as_ref().unwrap_or(&parts).len()).entered();
    let attempts = || {
        let is_bare_verdict = !options.machine && problem.is_ltl() && parts.len() < FEWEST_PARTS;
        if let Some(is_lost) = is_bare_verdict.then(|| within(EXACT_FIRST_STEPS, || is_lost(problem))).flatten() {
            return Some(if is_lost { Outcome::Lost(None) } else { Outcome::Won(None) });
        }
        let mut cuts = teams.iter().chain(parts_pay.then_some(&parts));
        cuts.find_map(|parts| by_parts(problem, parts, &summaries, options, progress))
    };
    let steps = options.engine_steps.map_or(STEPS, |steps| steps.min(STEPS));
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || within(steps, attempts))?
}

fn by_parts(
    problem: &Problem,
    parts: &[Part],
    summaries: &[Summary],
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Option<Outcome> {
    let plural = if parts.len() == 1 { "" } else { "s" };
    let reached = |what| progress(Progress::Reached { engine: "modular".into(), what });
    for options in candidates(problem, options) {
        let mut solver = PartSolver::new(&options);
        for may_guess in [true, false] {
            reached(format!("solving {} part{plural}", parts.len()));
            let circuits = match solver.circuits(parts, may_guess) {
                Ok(circuits) => circuits,
                Err(Failure::Lost) => return Some(Outcome::Lost(None)),
                Err(Failure::Unknown) => return None,
            };
            reached("model checking a candidate".into());
            let candidate = wiring::joined(problem, parts.iter().zip(circuits.iter().map(Rc::as_ref)), summaries);
            if let Some(checked) = Checked::by_parts(candidate, problem) {
                if options.wants_prompt() && !solver.are_prompt {
                    progress(Progress::NotPrompt);
                }
                return Some(Outcome::Won(Some(Strategy::Checked(checked))));
            }
            if !solver.has_guessed {
                break;
            }
        }
    }
    None
}
