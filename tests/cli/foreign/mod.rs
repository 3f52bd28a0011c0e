//! `ctlstar import`, on files in Spectra and in Slugs.

mod meaning;
mod wide;

use crate::support::Folder;

const GATE: &str = include_str!("gate.spectra");
const LIBRARY: &str = include_str!("library.spectra");
const ROVER: &str = include_str!("rover.structuredslugs");

fn with_gate() -> Folder {
    let folder = Folder::with("gate.spectra", GATE);
    folder.write("library.spectra", LIBRARY);
    folder
}

#[test]
fn a_spectra_file_keeps_its_names_order_and_comments() {
    let folder = with_gate();
    folder.ctlstar(&["import", "gate.spectra", "-o", "gate.ctls"]).exits(0).remarks("break the assumptions");
    insta::assert_snapshot!(folder.read("gate.ctls"));
    folder.ctlstar(&["fmt", "--check", "gate.ctls"]).exits(0);
    folder.ctlstar(&["lint", "gate.ctls"]).exits(0);
    folder.ctlstar(&["synth", "gate.ctls", "--to", "c"]).exits(0);
}

#[test]
fn a_slugs_file_keeps_its_names_order_and_comments() {
    let folder = Folder::with("rover.structuredslugs", ROVER);
    let text =
        folder.ctlstar(&["import", "rover.structuredslugs"]).exits(0).remarks("`door.open` is `door_open`").stdout;
    folder.ctlstar_with_input(&["check", "-"], &text).exits(0);
    insta::assert_snapshot!(text);
}

#[test]
fn a_file_from_windows_gives_the_same() {
    let folder = with_gate();
    for (name, text) in [("gate.SPECTRA", GATE), ("rover.structuredslugs", ROVER)] {
        let import = |text: &str| {
            folder.write(name, text);
            folder.ctlstar(&["import", name]).exits(0).stdout
        };
        assert_eq!(import(&format!("\u{feff}{}", text.replace('\n', "\r\n"))), import(text));
    }
}

#[test]
fn every_other_command_names_import() {
    let folder = with_gate();
    for command in ["check", "synth", "explain", "play", "sat", "translate", "stats", "draw", "lint", "fmt"] {
        folder.ctlstar(&[command, "gate.spectra"]).exits(2).remarks("`ctlstar import gate.spectra -o gate.ctls`");
    }
    assert_eq!(folder.read("gate.spectra"), GATE);
}

#[test]
fn no_source_is_overwritten_and_standard_input_needs_its_language() {
    let folder = with_gate();
    folder.ctlstar(&["import", "gate.spectra", "-o", "library.spectra"]).exits(2).remarks("the result is a .ctls file");
    folder.write("rover.txt", ROVER);
    folder.ctlstar(&["import", "--from", "slugs", "rover.txt", "-o", "rover.txt"]).exits(2).remarks("reads that file");
    folder.ctlstar_with_input(&["import", "-"], ROVER).exits(2).remarks("--from");
    folder.ctlstar_with_input(&["import", "-", "--from", "slugs"], ROVER).exits(0).prints("GF (x == 0)");
}

#[test]
fn what_cannot_be_imported_is_an_error_in_place() {
    let folder = Folder::with("broken.spectra", "module Broken\npredicate p(): 1 +;");
    let refuses = |name: &str, text: &str, place: &str, message: &str| {
        folder.write(name, text);
        folder.ctlstar(&["import", name, "-o", "out.ctls"]).exits(2).remarks(place).remarks(message);
        assert!(!folder.path("out.ctls").exists());
    };
    let deep = format!("gar {}a{};", "(".repeat(2000), ")".repeat(2000));
    let long = format!("gar {}a;", "a -> ".repeat(50_000));
    for (line, column, message) in [
        ("weight 3 a;", 1, "a weight cannot be imported"),
        ("gar GE a, g;", 1, "an existential guarantee cannot be imported"),
        ("gar G a g;", 9, "but found `g`"),
        ("gar G gg;", 7, "`gg` is not declared"),
        ("sys Int(0..3) n; gar G n + a = 2;", 28, "[type-mismatch]"),
        ("sys boolean[2] b; gar b[2];", 23, "[out-of-range]"),
        ("sys boolean[2] b; asm forall i in Int(0..1) . b[i];", 19, "before they are set"),
        ("define d := !d;", 14, "depends on itself"),
        ("sys boolean a;", 13, "declared twice"),
        ("pattern p(x) { GF x; } gar !p(a);", 29, "a whole assumption or guarantee"),
        ("gar trig [a] |=> [g]{600};", 1, "more than 500 states"),
        ("/* gar g;", 1, "never closed"),
        (&deep, 1005, "1000 levels"),
        (&long, 5, "1000 levels"),
    ] {
        let text = format!("spec Bad\nenv boolean a; sys boolean g;\n{line}");
        refuses("bad.spectra", &text, &format!("bad.spectra:3:{column}"), message);
    }
    refuses("bad.spectra", "import \"gone.spectra\"\nspec Bad", "bad.spectra:1:8", "there is no such file");
    refuses("bad.spectra", "import \"broken.spectra\"\nspec Bad", "broken.spectra:2:19", "expected an expression");
    refuses("bad.spectra", " \n", "bad.spectra:1:1", "empty");
    for (line, column, message) in [
        ("[UNOBSERVABLE_INPUT]", 2, "cannot be imported"),
        ("a &", 4, "the end of the line"),
        ("a | g'", 5, "the environment moves first"),
        ("b", 1, "`b` is not declared"),
    ] {
        let text = format!("[INPUT]\na\n[OUTPUT]\ng\n[ENV_TRANS]\n{line}\n");
        refuses("bad.structuredslugs", &text, &format!("bad.structuredslugs:6:{column}"), message);
    }
}
