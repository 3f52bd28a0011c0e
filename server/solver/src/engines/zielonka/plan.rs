//! Winning strategies, with the memory that they need.

use super::{Colours, Game};

/// A strategy. Where several parts have a move for a vertex, the first counts.
pub(crate) type Plan<G> = Vec<Part<G>>;

pub(crate) enum Part<G: Game> {
    Moves(G::Moves),
    Cycle(Cycle<G>),
}

/// Within its region, pursues one duty after the other, round and round.
pub(crate) struct Cycle<G: Game> {
    pub id: CycleId,
    pub region: G::States,
    pub stages: Vec<Stage<G>>,
}

pub(crate) struct Stage<G: Game> {
    /// The stage is over when one of these shows.
    pub duty: Colours,
    pub plan: Plan<G>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CycleId(pub u32);

/// The stage of each cycle that the play is in, unless that is its first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Memory(Vec<(CycleId, usize)>);

impl Memory {
    fn stage<G: Game>(&self, cycle: &Cycle<G>) -> usize {
        self.0.iter().find(|&&(id, _)| id == cycle.id).map_or(0, |&(_, stage)| stage)
    }

    /// Shows the moves that are in force to `look`, in their order, until it finds something.
    pub fn find_move<G: Game, T>(&self, plan: &[Part<G>], look: &mut impl FnMut(&G::Moves) -> Option<T>) -> Option<T> {
        plan.iter().find_map(|part| match part {
            Part::Moves(moves) => look(moves),
            Part::Cycle(cycle) => self.find_move(&cycle.stages[self.stage(cycle)].plan, look),
        })
    }

    /// The memory after a step that showed `colours` and led to the state that `holds_state` looks for.
    pub fn after<G: Game>(
        &self,
        mut plan: &[Part<G>],
        colours: &Colours,
        holds_state: impl Fn(&G::States) -> bool,
    ) -> Self {
        let mut stages = Vec::new();
        while let Some(cycle) = plan.iter().find_map(|part| match part {
            Part::Cycle(cycle) if holds_state(&cycle.region) => Some(cycle),
            _ => None,
        }) {
            let (current, count) = (self.stage(cycle), cycle.stages.len());
            let mut round = (current..current + count).map(|stage| stage % count);
            let stage = round.find(|&stage| cycle.stages[stage].duty.is_disjoint(colours)).unwrap_or(0);
            stages.extend((stage > 0).then_some((cycle.id, stage)));
            plan = &cycle.stages[stage].plan;
        }
        Self(stages)
    }
}
