//! Controllers that do not win by breaking the assumptions.
//!
//! A controller commits *sabotage* if after some steps other outputs would still let the environment keep its
//! assumptions, but its own do not. On finite traces, that includes ending the trace too early.

mod physics;
mod rule;

use ctlstar_budget::within;
use ctlstar_logic::Specification;
use ctlstar_machine::{Checked, Controller};
use ctlstar_solver::{InternalError, Options, Outcome, Progress, StandIn};

pub use self::physics::dead_ends;
pub use self::rule::{Breach, SabotageRule};
use crate::build::{Measure, build, decide};

/// For the remark on a bare verdict, which must not hold the verdict up for long: a few seconds for each engine.
const REMARK_STEPS: u64 = 100_000_000;

/// A controller that satisfies a specification by sabotage, where none does without. It is never exported.
#[derive(Clone, Debug)]
pub struct Saboteur(pub Controller);

/// A checked controller for a specification. If that forbids sabotage, the controller commits none.
pub fn synthesise(
    specification: &Specification,
    options: &Options,
    measure: Measure,
    progress: &dyn Fn(Progress),
) -> Result<Outcome<Result<Checked<Controller>, Saboteur>>, InternalError> {
    let problem = specification.problem();
    let Some(rule) = specification.forbids_sabotage.then(|| SabotageRule::of(specification)).flatten() else {
        return Ok(build(&problem, options, measure, progress)?.map(Ok));
    };
    // A stand-in breaks the assumptions wherever it can.
    let options = &Options { stand_in: StandIn::Never, ..*options };
    // Each controller on the way may stand as the result, if a limit comes first.
    let without_saboteurs = |news| match news {
        Progress::BestSoFar(controller) if rule.breach(&controller).is_some() => progress(Progress::Realizable),
        news => progress(news),
    };
    // The rule makes the game larger, and most controllers keep it unasked.
    build(&problem, options, measure, &without_saboteurs)?.and_then(|first| {
        progress(Progress::Realizable);
        progress(Progress::Phase("checking that the environment can keep its assumptions"));
        if rule.breach(&first).is_none() {
            return Ok(Outcome::Won(Ok(first)));
        }
        let as_given =
            |own: Checked<Controller>| Checked::new(own.into_inner().hide_helpers(&problem.signals), &problem);
        let with_given_signals = |news| match news {
            Progress::BestSoFar(_) => progress(Progress::Realizable),
            news => progress(news),
        };
        Ok(match build(&rule.added_to(&problem), options, measure, &with_given_signals)? {
            Outcome::Won(controller) => Outcome::Won(Ok(as_given(controller)?)),
            Outcome::Lost(_) => Outcome::Won(Err(Saboteur(first.into_inner()))),
            Outcome::GaveUp(reason) => Outcome::GaveUp(reason),
        })
    })
}

/// Whether a realisable specification that forbids sabotage has no controller without. `None` if that is hard to tell.
pub fn needs_sabotage(
    specification: &Specification,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Option<bool>, InternalError> {
    let rule = || specification.forbids_sabotage.then(|| SabotageRule::of(specification)).flatten();
    let Some(rule) = within(REMARK_STEPS, rule) else { return Ok(None) };
    let Some(rule) = rule else { return Ok(Some(false)) };
    progress(Progress::Phase("checking that the environment can keep its assumptions"));
    let options = Options { engine_steps: Some(REMARK_STEPS), ..*options };
    let outcome = decide(&rule.added_to(&specification.problem()), &options, &|_| {})?;
    Ok(outcome.is_realizable().map(|is_realizable| !is_realizable))
}
