//! The winning moves of one phase, given the counters.

use ctlstar_bdd::{Set, Space};
use ctlstar_budget::Quota;

use super::determinise::smallest_between;
use super::memory::Counters;
use crate::engines::symbolic::phases::Phase;
use crate::engines::zielonka::Player;
use crate::schedule::symbolic::FACTORING_STEPS;

pub(super) struct PhaseMoves {
    /// Those that force the play into a later phase. Where there is one, it counts.
    leaving: Set,
    /// Arbitrary outside `frame`.
    staying: Set,
    frame: Set,
}

impl PhaseMoves {
    /// Outside `states` they are arbitrary.
    pub fn new(phase: &Phase, counters: &Counters, states: &Set, outputs: &Set, space: &Space) -> Self {
        let plan = &phase.solution[Player::System].plan;
        let (leaving, staying) = plan.split_at(plan.len().min(1));
        let [leaving, staying] = [leaving, staying].map(|parts| counters.moves(parts, states, outputs, space));
        Self { leaving, staying, frame: phase.frame.clone() }
    }

    /// The same moves in every state.
    pub fn everywhere(moves: Set, space: &Space) -> Self {
        Self { leaving: space.constant(false), staying: moves, frame: space.constant(true) }
    }

    pub fn size(&self, space: &Space) -> usize {
        space.size(&self.staying)
    }

    /// Whether each of the winning states has moves that keep to `always`.
    pub fn allow(&self, always: &Set, won: &Set, outputs: &Set, space: &Space) -> bool {
        let [leaves, stays] =
            [&self.leaving, &self.staying].map(|moves| move || space.and_exists(moves, always, outputs));
        always.is_full() || space.implies(won, &space.ite(&space.exists(&self.leaving, outputs), &leaves(), &stays()))
    }

    /// Every winning move, and no other.
    pub fn exact(&self, outputs: &Set, space: &Space) -> Set {
        space.ite(&space.exists(&self.leaving, outputs), &self.leaving, &space.and(&self.frame, &self.staying))
    }

    /// As [`Self::exact`] in the winning states, but arbitrary in the `free` positions. It need not tell a legal move of
    /// the environment from an illegal one, which keeps the environment's rules out of the diagram.
    pub fn loose(&self, free: &Set, outputs: &Set, space: &Space) -> Set {
        let can_leave = space.exists(&self.leaving, outputs);
        let (leaves, stays) = (space.and_not(&can_leave, free), space.not(&can_leave));
        let leaving = space.simplify(&self.leaving, &leaves);
        let leaves = smallest_between(space, leaves, stays, &|_| false, &mut Quota(FACTORING_STEPS));
        space.ite(&leaves, &leaving, &self.staying)
    }
}
