//! A relation that is kept as a conjunction of small diagrams, since their product may be far larger.

use ctlstar_bdd::{Set, Space};
use ctlstar_logic::Signal;

use crate::IndexMap;

/// Parts are joined up to this many nodes.
const CLUSTER_NODES: usize = 2500;

/// Each cluster, with the quantified variables that no later one reads.
pub(super) struct Clusters(Vec<(Set, Set)>);

impl Clusters {
    /// The relation is the conjunction of the `parts`. Neighbours among them are joined.
    pub fn new(space: &Space, parts: impl Iterator<Item = Set>, quantified: impl Iterator<Item = Signal>) -> Self {
        let fits = |set: &Set| space.size(set) <= CLUSTER_NODES;
        let mut clusters = vec![space.constant(true)];
        for part in parts {
            let last = clusters.len() - 1;
            match (fits(&part) && fits(&clusters[last])).then(|| space.and(&clusters[last], &part)).filter(fits) {
                Some(joined) => clusters[last] = joined,
                None => clusters.push(part),
            }
        }
        let mut last_reader: IndexMap<Signal, usize> = quantified.map(|own| (own, 0)).collect();
        for (place, cluster) in clusters.iter().enumerate() {
            space
                .support(cluster)
                .into_iter()
                .for_each(|own| _ = last_reader.entry(own).and_modify(|last| *last = place));
        }
        let done =
            |place| space.signal_set(last_reader.iter().filter(|&(_, &last)| last == place).map(|(&own, _)| own));
        Self(clusters.into_iter().zip(0..).map(|(cluster, place)| (cluster, done(place))).collect())
    }

    /// That some values of the quantified variables satisfy both the relation and `set`.
    pub fn and_exists(&self, space: &Space, set: Set) -> Set {
        self.0.iter().fold(set, |set, (cluster, done)| space.and_exists(&set, cluster, done))
    }
}
