//! Makes one controller of the solver's strategy, and has it checked. Knows nothing of source text, or of any format.
//!
//! [`build`] has a problem solved, takes the `smallest` form of each part's strategy, joins the parts, `prune`s gates,
//! and asks the model checker. [`synthesise`] does that for a specification, and also rules out `sabotage`.

mod build;
mod certificate;
mod prune;
mod sabotage;
mod shrink;
mod smallest;

pub use build::{Measure, build, decide, with_further_effort};
pub use certificate::certify;
pub use sabotage::{Breach, SabotageRule, Saboteur, dead_ends, needs_sabotage, synthesise};
