//! Each feature in a scenario.

use ctlstar_syntax::{Span, apply_edits};
use insta::assert_snapshot;

use crate::testing::{Fixture, lines};
use crate::{EntryKind, Style, completions, definition, folds, highlights, hover, outline, refactorings, rename};

const DECLARATIONS: &str = "PARAMETERS { n = 2; }
INPUTS { go; gear: {LOW, HIGH}; }
OUTPUTS { run; mode: {OFF, ON}; }
";

fn scenario(statements: &str) -> Fixture {
    Fixture::new(&format!("{DECLARATIONS}// Starts up.\nSCENARIO starts {{\n  {statements}\n}}\nSCENARIO other {{ }}"))
}

#[test]
fn completion_offers_what_each_part_of_a_statement_takes() {
    let labels = |fixture: Fixture| {
        let items = completions(&fixture.file, fixture.cursor()).items;
        items.into_iter().map(|item| item.label).collect::<Vec<_>>().join(", ")
    };
    let places = [
        "$0",
        "set go; wi$0",
        "set $0",
        "set go, !$0",
        "set gear = $0",
        "for $0",
        "within 2 $0",
        "expect $0",
        "expect go $0",
    ];
    assert_snapshot!(lines(places.map(|place| format!("{place}: {}", labels(scenario(place))))));
    assert_eq!(labels(Fixture::new("SCENARIO $0")), "");
}

#[test]
fn names_are_found_and_renamed() {
    let fixture = scenario("set $0go; for n expect Y go;");
    assert_eq!(definition(&fixture.file, fixture.cursor()).map(|span| span.start), fixture.text().find("go;"));
    let edits = rename(&fixture.file, fixture.cursor(), "set").unwrap();
    assert!(apply_edits(fixture.text(), &edits).contains("set set; for n expect Y set;"));
    let name = fixture.text().find("starts").unwrap();
    assert_eq!(rename(&fixture.file, name, "begins").map(|edits| edits.len()), Ok(1));
    assert!(rename(&fixture.file, name, "other").unwrap_err().contains("clash"));
}

#[test]
fn hovers_explain_the_name_the_words_and_the_values() {
    let fixture = scenario("within n + 1 expect go && Y run;");
    let at = |word: &str| {
        let found = hover(&fixture.file, fixture.text().find(word).unwrap()).unwrap();
        found.markup.plain()
    };
    assert_snapshot!(lines(["starts", "within", "+", "&&"].map(at)));
}

#[test]
fn a_scenario_is_listed_folded_and_coloured() {
    let fixture = scenario("set go;\n  expect Y run;");
    let entries = outline(fixture.file.tree());
    let names: Vec<_> = entries.iter().filter(|own| own.kind == EntryKind::Scenario).map(|own| &own.name).collect();
    assert_eq!(names, ["starts", "other"]);
    let folded: Vec<_> = folds(fixture.file.tree()).iter().map(|fold| fixture.source(fold.span)).collect();
    assert_eq!(folded, ["SCENARIO starts {\n  set go;\n  expect Y run;"]);
    let found = highlights(&fixture.file, Span::new(DECLARATIONS.len(), usize::MAX));
    let words: Vec<_> = found.iter().map(|own| fixture.source(own.span)).collect();
    assert_eq!(words, ["starts", "go", "Y", "run", "other"]);
    assert_eq!(found[0].style, Style::Label);
}

#[test]
fn an_expectation_can_become_a_definition_but_a_setting_cannot() {
    let titles = |statement: &str| {
        let fixture = scenario(statement);
        refactorings(&fixture.file, fixture.selection).into_iter().map(|own| own.title).collect::<Vec<_>>()
    };
    assert_eq!(titles("expect $0go && Y run$0;"), ["Extract a definition"]);
    assert_eq!(titles("set $0!go$0;"), [""; 0]);
}
