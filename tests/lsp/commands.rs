//! Checking, synthesising and translating the unsaved buffer.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::client::{Client, URI, range_of};
use crate::specifications::*;
use crate::support::{Folder, path_of};

fn quiet() -> Value {
    json!({"uri": URI, "quiet": true})
}

fn shown_path(client: &mut Client) -> PathBuf {
    path_of(client.receive("window/showDocument")["uri"].as_str().unwrap())
}

#[test]
fn actions_and_lenses_carry_commands_that_run_as_they_are() {
    let mut client = rich(json!({}));
    client.open(ARBITER);
    let lenses = client.on_document("codeLens", json!({}));
    let of_lenses = list(&lenses).iter().map(|lens| lens["command"].clone());
    let of_actions =
        actions(&mut client, &range_of(ARBITER, "INPUTS")).into_iter().map(|action| action["command"].clone());
    let commands: Vec<_> = of_actions.chain(of_lenses).collect();
    let names = ["check", "synthesize", "explain", "translate", "check", "synthesize", "explain", "translate", "draw"];
    assert_eq!(field(&commands, "/command"), names.map(|name| format!("ctlstar.{name}")));
    for command in commands {
        let result = client.request("workspace/executeCommand", command.clone());
        let mut shown = client.receive("ctlstar/result");
        assert!(shown["message"].take().as_str().unwrap().starts_with("arbiter.ctls: "));
        assert_eq!(
            shown,
            json!({"uri": URI, "command": command["command"], "result": result, "stale": false, "message": null})
        );
    }
}

#[test]
fn answers_hold_the_json_of_the_command_line() {
    let folder = Folder::with("a.ctls", ARBITER);
    let mut client = Client::start(json!({}), json!({"engine": "sat", "minimal": true}));
    client.open(ARBITER);
    for (command, arguments) in [
        ("synthesize", &["synth", "a.ctls", "--engine", "sat", "--minimal", "--format", "json"][..]),
        ("check", &["check", "a.ctls", "--format", "json"]),
        ("translate", &["translate", "a.ctls", "--to", "json"]),
    ] {
        let answer = client.command(command, quiet()).unwrap();
        for (key, value) in folder.ctlstar(arguments).exits(0).json().as_object().unwrap() {
            assert!(key == "file" || answer[key] == *value, "{command}: {key}: {answer}");
        }
    }
    assert_eq!(client.command("draw", quiet()).unwrap()["dot"], folder.ctlstar(&["draw", "a.ctls"]).stdout);
    let ltl = client.command("translate", json!({"uri": URI, "quiet": true, "to": "ltl", "k": 1})).unwrap();
    assert_eq!(ltl["text"], folder.ctlstar(&["translate", "a.ctls", "--to", "ltl", "--k", "1"]).stdout);
    assert!(client.command("translate", json!({"uri": URI, "k": 1_000_000_000})).is_err());
}

#[test]
fn a_plain_client_gets_a_message_a_lens_and_a_document() {
    let abilities = json!({"window": {"showDocument": {"support": true}}});
    let mut client = Client::start(abilities, json!({}));
    client.open(ARBITER);
    assert_eq!(lens_titles(&mut client)[0], "Check realisability");
    let answer = client.command("synthesize", document()).unwrap();
    let summary = format!("Realisable with {} states", answer["states"]);
    assert_eq!(
        client.receive("window/showMessage"),
        json!({"type": 3, "message": format!("arbiter.ctls: {summary}.")})
    );
    assert_eq!(lens_titles(&mut client)[0], summary);
    let machine = shown_path(&mut client);
    assert_eq!(answer["machine"], std::fs::read_to_string(&machine).unwrap());

    client.command("translate", document()).unwrap();
    client.receive("window/showMessage");
    assert!(std::fs::read_to_string(shown_path(&mut client)).unwrap().contains("v_reset"));
    drop(client);
    assert!(!machine.ancestors().nth(2).unwrap().exists());
}

#[test]
fn a_client_that_shows_no_documents_is_told_the_path() {
    let mut client = Client::plain();
    client.open(ARBITER);
    client.command("synthesize", document()).unwrap();
    let message = client.receive("window/showMessage")["message"].take();
    let (_, path) = message.as_str().unwrap().split_once(" See ").unwrap();
    assert!(std::fs::read_to_string(path).unwrap().starts_with("HOA:"));
}

#[test]
fn a_file_with_errors_is_not_solved() {
    let mut client = Client::plain();
    client.open("OUTPUTS { g; }\nGUARANTEE { g; !g && oops; }");
    let refusal = client.command("check", document()).unwrap_err();
    assert!(refusal["message"].as_str().unwrap().starts_with("arbiter.ctls has 1 error. Line 2: "), "{refusal}");
}

#[test]
fn steps_witnesses_and_exports_use_the_machine_that_was_found() {
    let mut client = Client::plain();
    client.open(ARBITER);
    let found = client.command("synthesize", quiet()).unwrap();
    let id = &found["handle"]["id"];
    assert_eq!(found["handle"]["inputs"], json!(["r_0", "r_1"]));
    client.edit(whole(), CONFLICT);

    assert_eq!(client.command("export", json!({"id": id, "to": "hoa"})).unwrap()["text"], found["machine"]);
    for (format, extension) in [("aiger", "aag"), ("verilog", "v"), ("dot", "dot"), ("json", "json")] {
        assert_eq!(client.command("export", json!({"id": id, "to": format})).unwrap()["extension"], extension);
    }
    let witness = client.command("witnesses", json!({"id": id})).unwrap()["witnesses"][0].take();
    let moves = list(&witness["steps"]).iter().map(|step| {
        let inputs = step["inputs"].as_object().unwrap().iter();
        json!({"on": inputs.filter(|(_, value)| **value == true).map(|(name, _)| name).collect::<Vec<_>>()})
    });
    let position = client.command("play", json!({"id": id, "moves": moves.collect::<Value>()})).unwrap();
    let steps = |path: &Value| {
        Vec::from_iter(
            list(&path["steps"]).iter().map(|step| ["state", "inputs", "outputs"].map(|key| step[key].clone())),
        )
    };
    assert_eq!(steps(&position), steps(&witness));
    assert_eq!(position["state"], witness["steps"][witness["loopStart"].as_u64().unwrap() as usize]["state"]);
    assert!(client.command("play", json!({"id": id, "moves": [{"on": ["g_0"]}]})).is_err());
}

#[test]
fn only_the_last_results_are_kept() {
    let mut client = Client::plain();
    client.open(ARBITER);
    let ids = [(); 5].map(|()| client.command("synthesize", quiet()).unwrap()["handle"]["id"].take());
    assert_eq!(ids.map(|id| client.command("play", json!({"id": id})).is_ok()), [false, true, true, true, true]);
}

#[test]
fn a_result_outlives_its_document_as_at_a_first_save() {
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    client.open(ARBITER);
    let id = client.command("synthesize", quiet()).unwrap()["handle"]["id"].take();
    client.notify("textDocument/didClose", json!({"textDocument": document()}));
    assert_eq!(client.command("play", json!({"id": id})).unwrap()["state"], 0);
}

#[test]
fn a_time_out_is_unknown_and_names_the_limit() {
    let mut client = Client::start(json!({}), json!({"timeout": 0.2}));
    client.open(ENDLESS);
    let answer = client.command("check", document()).unwrap();
    assert_eq!((&answer["verdict"], &answer["limit"]), (&json!("UNKNOWN"), &json!("timeout")));
    assert!(client.receive("window/showMessage")["message"].as_str().unwrap().contains("time limit of 0.2 s"));
}

#[test]
fn progress_says_what_is_known_and_can_be_cancelled() {
    let mut client =
        Client::start(json!({"window": {"workDoneProgress": true}}), json!({"engine": "sat", "minimal": true}));
    client.open(
        &ARBITER.replace("n = 2", "n = 14").replace("!(g[0] && g[1])", "&&[0 <= i < n, i < j < n] !(g[i] && g[j])"),
    );
    let id = client.begin_command("synthesize", document());
    let token = client.receive("window/workDoneProgress/create")["token"].take();
    let begin = json!({"kind": "begin", "title": "Synthesising arbiter.ctls", "cancellable": true});
    assert_eq!(client.receive("$/progress"), json!({"token": token, "value": begin}));
    client.receive_until("$/progress", |params| {
        params["value"]["message"].as_str().unwrap().contains("no machine with up to")
    });
    assert_eq!(lens_titles(&mut client)[0], "Solving… (stop)", "the server answers while it solves");
    assert!(!client.has_answered(&id));
    client.notify("window/workDoneProgress/cancel", json!({"token": token}));
    assert_eq!(client.answer(&id).unwrap_err()["code"], -32800);
    client.receive_until("$/progress", |params| params["value"]["kind"] == "end");
}
