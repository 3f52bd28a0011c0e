//! Algorithms on graphs whose nodes are numbered from 0. They take the graph as it lies, and can be interrupted.

mod adjacency;
mod components;
mod partition;

pub use adjacency::Adjacency;
pub use components::{Components, for_each_component};
pub use partition::coarsest_partition;
