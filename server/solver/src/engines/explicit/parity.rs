//! The complete engine: the game on the tree automaton, determinised and solved on the fly.

use super::alphabet::Alphabet;
use super::arena::{Rules, Sharing};
use super::on_the_fly::OnTheFly;
use super::witness::{Liveness, Witnesses};
use super::word::Product;
use crate::engines::zielonka::{Player, Zielonka};
use crate::engines::{Engine, Task};
use crate::options::Options;
use crate::outcome::Outcome;
use crate::schedule::games::{self, ParityGame};
use crate::schedule::turns::{Attempt, Turn, take_turns};
use crate::translate::objective::Objective;
use crate::translate::route::{Route, Stage};

pub(crate) struct Parity;

impl Engine for Parity {
    fn name(&self) -> &'static str {
        "parity"
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn refutes_by_cooperation(&self) -> bool {
        true
    }

    fn solve(&self, task: &Task) -> Outcome {
        Route::new(task).decide(|stage| {
            let alphabet = Alphabet::new(&stage.problem);
            let games = games::parity(alphabet.has_witnesses());
            take_turns(games.into_iter().map(|game| attempt(task, stage, &alphabet, game)).collect())
        })
    }
}

fn attempt<'a>(task: &'a Task, stage: &'a Stage, alphabet: &'a Alphabet, game: ParityGame) -> Attempt<'a> {
    let ParityGame { sharing, stride } = game;
    let mut search = None;
    let span = tracing::info_span!("game", sharing = sharing.name(), k = stage.k);
    let turn = move || {
        let _turn = span.enter();
        let search = search.get_or_insert_with(|| OnTheFly::new(rules(alphabet, sharing)));
        let Some(winner) = search.advance() else {
            if sharing == Sharing::REAL {
                task.reached(&Parity, stage.describe(format!("positions explored: {}", search.arena.position_count())));
            }
            return Turn::Unfinished;
        };
        proved(search, winner, &task.options).map_or(Turn::Retired, Turn::Finished)
    };
    Attempt { stride, turn: Box::new(turn) }
}

/// What the winner of a game proves about the real game, if anything.
///
/// With the witnesses apart the system has it easier, since a strategy for the real game also wins when the environment
/// follows one witness and forgets the rest. So a loss there is a proof, but a win is none until a machine shows that
/// the witnesses fit into distinct directions, even if nobody asked for one. The other games are harder than the real
/// one: their wins are proofs, and their losses are not.
fn proved(game: &OnTheFly, winner: Player, options: &Options) -> Option<Outcome> {
    match (winner, game.arena.sharing) {
        (Player::System, Sharing::Together | Sharing::Assigned { .. }) if !options.machine => Some(Outcome::Won(None)),
        (Player::System, _) => game.machine().map(|machine| Outcome::Won(Some(machine.into()))),
        (Player::Environment, Sharing::Apart | Sharing::REAL) => {
            Some(Outcome::Lost(options.counter_strategy.then(|| game.counter_strategy())))
        }
        (Player::Environment, Sharing::Together | Sharing::Assigned { .. }) => None,
    }
}

fn rules(alphabet: &Alphabet, sharing: Sharing) -> Rules {
    let _span = tracing::info_span!("translate").entered();
    let (mut bdds, mut zielonka) = (alphabet.manager(), Zielonka::default());
    let objective = Objective::new(&alphabet.universal_formula(), &mut zielonka.conditions);
    tracing::info!(goals = objective.goals.len());
    let word = Box::new(Product::new(objective, alphabet.letters(), &mut bdds, &zielonka.conditions));
    let witnesses = Witnesses::new(alphabet, &mut bdds);
    Rules { alphabet: alphabet.clone(), bdds, zielonka, word, witnesses, liveness: Liveness::Breakpoint, sharing }
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::{Formula, MachineKind, Problem, Signal, Signals};

    use super::*;

    /// Three successors with different outputs, and two directions.
    #[test]
    fn a_win_with_the_witnesses_apart_is_no_verdict() {
        let successor =
            |(g, h)| Formula::and([Formula::literal(Signal(1), g), Formula::literal(Signal(2), h)]).next().exists();
        let formula = Formula::and([(true, true), (true, false), (false, true)].map(successor));
        let problem = Problem { signals: Signals::new(&["r"], &["g", "h"]), kind: MachineKind::Moore, formula };
        let mut apart = OnTheFly::new(rules(&Alphabet::new(&problem), Sharing::Apart));
        assert_eq!(std::iter::repeat_with(|| apart.advance()).flatten().next(), Some(Player::System));
        let task = Task { problem, given: None, form: None, options: Options::default(), progress: &|_| {} };
        assert!(matches!(Parity.solve(&task), Outcome::Lost(_)));
    }
}
