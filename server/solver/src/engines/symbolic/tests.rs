//! What the engine does only for large games, tried on small ones.

use ctlstar_logic::{Formula, MachineKind, Problem, Signal, Signals, random};
use fastrand::Rng;

use super::{Monitors, Symbolic, contracts, decide_with, phases};
use crate::engines::explicit::Parity;
use crate::engines::zielonka::{Player, Zielonka};
use crate::engines::{Engine, Task};
use crate::options::Options;
use crate::outcome::Outcome;
use crate::schedule::symbolic::Thresholds;
use crate::translate::game::LtlGame;
use crate::translate::objective::Objective;

#[test]
fn a_game_that_is_cut_short_at_any_step_has_the_explicit_games_winner() {
    let mut counts = [0, 0];
    for seed in 0..800 {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = random::problem(rng, false);
        if rng.bool() {
            let [now, next] = [2, 1].map(|operators| random::formula(rng, &problem.signals, operators, false));
            let assumption = if rng.bool() { now } else { now.implies(next.next()) }.globally();
            problem.formula = Formula::implies(assumption, problem.formula);
        }
        let options = Options { machine: rng.bool(), ..Options::default() };
        let task = Task { problem: problem.clone(), given: None, form: None, options, progress: &|_| {} };
        let expected = matches!(Parity.solve(&task), Outcome::Won(_));
        let steps = if rng.bool() { 0 } else { rng.u64(..300) };
        let [most_exact_nodes, most_nodes_chosen_everywhere] = [(); 2].map(|()| rng.usize(..4));
        let joining_steps = if rng.bool() { 0 } else { rng.u64(..100) };
        let searching_steps = if rng.bool() { u64::MAX } else { rng.u64(..1000) };
        let thresholds = Thresholds {
            steps_on_all_states: steps,
            most_exact_nodes,
            most_nodes_chosen_everywhere,
            joining_steps,
            searching_steps,
        };
        match decide_with(&task, &LtlGame::plain(problem.clone()), &options, thresholds) {
            Outcome::Won(controller) => {
                assert!(expected, "seed {seed}: {problem:?}");
                assert_eq!(controller.is_some(), options.machine);
                assert!(
                    controller.is_none_or(|controller| controller.into_controller().check(&problem).is_ok()),
                    "seed {seed}"
                );
            }
            Outcome::Lost(_) => assert!(!expected, "seed {seed}: {problem:?}"),
            Outcome::GaveUp(reason) => panic!("seed {seed}: {reason}"),
        }
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 120), "both verdicts should be common: {counts:?}");
}

#[test]
fn strict_contracts_are_won_only_where_the_explicit_game_is() {
    let (signals, mut counts) = (Signals::new(&["r", "s", "t"], &["g", "h"]), [[0; 2]; 2]);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let mut side = |own: std::ops::Range<u32>| {
            let [now, next, often] =
                [0..5, own.clone(), own].map(|range| Formula::literal(Signal(rng.u32(range)), rng.bool()));
            let liveness = rng.bool().then(|| often.finally().globally());
            Formula::and(liveness.into_iter().chain([now.implies(next.next()).globally()]))
        };
        let formula = Formula::and((0..3).map(|input| side(input..input + 1).implies(side(3..5))));
        let kind = if rng.bool() { MachineKind::Moore } else { MachineKind::Mealy };
        let (problem, options) = (Problem { signals: signals.clone(), kind, formula }, Options::default());

        let mut zielonka = Zielonka::default();
        let Objective { goals, acceptance } = Objective::new(&problem.formula, &mut zielonka.conditions);
        let monitors = Monitors::new(&goals, &signals);
        let Some((monitors, strict)) = contracts::strict(&goals, &monitors, &mut zielonka.conditions, acceptance)
        else {
            continue;
        };
        let mut phases = phases(&LtlGame::plain(problem.clone()), &monitors, goals, zielonka, strict, &options);
        let is_won = phases.winner(true) == Player::System;
        let task =
            Task { problem, given: None, form: None, options: Options { machine: true, ..options }, progress: &|_| {} };
        let expected = matches!(Parity.solve(&task), Outcome::Won(_));
        counts[usize::from(is_won)][usize::from(expected)] += 1;
        match Symbolic.solve(&task) {
            Outcome::Won(controller) => {
                assert!(controller.unwrap().into_controller().check(&task.problem).is_ok(), "seed {seed}")
            }
            Outcome::Lost(_) | Outcome::GaveUp(_) => assert!(!expected, "seed {seed}"),
        }
    }
    let [[both_lost, only_real_won], [wrongly_won, both_won]] = counts;
    assert!(wrongly_won == 0 && both_lost >= 40 && both_won >= 40 && only_real_won > 0, "{counts:?}");
}
