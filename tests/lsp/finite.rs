//! A file over finite traces in the editor.

use serde_json::json;

use crate::client::{Client, URI, at, range_of};
use crate::specifications::*;

const TASK: &str = "INFO { SEMANTICS: Finite, Moore }
INPUTS { r; }
OUTPUTS { g; }
GUARANTEE {
  copy: r <-> g; // ctlstar: allow(first-step-only)
  last: X[!] GF g && X X false;
}
";

#[test]
fn hovers_speak_of_the_end_and_nothing_of_automata() {
    let mut client = Client::plain();
    assert!(client.open(TASK).is_empty());
    let mut hover = |place| client.on_document("hover", at(TASK, place))["contents"]["value"].to_string();
    let (strong, weak) = (hover("[!]"), hover("X false"));
    assert!(strong.contains("there is a next step, and in it in the last step") && strong.contains("LTLf"), "{strong}");
    assert!(weak.contains("in the next step, if there is one") && !weak.contains("AHT"), "{weak}");
    assert_eq!(lens_titles(&mut client)[1..], ["Synthesise", "Explain", "Show LTL"]);
}

#[test]
fn a_conflict_is_mended_and_the_machine_played_to_its_end() {
    let mut client = Client::plain();
    client.open(TASK);
    let quietly = json!({"uri": URI, "quiet": true});
    assert_eq!(client.command("explain", quietly.clone()).unwrap()["core"][0]["name"], "copy");
    let range = client.diagnostics(URI).remove(0)["range"].take();
    let mended = after_action(&mut client, TASK, &range, "Mealy");
    assert!(client.edit(whole(), &mended).is_empty(), "{mended}");
    let id = client.command("synthesize", quietly).unwrap()["handle"]["id"].take();
    let position = client.command("play", json!({"id": id, "moves": [{"on": ["r"]}, {"on": []}]})).unwrap();
    assert_eq!(position["notes"], json!(["The machine has ended the trace with step 1."]));
    assert!(position["prompt"].is_null());
}

#[test]
fn properties_follow_an_edit_of_the_semantics_or_of_the_outputs() {
    let mut client = Client::plain();
    client.open(TASK);
    let translate = |client: &mut Client| client.command("translate", json!({"uri": URI, "quiet": true})).unwrap();
    let finite = translate(&mut client)["ltl"].take();
    assert_eq!(finite, "(r <-> g) && X[!] G F g && X X false");
    client.edit(range_of(TASK, "{ g; }"), "{ g; h; }");
    assert_eq!(translate(&mut client)["ltl"], finite);
    client.edit(range_of(TASK, "Finite, "), "");
    assert_eq!(translate(&mut client)["ltl"], "false");
}
