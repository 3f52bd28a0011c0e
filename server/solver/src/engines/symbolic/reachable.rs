//! The states that a play can reach. A game need not be solved for any other, and a circuit may do anything there.

use ctlstar_bdd::{Memo, Set, Space};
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
    let primed = |latch: Signal| Signal(monitors.variables + latch.0);
    let with_copy = |signal| std::iter::once(signal).chain(latches.contains(&signal).then(|| primed(signal)));
    let paired = Space::new(space.order().into_iter().flat_map(with_copy).collect());
    latches.iter().for_each(|&latch| paired.group(&[latch, primed(latch)]));
    let copied = |set: &Set, from: &Space, to: &Space| {
        to.make(|bdds| from.with(|source| bdds.import(source, set.bdd(), &mut Memo::default())))
    };
    let mut latches = latches.to_vec();
    paired.with(|bdds| latches.sort_by_key(|&latch| bdds.level_of(latch)));
    let next = monitors.diagrams(&paired, &latches.iter().map(|latch| monitors.latches[latch]).collect::<Vec<_>>());
    let updates =
        latches.iter().zip(next).map(|(&latch, next)| paired.iff(&paired.literal(primed(latch), true), &next));
    let mut clusters = vec![paired.constant(true)];
    for part in conditions.iter().map(|condition| copied(condition, space, &paired)).chain(updates) {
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
    let hidden: Vec<_> = (0..clusters.len()).map(|place| paired.signal_set(hidden(place))).collect();
    let unprime = paired.renaming(latches.iter().map(|&latch| (primed(latch), latch)));

    let mut reached = copied(start, space, &paired);
    let mut frontier = reached.clone();
    while !frontier.is_empty() {
        let image =
            clusters.iter().zip(&hidden).fold(frontier, |set, (part, hidden)| paired.and_exists(&set, part, hidden));
        frontier = paired.and_not(&paired.substitute(&image, &unprime), &reached);
        reached = paired.or(&reached, &frontier);
    }
    copied(&reached, &paired, space)
}
