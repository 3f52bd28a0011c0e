//! Evaluating every node on 64 valuations at once.

use crate::graph::{Aig, Leaf, Literal, Node};

/// A word for each node. Bit `n` of each belongs to valuation `n`.
pub struct Simulation(Vec<u64>);

impl Simulation {
    pub fn word(&self, literal: Literal) -> u64 {
        let word = self.0[literal.node()];
        if literal.is_negated() { !word } else { word }
    }

    /// The value in the first valuation.
    pub fn value(&self, literal: Literal) -> bool {
        self.word(literal) & 1 == 1
    }
}

impl Aig {
    pub fn simulate(&self, mut word: impl FnMut(Leaf) -> u64) -> Simulation {
        ctlstar_budget::spend(1 + self.nodes().len() as u64 / 8);
        let mut simulation = Simulation(Vec::with_capacity(self.nodes().len()));
        for &node in self.nodes() {
            simulation.0.push(match node {
                Node::False => 0,
                Node::Leaf(leaf) => word(leaf),
                Node::And([left, right]) => simulation.word(left) & simulation.word(right),
            });
        }
        simulation
    }

    /// [`Self::simulate`] on one valuation.
    pub fn evaluate(&self, mut value: impl FnMut(Leaf) -> bool) -> Simulation {
        self.simulate(|leaf| u64::from(value(leaf)))
    }
}
