//! What holds of the latches in every reachable state, proved by induction.

use ctlstar_budget::spend;
use fastrand::Rng;

use super::Limit;
use super::network::Network;
use super::patterns::{randomise_inputs, step, value};
use super::query::{Answer, Query};
use crate::Literal;

/// The candidates are quadratic in the latches.
const MOST_LATCHES: usize = 1000;
/// A random run goes on until so many steps in a row have refuted no candidate: from the start, and from a
/// counterexample to induction.
const QUIET_STEPS_FROM_START: usize = 32;
const QUIET_STEPS_FROM_COUNTEREXAMPLE: usize = 2;

/// Pairs of latch literals that are never true together. That covers constant latches, equal ones and one-hot codes.
#[derive(Default)]
pub(super) struct Invariant {
    /// By the code of a literal, and symmetric. One that is never true excludes itself.
    excluded: Vec<Vec<Literal>>,
}

impl Invariant {
    /// The strongest such invariant that is inductive (Houdini), or the trivial one if the limit comes first.
    pub fn find(network: &Network, rng: &mut Rng, limit: Limit) -> Self {
        let latches = network.latches().map(|latch| Literal::of_node(network.latch_node(latch)));
        let literals: Vec<_> = latches.flat_map(|latch| [latch, !latch]).collect();
        if literals.len() > 2 * MOST_LATCHES {
            return Self::default();
        }
        let mut candidates = Self { excluded: vec![Vec::new(); 2 * network.first_gate()] };
        for &literal in &literals {
            candidates.excluded[literal.code()].extend(literals.iter().filter(|&&other| other != !literal));
        }
        let (mut values, mut query) = (vec![0; network.len()], Query::default());
        candidates.drop_refuted(&values);
        randomise_inputs(network, &mut values, rng);
        candidates.run(network, &mut values, QUIET_STEPS_FROM_START, rng, limit);
        // They are inductive once every literal in a row has passed with no candidate dropped.
        let (mut passed, mut turn) = (0, 0);
        while passed < literals.len() {
            if limit.is_reached() {
                return Self::default();
            }
            let literal = literals[turn % literals.len()];
            match candidates.can_break(network, literal, &mut query, rng) {
                Answer::Proved => (passed, turn) = (passed + 1, turn + 1),
                Answer::Counterexample => {
                    query.counterexample(network, &candidates, &mut values, rng);
                    candidates.run(network, &mut values, QUIET_STEPS_FROM_COUNTEREXAMPLE, rng, limit);
                    passed = 0;
                }
                Answer::Unknown => {
                    for other in std::mem::take(&mut candidates.excluded[literal.code()]) {
                        candidates.excluded[other.code()].retain(|&partner| partner != literal);
                    }
                    passed = 0;
                }
            }
        }
        candidates
    }

    pub fn excluded_by(&self, literal: Literal) -> &[Literal] {
        self.excluded.get(literal.code()).map_or(&[], Vec::as_slice)
    }

    pub fn is_never(&self, literal: Literal) -> bool {
        self.excluded_by(literal).binary_search(&literal).is_ok()
    }

    /// Whether a step from where all pairs hold can make the literal true along with one that it excludes.
    fn can_break(&self, network: &Network, literal: Literal, query: &mut Query, rng: &mut Rng) -> Answer {
        let others =
            self.excluded_by(literal).iter().copied().filter(|&other| other < literal && !self.is_never(other));
        let others: Vec<_> = if self.is_never(literal) { vec![literal] } else { others.collect() };
        if others.is_empty() {
            return Answer::Proved;
        }
        query.begin(network);
        let mut next = |literal: Literal| {
            let latch = network.latch_at(literal.node()).expect("the invariant is about latches");
            query.literal(network, network.next(latch).negated_if(literal.is_negated()), rng)
        };
        let (own, others): (_, Vec<_>) = (next(literal), others.into_iter().map(&mut next).collect());
        query.solver.add(&[own]);
        query.solver.add(&others);
        query.solve(self)
    }

    fn run(&mut self, network: &Network, values: &mut [u64], quiet_steps: usize, rng: &mut Rng, limit: Limit) {
        let mut quiet = 0;
        while quiet < quiet_steps && !limit.is_reached() {
            step(network, values, rng);
            quiet = if self.drop_refuted(values) { 0 } else { quiet + 1 };
        }
    }

    /// Whether there were any.
    fn drop_refuted(&mut self, values: &[u64]) -> bool {
        let mut has_dropped = false;
        for (code, others) in self.excluded.iter_mut().enumerate() {
            let (own, before) = (value(values, Literal::from_code(code)), others.len());
            if own != 0 {
                spend(before as u64 / 16);
                others.retain(|&other| own & value(values, other) == 0);
                has_dropped |= others.len() < before;
            }
        }
        has_dropped
    }

    /// Gives the latches that have no value yet random ones that the invariant allows, in 64 valuations at once.
    pub fn complete(&self, network: &Network, values: &mut [u64], has_value: impl Fn(usize) -> bool, rng: &mut Rng) {
        let mut open: Vec<_> = network.latch_nodes().filter(|&node| !has_value(node)).collect();
        let mut is_set: Vec<_> = (0..network.first_gate()).map(has_value).collect();
        rng.shuffle(&mut open);
        for node in open {
            let [not_on, not_off] = [false, true].map(|negated| {
                let literal = Literal::of_node(node).negated_if(negated);
                spend(1 + self.excluded_by(literal).len() as u64 / 16);
                let others = self.excluded_by(literal).iter().filter(|other| is_set[other.node()]);
                others.fold(if self.is_never(literal) { u64::MAX } else { 0 }, |any, &other| any | value(values, other))
            });
            values[node] = (rng.u64(..) | not_off) & !not_on;
            is_set[node] = true;
        }
    }
}
