//! `ctlstar.test`, `ctlstar.listScenarios` and `ctlstar.simulate`

use serde_json::{Value, json};

use crate::client::{Client, URI, range_of};
use crate::specifications::*;

const FILE: &str = include_str!("../editors/fixtures/scenarios.ctls");

fn quietly() -> Value {
    json!({"uri": URI, "quiet": true})
}

fn scenario_lenses(client: &mut Client) -> Vec<String> {
    let titles = lens_titles(client);
    titles[titles.len() - 2..].to_vec()
}

/// Waits for the diagnostics of the scenarios.
fn remarks(client: &mut Client, count: usize) -> Vec<Value> {
    let has_count = |published: &Value| list(&published["diagnostics"]).len() == count;
    list(&client.receive_until("textDocument/publishDiagnostics", has_count)["diagnostics"]).to_vec()
}

#[test]
fn a_lens_runs_its_scenario_and_a_failure_shows_in_place_while_it_holds() {
    let mut client = rich(json!({}));
    client.open(FILE);
    assert_eq!(scenario_lenses(&mut client), ["Run the scenario"; 2]);
    let lenses = client.on_document("codeLens", json!({}));
    let lens = list(&lenses).last().unwrap();
    assert_eq!(lens["range"], range_of(FILE, "too_soon"));
    let answer = client.command("test", lens["command"]["arguments"][0].clone()).unwrap();
    assert_eq!(client.receive("ctlstar/result")["message"], "arbiter.ctls: 0 scenarios passed, 1 failed.");
    assert_eq!((&answer["verdict"], list(&answer["scenarios"]).len()), (&json!("FAILED"), 1));
    assert_eq!(answer["failures"][0]["range"], range_of(FILE, "within 2s expect heat;"));
    let failure = remarks(&mut client, 1).remove(0);
    assert_eq!((&failure["code"], &failure["range"]), (&json!("scenario-failed"), &answer["failures"][0]["range"]));
    assert!(failure["message"].as_str().unwrap().contains("`heats`"));

    assert_eq!(client.command("test", quietly()).unwrap()["summary"], "1 scenario passed, 1 failed");
    assert_eq!(scenario_lenses(&mut client), ["✓ Passed in 4s", "✗ Failed after 2s"]);
    let moved = format!("// A comment.\n{FILE}");
    assert_eq!(client.edit(whole(), &moved)[0]["range"], range_of(&moved, "within 2s expect heat;"));
    assert!(client.edit(whole(), &FILE.replace("within 2s", "within 5s")).is_empty());
    assert_eq!(scenario_lenses(&mut client), ["✓ Passed in 4s", "Run the scenario"]);
    assert!(client.edit(whole(), &FILE.replace("0:3s", "0:1s")).is_empty());
    assert_eq!(scenario_lenses(&mut client), ["Run the scenario"; 2]);
    assert_eq!(client.command("test", quietly()).unwrap()["verdict"], "PASSED");
}

#[test]
fn a_broken_assumption_is_noted_and_an_unrealisable_file_runs_nothing() {
    let mut client = rich(json!({}));
    client.open(&format!("{FILE}ASSUME {{ pauses: G (start -> X !start); }}"));
    client.command("test", json!({"uri": URI, "quiet": true, "only": ["warms_up"]})).unwrap();
    assert_eq!(remarks(&mut client, 1)[0]["code"], "scenario-breaks-assumption");
    client.edit(whole(), &format!("{FILE}GUARANTEE {{ F heat; }}"));
    assert_eq!(client.command("test", quietly()).unwrap()["verdict"], "UNREALIZABLE");
    assert!(client.command("simulate", document()).unwrap_err()["message"].as_str().unwrap().contains("no controller"));
}

#[test]
fn the_scenarios_are_listed_and_the_controller_is_simulated() {
    let mut client = rich(json!({}));
    client.open(FILE);
    let listed = client.command("listScenarios", json!({})).unwrap();
    assert_eq!(field(list(&listed["scenarios"]), "/name"), ["warms_up", "too_soon"]);
    let simulation = client.command("simulate", json!({"uri": URI, "quiet": true, "steps": 300, "seed": 4})).unwrap();
    assert!(simulation["text"].as_str().unwrap().starts_with("Simulated 300 steps (5min) with seed 4."));
    assert_eq!(simulation["guarantees"][0]["name"], "heats");
}
