//! Timer abstraction and solving by parts, held against the exact engine and the exact model checker.

use std::cell::Cell;

use ctlstar_controller::{Measure, build};
use ctlstar_logic::{Problem, Timer};
use ctlstar_machine::{Checked, Circuit};
use ctlstar_solver::{EngineChoice, Options, Outcome, Prefer, Progress};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};
use fastrand::Rng;

fn problem(text: &str) -> Problem {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Overrides::default());
    assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.diagnostics());
    analysis.specification().problem()
}

/// Without timers, a small problem gets only the exact methods.
fn with_timers(problem: &Problem, timers: Vec<Timer>) -> Problem {
    let mut json = serde_json::to_value(problem).unwrap();
    json["signals"]["timers"] = serde_json::to_value(timers).unwrap();
    serde_json::from_value(json).unwrap()
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// A pattern about device `d`, with a condition in the place of each `#`, and an output's literal in that of each `$`.
fn filled(rng: &mut Rng, pattern: &str, devices: usize, d: usize) -> String {
    let conditions = ["a[d]", "g[d]", "h[d]", "stop", "t[d] == 33", "t[d] == 0", "t[d] < 20", "t[d] >= 3", "Y g[d]"];
    let fill = |character| {
        let atom = match character {
            '#' if rng.u8(..12) == 0 => format!("g[{}]", rng.usize(..devices)),
            '#' => pick(rng, &conditions).into(),
            '$' => pick(rng, &["g[d]", "h[d]"]).into(),
            other => return other.to_string(),
        };
        format!("{}({atom})", pick(rng, &["", "", "!"]))
    };
    pattern.chars().map(fill).collect::<String>().replace("[d]", &format!("[{d}]"))
}

/// All but the guarantees.
fn plant(rng: &mut Rng, devices: usize) -> String {
    let timers = [
        "ite(#, min(t[d] + 1, 33), 0)",
        "ite(#, 33, max(t[d] - 1, 0))",
        "ite(#, 1, ite(#, min(t[d] + 1, 33), t[d]))",
        "ite(#, 0, min(33, t[d] + ite(#, 1, 0)))",
        "ite(t[d] == 33, 0, min(t[d] + 1, 33))",
    ];
    let assumptions =
        ["REQUIRE { $ && a[d] -> X a[d]; }", "ASSUME { GF (a[d] || $); }", "ASSUME { GF !a[d]; }", "", "", ""];
    let semantics = pick(rng, &["Mealy", "Mealy", "Mealy, Strict", "Moore"]);
    let mut text = format!("INFO {{ SEMANTICS: {semantics} PATHS: {} }}\n", pick(rng, &["All", "Assumed"]));
    text += &format!("INPUTS {{ stop; a[{devices}]; }} OUTPUTS {{ g[{devices}]; h[{devices}]; }}\n");
    for d in 0..devices {
        let register =
            format!("REGISTERS {{ t[d]: 0..33 = {} then {}; }}", pick(rng, &["0", "0", "7"]), pick(rng, &timers));
        let pattern = format!("{register} {}\n", pick(rng, &assumptions));
        text += &filled(rng, &pattern, devices, d);
    }
    text
}

fn duties(rng: &mut Rng, devices: usize, each: usize) -> String {
    let patterns = [
        "ASSERT { $ -> #; }",
        "ASSERT { # && # -> $; }",
        "ASSERT { # -> X ($ || #); }",
        "ASSERT { $ && H[0:40] # -> #; }",
        "ASSERT { h[d] <-> count(g) > 0 && #; }",
        "GUARANTEE { GF (# || #); }",
        "GUARANTEE { G (# -> F #); }",
        "GUARANTEE { FG (# || $); }",
        "GUARANTEE { AG EF (# && #); }",
        "GUARANTEE { AG EFG #; }",
        "GUARANTEE { AG (# -> E (# U #)); }",
        "GUARANTEE { EF AG (# || #); }",
        "GUARANTEE { AG <<stop>> FG count(g) == 0; }",
        "GUARANTEE { AG EF count(h) > 0; }",
    ];
    let duty = |number| {
        let pattern = pick(rng, &patterns);
        filled(rng, pattern, devices, number % devices) + "\n"
    };
    (0..devices * each).map(duty).collect()
}

/// A register is no array here, so that each device can have a next value of its own.
fn named_apart(text: &str) -> String {
    text.replace("t[0]", "t0").replace("t[1]", "t1")
}

fn solved(problem: &Problem, engine: EngineChoice, is_modular: &Cell<bool>) -> Outcome<Circuit> {
    let options = Options { engine, prefer: Prefer::Quiet, engine_steps: Some(5_000_000), ..Options::default() };
    let progress = |news| {
        if let Progress::Reached { engine, .. } = news {
            is_modular.set(engine == "modular");
        }
    };
    build(problem, &options, Measure::Gates, &progress).unwrap().map(|own| own.into_inner().into_plain_circuit())
}

#[test]
fn the_verdicts_are_those_of_the_exact_engine() {
    let (rng, mut counts) = (&mut Rng::with_seed(1), [0, 0]);
    for _ in 0..500 {
        let devices = rng.usize(1..=2);
        let text = named_apart(&(plant(rng, devices) + &duties(rng, devices, 2)));
        let (problem, is_modular) = (problem(&text), Cell::new(false));
        let exact = with_timers(&problem, Vec::new());
        let outcome = solved(&problem, EngineChoice::Auto, &is_modular);
        match outcome {
            _ if !is_modular.get() => continue,
            Outcome::Won(ref circuit) => assert_eq!(circuit.check(&exact), Ok(()), "{text}"),
            _ => assert_ne!(solved(&exact, EngineChoice::Symbolic, &is_modular).is_realizable(), Some(true), "{text}"),
        }
        outcome.is_realizable().into_iter().for_each(|verdict| counts[usize::from(verdict)] += 1);
    }
    assert!(counts.iter().all(|&count| count >= 10), "the abstraction should give each verdict often: {counts:?}");
}

#[test]
fn a_proof_by_parts_shows_only_what_holds_whatever_it_is_told_of_timers() {
    let (rng, mut counts) = (&mut Rng::with_seed(2), [0, 0]);
    for _ in 0..150 {
        let devices = rng.usize(1..=2);
        let plant = plant(rng, devices);
        let first = problem(&named_apart(&(plant.clone() + &duties(rng, devices, 2))));
        let Outcome::Won(circuit) = solved(&first, EngineChoice::Auto, &Cell::new(false)) else { continue };
        for _ in 0..10 {
            let text = named_apart(&(plant.clone() + &duties(rng, devices, 1)));
            let question = problem(&text);
            let spoil = |timer: &Timer| match rng.u8(..8) {
                0 => Timer { counts_up: !timer.counts_up, ..timer.clone() },
                1 => Timer { thresholds: Vec::new(), ..timer.clone() },
                2 => Timer { top: 32, thresholds: vec![3, 20], ..timer.clone() },
                _ => timer.clone(),
            };
            let told = with_timers(&question, question.signals.timers().map(spoil).collect());
            let holds = circuit.check(&with_timers(&question, Vec::new())).is_ok();
            let is_proved = Checked::by_parts(circuit.clone(), &told).is_some();
            assert!(holds || !is_proved, "{text}");
            counts[usize::from(holds)] += usize::from(holds == is_proved);
        }
    }
    assert!(counts.iter().all(|&count| count >= 30), "many questions should fail, and many be proved: {counts:?}");
}

#[test]
fn a_register_is_a_timer_only_if_it_counts_and_meets_only_constants() {
    let timers = |later: &str, rule: &str| {
        let text = format!(
            "INPUTS {{ a; n: 0..99; }} OUTPUTS {{ g; }} REGISTERS {{ t: 10..99 = 10 then {later}; }} ASSERT {{ g <-> {rule}; }}"
        );
        Vec::from_iter(problem(&text).signals.timers().map(|own| (own.counts_up, own.thresholds.clone())))
    };
    let up = "ite(a, min(t + 1, 99), 10)";
    assert_eq!(timers(up, "t == 50"), [(true, vec![40, 41, 89])]);
    assert_eq!(timers(up, "(50 < t || t <= 20)"), [(true, vec![11, 41, 89])]);
    assert_eq!(timers("ite(a, 70, max(t - 1, 10))", "t >= 50"), [(false, vec![1, 40, 61])]);
    for (later, rule) in [(up, "t == n"), (up, "t + 1 < 50"), (up, "t % 2 == 0"), ("min(t + 2, 99)", "t == 50")] {
        assert_eq!(timers(later, rule), [], "{later}, {rule}");
    }
    assert_eq!(timers("ite(a, min(t + 1, 99), max(t - 1, 10))", "t == 50"), []);
}

#[test]
fn a_round_of_many_clients_is_checked_in_few_steps() {
    let problem = problem(&include_str!("../../../examples/res_arbiter.ctls").replace("n = 3;", "n = 32;"));
    assert_eq!(problem.signals.outputs().count(), 32);
    let options = Options {
        engine: EngineChoice::Symbolic,
        prefer: Prefer::Quiet,
        polish: true,
        engine_steps: Some(30_000_000),
        ..Options::default()
    };
    assert_eq!(build(&problem, &options, Measure::Gates, &|_| {}).unwrap().is_realizable(), Some(true));
}
