//! Solves a GR(1) game (Bloem, Jobstmann, Piterman, Pnueli and Sa'ar, 2012) without joining its rules in one diagram.
//!
//! The [`Arena`](super::arena::Arena) holds the product of all assumptions and guarantees, which for a file with many
//! values can be too large to build. Here the formula's `form` becomes each player's `rules`, of which the `game` keeps
//! clusters. Outputs that only follow the step before are `held` in latches. `fixpoints` solves the game, and `strategy`
//! reads the outputs' functions off its layers, by which the model checker then proves them.

mod fixpoints;
mod form;
mod game;
mod held;
mod rules;
mod strategy;
#[cfg(test)]
mod tests;

use ctlstar_budget::steps_taken;
use ctlstar_machine::Checked;

pub(crate) use self::form::Form;
use self::game::Game;
use crate::engines::{Engine, Task};
use crate::options::StandIn;
use crate::outcome::{Outcome, Strategy};
use crate::schedule::symbolic::GR1_STEPS_ON_ALL_STATES;

/// It solves [`Task::form`], and so the task. Its controller is only a stand-in.
pub(crate) struct Gr1;

impl Engine for Gr1 {
    fn name(&self) -> &'static str {
        "gr1"
    }

    fn reads_latches(&self) -> bool {
        true
    }

    fn solve(&self, task: &Task) -> Outcome {
        task.reached(self, "solving the game on its rules in clusters".into());
        let steps_before = steps_taken();
        let Some((form, mut game)) = task.form.as_deref().and_then(|form| Some((form, Game::new(form)?))) else {
            return Outcome::GaveUp("it is no GR(1) game".into());
        };
        let wants_strategy = task.options.machine && task.options.stand_in != StandIn::Never;
        let Some(solution) = fixpoints::solve(&mut game, wants_strategy, GR1_STEPS_ON_ALL_STATES) else {
            return Outcome::Lost(None);
        };
        if !task.options.machine {
            return Outcome::Won(None);
        }
        task.realizable();
        if !wants_strategy {
            return Outcome::GaveUp("its controller is neither quiet nor small".into());
        }
        let game_steps = steps_taken() - steps_before;
        task.reached(self, "reading the strategy off the game".into());
        let strategy = strategy::layered(&game, form, solution);
        task.reached(self, "model checking the strategy".into());
        match Checked::by_layers(&strategy, &form.problem) {
            Some(controller) => Outcome::Won(Some(Strategy::StandIn { controller, game_steps })),
            None => Outcome::GaveUp("the layers of the game did not prove its strategy".into()),
        }
    }
}
