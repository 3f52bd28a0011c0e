//! The complete engine: the game on the tree automaton, determinised and solved on the fly.

use super::alphabet::Alphabet;
use super::arena::{Rules, Sharing};
use super::on_the_fly::OnTheFly;
use super::witness::{Liveness, Witnesses};
use super::word::Product;
use crate::engines::zielonka::{Player, Zielonka};
use crate::engines::{Answer, Engine, Task};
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

    fn solve(&self, task: &Task) -> Answer {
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
    let turn = move || {
        let search = search.get_or_insert_with(|| OnTheFly::new(rules(alphabet, sharing)));
        let Some(winner) = search.advance() else {
            if sharing == Sharing::REAL {
                task.reached(&Parity, stage.describe(format!("positions explored: {}", search.arena.position_count())));
            }
            return Turn::Unfinished;
        };
        let answer = match winner {
            Player::System if !task.options.machine => Some(Answer::Won(None)),
            Player::System => search.machine().map(|machine| Answer::Won(Some(machine))),
            Player::Environment if matches!(sharing, Sharing::Apart | Sharing::REAL) => {
                Some(Answer::Lost(task.options.counter_strategy.then(|| search.counter_strategy())))
            }
            Player::Environment => None,
        };
        answer.map_or(Turn::Retired, Turn::Finished)
    };
    Attempt { stride, turn: Box::new(turn) }
}

fn rules(alphabet: &Alphabet, sharing: Sharing) -> Rules {
    let (mut bdds, mut zielonka) = (alphabet.manager(), Zielonka::default());
    let objective = Objective::new(&alphabet.universal_formula(), &mut zielonka.conditions);
    let word = Box::new(Product::new(objective, alphabet.letters(), &mut bdds, &zielonka.conditions));
    let witnesses = Witnesses::new(alphabet, &mut bdds);
    Rules { alphabet: alphabet.clone(), bdds, zielonka, word, witnesses, liveness: Liveness::Breakpoint, sharing }
}
