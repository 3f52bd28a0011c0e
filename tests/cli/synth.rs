//! `synth`: where the verdict and the machine go.

use serde_json::json;

use crate::specifications::{ARBITER, guarantee};
use crate::support::Folder;

#[test]
fn the_machine_alone_follows_the_verdict() {
    let folder = Folder::with("arbiter.ctls", ARBITER);
    let run = folder.ctlstar(&["synth", "arbiter.ctls"]).exits(0);
    assert!(run.stdout.starts_with("REALIZABLE\nHOA: v1\n") && run.stdout.ends_with("--END--\n"), "{run:?}");

    let run = folder.ctlstar(&["synth", "arbiter.ctls", "--to", "json"]).exits(0);
    let machine: serde_json::Value = serde_json::from_str(run.stdout.strip_prefix("REALIZABLE\n").unwrap()).unwrap();
    assert_eq!(machine["inputs"], json!(["r_0", "r_1"]));
}

#[test]
fn the_output_file_takes_only_the_machine_in_the_format_of_its_name() {
    let folder = Folder::with("arbiter.ctls", ARBITER);
    let signs = [("m.hoa", "HOA: v1"), ("m", "HOA: v1"), ("m.aag", "aag "), ("m.V", "endmodule"), ("m.dot", "digraph")];
    for (name, sign) in signs {
        assert_eq!(folder.ctlstar(&["synth", "arbiter.ctls", "-o", name]).exits(0).stdout, "REALIZABLE\n");
        assert!(folder.read(name).contains(sign) && !folder.read(name).starts_with("REALIZABLE"), "{name}");
    }
    folder.ctlstar(&["synth", "arbiter.ctls", "-o", "m.dot", "--to", "hoa"]).exits(0);
    assert!(folder.read("m.dot").starts_with("HOA: v1"));
}

#[test]
fn minimal_gives_the_fewest_states() {
    let folder = Folder::with("arbiter.ctls", ARBITER);
    let report =
        folder.ctlstar(&["synth", "arbiter.ctls", "-p", "n=3", "--minimal", "--format", "json"]).exits(0).json();
    assert_eq!((&report["states"], &report["minimal"], &report["format"]), (&json!(5), &json!(true), &json!("hoa")));
    assert!(report["machine"].as_str().unwrap().contains("States: 5\n"));
}

#[test]
fn a_named_engine_gives_the_same_machine_each_time() {
    let folder = Folder::with("arbiter.ctls", ARBITER);
    for flag in ["--engine=sat", "--engine=safety", "--engine=parity", "--minimal"] {
        let machine = || folder.ctlstar(&["synth", "arbiter.ctls", flag]).exits(0).stdout;
        assert_eq!(machine(), machine(), "{flag}");
    }
}

#[test]
fn a_run_without_a_machine_leaves_the_old_file() {
    let folder = Folder::with("m.hoa", "old");
    for (formula, status) in [("G g && F !g", 1), ("G (", 2)] {
        folder.ctlstar_with_input(&["synth", "-", "-o", "m.hoa"], guarantee(formula)).exits(status);
        assert_eq!(folder.read("m.hoa"), "old");
    }
}

#[test]
fn a_large_machine_from_a_game_is_made_small_enough_to_read() {
    let folder = Folder::with("a.ctls", include_str!("../../examples/res_arbiter.ctls"));
    let run = folder.ctlstar(&[
        "synth", "a.ctls", "-p", "n=5", "--engine", "parity", "--prefer", "small", "--format", "json", "-v",
    ]);
    let run = run.exits(0).remarks("realisable with");
    assert!(run.json()["states"].as_u64().unwrap() <= 24, "{}", run.stderr);
}
