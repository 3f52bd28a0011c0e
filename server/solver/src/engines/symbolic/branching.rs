//! CTL* by a series of LTL games, the cheapest first.

use ctlstar_budget::within;
use ctlstar_machine::{Checked, Circuit, Effort};

use super::{Decided, Symbolic};
use crate::engines::Task;
use crate::options::Options;
use crate::outcome::{Outcome, Strategy};
use crate::schedule::symbolic::{GAME_TURNS, bounds, candidates};
use crate::translate::game::LtlGame;
use crate::translate::latches;
use crate::translate::route::Route;
use crate::translate::witnesses::{Bound, Witnesses};

pub(super) fn decide(task: &Task) -> Outcome {
    let by_bounds = || task.options.via_ltl.is_none().then(|| by_bounds(task)).flatten();
    by_bounds().unwrap_or_else(|| by_reduction(task))
}

fn by_bounds(task: &Task) -> Option<Outcome> {
    let witnesses = Witnesses::new(&task.problem);
    // Every other game holds this one, so it gets all the time that it needs.
    for options in candidates(&task.problem, &task.options) {
        let task = Task { options, ..task.clone() };
        if let Some(answer) = proved(&task, &witnesses, Bound::Universal) {
            return Some(answer);
        }
    }
    let open = bounds(witnesses.suits(Bound::Standing)).into_iter().filter(|&bound| witnesses.suits(bound));
    let attempt = |&bound: &Bound, steps| within(steps, || proved(task, &witnesses, bound));
    GAME_TURNS.in_turn(open, attempt).find_map(|(_, answer)| answer)
}

/// What one game proves of the problem, if anything.
fn proved(task: &Task, witnesses: &Witnesses, bound: Bound) -> Option<Outcome> {
    // Who won says what follows, so the guard stands here: a loss counts only in a game that is easier than the problem,
    // and a win only in one that is harder, or with the model checker's word.
    let (is_easier, is_harder) = match bound {
        Bound::Universal => (true, !witnesses.has_witnesses()),
        Bound::Challenged => (true, false),
        Bound::OneDirection => (false, true),
        Bound::Standing | Bound::InTurn => (false, false),
    };
    let options = Options { machine: bound != Bound::Challenged, counter_strategy: false, ..task.options };
    let Decided { outcome, is_prompt } = super::decide(task, &witnesses.game(bound), &options);
    match outcome {
        Outcome::Lost(_) if is_easier => Some(Outcome::Lost(None)),
        Outcome::Won(Some(strategy)) => {
            let circuit = strategy.into_controller().into_plain_circuit().hide_helpers(&task.problem.signals);
            let strategy = if is_harder { circuit.into() } else { accepted(task, circuit)? };
            Some(Decided { outcome: Outcome::Won(Some(strategy)), is_prompt }.reported(task))
        }
        Outcome::Won(_) | Outcome::Lost(_) | Outcome::GaveUp(_) => None,
    }
}

/// The candidate, if the model checker accepts it. It must ask about the whole formula, and not only about the paths:
/// a game may waive a goal that holds a guarantee beside a witness's rule.
fn accepted(task: &Task, circuit: Circuit) -> Option<Strategy> {
    task.reached(&Symbolic, "model checking a candidate".into());
    let Some(given) = &task.given else {
        return Checked::new(circuit.into(), &task.problem).ok().map(|own| Strategy::Unchecked(own.into_inner()));
    };
    // The check is most of the cost, so this one is made to stand as the last.
    let circuit = if task.options.polish { circuit.optimised(Effort::USUAL) } else { circuit };
    Checked::new(circuit.into(), given).ok().map(Strategy::Checked)
}

/// The reduction for k = 1, 2, …, which is complete.
fn by_reduction(task: &Task) -> Outcome {
    let problem = latches::as_outputs(&task.problem);
    let options = Options { counter_strategy: false, ..task.options };
    let answer = Route::via(&problem, Some(task.options.via_ltl.unwrap_or_default())).decide(|stage| {
        let mut game = LtlGame::plain(stage.problem.clone());
        game.first_helper.0 = problem.signals.len() as u32;
        let is_given = |signal: &&_| **signal < game.first_helper;
        // The order has each input's copies right behind it.
        for run in stage.order.chunk_by(|_, next| !is_given(&next)).filter(|run| is_given(&&run[0])) {
            game.copies.extend(run[1..].iter().map(|&copy| (run[0], copy)));
        }
        (game.name, game.is_given) = (format!("k = {}", stage.k.unwrap_or(0)), false);
        super::decide(task, &game, &options).reported(task)
    });
    answer.hide_helpers(&task.problem.signals)
}
