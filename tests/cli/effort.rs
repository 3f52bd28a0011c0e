//! `synth --effort`

use crate::specifications::ARBITER;
use crate::support::Folder;

#[test]
fn more_effort_gives_a_checked_circuit_that_is_no_larger() {
    let folder = Folder::with("a.ctls", ARBITER);
    let synth = ["synth", "a.ctls", "--engine", "symbolic", "-o", "a.aag", "--format", "json", "--stats"];
    let usual = folder.ctlstar(&synth).exits(0);
    assert!(!usual.stderr.contains("further effort"));
    let further = folder.ctlstar(&[&synth[..], &["--effort", "0.2"]].concat()).exits(0).remarks("further effort");
    assert!(further.json()["gates"].as_u64().unwrap() <= usual.json()["gates"].as_u64().unwrap());
    folder.ctlstar(&["verify", "a.ctls", "a.aag"]).exits(0);
}

#[test]
fn a_limit_during_the_effort_costs_no_controller() {
    let folder = Folder::with("a.ctls", ARBITER);
    folder.ctlstar(&["synth", "a.ctls", "-o", "a.aag", "--effort", "1000", "--timeout", "3"]).exits(0);
    folder.ctlstar(&["verify", "a.ctls", "a.aag"]).exits(0);
}

#[test]
fn a_list_of_states_has_no_gates_to_save() {
    let folder = Folder::with("a.ctls", ARBITER);
    folder.ctlstar(&["synth", "a.ctls", "--effort", "1"]).exits(2).remarks("--to aiger");
}

#[test]
fn the_wishes_come_before_the_effort() {
    let wishes = "INPUTS { r; } OUTPUTS { g; } GUARANTEE { G (r -> F g); } PREFER { prompt: G (r <-> X[2] g); }";
    let folder = Folder::with("a.ctls", wishes);
    let synth = ["synth", "a.ctls", "-o", "a.aag", "--effort", "1000", "--timeout", "3", "--format", "json"];
    assert_eq!(folder.ctlstar(&synth).exits(0).json()["preferences"][0]["kept"], true);
    folder.write("b.ctls", wishes.replace("PREFER", "GUARANTEE"));
    folder.ctlstar(&["verify", "b.ctls", "a.aag"]).exits(0);
}
