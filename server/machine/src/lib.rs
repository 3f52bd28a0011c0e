//! Machines, model checking and their formats. Knows nothing of source text.

mod check;
mod lasso;
mod machine;
pub mod naive;
mod quotient;
pub mod random;

pub use check::{Checker, Fault, is_satisfiable};
pub use lasso::Lasso;
pub use machine::{Edge, Machine, State, StateId, Step};
