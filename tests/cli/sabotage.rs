//! A controller must not win by breaking the assumptions.

use crate::support::Folder;

/// Nothing keeps the cabin from being driven through the floor, after which no inputs fit.
const LIFT: &str = "INPUTS { floor: 0..2; } OUTPUTS { up; down; } INITIALLY { floor == 0; }
REQUIRE { shaft: next(floor) == ite(up, floor + 1, ite(down, floor - 1, floor)); }
ASSERT { !(up && down); } GUARANTEE { GF floor == 2; GF floor == 0; }
";
const LINK: &str = "INFO { SEMANTICS: Mealy } INPUTS { req; ack; } OUTPUTS { send; fire; }
ASSUME { answered: G (req -> F (ack && send)); }
ASSERT { fire -> ack; } GUARANTEE { G (req -> fire); }
";
const STOPS_EARLY: &str = "INFO { SEMANTICS: Finite, Mealy } INPUTS { ready; } OUTPUTS { done; }
ASSUME { comes: F ready; } ASSERT { done -> ready; } GUARANTEE { F done; }
";
const ALLOW: &str = "// ctlstar: allow-file(broken-assumptions)\n";

#[test]
fn a_lift_stays_in_its_shaft_however_it_is_built() {
    let folder = Folder::with("lift.ctls", LIFT);
    folder.write("wish.ctls", format!("{LIFT} PREFER {{ G !up; }}"));
    folder.write("moves.ctls", format!("INFO {{ PATHS: Assumed }} {LIFT} GUARANTEE {{ E GF floor == 2; }}"));
    let builds: [&[&str]; 6] = [
        &["lift.ctls"],
        &["lift.ctls", "--prefer", "small"],
        &["lift.ctls", "--minimal"],
        &["lift.ctls", "--engine", "parity"],
        &["lift.ctls", "--effort", "0.1"],
        &["wish.ctls"],
    ];
    for arguments in builds {
        folder.ctlstar(&[&["synth", "-o", "lift.aag", "--timeout", "100"], arguments].concat()).exits(0);
        folder.ctlstar(&["verify", "moves.ctls", "lift.aag"]).exits(0);
    }
    assert_eq!(folder.ctlstar(&["check", "lift.ctls"]).exits(0).stderr, "");
    folder.ctlstar(&["synth", "wish.ctls"]).exits(0).remarks("dropped");
}

#[test]
fn what_holds_only_by_sabotage_is_realisable_but_gets_no_controller() {
    let cases = [(LINK, "`answered`", "step 0"), (STOPS_EARLY, "`comes`", "an `F` in an assumption promises nothing")];
    for (text, assumption, reason) in cases {
        let folder = Folder::with("a.ctls", text);
        folder.ctlstar(&["check", "a.ctls"]).exits(0).prints("REALIZABLE").remarks("meeting its assumptions");
        folder.ctlstar(&["check", "a.ctls", "--certify"]).exits(0).remarks(assumption);
        assert!(folder.ctlstar(&["check", "a.ctls", "--format", "json"]).json()["broken_assumptions"].is_string());
        folder.ctlstar(&["explain", "a.ctls"]).exits(0).prints("Only a controller that breaks the assumptions");
        for command in [&["synth", "a.ctls", "-o", "a.c"][..], &["synth", "a.ctls"], &["play", "a.ctls"]] {
            assert_eq!(folder.ctlstar(command).exits(2).remarks(assumption).remarks(reason).stdout, "");
        }
        assert_eq!(folder.file_names(), ["a.ctls"]);
    }
}

#[test]
fn only_a_comment_for_the_whole_file_lifts_the_rule() {
    let folder = Folder::with("link.ctls", format!("{ALLOW}{LINK}"));
    folder.write("top.ctls", "IMPORT \"link.ctls\";");
    folder.write("line.ctls", LINK.replace("ASSUME", "// ctlstar: allow(broken-assumptions)\nASSUME"));
    assert_eq!(folder.ctlstar(&["check", "link.ctls"]).exits(0).stderr, "");
    folder.ctlstar(&["synth", "link.ctls"]).exits(0);
    folder.ctlstar(&["synth", "top.ctls"]).exits(0);
    folder.ctlstar(&["synth", "line.ctls"]).exits(2);
}

#[test]
fn tlsf_and_formulas_keep_the_competitions_meaning() {
    let info = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }";
    let main = "MAIN { INPUTS { a; } OUTPUTS { g; } ASSUME { G F g; } GUARANTEE { G a; } }";
    let folder = Folder::with("a.tlsf", format!("{info} {main}"));
    folder.ctlstar(&["synth", "a.tlsf"]).exits(0);
    folder.ctlstar(&["synth", "-f", "GF g -> G a", "--ins=a"]).exits(0);
}

#[test]
fn a_finite_controller_waits_for_a_promise_with_a_deadline() {
    let text = "INFO { SEMANTICS: Finite, Mealy } INPUTS { ready; } OUTPUTS { done; }
        ASSERT { done -> ready; } GUARANTEE { F done; }";
    let folder = Folder::with("a.ctls", format!("{text} ASSUME {{ X[!] X[!] ready; }}"));
    folder.write("long.ctls", format!("{text} ASSUME {{ X X ready; }}"));
    folder.ctlstar(&["synth", "a.ctls", "-o", "a.aag"]).exits(0);
    folder.ctlstar(&["verify", "long.ctls", "a.aag"]).exits(0);
}
