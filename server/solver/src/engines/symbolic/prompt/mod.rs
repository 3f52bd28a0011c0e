//! The controller that an engineer expects: prompt, steady, at work on all that it can, and otherwise at rest.
//!
//! The formula is `restated`, and its condition is read as `terms`: duties, and excuses for waiting. In the `game` the
//! system keeps every guarantee until it sees an assumption broken. `ranks` says how far each position is from each
//! duty, `pursuit` which moves lead there, and `choice` picks one move. Duties that compete take turns in `rounds`.
//! `functions` makes small diagrams of the moves.
//!
//! That game is no easier than the real one, so a loss here proves nothing.

mod choice;
mod functions;
mod game;
mod pursuit;
mod ranks;
mod restated;
mod rounds;
mod terms;
#[cfg(test)]
mod tests;

use ctlstar_budget::within;
use ctlstar_logic::{Formula, Signal};
use ctlstar_machine::Circuit;

use self::choice::Choice;
use self::game::Game;
use self::pursuit::Pursuit;
use self::ranks::Waits;
use self::rounds::Rounds;
use self::terms::Terms;
use super::arena::Arena;
use super::monitors::Monitors;
use super::strategy::{RestValues, constant_latches, gates};
use crate::schedule::symbolic::ONE_AT_A_TIME_STEPS;
use crate::translate::game::LtlGame;

/// What is known of a game's time, beside its formula.
#[derive(Default)]
pub(crate) struct Timing {
    /// For each deadline, the liveness goal of meeting it.
    pub deadlines: Vec<Formula>,
    /// For each timer that has been abstracted: that it does not count for ever.
    pub timers_end: Vec<Formula>,
}

pub(crate) struct Built {
    pub circuit: Circuit,
    /// It follows all the rules of a quiet controller. Otherwise it may act later than it could.
    pub is_prompt: bool,
}

/// It calls `on_win` before it reads off the strategy. Nothing if the system loses, if the game is not of the kind, or if
/// its rounds are too large. The circuit has the game's helpers among its outputs.
pub(crate) fn circuit(given: &LtlGame, timing: &Timing, on_win: &dyn Fn()) -> Option<Built> {
    let _span = tracing::info_span!("prompt game").entered();
    let problem = &given.problem;
    let terms = (given.waived.is_empty() && given.chosen.is_empty()).then(|| Terms::new(problem, timing))??;
    let mut monitors = Monitors::prompt(&terms.goals, problem);
    let rest_values = RestValues::new(&problem.signals, given.first_helper, &mut monitors);
    let own_latches = Vec::from_iter(monitors.latches.keys().copied().filter(|&own| !problem.signals.is_latch(own)));
    let rounds = Rounds::new(&terms.duties, &mut monitors);
    let copies = [given.copies.as_slice(), &rounds.neighbours].concat();
    let arena = Arena::new(problem, &monitors, &copies, &[], false);
    let game = Game::new(arena, problem, &terms);
    let (space, waits) = (game.space(), Waits::new(&game, &terms));
    let (won, ranks) = tracing::info_span!("fixpoints").in_scope(|| ranks::solve(&game, &terms.duties, &waits))?;

    on_win();
    let _span = tracing::info_span!("strategy").entered();
    let mut choice = Choice::new(&game, &won);
    let constant = constant_latches(&game.arena, own_latches, &[choice.usual_steps()], &monitors.first);
    let pursuits = terms.duties.iter().zip(ranks).map(|(duty, levels)| Pursuit::new(&choice, duty, &levels));
    let mut pursuits: Vec<_> = pursuits.collect();
    let takes_turns = !choice.pursue_all_at_once(&pursuits);
    if takes_turns {
        rounds.arrange(&game, &pursuits, &monitors);
    }
    let is_prompt = !takes_turns || choice.pursue_nearest_first(&pursuits, &rounds);
    if !is_prompt {
        within(ONE_AT_A_TIME_STEPS, || choice.pursue_one_at_a_time(&mut pursuits, &rounds))?;
    } else if takes_turns {
        choice.note_waits(&mut pursuits);
    }
    if takes_turns {
        rounds.connect(&game, &terms, &pursuits, &mut monitors);
    }
    let flags = problem.signals.outputs().filter(|&own| problem.signals.variable_of(own).is_none());
    let flags: Vec<Signal> = flags.filter(|&own| own < given.first_helper).collect();
    pursuits.iter().for_each(|pursuit| choice.prepare(pursuit, &flags));
    drop(pursuits);
    rest_values.conditions(space).for_each(|at_rest| choice.prefer(&at_rest));

    let fixed = space.cube(constant.iter().map(|&latch| (latch, monitors.first.get(latch))));
    let moves = choice.into_relation(&fixed);
    gates::fix(&constant, &mut monitors);
    let round = if rounds.served.len() >= Circuit::NARROWEST_ROUND { &rounds.served[..] } else { &[] };
    let (own_space, functions) = functions::of(&game, &monitors, round, &moves);
    let counters = Vec::from_iter(takes_turns.then_some(&rounds.served[..]));
    let circuit = gates::assembled(given, &monitors, &own_space, &functions, &space.order(), &counters);
    tracing::info!(latches = circuit.latches.len(), gates = circuit.gate_count());
    Some(Built { circuit, is_prompt })
}
