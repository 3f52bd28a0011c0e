//! The states that a play can reach. A game need not be solved for any other, and a circuit may do anything there.

use ctlstar_bdd::{Clusters, Set, Sifting, Space, Substitution};
use ctlstar_logic::Signal;

use super::monitors::Monitors;
use crate::{IndexMap, IndexSet};

/// A breadth-first search, on a transition relation in clusters with early quantification.
pub(crate) struct Reachability {
    clusters: Clusters,
    /// Puts each latch in the place of its next value.
    unprime: Substitution,
    reached: Set,
    frontier: Set,
}

impl Reachability {
    /// The relation is the conjunction of the `parts`. `primed` has the variable for each latch's next value, and all
    /// other variables are numbered below `variables`.
    pub fn new(
        space: &Space,
        parts: impl Iterator<Item = Set>,
        primed: &IndexMap<Signal, Signal>,
        variables: u32,
        start: Set,
    ) -> Self {
        let next: IndexSet<Signal> = primed.values().copied().collect();
        let clusters = Clusters::new(space, parts, (0..variables).map(Signal).filter(|own| !next.contains(own)));
        let unprime = space.renaming(primed.iter().map(|(&latch, &primed)| (primed, latch)));
        Self { clusters, unprime, reached: start.clone(), frontier: start }
    }

    /// The reachable states. It shows `leaving` each new set of them, and follows the steps that it gives for those.
    /// Can be interrupted and resumed.
    pub fn finish(&mut self, space: &Space, mut leaving: impl FnMut(&Set) -> Set) -> Set {
        while !self.frontier.is_empty() {
            let image = self.clusters.and_exists(space, leaving(&self.frontier));
            let new = space.and_not(&space.substitute(&image, &self.unprime), &self.reached);
            (self.reached, self.frontier) = (space.or(&self.reached, &new), new);
        }
        self.reached.clone()
    }
}

/// The values of `latches` that their values in `start` lead to, by steps that satisfy all `conditions`. The latches
/// must include all that they and the conditions depend on.
pub(super) fn reachable(
    space: &Space,
    monitors: &Monitors,
    latches: &[Signal],
    start: &Set,
    conditions: &[Set],
) -> Set {
    let (paired, mut search) = in_own_space(space, monitors, latches, start, conditions, Sifting::Usual);
    space.copy(&search.finish(&paired, Set::clone), &paired)
}

/// As [`reachable`], by the steps that `leaving` gives for each new set of states.
pub(super) fn reachable_along(
    space: &Space,
    monitors: &Monitors,
    latches: &[Signal],
    start: &Set,
    mut leaving: impl FnMut(&Set) -> Set,
) -> Set {
    // Sets are quick to copy only between spaces with the same order.
    let (paired, mut search) = in_own_space(space, monitors, latches, start, &[], Sifting::Off);
    space.copy(&search.finish(&paired, |states| paired.copy(&leaving(&space.copy(states, &paired)), space)), &paired)
}

/// A search in a new space, which has a variable for each latch's next value, as the game's has not.
fn in_own_space(
    space: &Space,
    monitors: &Monitors,
    latches: &[Signal],
    start: &Set,
    conditions: &[Set],
    sifting: Sifting,
) -> (Space, Reachability) {
    let mut primed: IndexMap<_, _> = latches.iter().map(|&own| (own, Signal(monitors.variables + own.0))).collect();
    let with_copy = |signal| std::iter::once(signal).chain(primed.get(&signal).copied());
    let paired = Space::new(space.order().into_iter().flat_map(with_copy).collect());
    paired.set_sifting(sifting);
    primed.iter().for_each(|(&latch, &primed)| paired.group(&[latch, primed]));
    paired.with(|bdds| primed.sort_by_key(|&latch, _| bdds.level_of(latch)));
    let next = monitors.diagrams(&paired, &primed.keys().map(|latch| monitors.latches[latch]).collect::<Vec<_>>());
    let updates = primed.values().zip(next).map(|(&primed, next)| paired.iff(&paired.literal(primed, true), &next));
    let parts = conditions.iter().map(|condition| paired.copy(condition, space)).chain(updates);
    let search = Reachability::new(&paired, parts, &primed, monitors.variables, paired.copy(start, space));
    (paired, search)
}
