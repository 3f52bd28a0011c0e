//! And-inverter graphs: Boolean functions as two-input AND gates with negated wires. Knows nothing of signals.

mod cone;
mod graph;
mod simulate;

pub use graph::{Aig, Leaf, Literal, Node};
pub use simulate::Simulation;
