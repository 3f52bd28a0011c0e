//! Small games that are treated as large ones: started again on their reachable states, and with loose strategies.

use std::sync::Arc;

use ctlstar_logic::{Formula, random};
use fastrand::Rng;

use super::decide_with;
use crate::check::checked;
use crate::engines::explicit::Parity;
use crate::engines::{Answer, Engine, Task};
use crate::options::Options;
use crate::schedule::symbolic::Thresholds;
use crate::translate::game::LtlGame;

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
        let task = Task { problem: problem.clone(), given: None, options, progress: Arc::new(|_| {}) };
        let expected = matches!(Parity.solve(&task), Answer::Won(_));
        let steps = if rng.bool() { 0 } else { rng.u64(..300) };
        let thresholds = Thresholds { steps_on_all_states: steps, most_exact_nodes: rng.usize(..4) };
        match decide_with(&task, &LtlGame::plain(problem.clone()), &options, thresholds) {
            Answer::Won(controller) => {
                assert!(expected, "seed {seed}: {problem:?}");
                assert_eq!(controller.is_some(), options.machine);
                assert!(controller.is_none_or(|controller| checked(controller, &problem).is_ok()), "seed {seed}");
            }
            Answer::Lost(_) => assert!(!expected, "seed {seed}: {problem:?}"),
            Answer::GaveUp(reason) => panic!("seed {seed}: {reason}"),
        }
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 120), "both verdicts should be common: {counts:?}");
}
