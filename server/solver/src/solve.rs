//! From a problem to a checked outcome.

use ctlstar_logic::Problem;

use crate::engine::Answer;
use crate::options::Options;
use crate::outcome::{InternalError, Outcome, Progress};
use crate::race;

/// Decides a problem. The deadline and the cancellation of the caller's budget stop it; a step limit does not.
pub fn solve(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Outcome, InternalError> {
    let options = Options { machine: options.machine || options.minimal || !problem.is_ltl(), ..*options };
    Ok(match race::run(problem, &options, progress)? {
        Answer::Won(machine) => Outcome::Realizable { machine },
        Answer::Lost(counter_strategy) => Outcome::Unrealizable { counter_strategy },
        Answer::GaveUp(reason) => Outcome::Unknown { reason },
    })
}
