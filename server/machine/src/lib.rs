//! Machines, model checking and their formats. Knows nothing of source text.

mod check;
mod checked;
mod circuit;
mod controller;
mod equivalence;
mod lasso;
mod latches;
mod machine;
mod monitor;
pub mod naive;
mod quotient;
pub mod random;
mod read;
mod sat;
mod structure;
mod write;

pub use check::{
    Checker, Fault, HeldOutput, Layer, LayeredStrategy, Position, Run, SymbolicChecker, Turn, equal_latches,
    has_sound_timers, is_satisfiable, last_values, satisfying_word,
};
pub use checked::Checked;
pub use circuit::{Circuit, Meaning, Memory, diagram_gates, formula_gates};
pub use controller::{Controller, SHORT_LIST};
pub use ctlstar_aig::{Aig, Effort, Leaf, Literal, Node};
pub use equivalence::{Correspondence, Implementation};
pub use lasso::{Lasso, Truth};
pub use machine::{Edge, Machine, State, StateId, Step};
pub use read::{Imported, Overflows, Player, ReadError, read_machine};
pub use sat::GateSolver;
pub use structure::{Structure, StructureState};
pub use write::{DOT_STYLE, Format, binary_aiger, dot_string, short_condition};
