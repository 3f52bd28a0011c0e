//! Emerson-Lei conditions: Boolean functions of the colours that a play shows again and again.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Signal};
use fixedbitset::FixedBitSet;

use super::Player;

/// A set of colours. Sets that are compared or hashed must have the same capacity.
pub(crate) type Colours = FixedBitSet;

/// The condition under which the system wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Acceptance(Bdd);

impl Acceptance {
    pub fn won_by(player: Player) -> Self {
        Self(Bdd::constant(player == Player::System))
    }

    /// Who wins whatever the colours are.
    pub fn settled(self) -> Option<Player> {
        self.0.is_constant().then(|| Player::winning_if(self.0 == Bdd::TRUE))
    }
}

/// The store of acceptance conditions.
#[derive(Clone, Default)]
pub(crate) struct Conditions(Bdds);

fn variable(colour: usize) -> Signal {
    Signal(colour as u32)
}

impl Conditions {
    /// Signal `n` stands for colour `n`.
    pub fn of_formula(&mut self, formula: &Formula) -> Acceptance {
        Acceptance(self.0.of_formula(formula))
    }

    /// What is left of a condition once a colour is known to recur, or not to.
    pub fn given(&mut self, acceptance: Acceptance, colour: usize, recurs: bool) -> Acceptance {
        let literal = self.0.literal(variable(colour), recurs);
        Acceptance(self.0.restrict(acceptance.0, literal))
    }

    /// What is left of a condition if these colours turn out as the system would like.
    pub fn at_best(&mut self, acceptance: Acceptance, colours: impl Iterator<Item = usize>) -> Acceptance {
        let all = self.0.signal_set(colours.map(variable));
        Acceptance(self.0.exists(acceptance.0, all))
    }

    /// What is left of a condition if these colours turn out as the environment would like.
    pub fn at_worst(&mut self, acceptance: Acceptance, colours: impl Iterator<Item = usize>) -> Acceptance {
        Acceptance(!self.at_best(Acceptance(!acceptance.0), colours).0)
    }

    /// The inverse of [`Self::of_formula`], as a sum of products.
    pub fn formula(&mut self, acceptance: Acceptance) -> Formula {
        self.0.formula(acceptance.0)
    }

    pub fn implies(&mut self, one: Acceptance, other: Acceptance) -> bool {
        self.0.implies(one.0, other.0)
    }

    /// Whether a colour can never help the system.
    pub fn is_harmful(&mut self, acceptance: Acceptance, colour: usize) -> bool {
        let [with, without] = [true, false].map(|recurs| self.given(acceptance, colour, recurs));
        self.implies(with, without)
    }

    /// Whether a colour can never harm the system.
    pub fn is_helpful(&mut self, acceptance: Acceptance, colour: usize) -> bool {
        self.is_harmful(Acceptance(!acceptance.0), colour)
    }

    /// The condition, and that each of these colours recurs.
    pub fn and_recurring(&mut self, acceptance: Acceptance, colours: impl Iterator<Item = usize>) -> Acceptance {
        let all = self.0.signal_set(colours.map(variable));
        Acceptance(self.0.and(acceptance.0, all))
    }

    /// The colours that matter, in order.
    pub fn colours(&self, acceptance: Acceptance) -> Vec<usize> {
        self.0.support(acceptance.0).into_iter().map(Signal::index).collect()
    }

    pub(super) fn winner(&self, acceptance: Acceptance, recurring: &Colours) -> Player {
        Player::winning_if(self.0.follow(acceptance.0, |colour| recurring.contains(colour.index())) == Bdd::TRUE)
    }

    /// The children of `present` in the Zielonka tree: for each largest subset with the other winner, what it lacks.
    pub(super) fn children(&mut self, acceptance: Acceptance, present: &Colours) -> Vec<Colours> {
        let system_wins = self.winner(acceptance, present) == Player::System;
        let absent = self.0.support(acceptance.0).into_iter().filter(|colour| !present.contains(colour.index()));
        let absent = self.0.cube(absent.map(|colour| (colour, false)));
        let within = self.0.restrict(acceptance.0, absent);
        let mut subsets = if system_wins { self.0.not(within) } else { within };
        let mut children = Vec::new();
        while subsets != Bdd::FALSE {
            // The lexicographically greatest subset is a largest one.
            let mut lacking = Colours::with_capacity(present.len());
            let mut node = subsets;
            while let Some(branch) = self.0.branch(node) {
                lacking.set(branch.signal.index(), branch.high == Bdd::FALSE);
                node = if branch.high == Bdd::FALSE { branch.low } else { branch.high };
            }
            let smaller = self.0.cube(lacking.ones().map(|colour| (variable(colour), false)));
            subsets = self.0.and_not(subsets, smaller);
            children.push(lacking);
        }
        children
    }
}
