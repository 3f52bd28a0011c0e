//! Counter-strategies exist for what is unrealisable, and for nothing else.

mod evidence;

use ctlstar_controller::decide;
use ctlstar_logic::{Formula, Latch, MachineKind, Problem, Role, Signal, Signals, random};
use ctlstar_solver::{EngineChoice, Options, Outcome, Shortcuts, weakening};
use fastrand::Rng;

use self::evidence::{assert_certified, is_refuted};

fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CTLSTAR_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

fn is_realisable(problem: &Problem) -> bool {
    let (engine, engine_steps) = (EngineChoice::Parity, Some(2_000_000_000));
    let options = Options { engine, engine_steps, shortcuts: Shortcuts::NONE, ..Options::default() };
    match decide(problem, &options, &|_| {}).unwrap() {
        Outcome::Won(_) => true,
        Outcome::Lost(_) => false,
        Outcome::GaveUp(reason) => panic!("{reason} on {problem:?}"),
    }
}

#[test]
fn each_game_engine_refutes_just_the_unrealisable_ltl_with_and_without_shortcuts() {
    let mut counts = [0, 0];
    for seed in rounds(150) {
        let problem = random::problem(&mut Rng::with_seed(seed), false);
        let expected = !is_realisable(&problem);
        counts[usize::from(expected)] += 1;
        for engine in [EngineChoice::Parity, EngineChoice::Symbolic, EngineChoice::Safety] {
            for shortcuts in [Shortcuts::ALL, Shortcuts::NONE] {
                let options = Options { engine, shortcuts, polish: seed.is_multiple_of(10), ..Options::default() };
                assert_eq!(is_refuted(&problem, &options), expected, "{options:?} on {problem:?}");
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

/// Short witnesses that compete for few directions, over inputs that the formula may leave unread.
fn crowded(rng: &mut Rng) -> Problem {
    let mut signals = Signals::new(&["r", "s", "t"][..rng.usize(..=3)], &["g", "h"]);
    let mut read: Vec<_> = signals.outputs().chain(signals.inputs().take(rng.usize(..=1))).collect();
    if rng.bool() {
        let latch = signals.add("m", Role::Latch);
        signals.define_latch(latch, Latch { first: rng.bool(), next: Formula::atom(read[rng.usize(..read.len())]) });
        read.push(latch);
    }
    let literal = |rng: &mut Rng| Formula::literal(read[rng.usize(..read.len())], rng.bool());
    let property = |rng: &mut Rng| {
        let (one, other) = (literal(rng), literal(rng));
        let body = match rng.u32(..9) {
            0 => one.until(other),
            1 => one.release(other),
            2 => Formula::and([one, other.next()]),
            3 => one.globally().next(),
            4 => Formula::and([one, other]).finally(),
            5 => Formula::and([one.globally().finally(), other.finally().globally()]),
            _ => Formula::and([one, other]).next(),
        };
        let claim = if rng.u32(..6) == 0 { body.all() } else { body.exists() };
        match rng.u32(..4) {
            0 => claim,
            1 => Formula::or([literal(rng), claim]).globally(),
            2 => claim.finally(),
            _ => claim.globally(),
        }
    };
    let formula = Formula::and((0..rng.usize(2..=3)).map(|_| property(rng)));
    Problem { signals, kind: if rng.bool() { MachineKind::Moore } else { MachineKind::Mealy }, formula }
}

#[test]
fn the_weakening_refutes_nearly_all_that_is_unrealisable_and_nothing_else() {
    let (mut realisable, mut refuted, mut missed) = (0, 0, 0);
    for seed in rounds(300) {
        let rng = &mut Rng::with_seed(seed);
        let problem = if seed.is_multiple_of(3) { random::problem(rng, true) } else { crowded(rng) };
        match (is_realisable(&problem), is_refuted(&problem, &Options::default())) {
            (true, true) => panic!("seed {seed}: a realisable problem is refuted: {problem:?}"),
            (true, false) => realisable += 1,
            (false, true) => refuted += 1,
            (false, false) => missed += 1,
        }
    }
    assert!(realisable >= 60 && refuted >= 60 && 10 * missed <= refuted, "{realisable}, {refuted}, {missed}");
}

fn over_g(inputs: &[&str], kind: MachineKind, formula: impl Fn(Formula) -> Formula) -> Problem {
    let g = Formula::atom(Signal(inputs.len() as u32));
    Problem { signals: Signals::new(inputs, &["g"]), kind, formula: formula(g) }
}

#[test]
fn an_unread_input_tells_two_witnesses_apart() {
    let both = |g: Formula| Formula::and([g.clone().next().exists(), (!g).next().exists()]);
    assert!(is_refuted(&over_g(&[], MachineKind::Moore, both), &Options::default()));
    assert!(!is_refuted(&over_g(&["r"], MachineKind::Moore, both), &Options::default()));
    assert!(!is_refuted(&over_g(&["r", "s"], MachineKind::Moore, both), &Options::default()));
}

#[test]
fn witnesses_that_meet_late_need_the_reduction() {
    let both = |g: Formula| Formula::and([g.clone().ahead(2).exists(), (!g).ahead(2).exists()]);
    let problem = over_g(&[], MachineKind::Moore, both);
    assert!(!is_refuted(&problem, &Options::default()));
    assert_certified(&problem);
}

#[test]
fn a_mealy_machine_may_claim_at_the_root() {
    let either = |g: Formula| Formula::or([g.clone().next().all(), (!g).next().all()]);
    let problem = over_g(&["r"], MachineKind::Mealy, either);
    assert!(!is_refuted(&problem, &Options::default()));
    assert!(is_realisable(&weakening(&problem)));
}
