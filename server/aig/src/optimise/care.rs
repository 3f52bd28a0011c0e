//! The valuations that matter, and the proof that a change makes no difference in any of them.
//!
//! Where the pairs of a reachable state and an input are few, all are simulated, and that is the proof. Otherwise
//! simulation proposes each change, and a SAT solver proves it under the `invariant`. A counterexample joins the
//! patterns, and a change that is not settled soon is not made.

use ctlstar_budget::spend;
use fastrand::Rng;

use super::Limit;
use super::candidate::Candidate;
use super::invariant::Invariant;
use super::network::{Network, NodeMap};
use super::patterns::Patterns;
use super::query::{Answer, Query};
use super::window::{MOST_SCANNED_FANOUTS, mask};
use crate::Literal;

/// Holds at least every input in every reachable state. No pass changes an output or a latch's next value there, so
/// the reachable states stay what they were.
pub(super) struct Care {
    pub patterns: Patterns,
    /// What the patterns are a sample of. None if they are all that there is.
    invariant: Option<Invariant>,
    query: Query,
}

impl Care {
    pub fn new(network: &Network, rng: &mut Rng, limit: Limit) -> Self {
        if let Some(patterns) = Patterns::exhaustive(network, rng) {
            return Self { patterns, invariant: None, query: Query::default() };
        }
        let invariant = Invariant::find(network, rng, limit);
        Self {
            patterns: Patterns::sampled(network, &invariant, rng),
            invariant: Some(invariant),
            query: Query::default(),
        }
    }

    /// Whether a candidate can take the node's place. It must agree with the node on the patterns, or with `fanout`,
    /// on those in which that observes the node. A counterexample joins the patterns.
    pub fn prove(
        &mut self,
        network: &Network,
        node: usize,
        (candidate, operands): (&Candidate, &[Literal]),
        fanout: Option<&Fanout>,
        rng: &mut Rng,
    ) -> Answer {
        let Some(invariant) = &self.invariant else { return Answer::Proved };
        let query = &mut self.query;
        query.begin(network);
        let old = query.literal(network, Literal::of_node(node), rng);
        let operands: Vec<_> = operands.iter().map(|&operand| query.literal(network, operand, rng)).collect();
        let new = candidate.build(&operands, |left, right| query.solver.and(left, right));
        query.differ(old, new);
        fanout.into_iter().for_each(|fanout| fanout.require_observed(network, query, rng));
        let answer = query.solve(invariant);
        if let Answer::Counterexample = answer {
            let mut values = vec![0; network.first_gate()];
            query.counterexample(network, invariant, &mut values, rng);
            self.patterns.add(network, &values);
        }
        answer
    }
}

/// A node with some of the gates that depend on it. A change is unobserved if it reaches nothing else.
#[derive(Default)]
pub(super) struct Fanout {
    /// The node, then each gate after those of its fanins that are here.
    pub nodes: Vec<usize>,
    places: NodeMap,
    /// Those that something else reads, as indices into `nodes`.
    exits: Vec<usize>,
    flipped: Vec<u64>,
}

impl Fanout {
    pub fn open(&mut self, network: &Network, node: usize, most_nodes: usize) {
        self.places.clear(network);
        self.places.insert(node);
        let (mut nearest, mut done) = (vec![node], 0);
        while let Some(&from) = nearest.get(done) {
            done += 1;
            let fanouts = network.fanouts(from);
            if !network.is_root(from)
                && fanouts.len() <= MOST_SCANNED_FANOUTS.min(most_nodes.saturating_sub(nearest.len()))
            {
                nearest.extend(fanouts.iter().map(|&gate| gate as usize).filter(|&gate| self.places.insert(gate)));
            }
        }
        spend(2 * nearest.len() as u64);
        self.nodes.clear();
        self.nodes.push(node);
        nearest.iter().for_each(|&gate| self.sort(network, gate));
        let is_outside = |&gate: &u32| !self.places.contains(gate as usize);
        let is_exit = |&place: &usize| {
            network.is_root(self.nodes[place]) || network.fanouts(self.nodes[place]).iter().any(is_outside)
        };
        self.exits = (0..self.nodes.len()).filter(is_exit).collect();
    }

    /// Until a gate has its place, that is 0.
    fn sort(&mut self, network: &Network, gate: usize) {
        if gate != self.nodes[0] && self.places.get(gate) == Some(0) {
            network.fanins(gate).into_iter().for_each(|fanin| self.sort(network, fanin.node()));
            self.places.set(gate, self.nodes.len());
            self.nodes.push(gate);
        }
    }

    /// The patterns in which flipping the node flips an exit.
    pub fn observed(&mut self, network: &Network, patterns: &mut Patterns) -> Vec<u64> {
        patterns.update(network, self.nodes.iter().copied());
        let words = patterns.words;
        if self.exits.first() == Some(&0) {
            return vec![u64::MAX; words];
        }
        let fanins = self.nodes[1..].iter().flat_map(|&gate| network.fanins(gate).map(Literal::node));
        patterns.update(network, fanins);
        spend((self.nodes.len() * (16 + words) / 24) as u64);
        self.flipped.resize(self.nodes.len() * words, 0);
        self.flipped.iter_mut().zip(patterns.signature(self.nodes[0])).for_each(|(flipped, word)| *flipped = !word);
        for (place, &gate) in self.nodes.iter().enumerate().skip(1) {
            let (earlier, own) = self.flipped.split_at_mut(place * words);
            let [(left, left_sign), (right, right_sign)] = network.fanins(gate).map(|fanin| {
                let flipped = self.places.get(fanin.node()).map(|place| &earlier[place * words..][..words]);
                (flipped.unwrap_or_else(|| patterns.signature(fanin.node())), mask(fanin.is_negated()))
            });
            own.iter_mut()
                .zip(left)
                .zip(right)
                .for_each(|((own, left), right)| *own = (left ^ left_sign) & (right ^ right_sign));
        }
        let mut observed = vec![0; words];
        for &exit in &self.exits {
            let pairs = self.flipped[exit * words..].iter().zip(patterns.signature(self.nodes[exit]));
            observed.iter_mut().zip(pairs).for_each(|(observed, (flipped, plain))| *observed |= flipped ^ plain);
        }
        observed
    }

    fn require_observed(&self, network: &Network, query: &mut Query, rng: &mut Rng) {
        let mut flipped = vec![!query.literal(network, Literal::of_node(self.nodes[0]), rng)];
        for &gate in &self.nodes[1..] {
            let [left, right] = network.fanins(gate).map(|fanin| match self.places.get(fanin.node()) {
                Some(place) => flipped[place].negated_if(fanin.is_negated()),
                None => query.literal(network, fanin, rng),
            });
            flipped.push(query.solver.and(left, right));
        }
        let differs = |&exit: &usize| {
            let (plain, differs) =
                (query.literal(network, Literal::of_node(self.nodes[exit]), rng), query.solver.variable(false));
            query.solver.add(&[!differs, plain, flipped[exit]]);
            query.solver.add(&[!differs, !plain, !flipped[exit]]);
            differs
        };
        let some_exit_differs: Vec<_> = self.exits.iter().map(differs).collect();
        query.solver.add(&some_exit_differs);
    }
}
