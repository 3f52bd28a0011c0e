//! The synthesis engines and their race. Knows nothing of source text.
//!
//! [`solve`] is the one way in. It hands out no machine that the model checker has not accepted against the problem
//! as given, and says "unrealisable" only with a proof. `docs/solver.md` has the arguments.

mod counter_strategy;
mod engine;
mod options;
mod outcome;
mod race;
mod solve;

pub use counter_strategy::{
    Claim, Continuation, CounterStrategy, Crowd, Opening, Position, PositionId, Reply, SystemMove, Trigger, Witness,
};
pub use options::{EngineChoice, Options, Shortcuts, ViaLtl};
pub use outcome::{InternalError, Outcome, Progress};
pub use solve::solve;
