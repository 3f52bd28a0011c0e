//! `check` and `synthesise`.

mod job;
mod result;
mod tracker;

use std::time::Duration;

use ctlstar_budget::within;
use ctlstar_explain::assumption_warning;
use ctlstar_machine::Controller;
use ctlstar_spec::Analysis;

pub(crate) use self::job::Solve;
use self::job::Wanted;
pub use self::result::{EmbeddedFile, Synthesis, SynthesisJson};
use crate::job::{Error, Runner};
use crate::load::specification;
use crate::options::Options;
use crate::report::{Report, Shortfall};
use crate::subject::subject;

/// Once a limit has ended the search, the best controller so far may take this long to be written out.
const TIME_TO_DELIVER: Duration = Duration::from_millis(500);
/// And this much longer for each of its gates.
const TIME_PER_GATE: Duration = Duration::from_micros(50);
/// [`still_serves`] runs in the caller's process, so it must stay small.
const STEPS_FOR_OLD_CONTROLLER: u64 = 2_000_000;

/// Decides whether some machine satisfies a specification.
pub fn check(analysis: &Analysis, options: &Options, runner: &impl Runner) -> Result<Report<Synthesis>, Error> {
    solve(analysis, options, if options.with_controller { Wanted::AnyController } else { Wanted::Verdict }, runner)
}

/// Builds a controller that the model checker has accepted, and writes it out if [`Options::export`] asks for that.
pub fn synthesise(analysis: &Analysis, options: &Options, runner: &impl Runner) -> Result<Report<Synthesis>, Error> {
    solve(analysis, options, Wanted::Controller, runner)
}

/// Whether a controller for an earlier text is quickly seen to satisfy this one, and to respect its assumptions.
pub fn still_serves(controller: &Controller, analysis: &Analysis) -> bool {
    let Ok(specification) = specification(analysis) else { return false };
    let serves = || {
        controller.check(&specification.problem()).is_ok()
            && (specification.assumptions().next().is_none()
                || assumption_warning(&subject(analysis), controller).is_none())
    };
    within(STEPS_FOR_OLD_CONTROLLER, serves) == Some(true)
}

fn solve(
    analysis: &Analysis,
    options: &Options,
    wanted: Wanted,
    runner: &impl Runner,
) -> Result<Report<Synthesis>, Error> {
    let mut job = Solve::new(analysis, options, wanted, runner)?;
    let mut report = runner.run(&job)?.map(Option::unwrap_or_default);
    if wanted == Wanted::Controller && report.shortfall.is_some() && report.found.is_undelivered() {
        job.resumed = Some(report.found.clone());
        let circuit = report.found.controller.as_ref().filter(|controller| controller.listed().is_none());
        let gates = circuit.map_or(0, |controller| controller.circuit().gate_count());
        report.found = runner
            .with_time_limit(TIME_TO_DELIVER + TIME_PER_GATE * gates as u32)
            .run(&job)?
            .found
            .unwrap_or(report.found);
    }
    let found = &mut report.found;
    found.is_wanting = job.is_wanting(found);
    let is_complete = found.verdict.is_some() && !found.is_wanting && (!options.minimal || found.is_minimal());
    let gave_up = found.gave_up.take().map(Shortfall::gave_up);
    // What was cut short may have been only the polishing of a result that is complete.
    report.shortfall = gave_up.or(report.shortfall).filter(|_| !is_complete);
    Ok(report)
}
