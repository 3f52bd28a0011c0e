//! The symbolic engine against the explicit game, on seeded random problems that reach each of its parts.

mod evidence;

use std::time::Duration;

use ctlstar_budget::Budget;
use ctlstar_controller::{Measure, build, decide};
use ctlstar_logic::{Formula, Latch, MachineKind, Problem, Role, Signal, Signals, random};
use ctlstar_machine::{Checked, Controller};
use ctlstar_solver::{EngineChoice, Options, Outcome, Prefer, Progress, Shortcuts, weakening};
use fastrand::Rng;

fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CTLSTAR_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

fn solved(
    problem: &Problem,
    options: Options,
    measure: Measure,
    progress: &dyn Fn(Progress),
) -> Outcome<Checked<Controller>> {
    let outcome =
        Budget::unlimited().with_timeout(Duration::from_secs(120)).run(|| build(problem, &options, measure, progress));
    outcome.expect("it ends").unwrap_or_else(|error| panic!("{error} on {problem:?} with {options:?}"))
}

/// The explicit checker has its say too, since the symbolic one is what the engine's circuits pass inside the solver.
fn is_realisable(problem: &Problem, options: Options) -> bool {
    let outcome = solved(problem, options, Measure::Gates, &|_| {});
    if !options.machine && problem.is_ltl() {
        assert_eq!(decide(problem, &options, &|_| {}).unwrap().is_realizable(), outcome.is_realizable(), "{problem:?}");
    }
    match outcome {
        Outcome::Won(controller) => {
            let machine = controller.circuit().to_machine(100_000).unwrap();
            assert_eq!(machine.check(problem), Ok(()), "{problem:?} with {options:?}");
            true
        }
        Outcome::Lost(_) => {
            evidence::assert_certified(problem);
            false
        }
        Outcome::GaveUp(reason) => panic!("{reason} on {problem:?}"),
    }
}

fn explicitly(problem: &Problem) -> bool {
    is_realisable(problem, Options { engine: EngineChoice::Parity, shortcuts: Shortcuts::NONE, ..Options::default() })
}

fn symbolically(problem: &Problem, seed: u64) -> bool {
    let prefer = if seed.is_multiple_of(2) { Prefer::Quiet } else { Prefer::Small };
    let shortcuts = if seed.is_multiple_of(3) { Shortcuts::NONE } else { Shortcuts::ALL };
    is_realisable(
        problem,
        Options { engine: EngineChoice::Symbolic, machine: true, prefer, shortcuts, ..Options::default() },
    )
}

fn literal(rng: &mut Rng, signals: &Signals) -> Formula {
    Formula::literal(Signal(rng.u32(..signals.len() as u32)), rng.bool())
}

/// Over the present step and `ahead` more.
fn bounded(rng: &mut Rng, signals: &Signals, ahead: u32) -> Formula {
    let now = literal(rng, signals);
    let other = if ahead == 0 { literal(rng, signals) } else { bounded(rng, signals, ahead - 1).next() };
    match rng.u32(..6) {
        0 => now.iff(other),
        1 => Formula::and([now, other]),
        2 => other,
        _ => Formula::or([now, other]),
    }
}

fn with_latches(rng: &mut Rng, count: usize) -> Signals {
    let mut signals = Signals::new(&["r", "s"], &["g", "h"]);
    let latches: Vec<_> = (0..count).map(|number| signals.add(format!("m{number}"), Role::Latch)).collect();
    for latch in latches {
        signals.define_latch(latch, Latch { first: rng.bool(), next: bounded(rng, &signals, 0) });
    }
    signals
}

fn problem(rng: &mut Rng, signals: Signals, formula: Formula) -> Problem {
    Problem { signals, kind: if rng.bool() { MachineKind::Moore } else { MachineKind::Mealy }, formula }
}

/// `first -> (preset && (assumptions -> guarantees))`, as the sections combine.
fn with_sections(rng: &mut Rng, signals: &Signals, more: Formula) -> Formula {
    let often = |rng: &mut Rng| bounded(rng, signals, 0).finally().globally();
    let maybe = |rng: &mut Rng, formula: Formula| if rng.bool() { formula } else { Formula::constant(true) };
    let [first, preset, require, assert] = [0, 0, 1, 1].map(|ahead| {
        let formula = Formula::or([literal(rng, signals), bounded(rng, signals, ahead)]);
        maybe(rng, formula)
    });
    let assumptions = Formula::and([require.globally(), often(rng)]);
    let guarantees = Formula::and([assert.globally(), often(rng), often(rng), more]);
    first.implies(Formula::and([preset, assumptions.implies(guarantees)]))
}

/// Each verdict must come at least `floor` times.
fn assert_decided_as_explicitly(
    usual_rounds: u64,
    floor: usize,
    latches: usize,
    formula: fn(&mut Rng, &Signals) -> Formula,
) {
    let mut counts = [0, 0];
    for seed in rounds(usual_rounds) {
        let rng = &mut Rng::with_seed(seed);
        let signals = with_latches(rng, latches);
        let formula = formula(rng, &signals);
        let problem = problem(rng, signals, formula);
        let expected = explicitly(&problem);
        assert_eq!(symbolically(&problem, seed), expected, "seed {seed}: {problem:?}");
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= floor), "both verdicts should be common: {counts:?}");
}

#[test]
fn latches_and_assumptions_are_decided_as_by_the_explicit_game() {
    assert_decided_as_explicitly(300, 40, 2, |rng, signals| {
        let more = random::formula(rng, signals, 3, false);
        with_sections(rng, signals, more)
    });
}

#[test]
fn joined_obligations_are_decided_as_by_the_explicit_game() {
    assert_decided_as_explicitly(150, 25, 0, |rng, signals| {
        let obligation = |_| {
            let [held, goal] = [0, 1].map(|ahead| bounded(rng, signals, ahead));
            Formula::or([held.globally(), literal(rng, signals).until(goal)])
        };
        let all = Formula::and((0..3).map(obligation));
        let often = literal(rng, signals).finally().globally();
        let formula = [all.clone().iff(often.clone()), Formula::and([all.clone(), often.clone()]), all.implies(often)];
        formula[rng.usize(..3)].clone()
    });
}

#[test]
fn invariants_that_ask_for_the_same_thing_are_decided_as_by_the_explicit_game() {
    assert_decided_as_explicitly(100, 15, 0, |rng, signals| {
        let [held, release] = [0, 0].map(|ahead| bounded(rng, signals, ahead));
        let duty = if rng.bool() { held.globally() } else { release.release(held) };
        let invariant = |_| Formula::and([literal(rng, signals), literal(rng, signals)]).implies(duty.clone());
        let invariants = Formula::and((0..3).map(invariant)).globally();
        with_sections(rng, signals, invariants)
    });
}

#[test]
fn invariants_that_look_far_ahead_are_decided_as_by_the_explicit_game() {
    assert_decided_as_explicitly(150, 20, 0, |rng, signals| {
        let mut invariant = |_| {
            let (owed, delay) = (Formula::literal(Signal(rng.u32(2..4)), rng.bool()), rng.u32(3..6));
            let later = if rng.bool() { bounded(rng, signals, 3) } else { (0..delay).fold(owed, |f, _| f.next()) };
            Formula::and([literal(rng, signals), literal(rng, signals)]).implies(later).globally()
        };
        let invariants = Formula::and((0..3).map(&mut invariant));
        let toggles = [2, 3].map(|output| Formula::atom(Signal(output)).finally().globally());
        let invariants = if rng.bool() { invariants.next() } else { invariants };
        Formula::and(toggles.into_iter().chain([invariants]))
    });
}

#[test]
fn nested_waits_are_decided_as_by_the_explicit_game() {
    assert_decided_as_explicitly(150, 25, 0, |rng, signals| {
        let is_safety = rng.bool();
        let nested = (0..6).fold(literal(rng, signals), |inner, _| {
            let now = bounded(rng, signals, 0);
            match (rng.u32(..6), is_safety) {
                (0, _) => Formula::or([now, inner.next()]),
                (1, _) => Formula::and([inner.clone(), inner.next().next()]),
                (2, true) => now.release(inner),
                (_, true) => inner.weak_until(now),
                (_, false) => inner.until(now),
            }
        });
        let often = literal(rng, signals).finally().globally();
        if rng.bool() { nested.iff(often) } else { Formula::and([nested, often]) }
    });
}

/// Its automaton has 2^24 states.
#[test]
fn deeply_nested_waits_take_a_latch_each() {
    let names: Vec<_> = (0..25).map(|number| format!("p{number}")).collect();
    let signals = Signals::new(&names.iter().map(String::as_str).collect::<Vec<_>>(), &["done"]);
    let nested = (0..25).map(|input| Formula::atom(Signal(input))).reduce(Formula::until).unwrap();
    let formula = nested.iff(Formula::atom(Signal(25)).finally().globally());
    let options = Options { engine: EngineChoice::Symbolic, machine: true, ..Options::default() };
    let outcome = solved(&Problem { signals, kind: MachineKind::Mealy, formula }, options, Measure::Gates, &|_| {});
    let Outcome::Won(controller) = outcome else { panic!("{outcome:?}") };
    assert!(controller.circuit().latches.len() <= 27, "{}", controller.circuit().latches.len());
}

#[test]
fn the_weakening_refutes_nearly_all_that_is_unrealisable_and_nothing_else() {
    let (mut realisable, mut refuted, mut missed) = (0, 0, 0);
    for seed in rounds(150) {
        let rng = &mut Rng::with_seed(seed);
        let signals = with_latches(rng, 1);
        let mut claim = |_| {
            let (goal, held) = (Formula::and([literal(rng, &signals), literal(rng, &signals)]), literal(rng, &signals));
            let body = match rng.u32(..5) {
                0 => goal.globally().finally(),
                1 => held.until(goal),
                2 => Formula::and([Formula::or([held, literal(rng, &signals)]).globally(), goal.finally()]),
                _ => goal.finally(),
            };
            if rng.bool() { body.exists().globally() } else { body.exists() }
        };
        let claims = Formula::and((0..2).map(&mut claim));
        let formula = if rng.bool() { with_sections(rng, &signals, claims) } else { claims };
        let problem = problem(rng, signals, formula);
        let is_refuted = !is_realisable(&weakening(&problem), Options::default());
        match (explicitly(&problem), is_refuted) {
            (true, true) => panic!("seed {seed}: a realisable problem is refuted: {problem:?}"),
            (true, false) => realisable += 1,
            (false, true) => {
                assert!(!symbolically(&problem, seed), "seed {seed}: {problem:?}");
                refuted += 1;
                continue;
            }
            (false, false) => {
                missed += 1;
                continue;
            }
        }
        assert!(symbolically(&problem, seed), "seed {seed}: {problem:?}");
    }
    assert!(realisable >= 30 && refuted >= 30 && 10 * missed <= refuted, "{realisable}, {refuted}, {missed}");
}

/// The machine need not show a latch, so it may have fewer states than the latch has values.
#[test]
fn the_fewest_states_do_not_count_the_specifications_latches() {
    let mut signals = Signals::new(&["r"], &["g"]);
    let (request, grant) = (Formula::atom(Signal(0)), Formula::atom(Signal(1)));
    let asked = signals.add("asked", Role::Latch);
    signals.define_latch(asked, Latch { first: false, next: request });
    let fewest = |formula: Formula| {
        let problem = Problem { signals: signals.clone(), kind: MachineKind::Moore, formula: formula.globally() };
        let bound = std::cell::Cell::new(0);
        let note = |news| _ = if let Progress::NoMachineUpTo(states) = news { bound.replace(states) } else { 0 };
        let outcome = solved(&problem, Options::default(), Measure::FewestStates, &note);
        let Outcome::Won(controller) = outcome else { panic!("{outcome:?}") };
        (controller.listed().unwrap().states.len(), bound.get())
    };
    assert_eq!(fewest(Formula::atom(asked).implies(grant.clone())), (1, 0));
    assert_eq!(fewest(Formula::atom(asked).iff(grant)), (2, 1));
}
