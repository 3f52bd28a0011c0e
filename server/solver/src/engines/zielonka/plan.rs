//! Winning strategies, with the memory that they need.

use super::{Colours, Game};

/// A strategy. Where several parts have a move for a vertex, the first counts.
pub(crate) type Plan<G> = Vec<Part<G>>;

pub(crate) enum Part<G: Game> {
    Moves(G::Moves),
    Cycle(Cycle<G>),
}

/// Within its region, pursues the children of a node of the Zielonka tree one after the other, for ever.
pub(crate) struct Cycle<G: Game> {
    pub id: CycleId,
    pub region: G::States,
    pub rounds: Vec<Round<G>>,
}

pub(crate) struct Round<G: Game> {
    /// The round is over when one of these shows.
    pub awaited: Colours,
    pub plan: Plan<G>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CycleId(pub u32);

/// The round of each cycle that the play is in, unless that is its first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Memory(Vec<(CycleId, usize)>);

impl Memory {
    fn round<G: Game>(&self, cycle: &Cycle<G>) -> usize {
        self.0.iter().find(|&&(id, _)| id == cycle.id).map_or(0, |&(_, round)| round)
    }

    /// Shows the moves that are in force to `look`, in their order, until it finds something.
    pub fn find_move<G: Game, T>(&self, plan: &[Part<G>], look: &mut impl FnMut(&G::Moves) -> Option<T>) -> Option<T> {
        plan.iter().find_map(|part| match part {
            Part::Moves(moves) => look(moves),
            Part::Cycle(cycle) => self.find_move(&cycle.rounds[self.round(cycle)].plan, look),
        })
    }

    /// The memory after a step that showed `colours` and led to the state that `holds_state` looks for.
    pub fn after<G: Game>(
        &self,
        mut plan: &[Part<G>],
        colours: &Colours,
        holds_state: impl Fn(&G::States) -> bool,
    ) -> Self {
        let mut rounds = Vec::new();
        while let Some(cycle) = plan.iter().find_map(|part| match part {
            Part::Cycle(cycle) if holds_state(&cycle.region) => Some(cycle),
            _ => None,
        }) {
            let (current, count) = (self.round(cycle), cycle.rounds.len());
            let mut in_turn = (current..current + count).map(|round| round % count);
            let round = in_turn.find(|&round| cycle.rounds[round].awaited.is_disjoint(colours)).unwrap_or(0);
            rounds.extend((round > 0).then_some((cycle.id, round)));
            plan = &cycle.rounds[round].plan;
        }
        Self(rounds)
    }
}
