//! `ctlstar.sat`

use serde_json::json;

use crate::client::{URI, range_of};
use crate::specifications::*;

#[test]
fn gives_a_model_a_countermodel_or_the_places_of_a_contradiction() {
    let file = "INPUTS { r; s; }\nOUTPUTS { g; }\nGUARANTEE {\n  EX g && EX !g;\n  G r;\n}\n";
    let mut client = rich(json!({}));
    client.open(file);
    let mut ask = |text: &str, valid: bool| {
        client.edit(whole(), text);
        client.command("sat", json!({"uri": URI, "quiet": true, "valid": valid}))
    };
    let model = ask(file, false).unwrap();
    assert_eq!(model["summary"], "Satisfiable: a model with 2 states");
    assert!(model["dot"].as_str().unwrap().starts_with("digraph"));
    assert_eq!(ask(file, true).unwrap()["verdict"], "INVALID");

    let contradictory = file.replace("G r", "G g");
    assert_eq!(ask(&contradictory, false).unwrap()["places"][0]["range"], range_of(&contradictory, "EX !g"));
    let refusal = ask(&file.replace("G r", "<<r>> G r"), false).unwrap_err();
    assert!(refusal["message"].as_str().unwrap().starts_with("Line 5: satisfiability has no coalitions"));
}

#[test]
fn shows_as_running_and_can_be_stopped() {
    let mut client = rich(json!({"timeout": 0}));
    client.open(ENDLESS);
    let id = client.begin_command("sat", document());
    client.receive_until("ctlstar/status", |status| status["running"]["command"] == "ctlstar.sat");
    assert_eq!(lens_titles(&mut client)[0], "Solving… (stop)");
    client.command("stop", document()).unwrap();
    assert_eq!(client.answer(&id).unwrap_err()["code"], -32800);
}
