//! Decides which subproblem, engine, game or size runs when, and for how many steps. A size at which one method
//! changes its ways, such as that of a cluster, stands beside that method.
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
//! An engine counts steps, and never reads the clock. No number here bears on whether a verdict is right. Each says what
//! it trades; it is an estimate unless it names a measurement.

pub(crate) mod fewer_states;
pub(crate) mod finite;
pub(crate) mod games;
pub(crate) mod portfolio;
pub(crate) mod race;
pub(crate) mod satisfying;
mod sequence;
pub(crate) mod sizes;
pub(crate) mod subproblems;
pub(crate) mod symbolic;
pub(crate) mod turns;
