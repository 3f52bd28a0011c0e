//! Completions on snippets.

use insta::assert_snapshot;

use super::{completions, words};
use crate::testing::{Fixture, lines};

const DECLARATIONS: &str = "
PARAMETERS { n = 2; }
DEFINITIONS {
/* All are low. */
idle(bus) = !bus[0]; enum mode = OFF: 0 ON: 1; }
INPUTS { r[n]; go; }
OUTPUTS { mode m; }
";

fn labels(snippet: &str) -> String {
    let fixture = Fixture::new(snippet);
    let labels: Vec<_> =
        completions(&fixture.file, fixture.cursor()).items.into_iter().map(|item| item.label).collect();
    labels.join(", ")
}

fn after_declarations(snippet: &str) -> String {
    labels(&format!("{DECLARATIONS}{snippet}"))
}

#[test]
fn sections_that_fit_the_place() {
    assert_snapshot!(labels("INPUTS { r; }\n$0"), @"OUTPUTS, ASSUME, GUARANTEE, ASSERT, REQUIRE, INITIALLY, PRESET, REGISTERS, PREFER, PARAMETERS, DEFINITIONS, INFO, MODULE, INSTANCES, SCENARIO, INPUTS, IMPORT");
    assert_snapshot!(labels("INPUTS { r; }\nGUA$0"), @"OUTPUTS, ASSUME, GUARANTEE, ASSERT, REQUIRE, INITIALLY, PRESET, REGISTERS, PREFER, PARAMETERS, DEFINITIONS, INFO, MODULE, INSTANCES, SCENARIO, INPUTS, IMPORT");
    assert_snapshot!(labels("$0\nMAIN { }"), @"INFO, GLOBAL, MAIN");
    assert_snapshot!(labels("GLOBAL { $0 } MAIN { }"), @"PARAMETERS, DEFINITIONS");
}

#[test]
fn info() {
    assert_snapshot!(labels("INFO {\n  TITLE: \"a\"\n  $0\n}"), @"TITLE, DESCRIPTION, SEMANTICS, TARGET, TAGS, PATHS, TICK");
    assert_snapshot!(labels("INFO {\n  TITLE: \"a\"\n  SEMANTICS: M$0\n}"), @"Moore, Mealy, Strict, Finite");
}

#[test]
fn patterns_only_where_a_property_starts() {
    assert_snapshot!(after_declarations("GUARANTEE { G go; $0 }"), @"idle, r, go, m, G, F, X, A, E, Y, O, H, for all, for some, true, false, response, bounded response, precedence, mutual exclusion, mutual exclusion on a bus, absence, invariance, existence, fairness, persistence, hold until, resettable, reachable, avoidable, can stay, next, prev, min, max, abs, ite, count");
    assert!(after_declarations("GUARANTEE { fair: res$0").contains("resettable"));
    assert_snapshot!(after_declarations("GUARANTEE { G (go -> $0 }"), @"n, idle, OFF, ON, r, go, m, G, F, X, A, E, Y, O, H, for all, for some, true, false, next, prev, min, max, abs, ite, count");
}

#[test]
fn no_quantifiers_in_assumptions_or_in_tlsf() {
    for offered in [after_declarations("ASSUME { $0 }"), labels("MAIN { GUARANTEE { $0 } }")] {
        assert!(
            offered.contains("response") && !offered.contains("resettable") && !offered.contains(" E,"),
            "{offered}"
        );
    }
}

#[test]
fn numbers_in_brackets_and_locals_in_their_scope() {
    assert_snapshot!(after_declarations("GUARANTEE { &&[0 <= i < n] r[$0"), @"i, n, idle, SIZEOF, SIZE, MIN, MAX");
    assert!(after_declarations("GUARANTEE { &&[0 <= i < n] $0 }").starts_with("i, n, idle"));
    assert!(after_declarations("GUARANTEE { (&&[0 <= i < n] r[i]) -> r[$0]; }").starts_with("n, idle"));
    assert_snapshot!(after_declarations("DEFINITIONS { f(x) = SIZEOF $0 }"), @"x, r, m");
}

#[test]
fn operators_after_an_operand() {
    assert_snapshot!(after_declarations("GUARANTEE { G (r[0] $0) }"), @"U, W, R, &&, ||, ->, <->, S, T");
}

#[test]
fn nothing_in_prose_or_where_a_name_is_made_up() {
    for snippet in
        ["// g$0", "GUARANTEE { /* $0 */ }", "INFO { TITLE: \"a $0\" }", "PARAMETERS { $0 }", "DEFINITIONS { f($0 }"]
    {
        assert_eq!(after_declarations(snippet), "", "{snippet}");
    }
    assert_eq!(after_declarations("INPUTS { $0 }"), "mode");
}

#[test]
fn a_definition_comes_with_its_arguments_and_its_comment() {
    let fixture = Fixture::new(&format!("{DECLARATIONS}GUARANTEE {{ G id$0 }}"));
    let found = completions(&fixture.file, fixture.cursor());
    let idle = found.items.iter().find(|item| item.label == "idle").unwrap();
    assert_eq!(fixture.source(found.span), "id");
    assert_snapshot!(lines([idle.snippet.clone(), idle.plain_text(), idle.documentation.plain()]), @r"
    idle(${1:bus})
    idle(bus)
    idle(bus) = !bus[0];

    A definition.

    All are low.
    ");
}

#[test]
fn many_names_are_narrowed_by_the_word_so_far() {
    let signals: String = (0..1000).map(|number| format!("s{number};")).collect();
    let fixture = Fixture::new(&format!("INPUTS {{ {signals} }} GUARANTEE {{ G s999$0 }}"));
    let found = completions(&fixture.file, fixture.cursor());
    assert!(found.is_partial);
    assert_eq!(found.items[0].label, "s999");
}

#[test]
fn each_pattern_is_a_valid_property() {
    let signals =
        "INPUTS { request; } OUTPUTS { grant; first; second; bus[3]; fault; safe; goal; progress; stable; idle; }";
    for pattern in words::patterns(true) {
        let fixture = Fixture::new(&format!("{signals} GUARANTEE {{ {} }}", pattern.plain_text()));
        assert!(fixture.file.analysis.diagnostics().iter().all(|found| found.code.marks_unused()), "{}", pattern.label);
    }
}

const TYPED: &str =
    "DEFINITIONS { enum colour = RED, GREEN; } INPUTS { x: 0..3; light[2]: colour; } OUTPUTS { m: {UP, DOWN}; }";

#[test]
fn a_comparison_gets_the_values_of_its_own_enum_first() {
    let offered = |rest: &str| labels(&format!("{TYPED} {rest}"));
    assert_snapshot!(offered("ASSERT { m == $0 }"), @"UP, DOWN, x, light, m, next, prev, min, max, abs, ite, count");
    assert!(offered("ASSERT { next(light[x % 2]) != G$0; }").starts_with("RED, GREEN, x,"));
    assert!(offered("ASSERT { m == ite(x > 0, $0 }").starts_with("UP, DOWN, "));
    assert!(offered("REGISTERS { last: colour = $0 }").starts_with("RED, GREEN, x,"));
}

#[test]
fn declarations_get_types_and_their_words() {
    assert_eq!(labels(&format!("{TYPED} INPUTS {{ y: $0 }}")), "colour, range, names");
    assert_eq!(labels(&format!("{TYPED} INPUTS {{ y: {{ $0 }} }}")), "");
    assert_eq!(labels("REGISTERS { r = false t$0 }"), "then");
    assert_eq!(labels("IMPORT $0"), "patterns, devices, a file");
    assert_eq!(labels("INFO { PATHS: $0 }"), "Assumed, All");
}

#[test]
fn a_pattern_comes_with_its_sentence_and_with_the_import_if_that_is_missing() {
    for header in ["", "IMPORT patterns;\n"] {
        let fixture = Fixture::new(&format!("// A title.\n{header}OUTPUTS {{ p; }} GUARANTEE {{ F ri$0; }}"));
        let found = completions(&fixture.file, fixture.cursor());
        let [rises] = &found.items.iter().filter(|item| item.label == "rises").collect::<Vec<_>>()[..] else {
            panic!()
        };
        assert!(rises.documentation.plain().contains("`p`"));
        let edits: Vec<_> = rises
            .import
            .iter()
            .cloned()
            .chain([ctlstar_syntax::TextEdit::replace(found.span, rises.plain_text())])
            .collect();
        let text = ctlstar_syntax::apply_edits(fixture.text(), &edits);
        assert_eq!(text, "// A title.\nIMPORT patterns;\nOUTPUTS { p; } GUARANTEE { F rises(p); }");
    }
}
