//! The synthesis engines and their race. Knows nothing of source text.
//!
//! [`solve`] gives the verdict. It hands out no machine that the model checker has not accepted against the problem
//! as given, and says "unrealisable" only with a proof. `docs/solver.md` has the arguments.
//!
//! A problem passes through the folders in this order:
//!
//! 1. `shortcuts` simplifies it, and splits it into independent subproblems.
//! 2. `schedule` decides which engine works on which of them when.
//! 3. `translate` makes the formula the objective of a game, by way of the reduction to LTL if need be.
//! 4. `engines` solve the game, and read off the winner's strategy.
//! 5. `minimise` makes the controller smaller.
//! 6. `check` hands it to the model checkers.
//!
//! [`refute`] takes the environment's problem the same way, for a checked counter-strategy.

mod certificate;
mod check;
mod counter_strategy;
mod engines;
mod minimise;
mod options;
mod outcome;
mod satisfy;
mod schedule;
mod shortcuts;
mod solve;
mod translate;

pub use certificate::{Refutation, refute};
pub use counter_strategy::{
    Claim, Continuation, CounterStrategy, Opening, Position, PositionId, Reply, SharedDirection, SystemMove, Trigger,
    Witness,
};
pub use options::{EngineChoice, Options, Prefer, Shortcuts, ViaLtl};
pub use outcome::{InternalError, Outcome, Progress};
pub use satisfy::{Satisfiability, satisfy, smaller_model};
pub use solve::{solve, with_further_effort};
pub use translate::witnesses::certifying::certifying_weakening;
pub use translate::witnesses::weakening;

/// A set that numbers its members in the order of their arrival.
type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
type IndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
