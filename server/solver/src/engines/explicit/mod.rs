//! Games whose positions are explicit and whose letters are symbolic, built on the fly.
//!
//! The `parity` and `safety` engines differ only in the word automaton that they give the arena.

mod alphabet;
mod arena;
mod assignment;
mod component;
mod extract;
mod graph;
mod on_the_fly;
mod parity;
mod safety;
mod strategy;
mod witness;
mod word;

pub(crate) use arena::Sharing;
pub(crate) use parity::Parity;
pub(crate) use safety::Safety;
