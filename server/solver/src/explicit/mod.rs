//! Games whose positions are explicit and whose letters are symbolic, built on the fly.

mod alphabet;
mod arena;
mod component;
mod dealing;
mod extract;
mod graph;
mod search;
mod strategy;
mod tarjan;
mod witness;
mod word;

pub(crate) use alphabet::Alphabet;
pub(crate) use arena::{Rules, Sharing};
pub(crate) use search::Search;
pub(crate) use witness::{Patience, Witnesses};
pub(crate) use word::{Counting, Product};
