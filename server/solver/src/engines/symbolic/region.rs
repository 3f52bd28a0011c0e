//! The values of a problem's latches from which the system wins, wherever a play may have got to.

use ctlstar_bdd::Set;
use ctlstar_logic::{Formula, Latch, Problem, Signal};

use super::arena::Arena;
use super::monitors::Monitors;
use crate::engines::zielonka::Zielonka;
use crate::options::Options;
use crate::translate::game::LtlGame;
use crate::translate::objective::Objective;

/// A winning region of an LTL problem, whose formula is read from the present step on.
pub struct Region {
    arena: Arena,
    states: Set,
}

impl Region {
    pub fn of(problem: &Problem) -> Self {
        let _span = tracing::info_span!("winning region").entered();
        // A monitor takes a latch that starts false for its own memory of the steps since the start. First values have
        // no bearing on a region, so none is left that does.
        let mut game = LtlGame::plain(problem.clone());
        for (signal, latch) in problem.signals.latches() {
            game.problem.signals.define_latch(signal, Latch { first: true, next: latch.next.clone() });
        }
        let mut zielonka = Zielonka::default();
        let Objective { goals, acceptance } = Objective::with_few_phases(&problem.formula, &mut zielonka.conditions);
        let monitors = Monitors::new(&goals, &game.problem.signals);
        let mut phases = super::phases(&game, &monitors, goals, zielonka, acceptance, &Options::default());
        let won = phases.won_by_system(acceptance, false);
        let own = monitors.latches.keys().filter(|&&latch| !problem.signals.is_latch(latch));
        let states = own.fold(won, |won, &latch| phases.arena.space.cofactor(&won, latch, monitors.first.get(latch)));
        Self { arena: phases.arena, states }
    }

    /// Over the latches.
    pub fn states(&self) -> Formula {
        self.arena.space.with(|bdds| bdds.formula(self.states.bdd()))
    }

    /// That some values of the `chosen` signals satisfy `condition`, and lead into the region.
    pub fn can_be_entered(&self, chosen: impl IntoIterator<Item = Signal>, condition: &Formula) -> Formula {
        let space = &self.arena.space;
        let condition = space.make(|bdds| bdds.of_formula(condition));
        let steps = space.and_exists(&self.arena.entering(&self.states), &condition, &space.signal_set(chosen));
        space.with(|bdds| bdds.formula(steps.bdd()))
    }
}
