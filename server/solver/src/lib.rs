//! The synthesis engines and their race. Knows nothing of source text.
//!
//! [`solve`] is the one way in. It hands out no machine that the model checker has not accepted against the problem
//! as given, and says "unrealisable" only with a proof. `docs/solver.md` has the arguments.

mod counter_strategy;
mod engine;
mod explicit;
mod line_up;
mod minimal;
mod objective;
mod options;
mod outcome;
mod parity;
mod race;
mod route;
mod safety;
mod sat;
mod shortcuts;
mod shrink;
mod solve;
mod symbolic;
mod turns;
mod zielonka;

pub use counter_strategy::{
    Claim, Continuation, CounterStrategy, Crowd, Opening, Position, PositionId, Reply, SystemMove, Trigger, Witness,
};
pub use options::{EngineChoice, Options, Shortcuts, ViaLtl};
pub use outcome::{InternalError, Outcome, Progress};
pub use solve::solve;

/// A set that numbers its members in the order of their arrival.
type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
