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
