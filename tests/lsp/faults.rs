//! Stopping, and things that die. None leaves a process behind.

use std::fs;
use std::process::Command;

use ctlstar_jobs::is_running;
use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::specifications::*;
use crate::support::{BINARY, Folder, children_of, eventually, signal};

/// Starts a check that never ends. Returns the request's ID and the solver's process.
fn solve_for_ever(client: &mut Client) -> (Value, u32) {
    client.open(ENDLESS);
    let id = client.begin_command("check", json!({"uri": URI, "quiet": true}));
    let solver = eventually("a solver", || children_of(client.server.id()).pop());
    (id, solver)
}

fn wait_for_end(process: u32) {
    eventually("the end of the solver", || (!is_running(process)).then_some(()));
}

#[test]
fn each_way_to_stop_ends_the_solver() {
    let ways: [fn(&mut Client, &Value); 5] = [
        |client, id| client.notify("$/cancelRequest", json!({"id": id})),
        |client, _| drop(client.command("stop", document()).unwrap()),
        |client, _| drop(client.request("workspace/executeCommand", json!({"command": "ctlstar.stop"}))),
        |client, _| client.notify("textDocument/didClose", json!({"textDocument": document()})),
        |client, _| {
            client.edit(whole(), ARBITER);
            assert_eq!(client.command("check", json!({"uri": URI, "quiet": true})).unwrap()["verdict"], "REALIZABLE");
        },
    ];
    for stop in ways {
        let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
        let (id, solver) = solve_for_ever(&mut client);
        stop(&mut client, &id);
        assert_eq!(client.answer(&id).unwrap_err()["code"], -32800);
        wait_for_end(solver);
    }
}

#[test]
fn a_solver_that_is_killed_gives_unknown() {
    let mut client = Client::plain();
    let (id, solver) = solve_for_ever(&mut client);
    signal(solver, "KILL");
    let answer = client.answer(&id).unwrap();
    assert_eq!((&answer["verdict"], &answer["limit"]), (&json!("UNKNOWN"), &json!("killed")));
}

#[test]
fn the_server_and_its_solver_end_when_the_input_does() {
    let mut client = Client::plain();
    let (_, solver) = solve_for_ever(&mut client);
    client.hang_up();
    assert_eq!(client.wait_for_exit().code(), Some(1));
    wait_for_end(solver);
}

#[test]
fn the_solver_ends_when_the_server_is_killed() {
    let mut client = Client::plain();
    let (_, solver) = solve_for_ever(&mut client);
    client.server.kill().unwrap();
    client.wait_for_exit();
    wait_for_end(solver);
}

#[test]
fn the_server_ends_with_the_editor_though_its_input_stays_open() {
    let mut editor = Command::new("sleep").arg("600").spawn().unwrap();
    let mut client = Client::uninitialized().initialize(json!({"capabilities": {}, "processId": editor.id()}));
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.wait_for_exit().code(), Some(1));
}

#[test]
fn replacing_the_binary_does_not_break_the_next_check() {
    let folder = Folder::new();
    // A copy that this process wrote could still be open in a child that another test is starting.
    folder.tool("cp", &[BINARY, "ctlstar"]);
    let params = json!({"capabilities": {}, "initializationOptions": {"liveCheck": false}});
    let mut client = Client::spawn(Command::new(folder.path("ctlstar"))).initialize(params);
    fs::remove_file(folder.path("ctlstar")).unwrap();
    folder.write("ctlstar", "another version");
    client.open(ARBITER);
    assert_eq!(client.command("check", json!({"uri": URI, "quiet": true})).unwrap()["verdict"], "REALIZABLE");
}

#[test]
fn a_result_survives_a_temporary_folder_that_cannot_be_written() {
    let mut command = Command::new(BINARY);
    command.env("TMPDIR", "/no/such/folder");
    let mut client = Client::spawn(command).initialize(json!({"capabilities": {}}));
    client.open(ARBITER);
    assert_eq!(client.command("synthesize", document()).unwrap()["verdict"], "REALIZABLE");
    assert!(client.receive("window/showMessage")["message"].as_str().unwrap().contains("no temporary file"));
}
