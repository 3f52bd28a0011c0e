//! Stopping, and things that die. None leaves a process behind.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use ctlstar_isolation::is_running;
use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::specifications::*;
use crate::support::{BINARY, children_of, eventually, kill};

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
    kill(solver);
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
    // Any process that waits will do.
    let mut editor = Command::new(BINARY).arg("lsp").stdin(Stdio::piped()).spawn().unwrap();
    let mut client = Client::uninitialized().initialize(json!({"capabilities": {}, "processId": editor.id()}));
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.wait_for_exit().code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn replacing_the_binary_does_not_break_the_next_check() {
    let folder = crate::support::Folder::new();
    // A copy that this process wrote could still be open in a child that another test is starting.
    folder.tool("cp", &[BINARY, "ctlstar"]);
    let params = json!({"capabilities": {}, "initializationOptions": {"liveCheck": false}});
    let mut client = Client::spawn(Command::new(folder.path("ctlstar"))).initialize(params);
    std::fs::remove_file(folder.path("ctlstar")).unwrap();
    folder.write("ctlstar", "another version");
    client.open(ARBITER);
    assert_eq!(client.command("check", json!({"uri": URI, "quiet": true})).unwrap()["verdict"], "REALIZABLE");
}

#[test]
fn a_result_survives_a_temporary_folder_that_cannot_be_written() {
    let mut command = Command::new(BINARY);
    command.env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, "/no/such/folder");
    let mut client = Client::spawn(command).initialize(json!({"capabilities": {}}));
    client.open(ARBITER);
    assert_eq!(client.command("synthesize", document()).unwrap()["verdict"], "REALIZABLE");
    assert!(client.receive("window/showMessage")["message"].as_str().unwrap().contains("no temporary file"));
}

#[test]
fn thirty_open_files_share_a_few_solvers_and_all_get_their_verdict() {
    let mut client = rich(json!({"liveCheck": true})).ignoring("textDocument/publishDiagnostics");
    let server = client.server.id();
    let uri = |number| format!("file:///specs/{number}.ctls");
    let (finished, most) = (AtomicBool::new(false), AtomicUsize::new(0));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !finished.load(Relaxed) && is_running(server) {
                most.fetch_max(children_of(server).into_iter().filter(|&child| is_running(child)).count(), Relaxed);
                std::thread::sleep(Duration::from_millis(10));
            }
        });
        let judged = catch_unwind(AssertUnwindSafe(|| {
            (0..30).for_each(|number| client.open_only(&uri(number), "OUTPUTS { g; } GUARANTEE { GF g; GF !g; }"));
            let mut judged = HashSet::new();
            while judged.len() < 30 {
                judged.insert(
                    client.receive_until("ctlstar/status", |status| !status["verdict"].is_null())["uri"].take(),
                );
            }
        }));
        finished.store(true, Relaxed);
        judged.unwrap();
    });
    // One may be seen as it ends, and the next as it begins.
    assert!(most.load(Relaxed) <= 2, "{most:?} solvers at once");
}

#[test]
fn a_fourth_command_waits_for_one_of_three_to_end() {
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    let check = |client: &mut Client, name: &str, text| {
        let uri = format!("file:///specs/{name}.ctls");
        client.open_only(&uri, text);
        client.begin_command("check", json!({"uri": uri, "quiet": true}))
    };
    let endless = ["a", "b", "c"].map(|name| check(&mut client, name, ENDLESS));
    let server = client.server.id();
    let solvers = eventually("three solvers", || Some(children_of(server)).filter(|solvers| solvers.len() == 3));
    // A child that is frozen before its `exec` would hold up the thread that starts it.
    let is_starting =
        |solver: &u32| std::fs::read(format!("/proc/{solver}/cmdline")).is_ok_and(|line| line.ends_with(b"lsp\0"));
    eventually("the solvers' start", || (!solvers.iter().any(is_starting)).then_some(()));
    #[cfg(unix)]
    solvers.iter().for_each(|&solver| crate::support::signal(solver, "STOP"));
    let quick = check(&mut client, "d", ARBITER);
    client.diagnostics("file:///specs/d.ctls");
    client.request("textDocument/codeLens", json!({"textDocument": {"uri": "file:///specs/d.ctls"}}));
    assert!(!client.has_answered(&quick) && children_of(server) == solvers);

    client.command("stop", json!({"uri": "file:///specs/a.ctls"})).unwrap();
    assert_eq!(client.answer(&quick).unwrap()["verdict"], "REALIZABLE");
    client.command("stop", json!({})).unwrap();
    endless.iter().for_each(|id| assert_eq!(client.answer(id).unwrap_err()["code"], -32800));
}

#[test]
fn a_translation_of_a_newer_text_ends_the_stale_one() {
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    client.open("INPUTS { r; } OUTPUTS { g; } GUARANTEE { EG (r <-> X[40] g); }");
    let stale = client.begin_command("translate", json!({"uri": URI, "quiet": true}));
    let translator = eventually("a translator", || children_of(client.server.id()).pop());
    #[cfg(unix)]
    crate::support::signal(translator, "STOP");
    client.edit(whole(), ARBITER);
    assert_eq!(client.command("translate", json!({"uri": URI, "quiet": true})).unwrap()["k"], 2);
    assert_eq!(client.answer(&stale).unwrap_err()["code"], -32800);
    wait_for_end(translator);
}
