//! The check after a pause in typing, and the status that follows it.

use serde_json::{Value, json};

use crate::client::{Client, URI, range_of};
use crate::specifications::*;

fn settled(client: &mut Client, unless_of: &Value) -> Value {
    client.receive_until("ctlstar/status", |status| {
        status["meaning"] != *unless_of
            && status["verdict"].is_string()
            && status["stale"] == false
            && status["running"].is_null()
    })
}

#[test]
fn the_verdict_follows_the_meaning() {
    let mut client = rich(json!({"liveCheck": true}));
    client.open(ARBITER);
    let first = settled(&mut client, &Value::Null);
    assert_eq!(first["verdict"], "REALIZABLE");

    client.edit(whole(), &format!("// a comment\n{}", ARBITER.replace(' ', "  ")));
    assert_eq!(first["summary"], lens_titles(&mut client)[0], "comments and layout keep it");

    client.edit(whole(), &ARBITER.replace("AG EFG", "EF"));
    let stale = client.receive_until("ctlstar/status", |status| status["meaning"] != first["meaning"]);
    assert_eq!(stale["stale"], true);
    let weaker = settled(&mut client, &first["meaning"]);
    assert!(weaker["summary"].as_str().unwrap().ends_with("by the same machine as before"), "{weaker}");

    client.edit(whole(), &ARBITER.replace("AG EFG", "AG"));
    assert_eq!(settled(&mut client, &weaker["meaning"])["verdict"], "UNREALIZABLE");
}

#[test]
fn a_plain_client_is_told_to_fetch_the_lens_again() {
    let abilities = json!({"workspace": {"codeLens": {"refreshSupport": true}}});
    let mut client = Client::start(abilities, json!({"liveCheck": true})).ignoring("workspace/codeLens/refresh");
    client.open(CONFLICT);
    while lens_titles(&mut client)[0] != "Unrealisable" {
        client.receive("workspace/codeLens/refresh");
    }
}

#[test]
fn an_error_or_an_edit_takes_the_verdict_out_of_the_lens() {
    let mut client = rich(json!({}));
    client.open(ARBITER);
    client.command("check", json!({"uri": URI, "quiet": true})).unwrap();
    for changed in [ARBITER.replace("F g[i]", "g[i]"), format!("{ARBITER} ASSERT {{ oops; }}")] {
        client.edit(whole(), &changed);
        assert_eq!(lens_titles(&mut client)[0], "Check realisability");
    }
    let status = client.receive_until("ctlstar/status", |status| status["errors"] == 1);
    assert_eq!((&status["meaning"], &status["stale"]), (&Value::Null, &json!(true)));
    client.edit(whole(), ARBITER);
    assert!(lens_titles(&mut client)[0].starts_with("Realisable"), "an undo brings it back");
}

#[test]
fn a_result_for_an_earlier_text_is_not_shown_as_current() {
    let mut client = Client::start(json!({}), json!({"timeout": 1})).ignoring("textDocument/publishDiagnostics");
    client.open(ENDLESS);
    let id = client.begin_command("check", document());
    client.change_only(URI, json!([{"range": range_of(ENDLESS, "1073741823"), "text": "1"}]));
    assert_eq!(client.answer(&id).unwrap()["verdict"], "UNKNOWN");
    assert_eq!(
        client.receive("window/showMessage")["message"],
        "arbiter.ctls has changed since this command began, so its result is out of date."
    );
    assert_eq!(lens_titles(&mut client)[0], "Check realisability");
}

#[test]
fn a_setting_turns_it_on_for_the_open_documents() {
    let mut client = rich(json!({}));
    client.open(ARBITER);
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"ctlstar": {"liveCheck": true}}}));
    assert_eq!(settled(&mut client, &Value::Null)["verdict"], "REALIZABLE");
}

#[test]
fn it_resumes_after_each_way_to_stop_a_command() {
    let ways: [fn(&mut Client, &Value); 2] = [
        |client, id| client.notify("$/cancelRequest", json!({"id": id})),
        |client, _| drop(client.command("stop", document()).unwrap()),
    ];
    for stop in ways {
        let mut client = rich(json!({"liveCheck": true, "timeout": 0})).ignoring("textDocument/publishDiagnostics");
        client.open(ENDLESS);
        let id = client.begin_command("check", document());
        let endless = client.receive_until("ctlstar/status", |status| status["running"]["live"] == false);
        client.edit(whole(), ARBITER);
        // The live check of a later edit has come and gone, so that of this one has been turned away.
        client.open_only("file:///specs/later.ctls", CONFLICT);
        client.receive_until("ctlstar/status", |status| status["verdict"] == "UNREALIZABLE");
        stop(&mut client, &id);
        client.answer(&id).unwrap_err();
        let status = client.receive_until("ctlstar/status", |status| status["verdict"] == "REALIZABLE");
        assert!(status["uri"] == URI && status["meaning"] != endless["meaning"]);
    }
}

#[test]
fn a_file_without_guarantees_has_no_verdict() {
    for text in
        ["", "// Soon.\n", "INPUTS { r: 0..2; } OUTPUTS { g: {LOW, MID, HIGH}; } ASSUME { GF r == 0; } GUARANTEE { }"]
    {
        let mut client = rich(json!({"liveCheck": true}));
        client.open(text);
        client.command("check", document()).unwrap();
        let message = client.receive("ctlstar/result")["message"].take();
        assert_eq!(message, "arbiter.ctls has no guarantees yet, so any machine will do.");
        client.receive_until("ctlstar/status", |status| status["running"]["live"] == false);
        let status = client.receive_until("ctlstar/status", |status| status["running"].is_null());
        assert_eq!(
            [&status["hasGuarantees"], &status["verdict"], &status["certified"]],
            [&json!(false), &Value::Null, &json!(false)]
        );
        assert_eq!(lens_titles(&mut client)[0], "No guarantees yet");
    }
}

#[test]
fn a_verdict_is_shown_first_and_then_certified_until_the_meaning_changes() {
    for live_check in [true, false] {
        let mut client = rich(json!({"liveCheck": live_check}));
        client.open(CONFLICT);
        if !live_check {
            client.command("check", json!({"uri": URI, "quiet": true})).unwrap();
        }
        let shown = client.receive_until("ctlstar/status", |status| status["verdict"] == "UNREALIZABLE");
        assert_eq!(shown["certified"], false);
        let certified = client.receive_until("ctlstar/status", |status| status["certified"] == true);
        assert_eq!(certified["verdict"], "UNREALIZABLE");
        client.edit(whole(), ARBITER);
        let edited = client.receive_until("ctlstar/status", |status| status["meaning"] != shown["meaning"]);
        assert_eq!(edited["certified"], false);
    }
}

#[test]
fn a_won_game_is_certified_by_its_machine() {
    let mut client = rich(json!({}));
    client.open("INPUTS { r; } OUTPUTS { g; } GUARANTEE { G (r <-> X g); }");
    client.command("check", json!({"uri": URI, "quiet": true})).unwrap();
    assert_eq!(client.receive_until("ctlstar/status", |status| status["verdict"].is_string())["certified"], false);
    assert_eq!(client.receive_until("ctlstar/status", |status| status["certified"] == true)["verdict"], "REALIZABLE");
}
