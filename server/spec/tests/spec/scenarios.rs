//! Scenarios: what their statements come to, and their errors.

use ctlstar_spec::{Action, Analysis, Overrides, ParameterValue};
use ctlstar_syntax::{Language, SyntaxTree, format};
use insta::assert_snapshot;

use crate::plants::errors;
use crate::{SCENARIOS, analyse, analyse_as, show, sound};

#[test]
fn statements_come_to_values_steps_and_formulas() {
    let analysis = sound(SCENARIOS);
    let line = |action: &Action| match action {
        Action::Set(settings) => settings.iter().map(|(input, value)| format!("{input}={value} ")).collect(),
        Action::For { steps, expectation } => format!("for {steps}: {}", show(&analysis, expectation)),
        Action::Within { steps, expectation } => format!("within {steps}: {}", show(&analysis, expectation)),
    };
    let names: Vec<_> = analysis.scenarios().iter().map(|scenario| &scenario.name[..]).collect();
    assert_eq!(names, ["starts", "idle"]);
    let lines: Vec<String> = analysis.scenarios()[0].statements.iter().map(|own| line(&own.action)).collect();
    assert_snapshot!(lines.join("\n"));
}

#[test]
fn the_layout() {
    crate::formatting::check(SCENARIOS, Language::Ctls);
    assert_snapshot!(format(&SyntaxTree::parse(SCENARIOS, Language::Ctls)));
}

#[test]
fn a_scenario_is_no_part_of_the_meaning() {
    let plain = "INPUTS { r; } OUTPUTS { g; } ASSERT { r -> g; }";
    let tried = sound(&format!("{plain} DEFINITIONS {{ late = H[0:90] g; }} SCENARIO s {{ set r; expect late; }}"));
    assert_eq!(tried.specification(), sound(plain).specification());
    assert_eq!(tried.diagnostics(), []);
}

#[test]
fn the_word_is_a_name_wherever_it_starts_no_section() {
    sound("INPUTS { scenario; SCENARIO; } ASSUME { scenario; SCENARIO S {1} == {1}; scenario S {1} == {1} }");
    sound("DEFINITIONS { enum scenario = UP, DOWN; } INPUTS { scenario s; }");
    sound("DEFINITIONS { scenario = 1; f(s) = s == {} : scenario {1} == s : 2; }");
    sound("DEFINITIONS { scenario = true; } REGISTERS { r = scenario then {1} == {1}; }");
    assert_eq!(errors(&analyse_as("INFO { SEMANTICS: Mealy } SCENARIO s { }", Language::Tlsf)).lines().count(), 1);
}

#[test]
fn other_parameters_do_not_make_it_an_error_of_the_file() {
    let text = "PARAMETERS { n = 3; } INPUTS { r[n]; } SCENARIO s { set r[2]; }";
    let overrides = Overrides::from([("n".to_owned(), ParameterValue::from(2))]);
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &overrides);
    assert!(!analysis.has_errors());
    assert_eq!(analysis.scenarios()[0].diagnostics[0].message, "index 2 is out of range for `r`");
}

#[test]
fn bad_input_gets_one_error_in_place() {
    let declarations = "INFO { TICK: 1s } DEFINITIONS { enum light = RED: 00 GREEN: 01; busy = a || g; } \
        INPUTS { a; b[2]; level: 0..9; speed: {10, 30}; gear: {LOW, HIGH}; light lamp; } \
        OUTPUTS { g; mode: {OFF, LOW}; } REGISTERS { seen = false then a; }";
    let statements = [
        "set g;",
        "set !mode;",
        "set seen;",
        "set busy;",
        "set a && b[0];",
        "set level == 3;",
        "set level;",
        "set level = 10;",
        "set speed = 20;",
        "set level = level + 1;",
        "set level = HIGH;",
        "set gear = OFF;",
        "set a = 2;",
        "set b = [true];",
        "set b[2];",
        "set lamp[0];",
        "set leve = 1;",
        "set a b;",
        "set a,;",
        "set;",
        "set a for 1;",
        "for;",
        "for -1;",
        "for level;",
        "for 5 s;",
        "for 1.5s;",
        "for 99999999; for 2;",
        "for 9223372036854775807;",
        "within expect g;",
        "within 0 expect g;",
        "within 3;",
        "until g;",
        "expct g;",
        "g && a;",
        "expect F g;",
        "expect a U g;",
        "expect next(level) > 0;",
        "expect E g;",
        "expect level;",
        "expect level = 3;",
        "expect Y[20000] g;",
        "for 2\n set a;",
    ];
    let sections = [
        "SCENARIO { for 1; }",
        "SCENARIO \"lights up\" { for 1; }",
        "SCENARIO lights up { for 1; }",
        "SCENARIO s for 1; }",
        "SENARIO s { for 1; }",
        "SCENARIO s { for 1; SCENARIO t { for 1; }",
        "SCENARIO s { } SCENARIO s { }",
        "MODULE m { SCENARIO s { } }",
    ];
    let texts = statements.map(|own| format!("SCENARIO s {{ {own} }}")).into_iter().chain(sections.map(String::from));
    let line = |text: String| format!("{text:?}\n  {}", errors(&analyse(&format!("{declarations} {text}"))));
    assert_snapshot!(texts.map(line).collect::<Vec<_>>().join("\n"));
    sound(&format!("{declarations} SCENARIO s {{ set lamp = GREEN, a = 1, b = false, speed = 30; for 0; }}"));
}
