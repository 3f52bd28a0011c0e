//! Deterministic automata, built on demand, for what must hold on every path.

mod counting;
mod product;

use ctlstar_bdd::{Bdd, Bdds};

pub(crate) use counting::Counting;
pub(crate) use product::Product;

use crate::engines::zielonka::{Acceptance, Colours, Conditions};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WordState(u32);

pub(crate) trait WordAutomaton {
    /// The state before the first letter, as a leaf or constant of [`Self::step`].
    fn start(&mut self, bdds: &mut Bdds) -> Bdd;

    /// A diagram over the letter. `TRUE` and `FALSE` settle the play, and each leaf is a transition.
    fn step(&mut self, state: WordState, bdds: &mut Bdds, conditions: &mut Conditions) -> Bdd;

    /// The target of a leaf, after adding its colours to `colours`.
    fn transition(&mut self, leaf: u32, colours: &mut Colours) -> WordState;

    /// What a play must show that stays in this state's strongly connected component.
    fn acceptance(&self, state: WordState) -> Acceptance;

    fn colour_count(&self) -> usize;
}
