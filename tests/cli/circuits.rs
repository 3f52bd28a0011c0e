//! Controllers whose states are too many to list, and machines in values.

use serde_json::json;

use crate::specifications::{LIFT, delay};
use crate::support::Folder;

#[test]
fn a_circuit_is_written_and_counted_without_listing_its_states() {
    let folder = Folder::with("a.ctls", delay(40));
    let report = folder.ctlstar(&["synth", "a.ctls", "-o", "m.aag", "--format", "json"]).exits(0).json();
    let header: Vec<u64> = folder.read("m.aag").split_whitespace().skip(1).take(5).flat_map(str::parse).collect();
    assert_eq!((&report["latches"], &report["gates"]), (&json!(header[2]), &json!(header[4])));
    assert!(report["states"].as_u64().unwrap() >= 1 << 40, "{report}");
    folder.ctlstar(&["verify", "a.ctls", "m.aag"]).exits(0);
    folder.ctlstar(&["synth", "a.ctls", "--to", "verilog"]).exits(0).prints("endmodule");
}

#[test]
fn a_small_circuit_loses_the_gates_that_the_specification_does_not_need() {
    let text = "INPUTS { r; } OUTPUTS { g; }
        GUARANTEE { EGF (!g && F (g && X (g && X g))); EGF (!r && F (g && F (r && F g))); }";
    let folder = Folder::with("a.ctls", text);
    let small = ["synth", "a.ctls", "--prefer", "small", "--engine", "parity"];
    let report = folder.ctlstar(&[&small[..], &["-o", "m.aag", "--format", "json"]].concat()).exits(0).json();
    assert!(report["gates"].as_u64().unwrap() <= 1, "{report}");
    folder.ctlstar(&["verify", "a.ctls", "m.aag"]).exits(0);
}

#[test]
fn a_list_of_very_many_states_is_announced_and_ends_with_what_is_known() {
    let folder = Folder::with("a.ctls", delay(40));
    folder.write("m.hoa", "old");
    let run = folder.ctlstar(&["synth", "a.ctls", "-o", "m.hoa", "--memory", "80M", "--format", "json"]).exits(3);
    let run =
        run.remarks("lists each of them").remarks("aiger, verilog").remarks("is realisable, but the memory limit");
    let report = run.json();
    assert_eq!([&report["verdict"], &report["known"], &report["limit"]], ["UNKNOWN", "REALIZABLE", "memory"]);
    assert_eq!((folder.read("m.hoa"), folder.file_names().len()), ("old".into(), 2));
}

/// The last line of progress is what a message at a limit quotes.
#[test]
fn progress_names_each_phase_and_forgets_the_game_once_that_is_won() {
    let run = Folder::with("a.ctls", delay(3))
        .ctlstar(&["synth", "a.ctls", "--to", "c", "--engine", "symbolic", "-v"])
        .exits(0);
    let lines: Vec<_> = run.stderr.lines().collect();
    assert!(
        lines[0] == "symbolic: translating the formula" && lines[1].starts_with("symbolic: solving a game"),
        "{lines:?}"
    );
    let after_game = ["realisable; making the controller smaller", "realisable; model checking the controller"];
    assert!(lines.ends_with(&[after_game[0], after_game[1], "realisable; writing the controller out"]), "{lines:?}");
}

const LIGHT: &str = "\
INFO { SEMANTICS: Mealy }
INPUTS { cars: 1..5; }
OUTPUTS { light: {RED, AMBER, GREEN}; bell; }
PRESET { light == RED; }
ASSERT {
  next(light) == ite(cars >= 3, GREEN, RED);
  bell <-> cars == 2;
}
";

#[test]
fn drawings_and_json_show_values() {
    let folder = Folder::with("a.ctls", LIGHT);
    let machine = &folder.ctlstar(&["synth", "a.ctls", "--to", "json", "--format", "json"]).exits(0).json()["machine"];
    let drawing = machine["dot"].as_str().unwrap();
    for label in ["cars>=3", "cars<=2", "light=GREEN", "light=RED", "bell = cars=2"] {
        assert!(drawing.contains(label), "{drawing}");
    }
    assert!(!drawing.contains("_0") && !drawing.contains("AMBER"), "{drawing}");
    let cars = json!({"name": "cars", "role": "input", "type": "range", "low": 1, "high": 5, "bits": ["cars_0", "cars_1", "cars_2"]});
    assert_eq!(machine["variables"][0], cars);
    let edges = machine["states"][0]["edges"].as_array().unwrap();
    let busy = edges.iter().find(|edge| edge["when"] == "cars>=3").unwrap();
    assert_eq!(busy["values"], json!({"light": "RED", "bell": false}));
}

#[test]
fn a_typed_controller_reads_back_and_a_broken_one_fails_in_values() {
    let folder = Folder::with("lift.ctls", LIFT);
    for file in ["m.aag", "m.hoa"] {
        folder.ctlstar(&["synth", "lift.ctls", "-o", file]).exits(0);
        folder.ctlstar(&["verify", "lift.ctls", file]).exits(0);
    }
    folder.write("stricter.ctls", format!("{LIFT}ASSERT {{ low: floor < 2; }}"));
    let run = folder.ctlstar(&["verify", "stricter.ctls", "m.aag"]).exits(1).prints("low").prints("RISE");
    assert!(!run.stdout.contains("floor_"), "{run:?}");
}
