//! Settings, in each way that they arrive.

use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::specifications::*;

fn translated(client: &mut Client) -> Value {
    client.command("translate", json!({"uri": URI, "quiet": true})).unwrap()
}

#[test]
fn at_start_up_and_on_change() {
    let mut client =
        Client::start(json!({}), json!({"k": 5, "parameters": {"n": 3, "ofAnotherFile": 1}, "unknown": 1}));
    assert!(client.open(ARBITER).is_empty());
    let problem = translated(&mut client);
    assert_eq!((&problem["k"], &problem["inputs"]), (&json!(5), &json!(["r_0", "r_1", "r_2"])));
    assert!(lens_titles(&mut client)[4].contains("at k = 5"));

    let settings = json!({"ctlstar": {"parameters": {"n": 1}, "inlayHints": false, "liveCheck": false}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    assert_eq!(field(&client.diagnostics(URI), "/code")[0], "out-of-range");
    assert_eq!(client.on_document("inlayHint", json!({"range": whole()})), json!([]));
}

#[test]
fn pulled_from_a_client_that_offers_that() {
    let workspace = json!({"configuration": true, "inlayHint": {"refreshSupport": true}});
    let mut client = Client::start(json!({"workspace": workspace}), json!({}));
    assert_eq!(client.receive("workspace/configuration"), json!({"items": [{"section": "ctlstar"}]}));
    client.open(ARBITER);
    client.configuration = json!({"k": 7, "liveCheck": false});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    client.receive("workspace/configuration");
    client.receive("workspace/inlayHint/refresh");
    assert_eq!(translated(&mut client)["k"], 7);
}

#[test]
fn a_bad_value_is_named_and_costs_only_its_own_key() {
    let bad = json!({"k": 1_000_000_000, "timeout": -1, "memory": "lots", "engine": "z3", "parameters": {"n": "x"}});
    for (key, value) in bad.as_object().unwrap() {
        let mut client = Client::start(json!({}), json!({key: value, "inlayHints": false}));
        assert!(client.receive("window/showMessage")["message"].as_str().unwrap().contains(&format!("ctlstar.{key} ")));
        client.open(ARBITER);
        assert_eq!(client.on_document("inlayHint", json!({"range": whole()})), json!([]));
        assert_eq!(translated(&mut client)["k"], 2);
    }
}

#[test]
fn the_memory_limit_and_the_route_reach_the_solver() {
    let mut client = Client::start(json!({}), json!({"memory": "2M"}));
    client.open(ENDLESS);
    assert_eq!(client.command("check", json!({"uri": URI, "quiet": true})).unwrap()["limit"], "memory");

    // One witness cannot go both ways, and below the complete k that proves nothing.
    let mut client = Client::start(json!({}), json!({"viaLtl": true, "k": 1, "engine": "parity"}));
    client.open("INPUTS { r; } OUTPUTS { g; } GUARANTEE { EX g && EX !g; G (r <-> X g); }");
    assert_eq!(client.command("check", json!({"uri": URI, "quiet": true})).unwrap()["verdict"], "UNKNOWN");
}

#[test]
fn a_change_that_holds_none_of_ours_resets_nothing() {
    let mut client = Client::start(json!({}), json!({"k": 5}));
    client.open(ARBITER);
    for settings in [json!({}), json!([]), Value::Null, json!({"python": {"k": 1}})] {
        client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
        assert_eq!(translated(&mut client)["k"], 5);
    }
}

#[test]
fn bare_settings_count_from_a_client_that_could_be_asked_too() {
    let mut client = Client::start(json!({"workspace": {"configuration": true}}), json!({}));
    client.configuration = Value::Null;
    client.receive("workspace/configuration");
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"k": 4, "liveCheck": false}}));
    client.open(ARBITER);
    assert_eq!(translated(&mut client)["k"], 4);
}

#[test]
fn an_overridden_parameter_stands_beside_each_verdict() {
    let mut client = rich(json!({"parameters": {"n": 3, "ofAnotherFile": 1}}));
    client.open(ARBITER);
    assert_eq!(client.receive("ctlstar/status")["parameters"], json!({"n": 3}));
    client.command("check", document()).unwrap();
    assert_eq!(client.receive("ctlstar/result")["message"], "arbiter.ctls (n = 3 in the settings): Realisable.");
    assert_eq!(lens_titles(&mut client)[0], "Realisable (n = 3 in the settings)");
}

/// Each entry of the fixture is a `settings.json` as the manual of a release allowed it, with every key of that release.
#[test]
fn the_settings_of_earlier_releases_still_work() {
    let releases: Value = serde_json::from_str(include_str!("stored-settings.json")).unwrap();
    let manifest: Value = serde_json::from_str(include_str!("../../vscode-extension/package.json")).unwrap();
    for stored in list(&releases) {
        let mut settings = json!({});
        for (key, value) in stored.as_object().unwrap() {
            assert!(manifest["contributes"]["configuration"]["properties"][key].is_object(), "{key}");
            settings[key.strip_prefix("ctlstar.").unwrap()] = value.clone();
        }
        // A complaint about a value would stay unread, and so fail the test.
        let mut client = Client::start(json!({}), settings.clone());
        client.open(
            "PARAMETERS { n = 2; } INPUTS { r[n]; } OUTPUTS { g; } REQUIRE { r[0] -> X !r[0]; } GUARANTEE { AG EF g; }",
        );
        let problem = translated(&mut client);
        assert_eq!((&problem["k"], list(&problem["inputs"]).len()), (&json!(3), 1));
        assert_eq!(client.on_document("inlayHint", json!({"range": whole()})), json!([]));
        let answer = client.command("synthesize", json!({"uri": URI, "quiet": true})).unwrap();
        assert!(answer["summary"].as_str().unwrap().contains("the fewest possible"), "{answer}");
        let export = client.command("export", json!({"id": answer["handle"]["id"], "to": "c"})).unwrap();
        let code = export["text"].as_str().unwrap();
        assert!(code.contains(&format!("{}_step", settings["codeName"].as_str().unwrap_or("controller"))));
        assert_eq!(code.contains("assumptions_broken"), settings["monitor"] == true);
    }
}
