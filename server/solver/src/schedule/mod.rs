//! Decides what runs when. No other module of the solver holds a share of time or a limit on effort.
//!
//! | policy        | shares the time among                   | by                    |
//! |---------------|-----------------------------------------|-----------------------|
//! | `subproblems` | the independent parts of a problem      | the clock             |
//! | `portfolio`   | the engines, which [`race`] runs        | the clock             |
//! | `sequence`    | the same engines, without threads       | steps                 |
//! | `games`       | the games of `parity` and `safety`      | steps, with [`turns`] |
//! | `symbolic`    | the games that bound a CTL* problem     | steps                 |
//! | `finite`      | the two searches on finite traces       | steps                 |
//! | `sizes`       | the values of k and the sizes for `sat` | steps                 |
//! | `fewer_states` | the searches for a smaller machine     | steps                 |
//!
//! Within an engine only steps count, so a named engine gives the same machine in every run. No number here bears on
//! whether a verdict is right. Each says what it trades; it is an estimate unless it names a measurement.

pub(crate) mod fewer_states;
pub(crate) mod finite;
pub(crate) mod games;
mod portfolio;
pub(crate) mod race;
pub(crate) mod satisfying;
mod sequence;
pub(crate) mod sizes;
pub(crate) mod subproblems;
pub(crate) mod symbolic;
pub(crate) mod turns;
