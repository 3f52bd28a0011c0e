//! The states that a play can reach. A game need not be solved for any other, and a circuit may do anything there.

use ctlstar_bdd::{Set, Space, Substitution};
use ctlstar_logic::Signal;

use super::monitors::Monitors;

/// Parts of the transition relation are joined up to this many nodes.
const CLUSTER_NODES: usize = 2500;

/// The values of `latches` that those in `start` lead to, by steps that satisfy all `conditions`. The latches must hold
/// all that they and the conditions depend on.
pub(super) fn reachable(
    space: &Space,
    monitors: &Monitors,
    latches: &[Signal],
    start: &Set,
    conditions: &[Set],
) -> Set {
    let steps = Steps::new(space, monitors, latches, conditions, true);
    space.copy(&steps.search(steps.space.copy(start, space), |states| states), &steps.space)
}

/// A transition relation, in a space of its own that has a variable for each latch's next value.
pub(super) struct Steps<'a> {
    source: &'a Space,
    space: Space,
    /// Each part, with the variables that no later one reads.
    clusters: Vec<(Set, Set)>,
    unprime: Substitution,
}

impl<'a> Steps<'a> {
    /// All steps, under the order that `space` has now, so that sets are quick to copy.
    pub fn in_order_of(space: &'a Space, monitors: &Monitors, latches: &[Signal]) -> Self {
        Self::new(space, monitors, latches, &[], false)
    }

    fn new(space: &'a Space, monitors: &Monitors, latches: &[Signal], conditions: &[Set], reorders: bool) -> Self {
        let primed = |latch: Signal| Signal(monitors.variables + latch.0);
        let with_copy = |signal| std::iter::once(signal).chain(latches.contains(&signal).then(|| primed(signal)));
        let paired = Space::new(space.order().into_iter().flat_map(with_copy).collect());
        paired.set_reordering(reorders);
        latches.iter().for_each(|&latch| paired.group(&[latch, primed(latch)]));
        let mut latches = latches.to_vec();
        paired.with(|bdds| latches.sort_by_key(|&latch| bdds.level_of(latch)));
        let next = monitors.diagrams(&paired, &latches.iter().map(|latch| monitors.latches[latch]).collect::<Vec<_>>());
        let updates =
            latches.iter().zip(next).map(|(&latch, next)| paired.iff(&paired.literal(primed(latch), true), &next));
        let mut clusters = vec![paired.constant(true)];
        for part in conditions.iter().map(|condition| paired.copy(condition, space)).chain(updates) {
            let last = clusters.len() - 1;
            let fits = |set: &Set| paired.size(set) <= CLUSTER_NODES;
            match (fits(&part) && fits(&clusters[last])).then(|| paired.and(&clusters[last], &part)).filter(fits) {
                Some(joined) => clusters[last] = joined,
                None => clusters.push(part),
            }
        }
        let mut last_use = vec![0; monitors.variables as usize];
        for (place, cluster) in clusters.iter().enumerate() {
            let read = paired.support(cluster).into_iter().filter(|signal| signal.0 < monitors.variables);
            read.for_each(|signal| last_use[signal.index()] = place);
        }
        let hidden =
            |place| (0..).zip(&last_use).filter(move |&(_, &last)| last == place).map(|(signal, _)| Signal(signal));
        let clusters = clusters.into_iter().zip(0..).map(|(part, place)| (part, paired.signal_set(hidden(place))));
        let clusters = clusters.collect();
        let unprime = paired.renaming(latches.iter().map(|&latch| (primed(latch), latch)));
        Self { source: space, space: paired, clusters, unprime }
    }

    /// The states that `start` leads to. It shows `leaving` each of them once, and follows the steps that it gives.
    pub fn closure(&self, start: &Set, mut leaving: impl FnMut(&Set) -> Set) -> Set {
        let Self { source, space, .. } = self;
        let leaving = |states| space.copy(&leaving(&source.copy(&states, space)), source);
        source.copy(&self.search(space.copy(start, source), leaving), space)
    }

    /// [`Self::closure`] within its own space.
    fn search(&self, start: Set, mut leaving: impl FnMut(Set) -> Set) -> Set {
        let space = &self.space;
        let (mut reached, mut frontier) = (start.clone(), start);
        while !frontier.is_empty() {
            let onward = |set, (part, hidden): &(Set, Set)| space.and_exists(&set, part, hidden);
            let image = self.clusters.iter().fold(leaving(frontier), onward);
            frontier = space.and_not(&space.substitute(&image, &self.unprime), &reached);
            reached = space.or(&reached, &frontier);
        }
        reached
    }
}
