//! Each feature through modules and instances.

use ctlstar_syntax::{Span, TextEdit, apply_edits};
use insta::assert_snapshot;

use crate::testing::{Fixture, lines};
use crate::{completions, highlights, hover, occurrences, outline, refactorings, rename, signature};

const PLANT: &str = "INFO { TICK: 100ms }
MODULE valve(command) { OUTPUTS { coil; mode: {OFF, ON}; } ASSERT { drives: coil <-> command && !stop; } }
MODULE brake { OUTPUTS { coil; } }
DEFINITIONS { is_on(part) = part.coil; }
INPUTS { stop; coil; }
INSTANCES { inlet = valve(coil); drain[0 <= i < 2] = valve(inlet.coil); hold = brake; }
ASSERT { drain[1].coil || hold.coil || is_on(inlet); F[0:1.5s] coil; }";

/// `place` is a part of the plant, with `$0` in it.
fn at(place: &str) -> Fixture {
    assert!(PLANT.contains(&place.replace("$0", "")));
    Fixture::new(&PLANT.replacen(&place.replace("$0", ""), place, 1))
}

#[test]
fn a_member_is_found_through_instances_arrays_and_arguments() {
    let fixture = at("drain[1].$0coil");
    let found = occurrences(&fixture.file, fixture.cursor());
    let marks = found.iter().map(|each| TextEdit::insert(each.span.start, if each.is_declaration { "◆" } else { "◇" }));
    assert_snapshot!(apply_edits(PLANT, &marks.collect::<Vec<_>>()), @r"
    INFO { TICK: 100ms }
    MODULE valve(command) { OUTPUTS { ◆coil; mode: {OFF, ON}; } ASSERT { drives: ◇coil <-> command && !stop; } }
    MODULE brake { OUTPUTS { coil; } }
    DEFINITIONS { is_on(part) = part.◇coil; }
    INPUTS { stop; coil; }
    INSTANCES { inlet = valve(coil); drain[0 <= i < 2] = valve(inlet.◇coil); hold = brake; }
    ASSERT { drain[1].◇coil || hold.coil || is_on(inlet); F[0:1.5s] coil; }
    ");
}

#[test]
fn a_rename_keeps_what_each_name_means() {
    let attempt = |place: &str, name: &str| {
        let fixture = at(place);
        rename(&fixture.file, fixture.cursor(), name).map_or_else(|why| why, |edits| format!("{} edits", edits.len()))
    };
    let attempts = [
        attempt("inlet.$0coil", "solenoid"),
        attempt("= $0valve(coil)", "inlet"),
        attempt("$0inlet =", "feed"),
        attempt("($0command)", "open"),
        attempt("inlet.$0coil", "stop"),
        attempt("{ $0stop;", "command"),
        attempt("{ $0stop;", "inlet_coil"),
        attempt("= $0valve(coil)", "brake"),
    ];
    assert_snapshot!(lines(attempts), @r"
    5 edits
    3 edits
    3 edits
    2 edits
    `stop` would capture the `stop` on line 2
    `command` would capture the `stop` on line 2
    `inlet_coil` would clash with another name, or with an element of a bus
    `brake` is taken by the module on line 3
    ");
}

#[test]
fn a_member_that_two_modules_share_through_one_definition_is_not_renamed_in_one() {
    let fixture = Fixture::new(&PLANT.replace("hold.coil", "is_on(hold)").replace("drain[1].coil", "drain[1].$0coil"));
    assert_snapshot!(rename(&fixture.file, fixture.cursor(), "solenoid").unwrap_err(), @"`coil` is read from instances of several modules in one place, so it must keep its name in all");
}

#[test]
fn completion_knows_members_modules_and_scopes() {
    let offered = |text: String| {
        let fixture = Fixture::new(&text);
        let labels = completions(&fixture.file, fixture.cursor()).items.into_iter().map(|item| item.label);
        labels.take(7).collect::<Vec<_>>().join(" ")
    };
    let ends = [
        "ASSERT { drain[0].$0 }",
        "ASSERT { hold.c$0; }",
        "INSTANCES { a = $0 }",
        "ASSERT { inlet.mode < $0 }",
        "ASSERT { $0 }",
    ];
    let inside = ["ASSERT { $0 }", "$0"].map(|rest| format!("{PLANT} MODULE m(own) {{ {rest} }}"));
    assert_snapshot!(lines(ends.map(|end| format!("{PLANT} {end}")).into_iter().chain(inside).map(offered)), @r"
    coil mode
    coil
    valve brake motor alarm
    OFF ON is_on stop coil inlet drain
    is_on stop coil inlet drain hold G
    own is_on stop coil inlet drain hold
    ASSUME GUARANTEE REQUIRE INITIALLY PRESET REGISTERS PREFER
    ");
    let fixture = Fixture::new("IMPORT devices; INSTANCES { v = valve(true, $0 }");
    let found = signature(&fixture.file, fixture.cursor()).unwrap();
    assert_eq!((&found.label[..], found.active), ("valve(command, travel, reset)", 1));
}

#[test]
fn a_hover_says_which_instance_is_meant() {
    let shown = ["coil $0<->", "hold.$0coil", "$0drain[1]", "= $0valve(coil)", "$01.5s", "$0drives"].map(|place| {
        let fixture = at(place);
        hover(&fixture.file, fixture.cursor()).unwrap().markup.plain().replace("\n\n", "\n")
    });
    assert_snapshot!(shown.join("\n\n"));
}

#[test]
fn every_name_has_a_colour_and_the_outline_has_the_modules() {
    let fixture = Fixture::new(PLANT);
    let coloured = highlights(&fixture.file, Span::new(0, usize::MAX));
    let mut names = fixture.file.tree().items().flat_map(|item| item.names());
    assert!(names.all(|name| coloured.iter().any(|found| found.span == name.span())));
    let show = |entry: crate::Entry| {
        let children: Vec<_> = entry.children.iter().map(|child| format!("{:?} {}", child.kind, child.name)).collect();
        format!("{:?} {}: {}", entry.kind, entry.name, children.join(", "))
    };
    assert_snapshot!(lines(outline(fixture.file.tree()).into_iter().skip(1).take(5).map(show)), @r"
    Module valve: Section OUTPUTS, Section ASSERT
    Module brake: Section OUTPUTS
    Section DEFINITIONS: Definition is_on
    Section INPUTS: Input stop, Input coil
    Section INSTANCES: Instance inlet, Instance drain, Instance hold
    ");
}

#[test]
fn an_extracted_definition_stays_in_its_module() {
    let fixture = at("$0command && !stop$0");
    let extract = refactorings(&fixture.file, fixture.selection).remove(0);
    assert_snapshot!(lines(apply_edits(PLANT, &extract.edits).lines().skip(1).take(4)), @r"
    MODULE valve(command) { DEFINITIONS {
      extracted = command && !stop;
    }
    OUTPUTS { coil; mode: {OFF, ON}; } ASSERT { drives: coil <-> extracted; } }
    ");
}
