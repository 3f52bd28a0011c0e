//! And-inverter graphs: Boolean functions as two-input AND gates with negated wires. Knows nothing of signals.

mod cone;
mod graph;
mod optimise;
mod simulate;

pub use graph::{Aig, Leaf, Literal, Node};
pub use optimise::{Effort, Optimised, Sequential};
pub use simulate::Simulation;
