//! A relation that fixes one move in each state that those moves reach, and leaves a free choice in all others.

use ctlstar_bdd::{Set, Space};
use ctlstar_logic::Signal;

use super::determinise::preferring;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::reachable::{reachable, reachable_along};

pub(super) struct DontCares<'a> {
    pub space: &'a Space,
    pub monitors: &'a Monitors,
    pub outputs: &'a [Signal],
    /// What the outputs must keep to in every state.
    pub always: &'a Set,
    /// The steps after which only `always` matters.
    pub ending: &'a Set,
    /// The inputs that the system has not seen when it moves.
    pub unseen: &'a Set,
}

impl DontCares<'_> {
    /// The relation for the moves of one function for each output.
    pub fn with(&self, functions: &[Set]) -> Set {
        let _span = tracing::info_span!("don't-cares").entered();
        let space = self.space;
        let defined = |(&output, function)| space.iff(&space.literal(output, true), function);
        let mut conditions: Vec<_> = self.outputs.iter().zip(functions).map(defined).collect();
        let chosen = conditions.iter().fold(space.constant(true), |all, own| space.and(&all, own));
        conditions.push(space.not(self.ending));
        let (latches, start) = self.latches_and_start(conditions.iter().flat_map(|set| space.support(set)));
        self.free_elsewhere(&chosen, &reachable(space, self.monitors, &latches, &start, &conditions))
    }

    /// The relation for the *lowest* moves, the first in lexicographic order: each output in turn is off if it can be.
    /// A forward search picks them in just the states that it reaches, which are mostly few. One rule for all of those
    /// also gives far simpler functions than choices that follow the shape of a large diagram.
    ///
    /// `moves_in` gives moves that are right in the given states, and read no other latches than `read`. Nothing if it
    /// leaves one of those states without a move.
    pub fn with_lowest(&self, read: impl IntoIterator<Item = Signal>, moves_in: impl Fn(&Set) -> Set) -> Option<Set> {
        let _span = tracing::info_span!("lowest moves").entered();
        let (space, own) = (self.space, self.space.signal_set(self.outputs.iter().copied()));
        let going_on = space.not(self.ending);
        let mattering = space.and_exists(self.always, &going_on, &space.and(&own, self.unseen));
        let (latches, start) = self.latches_and_start(read.into_iter().chain(space.support(&going_on)));

        let (mut chosen, mut is_total) = (space.constant(false), true);
        let reached = reachable_along(space, self.monitors, &latches, &start, |states| {
            let positions = space.and(states, &mattering);
            let off = |moves, &output| preferring(space, &moves, &space.literal(output, false), &own);
            let lowest = self.outputs.iter().fold(space.and(&positions, &moves_in(states)), off);
            is_total &= space.exists(&lowest, &own) == positions;
            chosen = space.or(&chosen, &lowest);
            space.and(&lowest, &going_on)
        });
        tracing::info!(reachable_nodes = space.size(&reached));
        is_total.then(|| self.free_elsewhere(&chosen, &reached))
    }

    /// The moves, and any others that are sure to make one of the `ending` steps.
    pub fn freed(&self, moves: &Set) -> Set {
        self.space.or(moves, &self.space.and(self.always, &self.space.forall(self.ending, self.unseen)))
    }

    /// The latches that some signals depend on, and their first values.
    fn latches_and_start(&self, signals: impl Iterator<Item = Signal>) -> (Vec<Signal>, Set) {
        let monitors = self.monitors;
        let mut latches = monitors.cone(signals);
        latches.retain(|signal| monitors.latches.contains_key(signal));
        let start = self.space.cube(latches.iter().map(|&latch| (latch, monitors.first.get(latch))));
        (latches, start)
    }

    fn free_elsewhere(&self, chosen: &Set, reached: &Set) -> Set {
        self.space.ite(reached, &self.freed(chosen), self.always)
    }
}
