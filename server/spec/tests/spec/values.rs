//! Types, arithmetic, registers and the past: what they expand to, and their errors.

use ctlstar_logic::{Expression, Paths, Value};
use ctlstar_syntax::{Code, Language, Span};

use crate::diagnostics::{UNUSED, alone, diagnostics, report};
use crate::{analyse, analyse_as, show, sound};

const SIGNALS: &str = "DEFINITIONS { enum colour = RED, AMBER, GREEN } \
    INPUTS { floor: 0..5; offset: -2..2; button[6]; load[3]: 0..9; a } \
    OUTPUTS { light: colour; colour other; motor: {HALT, RISE, RED}; bus[2]; c } ";

#[track_caller]
fn same(written: &str, plain: &str) {
    let analysis = sound(&format!("{SIGNALS} GUARANTEE {{ {written}; {plain} }}"));
    let [written, plain] = &analysis.specification().items[..] else { panic!("two items") };
    assert_eq!(show(&analysis, &written.formula), show(&analysis, &plain.formula));
    assert_eq!(written.formula, plain.formula);
}

fn with_signals(snippets: &[&str]) -> String {
    let ignored = [UNUSED, &[Code::GuaranteeOnInputs]].concat();
    report(Language::Ctls, &ignored, &snippets.iter().map(|&snippet| (SIGNALS, snippet)).collect::<Vec<_>>())
}

#[test]
fn bits_are_named_lowest_first() {
    let analysis =
        sound("INPUTS { x: -1..3; one: 7..7; load[2]: 0..2 } OUTPUTS { m: {P, Q} } REGISTERS { t = true then t }");
    let signals = &analysis.specification().signals;
    let names: Vec<_> = signals.all().map(|signal| signals.name(signal)).collect();
    assert_eq!(names.join(" "), "x_0 x_1 x_2 one_0 load_0_0 load_0_1 load_1_0 load_1_1 m_0 t");
    assert_eq!((signals.inputs().count(), signals.outputs().count()), (8, 1));
}

#[test]
fn operators_group_as_specified() {
    same("-floor * 2 < offset", "((-floor) * 2) < offset");
    same("-offset % 3 == 1", "(-offset) % 3 == 1");
    same("floor - -1 > 2", "floor - (0 - 1) > 2");
    same("Y a && c", "(Y a) && c");
    same("Y (floor + 1) > 2", "Y ((floor + 1) > 2)");
    same("a S c S bus[0]", "a S (c S bus[0])");
    same("a T c T bus[0]", "(a T c) T bus[0]");
    same("a -> c S bus[0] T !a", "((a -> c) S bus[0]) T (!a)");
    same("a\n S Y\n O[1:2]\n c", "a S (Y (O[1:2] c))");
    same("a S -offset > 0", "a S (-offset > 0)");
    same("Y &&[0 <= i < 2] bus[i]", "Y (bus[0] && bus[1])");
}

#[test]
fn functions_and_sets_take_values() {
    same("next(a && c)", "X (a && c)");
    same("next(a) == c", "X a <-> c");
    same("next(bus) != bus", "!((X bus[0] <-> bus[0]) && (X bus[1] <-> bus[1]))");
    same("next(load) == load", "&&[0 <= i < SIZEOF load] next(load[i]) == load[i]");
    same("ite(a, c, X c)", "a && c || !a && X c");
    same("&&[0 <= i < 2] ite(i > 0, bus[i - 1], c)", "c && bus[0]");
    same("+[0 <= i < 3] load[i] > 4", "load[0] + load[1] + load[2] > 4");
    same("count(bus, a) > 1", "count(bus[0], bus[1], a) > 1");
    same("motor IN {HALT, RISE}", "motor == HALT || motor == RISE");
    same("floor > min(7, max(abs(-3), count(true, false)))", "floor > 3");
    same("floor > -7 / 2 + 5", "floor > 1");
    same("Y[0] a && H[2:2 - 1] a", "a");
}

#[test]
fn registers_hold_what_they_are_told() {
    let analysis = sound(
        "INPUTS { go; m: {P, Q} } REGISTERS { t[0 <= i <= 1]: 0..5 = i + 1 then ite(t[i] < 5, t[i] + 1, i); \
         last: {Q, P} = P then ite(go, m, last); two[2] = true then Y go }",
    );
    let registers: Vec<_> = analysis.specification().signals.registers().collect();
    let firsts: Vec<_> = registers.iter().map(|register| format!("{}={}", register.variable, register.first)).collect();
    assert_eq!(firsts, ["t[0]=1", "t[1]=2", "last=P", "two[0]=true", "two[1]=true"]);
    assert_eq!(registers[2].first, Value::Name("P".into()));
    let Expression::Formula(later) = &registers[4].later else { panic!("a formula") };
    assert_eq!(show(&analysis, later), "Y go");
}

#[test]
fn a_conversion_delays_what_registers_read() {
    let analysis =
        sound("INFO { SEMANTICS: Moore TARGET: Mealy } INPUTS { a } OUTPUTS { c } REGISTERS { t = false then a && c }");
    let Expression::Formula(later) = &analysis.specification().signals.registers().next().unwrap().later else {
        panic!("a formula")
    };
    assert_eq!(show(&analysis, later), "X a && c");
}

#[test]
fn wishes_stay_apart_from_the_items() {
    let plain = sound("INPUTS { a } OUTPUTS { c } GUARANTEE { GF c }");
    let wishing = sound("INPUTS { a } OUTPUTS { c } PREFER { quiet: G !c;\n G (a -> c) && F a } GUARANTEE { GF c }");
    assert_eq!(plain.specification(), wishing.specification());
    let wishes: Vec<_> = wishing.wishes().into_iter().map(|wish| (wish.label, wish.line, wish.text)).collect();
    assert_eq!(wishes, [(Some("quiet".into()), 1, "G !c".into()), (None, 2, "G (a -> c) && F a".into())]);
}

#[test]
fn quantifiers_range_over_the_assumed_paths_by_default() {
    assert_eq!(sound("INPUTS { a }").specification().paths, Paths::Assumed);
    assert_eq!(sound("INFO { PATHS: All } INPUTS { a }").specification().paths, Paths::All);

    // With no path that keeps the assumptions, even `E true` fails.
    let assumed = sound(
        "INFO { PATHS: Assumed } INPUTS { a } OUTPUTS { c } ASSUME { G (a -> c) } GUARANTEE { E true; EF (c || !c) }",
    );
    assert_eq!(assumed.specification().paths, Paths::Assumed);
    assert!(assumed.specification().guarantees().all(|item| item.formula.has_quantifier()));
    assert_eq!(assumed.slow_lints(&mut Default::default()), []);
}

#[test]
fn a_guarantee_may_speak_of_an_input_that_the_outputs_steer() {
    let warns = |text: &str| {
        let text = format!("INPUTS {{ x: 0..3; y: 0..3; a }} OUTPUTS {{ up }} {text}");
        diagnostics(&text, Language::Ctls).iter().any(|found| found.code == Code::GuaranteeOnInputs)
    };
    assert!(warns("GUARANTEE { F x == 3 }"));
    assert!(warns("REQUIRE { next(x) >= x; up -> X a } GUARANTEE { F x == 3 }"));
    assert!(!warns("REQUIRE { up -> next(x) == min(x + 1, 3) } GUARANTEE { F x == 3 }"));
    assert!(!warns("REQUIRE { up -> next(y) == 3; next(x) == y } GUARANTEE { F x == 3 }"));
    assert!(!warns("REGISTERS { t = false then up } REQUIRE { t -> x == 3 } GUARANTEE { F x == 3 }"));
    assert!(!warns("REGISTERS { t = false then up } GUARANTEE { G (a -> F t) }"));
    assert!(warns("REGISTERS { t = false then x > 0 } GUARANTEE { G (a -> F t) }"));
}

#[test]
fn linting_takes_as_many_steps_for_a_wide_range_as_for_a_narrow_one() {
    let steps = |high: u32| {
        let text = format!(
            "INFO {{ SEMANTICS: Mealy }} INPUTS {{ a: 0..{high}; b: 0..{high} }} OUTPUTS {{ s: 0..2 * {high} }} ASSERT {{ s == a + b }}"
        );
        let before = ctlstar_budget::steps_taken();
        assert_eq!(diagnostics(&text, Language::Ctls), []);
        ctlstar_budget::steps_taken() - before
    };
    assert!(steps(1_000_000) <= 2 * steps(3));
}

#[test]
fn the_past_works_in_tlsf() {
    let text = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy } \
        MAIN { INPUTS { A; E } OUTPUTS { c } ASSERT { c <-> (A S Y E) && H[0:1] (O(A) T E) } }";
    let analysis = analyse_as(text, Language::Tlsf);
    assert_eq!(analysis.diagnostics(), []);
    assert_eq!(show(&analysis, &analysis.specification().items[0].formula), "c <-> ((A S Y E) && H[0:1] (O A T E))");
}

#[test]
fn slips() {
    insta::assert_snapshot!(with_signals(&[
        "ASSERT { X floor == floor + 1 }",
        "ASSERT { floor' == floor + 1; load'[0] > 0; a -> c' }",
        "ASSERT { (X floor) == floor; floor == X floor; Y floor == offset; floor == Y (floor); X floor == 3 }",
        "INPUTS { p, q: 0..3; }",
        "ASSERT { floor == 9; floor != -1; floor >= 0; &&[0 <= i < 9] (floor == i -> c) }",
        "ASSERT { light == 2; G floor; F light; c == 1; light < GREEN }",
        "ASSERT { floor = 3 }",
        "ASSERT { 0 < floor < 5; G 0 < floor <= 4 }",
        "ASSERT { bus == 3; bus + 1 > 0 }",
        "ASSERT { offset<-1; c + 1 > 0; count(load) > 0; rises(c) }",
        "INPUTS { p: bool; q: int; s: colur; t: [0..3]; u: Int(0..3); v: 0...3; w: 3; }",
        "INPUTS { p: {N, E, S, W}; } DEFINITIONS { enum size = {SMALL, LARGE}; }",
        "OUTPUTS { Y } GUARANTEE { G Y\n F c }",
    ]));
}

#[test]
fn bad_input_gets_one_error_in_place() {
    let snippets = [
        "INPUTS { p: 5..0 } ASSERT { p > 0 }",
        "INPUTS { p: 0..floor } ASSERT { p > 0 }",
        "INPUTS { p: {P, P} } ASSERT { p == P }",
        "INPUTS { p: {a} }",
        "INPUTS { floor_0 }",
        "INPUTS { load_1: 0..1 }",
        "ASSERT { light == HALT }",
        "ASSERT { light == ite(a, RED, RISE) }",
        "ASSERT { light == motor }",
        "ASSERT { ite(a, 1, RED) == 1 }",
        "ASSERT { button[floor + 1] }",
        "ASSERT { load[offset] > 0 }",
        "ASSERT { load[3] > 0 }",
        "ASSERT { floor / 0 == 1 }",
        "ASSERT { floor % (2 - 2) == 1 }",
        "ASSERT { 6 / floor == 1 }",
        "ASSERT { floor * 9223372036854775807 > 1 }",
        "ASSERT { X[floor] c }",
        "ASSERT { min(floor) > 0 }",
        "ASSERT { Y F c }",
        "ASSERT { c S next(floor) > 0 }",
        "ASSERT { O E c }",
        "ASSERT { ite(X a, 1, 2) == floor }",
        "ASSERT { count(a, F c) > 0 }",
        "REGISTERS { t: 0..5 = 0 then t + 1 } ASSERT { t > 0 }",
        "REGISTERS { t[0 <= i < 2]: 1..5 = 1 then t[i] - ite(a, i, 0) }",
        "REGISTERS { t: 0..5 = 6 then t }",
        "REGISTERS { t = 0 then t }",
        "REGISTERS { t: 0..5 = floor then t }",
        "REGISTERS { t: colour = RED then motor }",
        "REGISTERS { t = false then X a }",
        "REGISTERS { t[1 <= i < 3] = false then a }",
        "REGISTERS { t: 0..5 = 0; }",
        "INFO { PATHS: assumed }",
        "IMPORT patterns; GUARANTEE { responds_within(a, c, floor) }",
        "IMPORT pattern; GUARANTEE { rises(c) }",
        "IMPORT plant.ctls; GUARANTEE { docked }",
    ];
    for snippet in snippets {
        let found = diagnostics(&format!("{SIGNALS}{snippet}"), Language::Ctls);
        let errors: Vec<_> = found.iter().filter(|found| found.is_error()).collect();
        assert!(matches!(errors[..], [only] if only.span.start >= SIGNALS.len()), "{snippet}\n{errors:#?}");
    }
    insta::assert_snapshot!(with_signals(&snippets));
}

#[test]
fn tlsf_has_no_values() {
    let info = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy } ";
    let snippets = [
        "MAIN { INPUTS { x: 0..3 } OUTPUTS { g[2] } ASSERT { g[-1 + 1]; g[min(0, 1)] } }",
        "IMPORT patterns; GLOBAL { DEFINITIONS { enum m = P, Q } } MAIN { REGISTERS { } PREFER { } }",
    ];
    let field = alone(
        Language::Tlsf,
        UNUSED,
        &["INFO { TITLE: \"t\"; DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy PATHS: All }"],
    );
    insta::assert_snapshot!(report(Language::Tlsf, UNUSED, &snippets.map(|snippet| (info, snippet))) + &field);
}

#[test]
fn an_expression_has_a_type() {
    let text = format!(
        "{SIGNALS} DEFINITIONS {{ twice(v) = 2 * v }} REGISTERS {{ t: 0..9 = 0 then ite(!a, floor + 2, 0) }} \
         ASSERT {{ &&[1 <= i < 4] twice(floor - i) > twice(7); next(light) == other; count(button) > SIZEOF load }}"
    );
    let analysis = sound(&text);
    let expr = |written: &str| {
        let start = text.rfind(written).unwrap();
        analysis.tree().exprs_around(Span::new(start, start + written.len())).pop().unwrap()
    };
    for (written, kind) in [
        ("floor - i", "a number in -3..4"),
        ("2 * v", "a number in -6..14"),
        ("twice(7)", "the constant 14"),
        ("floor + 2", "a number in 2..7"),
        ("next(light)", "a value of colour"),
        ("button", "a bus of 6"),
        ("load", "an array of 3 in 0..9"),
        ("!a", "a formula"),
    ] {
        assert_eq!(analysis.type_of(expr(written)).unwrap().to_string(), kind, "{written}");
    }
    assert_eq!(show(&analysis, &analysis.expansions(expr("!a"))[0].formula), "!a");
}

#[test]
fn the_values_that_fit_are_those_of_the_other_side() {
    for (typed, values) in [
        ("ASSERT { a -> motor == ", "HALT RISE RED"),
        ("ASSERT { motor == HALT && next(light) != GR", "RED AMBER GREEN"),
        ("ASSERT { motor == ite(light == RED && a, HALT, ", "HALT RISE RED"),
        ("ASSERT { motor == ite(light == ", "RED AMBER GREEN"),
        ("ASSERT { motor IN {HALT, ", "HALT RISE RED"),
        ("REGISTERS { t: colour = RED then ite(a, ", "RED AMBER GREEN"),
        ("ASSERT { motor == ite(", ""),
        ("ASSERT { motor == HALT && ", ""),
        ("ASSERT { floor == ", ""),
    ] {
        let analysis = analyse(&format!("{SIGNALS}{typed} }}"));
        let names: Vec<_> =
            analysis.values_that_fit(SIGNALS.len() + typed.len()).iter().map(|value| &value.name[..]).collect();
        assert_eq!(names.join(" "), values, "{typed}");
    }
}
