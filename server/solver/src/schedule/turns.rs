//! Stride scheduling of several attempts on one thread. Turns go by steps and not by time, so the same input gives
//! the same answer.

use ctlstar_budget::steps_taken;

use crate::outcome::Outcome;

pub(crate) struct Attempt<'a> {
    /// Each of its steps counts this many times.
    pub stride: u64,
    pub turn: Box<dyn FnMut() -> Turn + 'a>,
}

/// How a turn ended.
pub(crate) enum Turn {
    Unfinished,
    /// This attempt can prove nothing, and leaves the field to the others.
    Retired,
    Finished(Outcome),
}

/// Always gives the turn to the attempt that has had the least.
pub(crate) fn take_turns(attempts: Vec<Attempt>) -> Outcome {
    let mut attempts: Vec<_> = attempts.into_iter().map(|attempt| (0, attempt)).collect();
    while let Some(next) = (0..attempts.len()).min_by_key(|&index| attempts[index].0) {
        let (cost, attempt) = &mut attempts[next];
        let before = steps_taken();
        match (attempt.turn)() {
            Turn::Unfinished => *cost += attempt.stride * (1 + steps_taken() - before),
            Turn::Retired => drop(attempts.remove(next)),
            Turn::Finished(answer) => return answer,
        }
    }
    Outcome::GaveUp("no bound is enough for either player".into())
}
