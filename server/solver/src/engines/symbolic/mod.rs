//! The game for an LTL formula with its states in decision diagrams too. It suits many small, independent properties,
//! whose product is too large to walk. CTL* goes through the reduction.

mod board;
mod circuit;
mod extract;
mod order;
mod phases;
mod table;

use crate::engines::zielonka::{Player, Zielonka};
use crate::engines::{Answer, Engine, Task};
use crate::translate::objective::Objective;
use crate::translate::route::{Route, Stage};
use board::Board;
use circuit::Circuit;
use extract::Extraction;
use phases::Phases;

pub(crate) struct Symbolic;

impl Engine for Symbolic {
    fn name(&self) -> &'static str {
        "symbolic"
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn solve(&self, task: &Task) -> Answer {
        Route::via(&task.problem, Some(task.options.via_ltl.unwrap_or_default())).decide(|stage| decide(task, stage))
    }
}

fn decide(task: &Task, stage: &Stage) -> Answer {
    let problem = &stage.problem;
    let mut zielonka = Zielonka::default();
    let Objective { goals, acceptance } = Objective::new(&problem.formula, &mut zielonka.conditions);
    let circuit = Circuit::new(&goals, problem.signals.len() as u32);
    let wishes = [
        (Player::System, task.options.machine),
        (Player::Environment, task.options.counter_strategy && stage.k.is_none()),
    ];
    let recorded: Vec<_> = wishes.into_iter().filter_map(|(player, wished)| wished.then_some(player)).collect();
    let board = Board::new(problem, &circuit, recorded.clone());
    let latches = board.next.iter().flatten().count();
    task.reached(&Symbolic, stage.describe(format!("solving a game with {latches} state bits")));
    let mut phases = Phases { board, goals, zielonka, solved: Default::default() };
    let winner = phases.winner(acceptance);
    let extraction =
        recorded.contains(&winner).then(|| Extraction::new(&mut phases, &circuit, problem, acceptance, winner));
    match winner {
        Player::System => Answer::Won(extraction.map(Extraction::machine)),
        Player::Environment => Answer::Lost(extraction.map(Extraction::counter_strategy)),
    }
}
