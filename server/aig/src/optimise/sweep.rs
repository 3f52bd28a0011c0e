//! SAT sweeping: merges the gates and latches that are constant, equal or opposite in all reachable states.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Limit;
use super::candidate::Candidate;
use super::care::Care;
use super::network::Network;
use super::query::Answer;
use crate::Literal;

/// Gates that are seldom true all look constant at first. Each is held only against the first and the latest of them.
const MOST_COMPARED: usize = 64;
const MOST_QUERIES_FOR_A_NODE: usize = 3;

/// A node gives way only to an earlier one. Merging keeps the gates in topological order, so that cannot depend on it.
pub(super) fn sweep(network: &mut Network, care: &mut Care, rng: &mut Rng, limit: Limit) {
    care.patterns.update(network, network.gate_nodes());
    let class = |node| {
        let signature = care.patterns.signature(node);
        let is_negated = signature[0] & 1 == 1;
        let plain: Vec<_> = signature.iter().map(|&word| if is_negated { !word } else { word }).collect();
        ctlstar_budget::spend(2 + plain.len() as u64 / 16);
        (FxBuildHasher.hash_one(plain), Literal::of_node(node).negated_if(is_negated))
    };
    let classes: Vec<_> = (0..network.len()).map(class).collect();
    let mut members: FxHashMap<u64, Vec<Literal>> = FxHashMap::default();
    let copy = Candidate { root: Candidate::operand(0), ..Candidate::new(1) };
    for (class, own) in classes.into_iter().take_while(|_| !limit.is_reached()) {
        let node = own.node();
        if !network.is_live(node) {
            continue;
        }
        let earlier = members.entry(class).or_default();
        let mut queries = if network.input_nodes().contains(&node) { 0 } else { MOST_QUERIES_FOR_A_NODE };
        let others = earlier.first().into_iter().chain(earlier.iter().skip(1).rev().take(MOST_COMPARED));
        let equal = others.map(|other| other.negated_if(own.is_negated())).find(|&other| {
            let is_possible = queries > 0 && network.is_live(other.node()) && network.may_read(node, other.node());
            if !is_possible || !care.patterns.agree(network, node, other) {
                return false;
            }
            queries -= 1;
            matches!(care.prove(network, node, (&copy, &[other]), None, rng), Answer::Proved)
        });
        match equal {
            Some(other) => network.replace(node, other),
            None => earlier.push(own),
        }
    }
}
