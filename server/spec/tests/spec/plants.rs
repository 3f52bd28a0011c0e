//! Time, lists, arrays and modules. Each is held against a twin that is written without it.

use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, LineIndex, SyntaxTree, format};
use insta::assert_snapshot;

use crate::{PLANTS, analyse, analyse_as, show, sound};

/// The signals by their flat names, the latches and the problem in bits.
fn in_bits(text: &str) -> impl PartialEq + std::fmt::Debug + use<> {
    let problem = sound(text).specification().problem();
    let signals = &problem.signals;
    let names: Vec<_> = signals.all().map(|bit| (signals.name(bit).to_owned(), signals.is_input(bit))).collect();
    (names, signals.latches().map(|(_, latch)| latch.clone()).collect::<Vec<_>>(), problem.kind, problem.formula)
}

fn formulas(text: &str) -> Vec<String> {
    let analysis = sound(text);
    analysis.specification().items.iter().map(|item| show(&analysis, &item.formula)).collect()
}

pub fn errors(analysis: &Analysis) -> String {
    let (text, lines) = (analysis.whole().text(), LineIndex::new(analysis.whole().text()));
    let line = |error: &ctlstar_syntax::Diagnostic| {
        let fixes: String = error.fixes.iter().map(|fix| format!(" | {}", fix.title)).collect();
        format!(
            "{} at {}:{}: {}{fixes}",
            error.code,
            lines.line(error.span.start),
            &text[error.span.range()],
            error.message
        )
    };
    analysis.diagnostics().iter().filter(|found| found.is_error()).map(line).collect::<Vec<_>>().join("\n  and ")
}

#[test]
fn instances_mean_what_their_copies_do() {
    let with_modules = "
        MODULE valve(command, travel) {
          INPUTS { is_open; } OUTPUTS { coil; level: 0..2; }
          DEFINITIONS { late = coil && !is_open; above(x) = level > x; }
          REGISTERS { wait: 0..travel = 0 then ite(late, min(wait + 1, travel), 0); }
          REQUIRE { Y coil -> is_open || stop; }
          ASSERT { coil <-> command && !stop && wait < travel; }
          GUARANTEE { AG EF above(1); }
        }
        INPUTS { stop; go[2]; }
        INSTANCES { drain[0 <= i < 2] = valve(go[i] && !drain[1 - i].late, [2, 3][i]); }
        ASSERT { count(drain.coil) < 2 || drain[0].above(0); }";
    let copies = "
        INPUTS { stop; go[2]; drain_is_open[2]; } OUTPUTS { drain_coil[2]; drain_level[2]: 0..2; }
        DEFINITIONS { late(i) = drain_coil[i] && !drain_is_open[i]; }
        REGISTERS {
          drain_wait_0: 0..2 = 0 then ite(late(0), min(drain_wait_0 + 1, 2), 0);
          drain_wait_1: 0..3 = 0 then ite(late(1), min(drain_wait_1 + 1, 3), 0);
        }
        REQUIRE { Y drain_coil[0] -> drain_is_open[0] || stop; Y drain_coil[1] -> drain_is_open[1] || stop; }
        ASSERT {
          drain_coil[0] <-> go[0] && !late(1) && !stop && drain_wait_0 < 2;
          drain_coil[1] <-> go[1] && !late(0) && !stop && drain_wait_1 < 3;
          count(drain_coil) < 2 || drain_level[0] > 0;
        }
        GUARANTEE { AG EF drain_level[0] > 1; AG EF drain_level[1] > 1; }";
    assert_eq!(in_bits(with_modules), in_bits(copies));
}

#[test]
fn a_module_sees_its_own_names_and_then_the_files() {
    let text = "
        MODULE lamp(a) { OUTPUTS { b; } ASSERT { lit: b <-> a && c && outer; } }
        MODULE pair(b, other) { INPUTS { c; } INSTANCES { lamp[2] = lamp(b || c || other.x); } }
        MODULE source { INPUTS { x; } }
        INPUTS { a; b; c; pick: 0..1; } DEFINITIONS { outer = !b; }
        INSTANCES { row[1] = pair(a, s); s = source; }
        ASSERT { row[0].lamp[pick].b; }";
    assert_snapshot!(formulas(text).join("\n"), @r"
    row[0].lamp[0].b <-> ((a || row[0].c || s.x) && c && !b)
    row[0].lamp[1].b <-> ((a || row[0].c || s.x) && c && !b)
    [row[0].lamp[0].b, row[0].lamp[1].b][pick]
    ");
    let analysis = sound(text);
    let names: Vec<_> = analysis.conjuncts().into_iter().filter_map(|conjunct| conjunct.label).collect();
    assert_eq!(names, ["row[0].lamp[0].lit", "row[0].lamp[1].lit"]);
    let signals = &analysis.specification().signals;
    assert_eq!(
        signals.outputs().map(|bit| signals.name(bit)).collect::<Vec<_>>(),
        ["row_lamp_b_0_0", "row_lamp_b_0_1"]
    );
}

#[test]
fn a_files_names_hide_those_of_a_library_only_from_itself() {
    let device = "INPUTS { a; } INSTANCES { valve = valve(a, 2, a); }";
    let hiding = format!("IMPORT devices; DEFINITIONS {{ held_for(p, n) = false; latch = a; }} {device}");
    assert_eq!(formulas(&hiding), formulas(&format!("IMPORT devices; {device}")));
    assert_eq!(formulas("IMPORT patterns; OUTPUTS { pulse; } ASSERT { rises(pulse); }"), ["pulse && !Y pulse"]);
}

#[test]
fn the_new_words_are_still_names() {
    let text = "INFO { TAGS: TICK, MODULE } DEFINITIONS { enum module = A1, B1; prev(x) = !x; devices = true; }
        INPUTS { module m; MODULE; INSTANCES; TICK; s; S[2]; } ASSERT { MODULE: prev(MODULE) && INSTANCES && S[1]; }";
    assert_eq!(formulas(text), ["!MODULE && INSTANCES && S[1]"]);
}

#[test]
fn a_duration_is_its_steps() {
    let file = |tick: &str, bounds: &str| {
        format!("INFO {{ {tick} }} OUTPUTS {{ t: 0..100000; }} ASSERT {{ t IN {{{bounds}}}; }}")
    };
    let with_tick = file("TICK: 50ms", "0s, 250ms, 2.5s, 10min, 1h, 0.5min + 1, 100000us");
    assert_eq!(formulas(&with_tick), formulas(&file("", "0, 5, 50, 12000, 72000, 601, 2")));
    let tree = SyntaxTree::parse("INFO { TICK: 100ms } PARAMETERS { purge = 1s; }", Language::Ctls);
    let with = |value: &str| Analysis::new(&tree, &Overrides::from([("purge".into(), value.parse().unwrap())]));
    assert_eq!(with("45s").symbols().find("purge").unwrap().number, Some(450));
    assert_snapshot!(errors(&with("1.25s")), @"invalid-duration at 1:purge: `1.25s` is no whole number of steps of `100ms`; the nearest are `1.2s` and `1.3s`");
}

#[test]
fn lists_arrays_and_orders() {
    let signals = "INPUTS { m[2][3]; load[2][2]: 0..3; i: 0..1; gear: {LOW, MID, HIGH}; other: {LOW, MID, HIGH}; }";
    let items = "m[1][2]; m[i][0]; count(m) == SIZEOF m[0]; load[1][i] == [[1, 2], [3, 0]][1][0]; 1 + [4, 5][i] == 5;
        gear < HIGH; MID <= gear; LOW < MID; gear > other; prev(gear) == prev(other, LOW); prev(m[0][0], true); 7 / (i + 1) == 3";
    assert_snapshot!(formulas(&format!("{signals} ASSUME {{ {items} }}")).join("\n"), @r"
    m[1][2]
    [m[0][0], m[1][0]][i]
    count(m[0][0], m[0][1], m[0][2], m[1][0], m[1][1], m[1][2]) == 3
    [load[1][0], load[1][1]][i] == 3
    1 + [4, 5][i] == 5
    gear == LOW || gear == MID
    gear == MID || gear == HIGH
    true
    ite(gear == HIGH, 2, ite(gear == MID, 1, 0)) > ite(other == HIGH, 2, ite(other == MID, 1, 0))
    prev(gear) == prev(other, LOW)
    Y m[0][0] || !Y true
    7 / (i + 1) == 3
    ");
    let grid = "INPUTS { a; } REGISTERS { r[0 <= i < 2][0 <= j < 2] = i < j then a && i == 1; } ASSUME { r[1][0]; }";
    let rows =
        "INPUTS { a; } REGISTERS { r_0[0 <= j < 2] = 0 < j then false; r_1[2] = false then a; } ASSUME { r_1[0]; }";
    assert_eq!(in_bits(grid), in_bits(rows));
}

#[test]
fn bad_input_gets_one_error_in_place() {
    let valve = "MODULE valve(a) { OUTPUTS { coil; } ASSERT { drives: coil <-> a; } }\nINPUTS { x; }";
    let nested: String = (0..40).map(|n| format!("MODULE m{n} {{ INSTANCES {{ inner = m{}; }} }} ", n + 1)).collect();
    let doubling: String =
        (0..30).map(|n| format!("MODULE m{n} {{ INSTANCES {{ a = m{0}; b = m{0}; }} }} ", n + 1)).collect();
    let cases = [
        "INPUTS { a; } ASSUME { F[0:2s] a; F[0:3s] a; }".to_owned(),
        "INFO { TICK: 100ms } INPUTS { a; } ASSUME { F[0:250ms] a; }".into(),
        "INFO { TICK: 100 } INPUTS { a; } ASSUME { F[0:2s] a; }".into(),
        "INFO { TICK: 100 ms } INPUTS { a; } ASSUME { F[0:2s] a; }".into(),
        "INFO { TICK: 0s }".into(),
        "INFO { TICK: 1s } INPUTS { a; } ASSUME { F[0:5sec] a; }".into(),
        "INFO { TICK: 1s } INPUTS { a; } ASSUME { F[0:2.5] a; }".into(),
        "INFO { TICK: 1s } INPUTS { a; } ASSUME { F[0:99999999999999999999999999999999999999999h] a; }".into(),
        "MODULE m { INSTANCES { again = m; } } INSTANCES { one = m; }".into(),
        "MODULE a { INSTANCES { x = b; } }\nMODULE b { INSTANCES { y = a; } }".into(),
        format!("{valve} INSTANCES {{ v[3] = valve(x, x); }} ASSERT {{ v[0].coil; }}"),
        format!("{valve} INSTANCES {{ v = valv(x); }} ASSERT {{ v.coil; }}"),
        "INPUTS { x; } INSTANCES { v = alarm(x, x); }".into(),
        format!("{valve} INSTANCES {{ v = valve(x); }} OUTPUTS {{ v_coil; }}"),
        format!("{valve} INSTANCES {{ v[4] = valve(x); }} OUTPUTS {{ v_coil[4]; }}"),
        format!("{valve} INSTANCES {{ v = valve(x); }} OUTPUTS {{ v_coil: 0..3; }}"),
        format!("{valve} INSTANCES {{ v[2] = valve(x); }} ASSERT {{ &&[0 <= i < 2] v[i].coill; }}"),
        format!("{valve} INSTANCES {{ v = valve(x); }} ASSERT {{ v.drives; }}"),
        format!("{valve} INSTANCES {{ v = valve(x); }} ASSERT {{ v_coil; }}"),
        format!("{valve} INSTANCES {{ v = valve(x); }} ASSERT {{ v; }}"),
        format!("{valve} ASSERT {{ x.coil; }}"),
        format!("{valve} INSTANCES {{ v[3] = valve(3); }}"),
        format!("{valve} INSTANCES {{ v[0 <= i < 3] = valve(v[i + 1].coil); }}"),
        format!("{valve} INSTANCES {{ v = valve(v.a); }}"),
        format!("{valve} INSTANCES {{ v = 3; }}"),
        "IMPORT devices;\nINPUTS { x; } INSTANCES { v = valve(x, x, x); }".into(),
        "MODULE m { PARAMETERS { n = 1; } }".into(),
        "MODULE m(a { OUTPUTS { g; } ASSERT { g <-> a; } }".into(),
        "MODULE m(a) OUTPUTS { g; } }".into(),
        format!("{valve} INSTANCES {{ v[200][200] = valve(x); }}"),
        format!("{nested} MODULE m40 {{ }} INSTANCES {{ one = m0; }}"),
        format!("{doubling} MODULE m30 {{ }} INSTANCES {{ one = m0; }}"),
        "INPUTS { a[10000][10000][0]; }".into(),
        "INPUTS { a; } DEFINITIONS { l = [1, a]; }".into(),
        "INPUTS { i: 0..2; } ASSUME { [1, 2][i] == 1; }".into(),
        "INPUTS { d: -1..1; } ASSUME { 6 / d == 1; }".into(),
        "REGISTERS { r: {0, 30} = 0 then min(r + 10, 30); }".into(),
        "REGISTERS { r: {0, 30} = 10 then r; }".into(),
        "INPUTS { a: {P, Q}; b: {Q, P}; } ASSUME { a < b; }".into(),
        "INPUTS { n: 0..3; } ASSUME { prev(next(n)) == 1; }".into(),
        "INPUTS { a; b; } ASSUME { a U[3:1] b; }".into(),
        "INPUTS { a; b; } ASSUME { a U[3] b; }".into(),
    ];
    let found = cases.map(|text| errors(&analyse(&text)));
    assert!(found.iter().all(|errors| errors.lines().count() == 1), "{found:#?}");
    assert_snapshot!(found.join("\n"));
}

#[test]
fn tlsf_has_none_of_it() {
    for main in ["INPUTS { a[2][2]; }", "INPUTS { a; } ASSUME { a U[1:2] a; }", "INSTANCES { }", "} MODULE m {"] {
        let text = format!("INFO {{ SEMANTICS: Mealy }} MAIN {{ {main} }}");
        assert!(errors(&analyse_as(&text, Language::Tlsf)).contains("TLSF has no"), "{main}");
    }
}

#[test]
fn the_layout() {
    assert_eq!(sound(PLANTS).diagnostics(), []);
    crate::formatting::check(PLANTS, Language::Ctls);
    assert_snapshot!(format(&SyntaxTree::parse(PLANTS, Language::Ctls)));
}
