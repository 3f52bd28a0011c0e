//! The game for an LTL formula with its states in decision diagrams too. It suits many small, independent properties,
//! whose product is too large to walk. The strategy becomes a circuit, and no state is ever listed.
//!
//! `monitors` turn the goals into latches, the `arena` is the game on those, `phases` solves it, and `strategy` makes
//! the circuit. A quiet controller is first sought in the `prompt` game. `branching` decides CTL* by a series of games.
//! `gr1` is an engine of its own, for wide GR(1) games.

mod affinity;
mod arena;
mod branching;
mod contracts;
pub(crate) mod gr1;
mod monitors;
mod order;
mod phases;
pub(crate) mod prompt;
mod reachable;
mod region;
mod strategy;
#[cfg(test)]
mod tests;

use ctlstar_bdd::Sifting;
use ctlstar_budget::{steps_taken, within};
use ctlstar_logic::{Problem, Signal};
use ctlstar_machine::Circuit;

use self::arena::Arena;
pub(super) use self::monitors::Monitors;
pub(super) use self::order::Order;
use self::phases::Phases;
use self::prompt::{Built, Timing};
pub(super) use self::reachable::Reachability;
pub use self::region::Region;
pub(super) use self::strategy::determinise::functions;
pub(super) use self::strategy::gates::wired;
use crate::engines::zielonka::{Acceptance, Player, Zielonka};
use crate::engines::{Engine, Task};
use crate::options::Options;
use crate::outcome::{Outcome, Progress};
use crate::schedule::symbolic::{GAME_REACHING_STEPS, STRICT_CONTRACTS_STEPS, Thresholds};
use crate::translate::deadlines::deadlines;
use crate::translate::game::LtlGame;
use crate::translate::objective::{Goal, Objective};

pub(crate) struct Symbolic;

impl Engine for Symbolic {
    fn name(&self) -> &'static str {
        "symbolic"
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn reads_latches(&self) -> bool {
        true
    }

    fn solve(&self, task: &Task) -> Outcome {
        match task.problem.is_ltl() {
            true => decide(task, &LtlGame::plain(task.problem.clone()), &task.options).reported(task),
            false => branching::decide(task),
        }
    }
}

/// A circuit for an LTL problem that reads the problem's latches as inputs. Nothing if the system loses.
pub(crate) fn open_circuit(problem: &Problem, options: &Options) -> Option<Circuit> {
    let outcome =
        decide_with(&Task::silent(problem, options), &LtlGame::open(problem.clone()), options, Thresholds::USUAL);
    Some(outcome.won()??.into_controller().into_plain_circuit())
}

pub(crate) fn is_lost(problem: &Problem) -> bool {
    let options = Options::default();
    matches!(
        decide(&Task::silent(problem, &options), &LtlGame::plain(problem.clone()), &options).outcome,
        Outcome::Lost(_)
    )
}

/// The answer for one game. Its circuit has the game's helpers among its outputs.
fn decide(task: &Task, game: &LtlGame, options: &Options) -> Decided {
    let prompt = || {
        task.reached(&Symbolic, format!("solving a game for a prompt controller{}", game.remark()));
        let timing = Timing { deadlines: deadlines(&game.problem), ..Timing::default() };
        prompt::circuit(game, &timing, &|| announce_win(task, game))
    };
    match options.wants_prompt().then(prompt).flatten() {
        Some(Built { circuit, is_prompt }) => Decided { outcome: Outcome::Won(Some(circuit.into())), is_prompt },
        None => Decided { outcome: decide_with(task, game, options, Thresholds::USUAL), is_prompt: false },
    }
}

struct Decided {
    outcome: Outcome,
    is_prompt: bool,
}

impl Decided {
    /// For an outcome that stands.
    fn reported(self, task: &Task) -> Outcome {
        if task.options.wants_prompt() && !self.is_prompt && matches!(self.outcome, Outcome::Won(_)) {
            (task.progress)(Progress::NotPrompt);
        }
        self.outcome
    }
}

fn announce_win(task: &Task, game: &LtlGame) {
    if game.is_given {
        task.realizable();
    }
    task.reached(&Symbolic, format!("reading the strategy off the game{}", game.remark()));
}

fn decide_with(task: &Task, game: &LtlGame, options: &Options, thresholds: Thresholds) -> Outcome {
    let (problem, steps_before) = (&game.problem, steps_taken());
    let _span = tracing::info_span!("game", name = game.name.as_str()).entered();
    let mut zielonka = Zielonka::default();
    let Objective { goals, acceptance } = Objective::with_few_phases(&problem.formula, &mut zielonka.conditions);
    let mut monitors = Monitors::new(&goals, &problem.signals);
    let rest_values =
        options.wants_quiet().then(|| strategy::RestValues::new(&problem.signals, game.first_helper, &mut monitors));
    let latches = monitors.latches.len();
    tracing::info!(latches, goals = goals.len());
    task.reached(&Symbolic, format!("solving a game with {latches} state bits{}", game.remark()));

    let may_be_strict = !options.wants_quiet() && game.waived.is_empty();
    let strict = may_be_strict.then(|| contracts::strict(&goals, &monitors, &mut zielonka.conditions, acceptance));
    let solved = |monitors: Monitors, acceptance| {
        let mut phases = phases(game, &monitors, goals.clone(), zielonka.clone(), acceptance, options);
        (winner(&mut phases, &monitors, options, thresholds.steps_on_all_states), phases, monitors)
    };
    let strictly = strict.flatten().and_then(|(monitors, acceptance)| {
        let _span = tracing::info_span!("strict contracts").entered();
        let solved = within(STRICT_CONTRACTS_STEPS, || solved(monitors, acceptance));
        solved.filter(|(winner, ..)| *winner == Player::System)
    });
    let (winner, phases, monitors) = strictly.unwrap_or_else(|| solved(monitors, acceptance));
    match winner {
        Player::System if options.machine => {
            announce_win(task, game);
            let size_matters = options.polish || !game.is_given;
            let thresholds = thresholds.after_game(steps_taken() - steps_before);
            let circuit = strategy::circuit(phases, monitors, game, rest_values, size_matters, thresholds);
            Outcome::Won(Some(circuit.into()))
        }
        Player::System => Outcome::Won(None),
        Player::Environment => Outcome::Lost(None),
    }
}

fn phases(
    game: &LtlGame,
    monitors: &Monitors,
    goals: Vec<Goal>,
    zielonka: Zielonka,
    acceptance: Acceptance,
    options: &Options,
) -> Phases {
    let problem = &game.problem;
    let arena = Arena::new(problem, monitors, &game.copies, &game.chosen, options.machine);
    let is_waived =
        |&goal: &usize| goals[goal].formula().signals().iter().any(|own: &Signal| game.waived.contains(own));
    let waived = (0..goals.len()).filter(|_| !game.waived.is_empty()).filter(is_waived).collect();
    Phases::new(arena, goals, zielonka, acceptance, &problem.signals, waived)
}

fn winner(phases: &mut Phases, monitors: &Monitors, options: &Options, steps_on_all_states: u64) -> Player {
    let _span = tracing::info_span!("fixpoints").entered();
    if options.wants_quiet() {
        // A quiet controller must know every state from which it can win again.
        phases.find_expiring_goals();
        return phases.winner(false);
    }
    // Factoring and patient sifting suit large games, but leave an order in which a quiet controller has up to twice the
    // gates. Factoring saves the competition's robot `gr_3` a third of its steps, but only where moves are recorded.
    phases.factors = options.machine;
    phases.arena.space.set_sifting(Sifting::Patient);
    within(steps_on_all_states, || phases.winner(true)).unwrap_or_else(|| {
        within(GAME_REACHING_STEPS, || phases.find_reachable_states(monitors));
        phases.winner(true)
    })
}
