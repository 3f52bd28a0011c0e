//! The engines against each other, and against satisfiability, on seeded random problems.

mod evidence;

use ctlstar_automata::is_satisfiable;
use ctlstar_controller::{Measure, build};
use ctlstar_logic::{Formula, Item, MachineKind, Paths, Problem, Section, Signal, Signals, Specification, random};
use ctlstar_solver::{EngineChoice, Options, Outcome, Shortcuts, ViaLtl};

/// No problem here takes an engine that can decide it so many steps.
const AMPLE_STEPS: u64 = 2_000_000_000;
/// For engines that cannot prove every answer, and would go on for ever.
const FEW_STEPS: u64 = 300_000;

fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CTLSTAR_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

fn options(engine: EngineChoice, via_ltl: bool) -> Options {
    let via_ltl = via_ltl.then(ViaLtl::default);
    Options { engine, via_ltl, shortcuts: Shortcuts::NONE, machine: true, counter_strategy: true, ..Options::default() }
}

fn verdict(problem: &Problem, options: &Options, steps: u64) -> Option<bool> {
    let outcome = build(problem, &Options { engine_steps: Some(steps), ..*options }, Measure::Gates, &|_| {});
    match outcome.unwrap_or_else(|error| panic!("{error} on {problem:?} with {options:?}")) {
        Outcome::Won(controller) => {
            assert!(controller.check(problem).is_ok(), "a wrong machine for {problem:?} with {options:?}");
            Some(true)
        }
        Outcome::Lost(_) => {
            evidence::assert_certified(problem);
            Some(false)
        }
        Outcome::GaveUp(_) => None,
    }
}

#[test]
fn the_game_engines_decide_ltl_alike() {
    for seed in rounds(300) {
        let problem = random::problem(&mut fastrand::Rng::with_seed(seed), false);
        let expected = verdict(&problem, &options(EngineChoice::Safety, false), AMPLE_STEPS);
        assert!(expected.is_some(), "seed {seed}");
        for engine in [EngineChoice::Parity, EngineChoice::Symbolic, EngineChoice::Auto] {
            assert_eq!(verdict(&problem, &options(engine, false), AMPLE_STEPS), expected, "{engine:?} on {problem:?}");
        }
    }
}

/// For each engine, without and with the LTL route: the percentages of the realisable and of the unrealisable problems
/// that it must decide in `FEW_STEPS`. `sat` refutes nothing, and `safety` only LTL. For the usual seeds, each is a
/// little below what the engine reaches.
const FLOORS: [(EngineChoice, bool, [usize; 2]); 8] = [
    (EngineChoice::Parity, false, [100, 100]),
    (EngineChoice::Parity, true, [95, 55]),
    (EngineChoice::Symbolic, false, [100, 85]),
    (EngineChoice::Symbolic, true, [95, 70]),
    (EngineChoice::Safety, false, [100, 10]),
    (EngineChoice::Safety, true, [90, 35]),
    (EngineChoice::Sat, false, [100, 0]),
    (EngineChoice::Sat, true, [90, 0]),
];

#[test]
fn every_engine_and_route_decides_its_share_as_the_complete_game_does() {
    let (mut totals, mut decided) = ([0, 0], [[0, 0]; FLOORS.len()]);
    for seed in rounds(120) {
        let problem = random::problem(&mut fastrand::Rng::with_seed(seed), true);
        let expected = verdict(&problem, &options(EngineChoice::Parity, false), AMPLE_STEPS).expect("it is complete");
        let column = usize::from(!expected);
        totals[column] += 1;
        assert_eq!(verdict(&problem, &options(EngineChoice::Auto, false), AMPLE_STEPS), Some(expected), "{problem:?}");
        for ((engine, via_ltl, _), decided) in FLOORS.into_iter().zip(&mut decided) {
            if let Some(found) = verdict(&problem, &options(engine, via_ltl), FEW_STEPS) {
                assert_eq!(found, expected, "{engine:?}, via LTL: {via_ltl}, on {problem:?}");
                decided[column] += 1;
            }
        }
    }
    assert!(totals.iter().all(|&total| total > 20), "both verdicts should be common: {totals:?}");
    let percentages = decided.map(|counts| [0, 1].map(|column| 100 * counts[column] / totals[column]));
    for ((engine, via_ltl, floors), found) in FLOORS.into_iter().zip(percentages) {
        assert!(found[0] >= floors[0] && found[1] >= floors[1], "{engine:?}, via LTL: {via_ltl}, decides {found:?}%");
    }
}

/// A game may waive the goal that holds a witness's rules, and that goal may hold a guarantee too.
#[test]
fn the_engines_agree_where_paths_keep_an_initial_assumption() {
    let (signals, mut counts) = (Signals::new(&["a", "b"], &["g", "h"]), [0, 0]);
    for seed in rounds(200) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut literal = |signals: std::ops::Range<u32>| Formula::literal(Signal(rng.u32(signals)), rng.bool());
        let (trigger, answer) = (literal(0..2), literal(2..4));
        let target = if seed % 2 == 0 { [trigger.clone(), !answer.clone()] } else { [literal(0..2), literal(2..4)] };
        let items = [
            (Section::Initially, literal(0..2)),
            (Section::Assert, trigger.implies(answer)),
            (Section::Guarantee, Formula::and(target).finally().exists().globally().all()),
            (Section::Guarantee, literal(0..2).implies(literal(2..4).finally()).globally()),
        ];
        let specification = Specification {
            signals: signals.clone(),
            kind: if seed % 3 == 0 { MachineKind::Moore } else { MachineKind::Mealy },
            paths: Paths::Assumed,
            items: items.map(|(section, formula)| Item { section, name: None, formula }).into(),
            ..Specification::default()
        };
        let problem = specification.problem();
        let expected = verdict(&problem, &options(EngineChoice::Parity, false), AMPLE_STEPS).expect("it is complete");
        for engine in [EngineChoice::Parity, EngineChoice::Symbolic, EngineChoice::Auto] {
            let options = Options { engine, ..Options::default() };
            assert_eq!(verdict(&problem, &options, AMPLE_STEPS), Some(expected), "{engine:?} on {problem:?}");
        }
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 20), "both verdicts should be common: {counts:?}");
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
            let found = verdict(&problem, &options(engine, false), AMPLE_STEPS);
            assert_eq!(found, Some(is_satisfiable(&problem.formula)), "{engine:?} on {:?}", problem.formula);
        }
    }
}
