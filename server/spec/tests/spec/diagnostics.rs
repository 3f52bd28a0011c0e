//! The text, the places and the quick fixes of errors and warnings.

use std::collections::BTreeSet;
use std::fmt::Write;

use ctlstar_syntax::{Code, Diagnostic, Language, Span, apply_edits};

use crate::{analyse_as, file};

pub fn diagnostics(text: &str, language: Language) -> Vec<Diagnostic> {
    let analysis = analyse_as(text, language);
    [analysis.diagnostics().to_vec(), analysis.slow_lints(&mut Default::default())].concat()
}

/// Each snippet, its diagnostics with the text that they mark, and the result of each fix.
pub fn report(language: Language, ignored: &[Code], snippets: &[(&str, &str)]) -> String {
    let mut report = String::new();
    for (prefix, snippet) in snippets {
        let text = format!("{prefix}{snippet}");
        writeln!(report, "{snippet:?}").unwrap();
        let marked = |span: Span| {
            format!(
                "{}«{}»",
                span.start.min(text.len()) as isize - prefix.len() as isize,
                text.get(span.range()).unwrap_or("in the library")
            )
        };
        for found in diagnostics(&text, language).iter().filter(|found| !ignored.contains(&found.code)) {
            writeln!(report, "  {} {}: {}", found.code, marked(found.span), found.message).unwrap();
            found
                .labels
                .iter()
                .for_each(|label| writeln!(report, "    {}: {}", marked(label.span), label.message).unwrap());
            found.help.iter().for_each(|help| writeln!(report, "    help: {help}").unwrap());
            for fix in found.fixes.iter().filter(|fix| !fix.only_silences) {
                let fixed = apply_edits(&text, &fix.edits);
                writeln!(report, "    {} => {:?}", fix.title, fixed.strip_prefix(prefix).unwrap_or(&fixed)).unwrap();
            }
        }
    }
    report
}

const SIGNALS: &str = "INPUTS { a; r[2] } OUTPUTS { c; g[2] } ";
pub const UNUSED: &[Code] = &[Code::UnusedSignal, Code::UnusedDefinition, Code::UnusedParameter];

fn with_signals(snippets: &[&str]) -> String {
    report(Language::Ctls, UNUSED, &snippets.iter().map(|&snippet| (SIGNALS, snippet)).collect::<Vec<_>>())
}

pub fn alone(language: Language, ignored: &[Code], snippets: &[&str]) -> String {
    report(language, ignored, &snippets.iter().map(|&snippet| ("", snippet)).collect::<Vec<_>>())
}

#[test]
fn syntax_errors() {
    insta::assert_snapshot!(with_signals(&[
        "ASSERT { G (a && ) || (c -> || c); a c; c U }",
        "ASSERT { G (a -> c\n; G a -> c); g[0 && c; &&[0 <= i < 2 g[i] }",
        "ASSERT { G c\n F c  next: c\n &&[0 <= i < 2]\n g[i] }",
        "ASSERT { a = c; ~c; g[-1]; c ≤ c; c $ c; \u{7} }",
        "ASSERT { F[2] c; X[1:2] c; X[!] c; &&[i] c; c IN {0 .. 2}; (c)[0] }",
        "GUARANTE { c } ASSUME a || c; } } { b }",
        "ASSERT { c ASSUME { a }; c; /* a /* b */",
        "OUTPUTS { AG; d e f; h[1] k; 3 } DEFINITIONS { p(x y) = x; q = 1 s = 2 3; t = ; enum m = ; }",
        "INFO { TITLE: \"open }",
    ]));
}

#[test]
fn the_first_step_and_empty_windows() {
    insta::assert_snapshot!(with_signals(&[
        "IMPORT patterns; GUARANTEE { one: at_most_one(g); GF c }",
        "ASSUME { a -> r[0] } REQUIRE { r[1] }",
        "ASSERT { c -> O[3:1] a }",
    ]));
}

#[test]
fn name_errors() {
    insta::assert_snapshot!(alone(
        Language::Ctls,
        UNUSED,
        &[
            "INPUTS {\n  request; // asks\n}\nOUTPUTS { g }\nASSERT { reqest -> g; F reqest }",
            "ASSERT { &&[0 <= i < 3] r[i] }",
            "OUTPUTS { g[2] } ASSERT { g_1; &&[0 <= i < 2] g[i] -> X g[i] }",
            "OUTPUTS { g; Go } ASSERT { Fg; GFGo; g xor g }",
            "OUTPUTS { g[n] }",
            "INPUTS { r s } OUTPUTS { g[2]; g_1; g_2; g_01 }",
            "DEFINITIONS { enum mode = P: 0 } INPUTS { mdoe m }",
            "INPUTS { r } OUTPUTS { r; g } DEFINITIONS { f(x, x) = x } ASSERT { p: g; p: !g }",
        ]
    ));
}

#[test]
fn expansion_errors() {
    insta::assert_snapshot!(with_signals(&[
        "DEFINITIONS { at(bus, k) = bus[k + 1] } ASSERT { &&[0 <= i < 2] at(g, i) }",
        "PARAMETERS { n = 0; m = 4 / n; p = a } ASSERT { g[m] }",
        "ASSERT { g; c[0]; 1; c(a); X[a] c; a == c; g == 1; g == c; c ~ a; X[0 - 1] c }",
        "DEFINITIONS { f(x) = x > 0 : c; h(x) = x : c } ASSERT { f(0); f(1, 2); f; h(a); g[MIN {}]; ||[x <- {1, a}] c }",
        "DEFINITIONS { enum m = P: 0* Q: 01; enum k = S: 0 T: 11; enum l = V: 2 }",
        "ASSUME { AGF a; G (c -> AX a); EF (a && c) }",
        "INFO { SEMANTICS: Moore TARGET: Mealy } GUARANTEE { AG c; EF c }",
        "INFO { SEMANTICS: Finite, Strict, Mealy TARGET: mealy TARGET: Moore TITEL: \"\" DESCRIPTION: none }",
    ]));
}

#[test]
fn tlsf_errors() {
    let head =
        "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy } MAIN { INPUTS { a } OUTPUTS { c } ";
    let snippets = [
        (head, "ASSERT { a & c; GF c; ¬c } }"),
        (head, "ASSERT { AG c; EF (c); A[a U c]; name: c } }"),
        (head, "outputs { d, e } }"),
        ("", "MAIN { }"),
        ("", "INFO { SEMANTICS: Mealy } OUTPUTS { c }"),
    ];
    insta::assert_snapshot!(report(Language::Tlsf, UNUSED, &snippets));
}

#[test]
fn lints() {
    insta::assert_snapshot!(with_signals(&[
        "ASSERT { a -> c U g[0]; a U c && g[0]; a W c U g[0]; a -> c <-> g[0]; X[8 / 2 * 2] c }",
        "ASSERT { (a -> c) U g[0]; a U c U g[0]; a <-> c -> g[0]; A[a && c U g[0]]; X[8 * 2 / 2] c }",
        "GUARANTEE { G c -> F c; G c && F !c; AG EF (c && !c); AG (EX c || !EX c); c || true } ASSERT { c && X !c }",
        "GUARANTEE { true; &&[0 <= i < 0] g[i]; c && X !c; EF c && EF !c }",
        "GUARANTEE { GF a; EF a } ASSUME { G c; G (c -> X r[0]); a && !a }",
    ]));
}

#[test]
fn an_assumption_on_a_monitor_is_not_one_on_outputs() {
    let warns = |properties: &str| {
        let text = format!("INPUTS {{ r; }} OUTPUTS {{ g; owed; }} ASSUME {{ GF !owed; }} {properties}");
        diagnostics(&text, Language::Ctls).iter().any(|warning| warning.code == Code::AssumptionOnOutputs)
    };
    assert!(!warns("ASSERT { r -> X owed; !r -> X !owed; }"));
    assert!(!warns("ASSERT { g <-> r; } GUARANTEE { G (X owed <-> g); }"));
    assert!(warns("ASSERT { r -> X owed; }"));
    assert!(warns("ASSERT { X owed <-> g; }"));
    assert!(warns("ASSERT { owed && r -> X g; !owed && r -> X !g; }"));
}

#[test]
fn unused() {
    insta::assert_snapshot!(alone(
        Language::Ctls,
        &[],
        &[
            "PARAMETERS { n = 1; m = 2 } INPUTS {\n  r;\n} OUTPUTS { g[n]; h } ASSERT { g[0] }",
            "DEFINITIONS { f(x) = f(x) && p; p = g; enum m = P: 1; enum k = Q: 1 } OUTPUTS { g } ASSERT { g == Q }",
            "INPUTS { r } OUTPUTS { g } GUARANTEE { EF g }",
            "INPUTS { r } OUTPUTS { g; h } GUARANTEE { G (g && ) }",
            "OUTPUTS { g } /* GUARANTEE { g }",
        ]
    ));
}

#[test]
fn comments_silence_warnings() {
    insta::assert_snapshot!(alone(
        Language::Ctls,
        &[],
        &[
            "OUTPUTS {\n  // ctlstar: allow(unused-signal)\n  a;\n  b; // ctlstar: allow(always-true, unused-signal)\n  c;\n} PRESET { true }",
            "// ctlstar: allow(unused-signal)\nOUTPUTS { a; b } INPUTS { c } PRESET { true }",
            "OUTPUTS { a; b } ASSERT { a || !a } /* ctlstar: allow-file(unused-signal, always-true) */",
            "// ctlstar: allow-file(unused-signals, unknown-name)\nASSERT { a(1) }",
        ]
    ));
}

#[test]
fn the_last_fix_of_a_warning_silences_it_alone() {
    let text = file("unused = 1", "a -> c U d; GF b;\n  G (c || !c)");
    let before = diagnostics(&text, Language::Ctls);
    assert_eq!(before.len(), 6);
    for warning in &before {
        let after = diagnostics(&apply_edits(&text, &warning.fixes.last().unwrap().edits), Language::Ctls);
        let others = before.iter().filter(|&other| other != warning);
        assert!(others.map(|other| &other.message).eq(after.iter().map(|left| &left.message)), "{warning:?}");
    }
}

#[test]
fn the_manual_has_a_section_for_each_code() {
    let manual = crate::manual("lints.md");
    let sections: BTreeSet<&str> = manual.lines().filter_map(|line| line.strip_prefix("### ")).collect();
    assert_eq!(sections, Code::ALL.iter().map(|code| code.name()).collect());
}
