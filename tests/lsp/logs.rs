//! `ctlstar.verify` and `ctlstar.monitor`

use serde_json::json;

use crate::client::URI;
use crate::specifications::*;
use crate::support::Folder;

const FILE: &str = "INFO { SEMANTICS: Mealy TICK: 1s } INPUTS { spare; r; } OUTPUTS { g; }
REGISTERS { asked = false then r; } ASSERT { echo: g <-> asked; } GUARANTEE { GF g; }";

#[test]
fn a_log_comes_back_with_the_steps_around_each_failure() {
    let folder = Folder::with("run.csv", format!("r,g,spare\n{}1,0,0\n0,0,0\n0,0,0\n", "0,0,0\n".repeat(99)));
    folder.write("bad.csv", "r,g,spare\n0,x,0\n");
    let mut client = rich(json!({}));
    client.open(FILE);
    let mut ask = |log: &str| client.command("verify", json!({"uri": URI, "quiet": true, "log": folder.uri(log)}));
    let answer = ask("run.csv").unwrap();
    let excerpt = &answer["excerpts"][0];
    assert_eq!((&answer["verdict"], &excerpt["step"]), (&json!("VIOLATED"), &json!(100)));
    assert_eq!(excerpt["variables"][1]["name"], "asked");
    let failing =
        json!({"step": 100, "time": "100s", "values": {"spare": false, "r": false, "g": false, "asked": true}});
    assert_eq!((&excerpt["steps"][24], excerpt["steps"].as_array().unwrap().len()), (&failing, 26));
    for (log, refusal) in
        [("bad.csv", "bad.csv: line 2, column 2"), ("gone.csv", "Cannot read gone.csv"), ("a.txt", "a.txt is no")]
    {
        let message = ask(log).unwrap_err()["message"].to_string();
        assert!(message.contains(refusal), "{message}");
    }
}

#[test]
fn a_monitor_needs_no_controller() {
    let mut client = rich(json!({}));
    client.open(&FILE.replace("GF g", "GF g; never: G !g"));
    let answer =
        client.command("monitor", json!({"uri": URI, "quiet": true, "to": "python", "name": "watch"})).unwrap();
    assert!(answer["text"].as_str().unwrap().contains("class Watch"));
    assert!(answer["notes"][0].as_str().unwrap().starts_with("only an endless run"));
    assert!(client.command("monitor", json!({"uri": URI, "to": "hoa"})).is_err());
    assert!(client.command("monitor", json!({"uri": URI, "to": "c", "name": "a b"})).is_err());
}
