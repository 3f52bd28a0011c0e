//! An order of blocks of variables by clustering: the two groups that occur together most become neighbours, until one is left.
//!
//! A block that many rules read, such as a mode or an index, goes above the others. A diagram then has one part for each
//! of its values. In the middle, where FORCE pulls it, the diagram is the product of those parts.

use ctlstar_aig::{Literal, Node};
use ctlstar_logic::Signal;

use super::monitors::Monitors;
use crate::{IndexMap, IndexSet};

/// A condition on at most this many blocks is a guard of what stands beside it, and no rule of its own.
const GUARD_BLOCKS: usize = 3;

/// Sorted, and each once.
type Blocks = Vec<usize>;

/// The blocks, from the top. `mentioned` has all of them, in the order that settles ties.
pub(super) fn clustered(
    monitors: &Monitors,
    mentioned: &IndexSet<usize>,
    block: &dyn Fn(Signal) -> usize,
) -> Vec<usize> {
    let place = |signal: Signal| mentioned.get_index_of(&block(signal)).expect("each block is mentioned");
    let mut rules = Rules::new(monitors, &place);
    monitors.goals.iter().for_each(|&goal| rules.add(goal, &[]));
    monitors.latches.iter().for_each(|(&latch, &next)| rules.add(next, &[place(latch)]));

    let mut affinity = vec![vec![0.0; mentioned.len()]; mentioned.len()];
    for (rule, count) in rules.counts.iter().filter(|(rule, _)| rule.len() > 1) {
        ctlstar_budget::spend((rule.len() * rule.len()) as u64 / 8);
        // Each bit of a comparison repeats its rule, so repeats count for little.
        let weight = (1.0 + f64::from(*count).ln()) / (rule.len() - 1) as f64;
        for &one in rule {
            rule.iter().filter(|&&other| other != one).for_each(|&other| affinity[one][other] += weight);
        }
    }
    merged(affinity).into_iter().map(|place| mentioned[place]).collect()
}

struct Cluster {
    members: Vec<usize>,
    /// The sum of its members' affinities to all blocks, and the greatest of those.
    volume: f64,
    hub: f64,
}

fn merged(mut affinity: Vec<Vec<f64>>) -> Vec<usize> {
    let single = |(place, row): (usize, &Vec<f64>)| {
        let volume = row.iter().sum();
        (place, Cluster { members: vec![place], volume, hub: volume })
    };
    let mut clusters: Vec<(usize, Cluster)> = affinity.iter().enumerate().map(single).collect();
    loop {
        ctlstar_budget::spend((clusters.len() * clusters.len()) as u64 / 64);
        let mut best = (0.0, 0, 0);
        for (first, (row, one)) in clusters.iter().enumerate() {
            for (second, (column, other)) in clusters.iter().enumerate().skip(first + 1) {
                // Against what chance would give two clusters of these volumes.
                let shared = affinity[*row][*column];
                if shared > best.0 * one.volume * other.volume {
                    best = (shared / (one.volume * other.volume), first, second);
                }
            }
        }
        let (_, first, second) = best;
        if first == second {
            return clusters.into_iter().flat_map(|(_, cluster)| cluster.members).collect();
        }
        let (gone, mut lower) = clusters.remove(second);
        let (kept, upper) = &mut clusters[first];
        affinity[*kept] = affinity[*kept].iter().zip(&affinity[gone]).map(|(one, other)| one + other).collect();
        affinity.iter_mut().for_each(|row| row[*kept] += row[gone]);
        if lower.hub > upper.hub {
            std::mem::swap(upper, &mut lower);
        }
        upper.members.extend(lower.members);
        upper.volume += lower.volume;
    }
}

/// Takes functions apart into the rules that they were written as.
struct Rules<'a> {
    monitors: &'a Monitors,
    /// What each node reads.
    supports: Vec<Blocks>,
    seen: IndexSet<Literal>,
    /// How often each set of blocks occurs as a rule.
    counts: IndexMap<Blocks, u32>,
}

fn union(one: &[usize], other: &[usize]) -> Blocks {
    let mut both = [one, other].concat();
    both.sort_unstable();
    both.dedup();
    both
}

impl<'a> Rules<'a> {
    fn new(monitors: &'a Monitors, place: &dyn Fn(Signal) -> usize) -> Self {
        let mut supports = vec![Blocks::new(); monitors.aig.nodes().len()];
        for node in monitors.aig.cone(monitors.goals.iter().chain(monitors.latches.values()).copied()) {
            supports[node] = match monitors.aig.nodes()[node] {
                Node::And([left, right]) => union(&supports[left.node()], &supports[right.node()]),
                Node::Leaf(_) | Node::False => Vec::from_iter(monitors.signal(Literal::of_node(node)).map(place)),
            };
            ctlstar_budget::spend(1 + supports[node].len() as u64 / 8);
        }
        Rules { monitors, supports, seen: IndexSet::default(), counts: IndexMap::default() }
    }

    /// Each disjunct is a rule. One that guards larger functions passes its guard on to their rules.
    fn add(&mut self, function: Literal, guard: &[usize]) {
        for disjunct in self.monitors.disjuncts(function) {
            if !self.seen.insert(disjunct) && guard.is_empty() {
                continue;
            }
            let whole = self.supports[disjunct.node()].clone();
            let conjuncts = self.monitors.disjuncts(!disjunct).into_iter().map(|own| !own);
            let (small, large): (Vec<_>, Vec<_>) =
                conjuncts.partition(|own| self.supports[own.node()].len() <= GUARD_BLOCKS);
            // The parts of a sum read all that it does, so nothing is gained by going into those.
            let falls_apart = |part: &Literal| {
                let size = self.supports[part.node()].len();
                self.monitors.disjuncts(*part).iter().all(|own| self.supports[own.node()].len() < size)
            };
            let own = small.iter().fold(Blocks::new(), |all, part| union(&all, &self.supports[part.node()]));
            if large.is_empty() && own.len() <= 2 * GUARD_BLOCKS || !large.is_empty() && !large.iter().any(falls_apart)
            {
                *self.counts.entry(union(guard, &whole)).or_default() += 1;
                continue;
            }
            // Many small conditions are rules themselves.
            let inner = if own.len() <= GUARD_BLOCKS { union(guard, &own) } else { guard.to_vec() };
            for part in small.iter().filter(|_| own.len() > GUARD_BLOCKS) {
                *self.counts.entry(union(guard, &self.supports[part.node()])).or_default() += 1;
            }
            for part in large {
                if self.seen.insert(part) {
                    ctlstar_logic::deeper(|| self.add(part, &inner));
                }
            }
        }
    }
}
