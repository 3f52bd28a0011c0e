//! Machines, model checking and their formats. Knows nothing of source text.

mod machine;
mod quotient;
pub mod random;

pub use machine::{Edge, Machine, State, StateId, Step};
