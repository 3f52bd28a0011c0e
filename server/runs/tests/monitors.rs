//! The evaluator, held against the model checker on seeded random specifications.

use std::ops::Range;

use ctlstar_logic::{Formula, MachineKind, Role, Specification, TypedFormula, Valuation, Variable};
use ctlstar_machine::{Circuit, SymbolicChecker};
use ctlstar_runs::{Evaluator, Monitor, Property, Unjudged, ports, value_of};
use ctlstar_spec::{Analysis, Overrides, Vocabulary};
use ctlstar_syntax::{Language, SyntaxTree};
use fastrand::Rng;

const SIGNALS: &str = "INPUTS { a; x: 0..2; } OUTPUTS { b; m: {LO, MID, HI}; }
    REGISTERS { t: 0..2 = 0 then ite(a, min(t + 1, 2), 0); }";
const PRESENT: [&str; 16] = [
    "a",
    "a",
    "a",
    "b",
    "b",
    "b",
    "x == 2",
    "x > 0",
    "m == HI",
    "t == 2",
    "Y a",
    "O b",
    "H[0:3] a",
    "a S b",
    "O[1:4] b",
    "prev(x) < x",
];
const AHEAD: [&str; 3] = ["next(x) == x + 1", "next(m) != m", "next(t) > 0"];

fn analysed(text: &str) -> Specification {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Overrides::default());
    assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.diagnostics());
    analysis.specification().clone()
}

fn formula(rng: &mut Rng, operators: usize, is_typed: bool) -> String {
    if operators == 0 {
        let atom = match rng.u8(..8) {
            _ if !is_typed => PRESENT[rng.usize(..6)],
            0 => AHEAD[rng.usize(..AHEAD.len())],
            _ => PRESENT[rng.usize(..PRESENT.len())],
        };
        return format!("{}({atom})", if rng.u8(..3) == 0 { "!" } else { "" });
    }
    if rng.bool() {
        let unary = ["!", "X", "X", "X[!]", "G", "G", "F", "F[0:2]", "F[!1:3]", "G[0:2]", "G[!1:2]", "X[3]"];
        return format!("{} ({})", unary[rng.usize(..unary.len())], formula(rng, operators - 1, is_typed));
    }
    let (binary, left) = (["&&", "||", "->", "->", "<->", "U", "W", "R", "U[1:2]"], rng.usize(..operators));
    let operator = binary[rng.usize(..binary.len())];
    format!("({}) {operator} ({})", formula(rng, left, is_typed), formula(rng, operators - 1 - left, is_typed))
}

/// Asks the model checker which runs satisfy some items, over all values of the inputs and outputs.
struct Oracle {
    checker: SymbolicChecker,
    ports: Vec<Variable>,
    meaning: Formula,
    alive: Formula,
}

impl Oracle {
    fn new(specification: &Specification, items: Range<usize>) -> Self {
        let meaning = TypedFormula::and(specification.items[items].iter().map(|item| specification.meaning_of(item)));
        let bare = specification.with(specification.signals.clone(), Vec::new());
        let (lowered, meaning) = Specification::lowered_with(&bare, &[meaning]);
        let signals = lowered.signals;
        let in_type = Formula::and([Role::Input, Role::Output].map(|role| signals.in_type(role))).globally();
        let meaning = Formula::and([in_type, signals.trace_ends(), signals.on_trace(&meaning[0])]);
        // Each port is an input of a circuit that does nothing.
        let mut json = serde_json::to_string(&signals).unwrap();
        json = json.replace(r#""role":"Output""#, r#""role":"Input""#);
        let free: ctlstar_logic::Signals = serde_json::from_str(&json).unwrap();
        let checker = SymbolicChecker::new(&Circuit::new(free.clone(), MachineKind::Mealy), &free);
        Self { checker, ports: ports(&specification.signals), meaning, alive: signals.within_trace() }
    }

    /// Whether some run starts with the rows, and then satisfies `rest`.
    fn allows(&mut self, rows: &[Vec<i64>], rest: Formula) -> bool {
        let before = |later: Formula, row: &Vec<i64>| {
            let mut step = Valuation::default();
            for (port, &code) in self.ports.iter().zip(row) {
                assert!(port.encode(&value_of(port, code).unwrap(), &mut step));
            }
            let bits = self.ports.iter().flat_map(|port| &port.bits).map(|&bit| Formula::literal(bit, step.get(bit)));
            Formula::and(bits.chain([self.alive.clone(), later.next()]))
        };
        let start = rows.iter().rev().fold(rest, before);
        self.checker.path(&Formula::and([start, self.meaning.clone()])).is_some()
    }
}

fn random_rows(rng: &mut Rng, ports: &[Variable], steps: usize) -> Vec<Vec<i64>> {
    let mut row = vec![0; ports.len()];
    let next = |step: usize| {
        for (value, port) in row.iter_mut().zip(ports) {
            if step == 0 || rng.bool() {
                *value = rng.i64(0..port.kind.count() as i64);
            }
        }
        row.clone()
    };
    (0..steps).map(next).collect()
}

fn is_safety(formula: &TypedFormula) -> bool {
    let has_end = |part: &&TypedFormula| {
        matches!(part.operator(), Some(ctlstar_logic::Kind::Finally(_) | ctlstar_logic::Kind::Until(_)))
    };
    !formula.nnf().subformulas().iter().any(has_end)
}

/// Each failure must leave no continuation. Where the manual promises it, no earlier step may have done so.
fn hold_against_the_model_checker(info: &str, is_typed: bool, seed: u64) {
    let rounds = std::env::var("CTLSTAR_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let (mut failures, mut foreseen, mut kept, mut late) = (0, 0, 0, 0);
    for round in 0..rounds {
        let mut rng = Rng::with_seed(seed * 1_000_000 + round);
        let item = |_| {
            let (operators, always) = (rng.usize(1..=4), if rng.u8(..4) == 0 { "" } else { "G" });
            format!("{always} ({});", formula(&mut rng, operators, is_typed))
        };
        let items = 1 + usize::from(round % 4 == 0);
        let text = format!("INFO {{ {info} }} {SIGNALS} GUARANTEE {{ {} }}", String::from_iter((0..items).map(item)));
        let specification = analysed(&text);
        let whole = Property { name: "whole".into(), cited: String::new(), items: 0..items };
        let monitor = Monitor::of_properties(&specification, vec![whole], Vocabulary::default(), &[]);
        let is_finite = specification.signals.is_finite();
        let is_exact =
            is_finite || !is_typed && items == 1 || specification.items.iter().all(|own| is_safety(&own.formula));
        late += u64::from(monitor.lacks_foresight);
        let mut oracle = Oracle::new(&specification, 0..items);
        for _ in 0..4 {
            let (rows, mut evaluator) = (random_rows(&mut rng, &oracle.ports, 7), Evaluator::new(&monitor));
            let first = rows.iter().position(|row| {
                evaluator.step(row);
                evaluator.breaks_any()
            });
            let context = format!("{text}\n{rows:?}, first failure in {first:?}");
            if let Some(first) = first {
                assert!(!oracle.allows(&rows[..=first], Formula::constant(true)), "it can go on: {context}");
                foreseen += (0..monitor.checks.len()).filter(|&check| evaluator.is_only_doomed(check)).count();
            }
            let sound = &rows[..first.unwrap_or(rows.len())];
            if is_exact && !monitor.lacks_foresight && !sound.is_empty() {
                assert!(oracle.allows(sound, Formula::constant(true)), "it was lost before: {context}");
            }
            if is_finite && first.is_none() {
                let is_owed = (0..items).any(|item| evaluator.is_owed(item));
                assert_eq!(oracle.allows(&rows, !oracle.alive.clone()), !is_owed, "at the end: {context}");
            }
            *(if first.is_some() { &mut failures } else { &mut kept }) += 1;
        }
    }
    assert!(late <= rounds / 30, "{late} lack foresight");
    assert!(
        failures > rounds && kept > rounds / 2 && foreseen > 0,
        "{failures} failed, {foreseen} foreseen, {kept} kept"
    );
}

#[test]
fn boolean_properties_fail_in_the_first_step_without_a_continuation() {
    hold_against_the_model_checker("SEMANTICS: Mealy", false, 1);
}

#[test]
fn so_do_safety_properties_with_values_registers_and_the_past() {
    hold_against_the_model_checker("SEMANTICS: Mealy", true, 2);
}

#[test]
fn so_do_those_that_were_written_for_the_other_kind_of_machine() {
    hold_against_the_model_checker("SEMANTICS: Moore TARGET: Mealy", true, 3);
}

#[test]
fn a_finite_trace_is_judged_exactly_wherever_it_ends() {
    hold_against_the_model_checker("SEMANTICS: Finite, Mealy", true, 4);
}

fn monitor_of(guarantee: &str) -> Monitor {
    Monitor::new(&analysed(&format!("INPUTS {{ a; }} OUTPUTS {{ b; c; }} GUARANTEE {{ {guarantee}; }}")), &[])
}

#[test]
fn a_long_bound_costs_one_counter_and_is_kept_to_the_step() {
    for (guarantee, step) in
        [("G (a -> F[0:50000] b)", 50_000), ("X[70000] b", 70_000), ("G (a -> G[2:60000] !c) && X[9] b", 9)]
    {
        let monitor = monitor_of(guarantee);
        assert!(monitor.signals().registers().count() <= 12, "{guarantee}");
        let mut evaluator = Evaluator::new(&monitor);
        let breaks = |step: &i64| {
            evaluator.step(&[i64::from(step % 7 == 0), 0, 0]);
            evaluator.breaks(0)
        };
        assert_eq!((0..100_000).find(breaks), Some(step), "{guarantee}");
    }
}

#[test]
fn what_one_run_cannot_judge_is_known_beforehand() {
    for (guarantee, can_break, unjudged) in [
        ("AG (a -> X b)", true, None),
        ("G (a -> (b U c))", true, None),
        ("G (a -> F b)", false, Some(Unjudged::Endless)),
        ("G (G a -> FG b)", false, Some(Unjudged::Endless)),
        ("AG EF b", false, Some(Unjudged::Branching)),
        ("AG (b && EF c)", true, Some(Unjudged::Branching)),
        ("G (F[0:300] a -> G[0:300] b || G[0:200] c)", true, Some(Unjudged::Late(300))),
        ("G (a <-> X[40] b) || G (c <-> X[40] b)", true, Some(Unjudged::TooLarge)),
    ] {
        let check = &monitor_of(guarantee).checks[0];
        assert_eq!(check.unjudged, unjudged, "{guarantee}");
        assert!(check.can_break == can_break || unjudged == Some(Unjudged::TooLarge), "{guarantee}");
    }
}
