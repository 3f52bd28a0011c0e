//! A question to the SAT solver about some cones of the network, in the states that the invariant allows.

use fastrand::Rng;

use super::invariant::Invariant;
use super::network::{Network, NodeMap};
use super::patterns::randomise_inputs;
use super::sat::Solver;
use super::window::mask;
use crate::Literal;

/// A harder question is dropped, since the steps buy more elsewhere.
const MOST_CONFLICTS: u32 = 150;

pub(super) enum Answer {
    /// The clauses have no solution.
    Proved,
    Counterexample,
    Unknown,
}

#[derive(Default)]
pub(super) struct Query {
    pub solver: Solver,
    /// The code of each node's literal in the solver.
    encoded: NodeMap,
    leaves: Vec<usize>,
}

impl Query {
    pub fn begin(&mut self, network: &Network) {
        self.solver.clear();
        self.encoded.clear(network);
        self.encoded.set(0, Literal::FALSE.code());
        self.leaves.clear();
    }

    fn known(&self, literal: Literal) -> Option<Literal> {
        Some(Literal::from_code(self.encoded.get(literal.node())?).negated_if(literal.is_negated()))
    }

    /// The solver's literal for one of the network, whose cone it adds.
    pub fn literal(&mut self, network: &Network, literal: Literal, rng: &mut Rng) -> Literal {
        let mut stack = Vec::new();
        loop {
            if let Some(known) = self.known(literal) {
                return known;
            }
            let node = stack.pop().unwrap_or(literal.node());
            let fanins = network.fanins(node);
            let encoded = match fanins.map(|fanin| self.known(fanin)) {
                _ if !network.is_gate(node) => {
                    self.leaves.push(node);
                    self.solver.variable(rng.bool())
                }
                [Some(left), Some(right)] => self.solver.and(left, right),
                [left, _] => {
                    stack.extend([node, fanins[usize::from(left.is_some())].node()]);
                    continue;
                }
            };
            ctlstar_budget::tick();
            self.encoded.set(node, encoded.code());
        }
    }

    /// Requires two of the solver's literals to differ.
    pub fn differ(&mut self, one: Literal, other: Literal) {
        self.solver.add(&[one, other]);
        self.solver.add(&[!one, !other]);
    }

    pub fn solve(&mut self, invariant: &Invariant) -> Answer {
        for index in 0..self.leaves.len() {
            let leaf = Literal::of_node(self.leaves[index]);
            for literal in [leaf, !leaf] {
                let own = self.known(literal).expect("the leaf is encoded");
                // The leaves settle all else, so deciding them first finds most counterexamples with few conflicts.
                self.solver.prefer(own);
                let excluded = if invariant.is_never(literal) { &[literal] } else { invariant.excluded_by(literal) };
                ctlstar_budget::spend(excluded.len() as u64 / 16);
                for &other in excluded.iter().take_while(|&&other| other <= literal) {
                    self.known(other).into_iter().for_each(|other| self.solver.add(&[!own, !other]));
                }
            }
        }
        match self.solver.solve(MOST_CONFLICTS) {
            Some(false) => Answer::Proved,
            Some(true) => Answer::Counterexample,
            None => Answer::Unknown,
        }
    }

    /// Writes 64 valuations of the leaves that agree with the solution.
    pub fn counterexample(&self, network: &Network, invariant: &Invariant, values: &mut [u64], rng: &mut Rng) {
        randomise_inputs(network, values, rng);
        for &leaf in &self.leaves {
            values[leaf] = mask(self.known(Literal::of_node(leaf)).is_some_and(|own| self.solver.is_true(own)));
        }
        invariant.complete(network, values, |latch| self.encoded.contains(latch), rng);
    }
}
