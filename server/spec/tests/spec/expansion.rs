//! What the constructs of the language expand to.

use ctlstar_logic::{MachineKind, Section};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};

use crate::{analyse, analyse_as, file, show, sound};

#[track_caller]
fn same_with(definitions: &str, written: &str, plain: &str) {
    let analysis = sound(&file(definitions, &format!("{written}; {plain}")));
    let [written, plain] = &analysis.specification().items[..] else { panic!("two items") };
    let [written, plain] = [written, plain].map(|item| item.formula.unrolled());
    assert_eq!(show(&analysis, &written), show(&analysis, &plain));
    assert_eq!(written, plain);
}

#[track_caller]
fn same(written: &str, plain: &str) {
    same_with("", written, plain);
}

#[track_caller]
fn number(definitions: &str, expression: &str) -> i64 {
    sound(&file(&format!("x = {expression}; {definitions}"), "")).symbols().find("x").unwrap().number.unwrap()
}

#[test]
fn operators_group_as_in_syfco() {
    same("a -> b U c", "(a -> b) U c");
    same("a || b && c -> d", "(a || (b && c)) -> d");
    same("a -> b <-> c -> d", "a -> (b <-> (c -> d))");
    same("a U b U c", "a U (b U c)");
    same("a R b R c", "(a R b) R c");
    same("a W b U c R d", "((a W b) U c) R d");
    same("!a U X b && c", "(!a) U ((X b) && c)");
    same("&&[0 <= i < 2] r[i] || c", "(r[0] && r[1]) || c");
    same("a->(!b)&&!c", "a -> (!b && !c)");
    same("! 1 == 2 && a", "a");
}

#[test]
fn other_spellings_mean_the_same() {
    same("NOT a AND b OR c IMPLIES d EQUIV a", "!a && b || c -> d <-> a");
    same("¬a ∧ b ∨ c → d ↔ a", "!a && b || c -> d <-> a");
    same("a & b | c => d <=> TRUE & a", "a && b || c -> d <-> a");
    same("AGF a && E[a U c]", "A (G (F a)) && E (a U c)");
    same("FORALL[0 <= i < 2] EXISTS[0 <= j <= i] g[j]", "g[0] && (g[0] || g[1])");
    same_with("it’s = a", "it's", "a");
}

#[test]
fn arithmetic_follows_syfco() {
    for (expression, value) in [
        ("8/2*2", 2),
        ("8/4/2", 4),
        ("10 - 3 - 2", 5),
        ("2 + 3 * 4", 14),
        ("(0 - 7) / 2", -4),
        ("(0 - 7) % 2", 1),
        ("7 % (0 - 2)", -1),
        ("7 MOD 4 PLUS 2 MUL 3 MINUS 6 DIV 2", 6),
        ("SIZEOF r - 1", 2),
        ("+[1 <= i <= 4] i", 10),
        ("PROD[0 < i < 5] i", 24),
    ] {
        assert_eq!(number("", expression), value, "{expression}");
    }
}

#[test]
fn sets() {
    for (expression, value) in [
        ("|{1, 2, 2}|", 2),
        ("SIZE {0, 2 .. 9}", 5),
        ("MIN {9, 7 .. 2}", 3),
        ("SIZE {3, 4 .. 2}", 0),
        ("MAX ({1, 2} (+) {7})", 7),
        ("|{1, 2, 3} (*) {2, 3, 4} (\\) {3}|", 1),
        ("|(+)[0 <= i < 3] {i, i + 1}|", 4),
        ("|CAP[0 <= i < 2] {i, i + 1}|", 1),
        ("|{{1, 2}, {2, 1}, {}}| + |{a, b, a}|", 4),
        ("SUM[i IN {3, 5}] i", 8),
    ] {
        assert_eq!(number("", expression), value, "{expression}");
    }
    same("&&[s <- {a, c}] F s", "F a && F c");
    same("||[i <- {0, 1 .. 2} SETMINUS {1}] (g[i] && 2 ELEM {i})", "g[2]");
}

#[test]
fn bounded_operators() {
    same("X[2] a", "X X a");
    same("X[0] a", "a");
    same("F[1:3] a", "X (a || X (a || X a))");
    same("G[0:1] a", "a && X a");
    same("G[2:2 - 1] a || b", "true");
}

#[test]
fn definitions_take_the_first_case_that_holds() {
    assert_eq!(number("f(n) = n <= 1 : 1 otherwise : n * f(n - 1)", "f(5)"), 120);
    assert_eq!(number("f(n) = otherwise : 9  n > 0 : 5  n > 1 : 3", "f(2) * 10 + f(0)"), 59);
    assert_eq!(number("f(n) = n != 0 && 6 / n == 3 : 1 otherwise : 0", "f(0) + f(2)"), 1);
    assert_eq!(number("f(s) = |s| == 0 : 7 |s| > 0 : MIN s", "f({}) + f({2})"), 9);
    same_with("f(a) = &&[0 <= a < a] g[a]", "f(2)", "g[0] && g[1]");
}

#[test]
fn patterns_match_formulas_as_written() {
    let swap = "f(p) = p ~ x U y : y U x  p ~ x && _ : x  p ~ !!x : X x  otherwise : false";
    same_with(swap, "f(a U (b || c))", "(b || c) U a");
    same_with(swap, "f(a && b && c)", "a && b");
    same_with(swap, "f(a && true)", "a");
    same_with(swap, "f(!!a)", "X a");
    same_with(swap, "f(a W b)", "false");
}

#[test]
fn buses_compare_with_enum_values_and_each_other() {
    let mode = "enum mode = OFF: 000 ON: 1*0, 011";
    same_with(mode, "r == ON", "r[0] && !r[2] || !r[0] && r[1] && r[2]");
    same_with(mode, "OFF != g", "!(!g[0] && !g[1] && !g[2])");
    same("r != g", "!((r[0] <-> g[0]) && (r[1] <-> g[1]) && (r[2] <-> g[2]))");
}

#[test]
fn an_enum_restricts_its_buses() {
    let analysis = sound(
        "DEFINITIONS { enum m = P: 01 Q: 1*; enum one = V: 10; enum all = Y: 0 Z: 1 } INPUTS { m i; all j } OUTPUTS { one o }",
    );
    let items: Vec<_> =
        analysis.specification().items.iter().map(|item| (item.section, show(&analysis, &item.formula))).collect();

    assert_eq!(items, [(Section::Require, "!(!i[0] && !i[1])".into()), (Section::Assert, "o[0] && !o[1]".into())]);
}

#[test]
fn info_decides_the_machine() {
    for (info, kind, strict, formula) in [
        ("", MachineKind::Moore, false, "i -> o"),
        ("TARGET: Mealy", MachineKind::Mealy, false, "i -> o"),
        ("SEMANTICS: Strict, Mealy", MachineKind::Mealy, true, "i -> o"),
        ("SEMANTICS: Moore TARGET: Mealy", MachineKind::Mealy, false, "X i -> o"),
        ("SEMANTICS: Mealy,Strict TARGET: Moore TAGS: x, \"y\"", MachineKind::Moore, true, "i -> X o"),
    ] {
        let analysis = sound(&format!("INFO {{ {info} }} inputs {{ i }} Outputs {{ o }} ASSERT {{ i -> o }}"));
        let specification = analysis.specification();
        assert_eq!((specification.kind, specification.strict), (kind, strict), "{info}");
        assert_eq!(show(&analysis, &specification.items[0].formula), formula);
    }
}

#[test]
fn tlsf_reserves_few_words() {
    let text = "INFO { TITLE: \"\" DESCRIPTION: “x” SEMANTICS: Mealy TARGET: Mealy }
        GLOBAL { PARAMETERS { MAX = 2; } }
        MAIN { INPUTS { A; E[MAX]; R; } OUTPUTS { GF; U; main } ASSERT { (A && E[MAX - 1] && R) U (GF || U) R main } }";
    let analysis = analyse_as(text, Language::Tlsf);
    assert!(!analysis.has_errors(), "{:#?}", analysis.diagnostics());
    assert_eq!(analysis.specification().items[0].formula.signals().len(), 6);
}

#[test]
fn overrides_reach_what_depends_on_them() {
    let tree =
        SyntaxTree::parse("PARAMETERS { m = n + 1, n = 1 } OUTPUTS { g[SIZEOF r] } INPUTS { r[m] }", Language::Ctls);
    let analysis = Analysis::new(&tree, &Overrides::from([("n".into(), 2.into())]));
    let signals = &analysis.specification().signals;
    assert_eq!(
        signals.all().map(|signal| signals.name(signal)).collect::<Vec<_>>(),
        ["r_0", "r_1", "r_2", "g_0", "g_1", "g_2"]
    );
    assert!(Analysis::new(&tree, &Overrides::from([("g".into(), 2.into())])).has_errors());
}

#[test]
fn sound_items_outlive_broken_ones() {
    let analysis = analyse(&file("f(x) = x &&", "one: G a; two: G (; three: g[7]; four: f(a); five: F c"));
    let names: Vec<_> = analysis.specification().items.iter().map(|item| item.name.as_deref().unwrap()).collect();
    assert_eq!(names, ["one", "five"]);
}
