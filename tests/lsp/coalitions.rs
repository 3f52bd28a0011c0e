//! Coalitions in hovers, witnesses and plays.

use serde_json::json;

use crate::client::{URI, at, range_of};
use crate::specifications::*;

const MOTOR: &str = "INPUTS { start; stop; }\nOUTPUTS { running; }\nGUARANTEE {\n  G (start && !stop -> X running);\n  off: AG <<stop>> FG !running;\n}\n";

#[test]
fn a_hover_reads_a_coalition_and_gives_its_rule_and_sizes() {
    let mut client = rich(json!({}));
    assert!(client.open(MOTOR).is_empty());
    let hover = client.on_document("hover", at(MOTOR, "<<"))["contents"]["value"].to_string();
    for part in ["`stop` can see to it that", "G (v_off = j -> (G follows(d_j, stop) -> FG !running))", "(UCW)"] {
        assert!(hover.contains(part), "{hover}");
    }
}

#[test]
fn a_synthesised_machine_comes_with_the_strategy() {
    let mut client = rich(json!({}));
    client.open(MOTOR);
    let id = client.command("synthesize", json!({"uri": URI, "quiet": true})).unwrap()["handle"]["id"].clone();
    let witnesses = client.command("witnesses", json!({"id": id})).unwrap();
    assert_eq!(witnesses["witnesses"][0]["text"], "<<stop>> FG !running");
    let moves = json!([{"values": {"start": true}}, {"values": {"start": true, "takeover": true}}, {"on": ["start"]}]);
    let view = client.command("play", json!({"id": id, "moves": moves})).unwrap();
    assert_eq!(view["steps"][2]["values"], json!({"start": true, "stop": true, "running": false}));
    assert_eq!(view["prompt"]["signals"], json!(["start"]));
}

#[test]
fn a_new_input_ends_a_coalition_of_all_inputs() {
    let file = "OUTPUTS { g; }\nINPUTS { a; }\nGUARANTEE {\n  <<a>> X g;\n}\n";
    let mut client = rich(json!({}));
    client.open(file);
    client.edit(range_of(file, "a;"), "a; b;");
    let outputs = client.command("translate", json!({"uri": URI, "quiet": true, "k": 1})).unwrap()["outputs"].clone();
    assert_eq!(outputs, json!(["g", "v_1_0", "d_1_a"]));
}
