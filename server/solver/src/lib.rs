//! The synthesis engines and their race. Knows nothing of source text, or of any file format.
//!
//! [`solve`] decides a problem: it gives the system's strategy, or a proof that there is none. `docs/solver.md` has the
//! arguments. A problem passes through the folders in this order:
//!
//! 1. `shortcuts` simplifies it, and splits it into independent subproblems.
//! 2. `schedule` decides which engine works on which of them when.
//! 3. `translate` makes the formula the objective of a game, by way of the reduction to LTL if need be.
//! 4. `engines` solve the game, and read off the winner's strategy.
//!
//! [`refute`] takes the environment's problem the same way. The crate `controller` goes on from either's strategy.

mod certificate;
mod counter_strategy;
mod engines;
mod fewer_states;
mod fewest_states;
mod modular;
mod options;
mod outcome;
mod satisfy;
mod schedule;
mod shortcuts;
mod solve;
mod translate;

pub use certificate::refute;
pub use counter_strategy::{
    Claim, Continuation, CounterStrategy, Opening, Position, PositionId, Reply, SharedDirection, SystemMove, Trigger,
    Witness,
};
pub use engines::symbolic::Region;
pub use fewer_states::{with_far_fewer_states, with_fewer_states};
pub use fewest_states::with_fewest_states;
pub use options::{EngineChoice, Options, Prefer, Shortcuts, StandIn, ViaLtl};
pub use outcome::{InternalError, Outcome, Progress, Strategy};
pub use satisfy::{Satisfiability, satisfy, smaller_model};
pub use shortcuts::Assembly;
pub use solve::{Win, WonPart, solve};
pub use translate::witnesses::certifying::certifying_weakening;
pub use translate::witnesses::{weakening, weakening_hopes};

/// A set that numbers its members in the order of their arrival.
type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
type IndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
