//! The engines against each other, and against satisfiability, on seeded random problems.

use std::time::Duration;

use ctlstar_automata::is_satisfiable;
use ctlstar_budget::Budget;
use ctlstar_logic::{Formula, MachineKind, Problem, Signals, random};
use ctlstar_solver::{EngineChoice, Options, Outcome, Shortcuts, ViaLtl, solve};

const PATIENT: Duration = Duration::from_secs(120);
/// For an engine that cannot prove the right answer, and must not give the wrong one.
const BRIEF: Duration = Duration::from_millis(15);

fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CTLSTAR_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

fn options(engine: EngineChoice, via_ltl: bool) -> Options {
    let via_ltl = via_ltl.then(ViaLtl::default);
    Options { engine, via_ltl, shortcuts: Shortcuts::NONE, machine: true, counter_strategy: true, ..Options::default() }
}

fn verdict(problem: &Problem, options: &Options, limit: Duration) -> Option<bool> {
    let outcome = Budget::unlimited().with_timeout(limit).run(|| solve(problem, options, &|_| {})).ok()?;
    match outcome.unwrap_or_else(|error| panic!("{error} on {problem:?} with {options:?}")) {
        Outcome::Realizable { controller } => {
            assert!(controller.unwrap().check(problem).is_ok(), "a wrong machine for {problem:?} with {options:?}");
            Some(true)
        }
        Outcome::Unrealizable { .. } => Some(false),
        Outcome::Unknown { .. } => None,
    }
}

#[test]
fn the_game_engines_decide_ltl_alike() {
    for seed in rounds(300) {
        let problem = random::problem(&mut fastrand::Rng::with_seed(seed), false);
        let expected = verdict(&problem, &options(EngineChoice::Safety, false), PATIENT);
        assert!(expected.is_some(), "seed {seed}");
        for engine in [EngineChoice::Parity, EngineChoice::Symbolic, EngineChoice::Auto] {
            assert_eq!(verdict(&problem, &options(engine, false), PATIENT), expected, "{engine:?} on {problem:?}");
        }
    }
}

#[test]
fn every_engine_and_route_agrees_with_the_complete_game() {
    let mut counts = [0, 0];
    for seed in rounds(120) {
        let problem = random::problem(&mut fastrand::Rng::with_seed(seed), true);
        let expected = verdict(&problem, &options(EngineChoice::Parity, false), PATIENT).expect("parity is complete");
        counts[usize::from(expected)] += 1;
        for (engine, via_ltl) in EngineChoice::ALL.into_iter().flat_map(|engine| [(engine, false), (engine, true)]) {
            let must_answer = expected && !via_ltl && engine != EngineChoice::Symbolic;
            let found = verdict(&problem, &options(engine, via_ltl), if must_answer { PATIENT } else { BRIEF });
            let agrees = found.map_or(!must_answer, |found| found == expected);
            assert!(agrees, "{engine:?}, via LTL: {via_ltl}, gives {found:?} on {problem:?}");
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "both verdicts should be common: {counts:?}");
}

/// With no input the game is satisfiability, which the tableau decides without the normal form that the games use.
#[test]
fn a_game_without_inputs_is_satisfiability() {
    let signals = Signals::new(&[], &["a", "b", "c"]);
    for seed in rounds(400) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (deep, shallow) =
            (random::formula(&mut rng, &signals, 8, false), random::formula(&mut rng, &signals, 3, false));
        let formula = Formula::and([deep.globally(), shallow.globally()]);
        let problem = Problem { signals: signals.clone(), kind: MachineKind::Moore, formula };
        for engine in [EngineChoice::Parity, EngineChoice::Symbolic] {
            let found = verdict(&problem, &options(engine, false), PATIENT);
            assert_eq!(found, Some(is_satisfiable(&problem.formula)), "{engine:?} on {:?}", problem.formula);
        }
    }
}
