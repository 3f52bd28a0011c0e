//! `--stats`

use serde_json::Value;

use crate::specifications::{ARBITER, guarantee};
use crate::support::Folder;

/// The first phase of that name, at any depth.
fn phase<'a>(within: &'a Value, name: &str) -> Option<&'a Value> {
    let mut phases = within["phases"].as_array().expect("a list of phases").iter();
    phases.find_map(|inner| if inner["name"] == name { Some(inner) } else { phase(inner, name) })
}

#[test]
fn each_engine_reports_its_phases_and_sizes() {
    let folder = Folder::with("a.ctls", ARBITER);
    for (engine, inner, size) in [
        ("parity", "game with the witnesses apart", "positions"),
        ("safety", "bounded games of the system", "positions"),
        ("sat", "query for any machine", "clauses"),
    ] {
        let run = folder.ctlstar(&["synth", "a.ctls", "--stats", "--engine", engine, "--format", "json"]);
        let report = run.exits(0).remarks(&format!(" engine {engine}")).remarks(inner).json();
        let solve = phase(&report["stats"], "solve").expect("the child's phase");
        let engine = phase(solve, &format!("engine {engine}")).expect("the thread's phase is within it");
        assert!(phase(engine, inner).expect(inner)["sizes"][size].as_u64() > Some(0), "{report}");
        assert_eq!((&engine["calls"], &engine["cut_short"]), (&1.into(), &false.into()));
        assert!(engine["seconds"].as_f64() > Some(0.0));
    }
}

#[test]
fn a_limit_loses_no_phase() {
    // The sat engine cannot refute, so it never ends.
    let folder = Folder::with("a.ctls", guarantee("G (g <-> X r)"));
    let run =
        folder.ctlstar(&["check", "a.ctls", "--engine", "sat", "--stats", "--timeout", "1.5", "--format", "json"]);
    let report = run.exits(3).remarks("cut short").json();
    assert_eq!(phase(&report["stats"], "engine sat").expect("it had begun")["cut_short"], true);
}

#[test]
fn every_solving_command_has_them_and_only_on_request() {
    let folder = Folder::with("a.ctls", ARBITER);
    folder.ctlstar(&["synth", "a.ctls", "-o", "a.hoa"]).exits(0);
    for (command, name) in [
        (&["check", "a.ctls"][..], "solve"),
        (&["synth", "a.ctls"], "solve"),
        (&["explain", "a.ctls"], "solve"),
        (&["play", "a.ctls"], "solve"),
        (&["verify", "a.ctls", "a.hoa"], "verify"),
    ] {
        let run = |flags: &[&str]| folder.ctlstar(&[command, flags].concat()).exits(0);
        let report: Value = serde_json::from_str(run(&["--stats", "--format", "json"]).first_line()).unwrap();
        assert!(phase(&report["stats"], name).is_some() && phase(&report["stats"], "read specification").is_some());
        assert!(!run(&["--stats"]).remarks(" s  total").stdout.contains(" s  total"));
        let plain = run(&["--format", "json"]);
        assert!(!plain.stdout.contains("\"stats\"") && !plain.stderr.contains(" s  total"));
    }
}
