//! The life cycle, and messages that are wrong.

use serde_json::{Value, json};

use crate::client::{Client, URI, at, range_of};
use crate::specifications::{ARBITER, ENDLESS, actions, apply, document};

fn code(outcome: Result<Value, Value>) -> Value {
    outcome.unwrap_err()["code"].take()
}

#[test]
fn a_malformed_message_gets_an_error_and_ends_the_server() {
    // It may have been an edit, without which we would solve another text than the user's.
    for (body, expected) in [(&b"{\"jsonrpc\": "[..], -32700), (b"\xff\xfe", -32700), (b"[1]", -32600)] {
        let mut client = Client::plain();
        client.send_bytes(body);
        assert_eq!(code(client.answer(&Value::Null)), expected);
        assert_eq!(client.wait_for_exit().code(), Some(1));
    }
}

#[test]
fn unknown_methods_and_bad_parameters() {
    let mut client = Client::plain();
    assert_eq!(code(client.try_request("ctlstar/nothing", json!({}))), -32601);
    assert_eq!(code(client.try_request("textDocument/hover", json!({"position": 1}))), -32602);
    assert_eq!(code(client.command("nothing", document())), -32602);
    assert_eq!(code(client.command("check", json!({}))), -32602);
    client.notify("ctlstar/nothing", Value::Null);
    client.notify("textDocument/didChange", json!({"textDocument": 1}));
    client.notify("$/cancelRequest", json!({"id": 999}));
}

#[test]
fn requests_before_initialize_and_after_shutdown_are_refused() {
    let mut client = Client::uninitialized();
    assert_eq!(code(client.try_request("workspace/symbol", json!({"query": ""}))), -32002);
    let mut client = client.initialize(json!({"capabilities": {}}));
    client.request("shutdown", Value::Null);
    assert_eq!(code(client.try_request("workspace/symbol", json!({"query": ""}))), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.wait_for_exit().code(), Some(0));
}

#[test]
fn slow_commands_hold_up_no_request() {
    let mut client = Client::start(json!({}), json!({"timeout": 0}));
    client.open(ENDLESS);
    let ids = [(); 8].map(|()| client.begin_command("sat", document()));
    client.command("stop", document()).unwrap();
    assert_eq!(ids.map(|id| code(client.answer(&id))), [-32800; 8]);
}

#[test]
fn an_exit_without_a_shutdown_is_a_failure() {
    let mut client = Client::plain();
    client.notify("exit", Value::Null);
    assert_eq!(client.wait_for_exit().code(), Some(1));
}

#[test]
fn a_closed_document_takes_no_edit_and_gives_no_answer() {
    let mut client = Client::plain();
    assert_eq!(client.open("GUARANTEE { oops; }").len(), 1);
    client.notify("textDocument/didClose", json!({"textDocument": document()}));
    assert_eq!(client.receive("textDocument/publishDiagnostics"), json!({"uri": URI, "diagnostics": []}));
    client.change_only(URI, json!([{"text": ARBITER}]));
    assert_eq!(client.on_document("hover", at(ARBITER, "EFG")), Value::Null);
    assert!(client.command("check", document()).unwrap_err()["message"].as_str().unwrap().contains("is not open"));
}

#[test]
fn positions_past_the_end_mean_the_end() {
    let mut client = Client::plain();
    client.open("OUTPUTS { g; }\nGUARANTEE { G g");
    let far = |line| json!({"line": line, "character": u32::MAX});
    assert_eq!(client.on_document("hover", json!({"position": far(u32::MAX)})), Value::Null);
    assert_eq!(client.on_document("definition", json!({"position": far(1)}))["range"]["start"]["character"], 10);
    assert!(client.edit(json!({"start": far(9), "end": far(1)}), "; }").is_empty());
}

#[test]
fn uris_come_back_as_they_were_sent() {
    let mut client = Client::plain();
    for uri in ["untitled:Untitled-1", "file:///c%3A/my%20sp%C3%A9cs/a%20b.CTLS"] {
        client.open_only(uri, ARBITER);
        assert!(client.diagnostics(uri).is_empty());
        let mut params = at(ARBITER, "idle(g)");
        params["textDocument"] = json!({"uri": uri});
        assert_eq!(client.request("textDocument/definition", params)["uri"], uri);
        assert_eq!(client.command("check", json!({"uri": uri})).unwrap()["verdict"], "REALIZABLE");
    }
    let messages = [(); 2].map(|()| client.receive("window/showMessage")["message"].as_str().unwrap().to_owned());
    assert!(messages[0].starts_with("Untitled-1: ") && messages[1].starts_with("a b.CTLS: "), "{messages:?}");
}

#[test]
fn a_request_sees_the_edits_before_it_and_none_after() {
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    client.open("");
    let ask = |number| {
        client.change_only(URI, json!([{"text": format!("INPUTS {{ s{number}; }}")}]));
        client.ask("textDocument/documentSymbol", json!({"textDocument": document()}))
    };
    let ids: Vec<_> = (0..50).map(ask).collect();
    for (number, id) in ids.iter().enumerate() {
        assert_eq!(client.answer(id).unwrap()[1]["name"], format!("s{number}"));
    }
}

#[test]
#[should_panic(expected = "nobody read")]
fn the_client_fails_on_an_unread_message() {
    drop(Client::start(json!({}), json!({"k": "two"})));
}

#[test]
fn an_unknown_value_among_the_capabilities_costs_no_other() {
    let capabilities = json!({
        "textDocument": {"hover": {"contentFormat": ["asciidoc", "markdown"]}, "foldingRange": 3},
        "workspace": {"workspaceEdit": {"resourceOperations": ["teleport"], "failureHandling": "shrug"}},
    });
    let mut client = Client::uninitialized().initialize(json!({"capabilities": capabilities}));
    client.open(ARBITER);
    assert_eq!(client.on_document("hover", at(ARBITER, "EFG"))["contents"]["kind"], "markdown");
}

#[test]
fn code_actions_come_only_in_the_declared_forms() {
    let text = ARBITER.replace("EFG idle", "EFG idel");
    let offered = |code_action: Value, apply_edit: bool| {
        let abilities = json!({"textDocument": {"codeAction": code_action}, "workspace": {"applyEdit": apply_edit}});
        let mut client = Client::start(abilities, json!({}));
        client.open(&text);
        (actions(&mut client, &range_of(&text, "idel")), client)
    };
    assert_eq!(offered(json!({}), false).0, [Value::Null; 0]);

    let (commands, mut client) = offered(json!({}), true);
    client.request("workspace/executeCommand", commands[0].clone());
    assert_eq!(apply(&text, &client.receive("workspace/applyEdit")["edit"]["changes"][URI]), ARBITER);

    let (literals, _) =
        offered(json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["source"]}}}), false);
    assert!(literals[0]["edit"].is_object() && literals[0]["kind"].is_null() && literals[0]["isPreferred"].is_null());
}
