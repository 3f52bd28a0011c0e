//! A relation that is kept as a conjunction of small diagrams, since their product may be far larger.

use std::cmp::Reverse;

use ctlstar_logic::Signal;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::space::{Set, Space};

/// Parts are joined up to this many nodes.
const CLUSTER_NODES: usize = 2500;
/// What a schedule pays for a variable that a cluster brings in for good. It gains 1 for one that it quantifies.
const COST_OF_NEW_VARIABLE: f64 = 0.5;

/// Each cluster, with the quantified variables that no later one reads.
pub struct Clusters(Vec<(Set, Set)>);

impl Clusters {
    /// The relation is the conjunction of the `parts`, which keep their order. Neighbours among them are joined.
    pub fn new(space: &Space, parts: impl Iterator<Item = Set>, quantified: impl Iterator<Item = Signal>) -> Self {
        let mut clusters = vec![space.constant(true)];
        for part in parts {
            let last = clusters.len() - 1;
            match cluster_of(space, &clusters[last], &part) {
                Some(joined) => clusters[last] = joined,
                None => clusters.push(part),
            }
        }
        Self::in_order(space, clusters, quantified)
    }

    /// As [`Self::new`], for parts that come in no useful order. Each cluster in turn is the one that does most towards
    /// quantifying variables, for the fewest others that it brings in.
    pub fn scheduled(space: &Space, parts: impl IntoIterator<Item = Set>, quantified: &[Signal]) -> Self {
        let is_quantified = FxHashSet::from_iter(quantified.iter().copied());
        let with_support = |cluster: Set| (space.support(&cluster), cluster);
        let mut left = Vec::from_iter(Self::joined(space, parts, quantified).into_iter().map(with_support));
        let (mut clusters, mut present) = (Vec::new(), FxHashSet::default());
        while !left.is_empty() {
            let mut readers = FxHashMap::<Signal, f64>::default();
            left.iter().flat_map(|(support, _)| support).for_each(|&own| *readers.entry(own).or_default() += 1.0);
            ctlstar_budget::spend(left.iter().map(|(support, _)| support.len() as u64).sum());
            let gain = |own: &Signal| match is_quantified.contains(own) {
                true => 1.0 / (readers[own] * readers[own]),
                false if present.contains(own) => 0.0,
                false => -COST_OF_NEW_VARIABLE,
            };
            let gains = left.iter().map(|(support, _)| support.iter().map(gain).sum::<f64>()).enumerate();
            let (best, _) = gains.rev().max_by(|one, other| one.1.total_cmp(&other.1)).expect("a cluster is left");
            let (support, cluster) = left.remove(best);
            present.extend(support);
            clusters.push(cluster);
        }
        if clusters.is_empty() {
            clusters.push(space.constant(true));
        }
        Self::in_order(space, clusters, quantified.iter().copied())
    }

    /// Fewer parts with the same conjunction. Those whose quantified variables lie close in the order are joined, pair
    /// by pair, so that many small parts take no quadratic time.
    pub fn joined(space: &Space, parts: impl IntoIterator<Item = Set>, quantified: &[Signal]) -> Vec<Set> {
        let levels: FxHashMap<Signal, u32> =
            space.with(|bdds| quantified.iter().map(|&own| (own, bdds.level_of(own))).collect());
        let mut parts = Vec::from_iter(parts.into_iter().filter(|part| !part.is_full()));
        parts.sort_by_cached_key(|part| {
            let own = Vec::from_iter(space.support(part).iter().filter_map(|own| levels.get(own).copied()));
            Reverse((own.iter().max().copied(), own.iter().min().copied()))
        });
        // Each part, and whether it may still fit with the next one.
        let mut parts = Vec::from_iter(parts.into_iter().map(|part| (part, true)));
        while parts.iter().rev().skip(1).any(|&(_, may_fit)| may_fit) {
            let mut rest = std::mem::take(&mut parts).into_iter().peekable();
            while let Some((part, may_fit)) = rest.next() {
                let joined = rest.peek().filter(|_| may_fit).and_then(|(next, _)| cluster_of(space, &part, next));
                parts.push(match joined {
                    Some(joined) => (joined, rest.next().is_some_and(|(_, may_fit)| may_fit)),
                    None => (part, false),
                });
            }
        }
        parts.into_iter().map(|(part, _)| part).collect()
    }

    fn in_order(space: &Space, clusters: Vec<Set>, quantified: impl Iterator<Item = Signal>) -> Self {
        let mut last_reader: FxHashMap<Signal, usize> = quantified.map(|own| (own, 0)).collect();
        for (place, cluster) in clusters.iter().enumerate() {
            for own in space.support(cluster) {
                last_reader.entry(own).and_modify(|last| *last = place);
            }
        }
        let done =
            |place| space.signal_set(last_reader.iter().filter(|&(_, &last)| last == place).map(|(&own, _)| own));
        Self(clusters.into_iter().zip(0..).map(|(cluster, place)| (cluster, done(place))).collect())
    }

    pub fn parts(&self) -> impl Iterator<Item = Set> + '_ {
        self.0.iter().map(|(cluster, _)| cluster.clone())
    }

    /// That some values of the quantified variables satisfy both the relation and `set`.
    pub fn and_exists(&self, space: &Space, set: Set) -> Set {
        self.0.iter().fold(set, |set, (cluster, done)| space.and_exists(&set, cluster, done))
    }
}

/// The conjunction, if that is small enough.
fn cluster_of(space: &Space, one: &Set, other: &Set) -> Option<Set> {
    let fits = |set: &Set| space.size(set) <= CLUSTER_NODES;
    (fits(other) && fits(one)).then(|| space.and(one, other)).filter(fits)
}
