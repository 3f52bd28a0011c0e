//! Resubstitution: builds a node anew from other nodes that exist, its *divisors*.

use ctlstar_budget::spend;
use fastrand::Rng;

use super::Limit;
use super::care::{Care, Fanout};
use super::network::{Network, NodeMap};
use super::query::Answer;
use super::resynthesis::{Target, resynthesise};
use super::window::{MOST_SCANNED_FANOUTS, Window};
use crate::Literal;

const MOST_WINDOW_DIVISORS: usize = 100;
const MOST_DIVISORS: usize = 250;
/// How far a change is followed to see whether anything observes it.
const MOST_FANOUT_NODES: usize = 100;
/// The greedy search seldom finds more.
const MOST_NEW_GATES: usize = 8;
const MOST_QUERIES_FOR_A_NODE: usize = 8;
/// Where signatures mislead and proofs are hard, the local passes make more of the steps.
const FRUITLESS_STEPS: u64 = 250_000;

fn target(function: &[u64], matters: impl Fn(usize) -> u64) -> Target {
    [0, u64::MAX].map(|sign| function.iter().enumerate().map(|(at, word)| (word ^ sign) & matters(at)).collect())
}

/// The sets of gates to give up in turn: all that only this node needs, then just the top ones, so that the rest can
/// be divisors.
fn sacrifices(freed: &[usize]) -> impl Iterator<Item = &[usize]> {
    std::iter::once(freed).chain([3, 2].into_iter().find(|&top| top < freed.len()).map(|top| &freed[..top]))
}

/// Within a window, whose truth tables are the proof. It knows no don't-cares, but needs no SAT solver.
pub(super) fn resubstitute_locally(network: &mut Network, most_leaves: usize, limit: Limit) {
    let mut window = Window::default();
    for gate in network.gate_nodes().take_while(|_| !limit.is_reached()) {
        if !network.is_live(gate) {
            continue;
        }
        window.open(network, gate, most_leaves);
        window.add_side_gates(network, gate, MOST_WINDOW_DIVISORS);
        let freed = network.with_cone_freed(gate, &window.leaves, |_, freed| freed.to_vec());
        let target = target(window.table(gate), |_| u64::MAX);
        let found = sacrifices(&freed).find_map(|freed| {
            let is_divisor = |&node: &usize| !freed.contains(&node) && network.may_read(gate, node);
            let divisors: Vec<_> = window.nodes.iter().copied().filter(is_divisor).collect();
            let tables: Vec<_> = divisors.iter().map(|&divisor| window.table(divisor)).collect();
            let candidate = resynthesise(&target, &tables, MOST_NEW_GATES.min(freed.len() - 1))?;
            let (candidate, operands) = candidate.narrowed(|index| Literal::of_node(divisors[index]));
            candidate.gain(network, &operands, gate, 1).map(|_| (candidate, operands))
        });
        if let Some((candidate, operands)) = found {
            candidate.replace(network, &operands, gate);
        }
    }
}

/// Guided by signatures, with the unreachable states and the unobserved patterns as don't-cares. A latch that is a
/// function of the others gives way too. With a `least_gain` below 1 it makes random moves, to leave a local optimum.
pub(super) fn resubstitute(network: &mut Network, care: &mut Care, least_gain: isize, rng: &mut Rng, limit: Limit) {
    let mut pass = Pass { network, care, rng, fanout: Fanout::default(), seen: NodeMap::default() };
    let mut nodes: Vec<_> = pass.network.latch_nodes().chain(pass.network.gate_nodes()).collect();
    pass.rng.shuffle(&mut nodes);
    let mut giving_up = Limit::after(FRUITLESS_STEPS);
    for node in nodes {
        if limit.is_reached() || giving_up.is_reached() {
            break;
        }
        if pass.network.is_live(node) && pass.improve(node, least_gain) {
            giving_up = Limit::after(FRUITLESS_STEPS);
        }
    }
}

struct Pass<'a> {
    network: &'a mut Network,
    care: &'a mut Care,
    rng: &'a mut Rng,
    fanout: Fanout,
    seen: NodeMap,
}

impl Pass<'_> {
    /// Whether it has replaced the node.
    fn improve(&mut self, node: usize, least_gain: isize) -> bool {
        let is_gate = self.network.is_gate(node);
        let freed = self.network.with_cone_freed(node, &[], |_, freed| freed.to_vec());
        // A latch must keep its value even where nothing observes it, since the invariant speaks of it.
        self.fanout.open(self.network, node, if is_gate { MOST_FANOUT_NODES } else { 1 });
        let mut divisors = self.divisors(node);
        let least_gain = if is_gate { least_gain } else { 0 };
        if least_gain < 1 {
            self.rng.shuffle(&mut divisors);
            if is_gate && freed.len() == 1 {
                // Or else the search would find the gate as it is.
                let dropped = self.network.fanins(node)[self.rng.usize(..2)].node();
                divisors.retain(|&divisor| divisor != dropped);
            }
        }
        sacrifices(&freed).any(|freed| {
            let divisors: Vec<_> = divisors.iter().copied().filter(|divisor| !freed.contains(divisor)).collect();
            self.replace(node, &divisors, freed.len().saturating_add_signed(-least_gain), least_gain)
        })
    }

    /// Whether it has.
    fn replace(&mut self, node: usize, divisors: &[usize], most_gates: usize, least_gain: isize) -> bool {
        for _ in 0..MOST_QUERIES_FOR_A_NODE {
            let patterns = &mut self.care.patterns;
            let mut observed = self.fanout.observed(self.network, patterns);
            if !self.network.is_gate(node) {
                observed.fill(u64::MAX);
            }
            patterns.update(self.network, divisors.iter().copied());
            let target = target(patterns.signature(node), |word| observed[word]);
            let signatures: Vec<_> = divisors.iter().map(|&divisor| patterns.signature(divisor)).collect();
            let Some(candidate) = resynthesise(&target, &signatures, most_gates.min(MOST_NEW_GATES)) else { break };
            let (candidate, operands) = candidate.narrowed(|index| Literal::of_node(divisors[index]));
            if candidate.gain(self.network, &operands, node, least_gain).is_none() {
                break;
            }
            // Equality has the smaller cones, so it is tried wherever the patterns allow it.
            let is_equal = patterns.evaluate(&candidate, &operands) == patterns.signature(node);
            let fanout = (!is_equal).then_some(&self.fanout);
            match self.care.prove(self.network, node, (&candidate, &operands), fanout, self.rng) {
                Answer::Proved => {
                    fanout.iter().flat_map(|fanout| &fanout.nodes).for_each(|&gate| self.care.patterns.forget(gate));
                    candidate.replace(self.network, &operands, node);
                    return true;
                }
                Answer::Counterexample => {}
                Answer::Unknown => break,
            }
        }
        false
    }

    /// The nearest nodes below, the leaves, and the gates over all those. None depends on the node.
    fn divisors(&mut self, node: usize) -> Vec<usize> {
        let (network, seen) = (&*self.network, &mut self.seen);
        seen.clear(network);
        let mut divisors = Vec::new();
        let add = |divisors: &mut Vec<usize>, seen: &mut NodeMap, other: usize| {
            if other != node && network.is_live(other) && network.may_read(node, other) && seen.insert(other) {
                divisors.push(other);
            }
        };
        let (mut next, mut done) = (Some(node), 0);
        while let Some(above) = next.filter(|_| divisors.len() < MOST_DIVISORS / 3) {
            if network.is_gate(above) {
                network.fanins(above).into_iter().for_each(|fanin| add(&mut divisors, seen, fanin.node()));
            }
            (next, done) = (divisors.get(done).copied(), done + 1);
        }
        let (mut done, mut scanned) = (0, 0);
        let mut leaves: Vec<_> = (1..network.first_gate()).filter(|&leaf| network.references(leaf) > 0).collect();
        spend(leaves.len() as u64 / 16);
        while divisors.len() < MOST_DIVISORS {
            let Some(&below) = divisors.get(done) else {
                if leaves.is_empty() {
                    break;
                }
                add(&mut divisors, seen, leaves.swap_remove(self.rng.usize(..leaves.len())));
                continue;
            };
            done += 1;
            for &gate in network.fanouts(below).iter().take(MOST_SCANNED_FANOUTS) {
                scanned += 1;
                if network.fanins(gate as usize).iter().all(|fanin| seen.contains(fanin.node())) {
                    add(&mut divisors, seen, gate as usize);
                }
            }
        }
        spend((divisors.len() / 2 + scanned / 6) as u64);
        divisors
    }
}
