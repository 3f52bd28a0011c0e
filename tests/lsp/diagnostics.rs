//! Diagnostics as one types: pushed or pulled, with their fixes.

use serde_json::{Value, json};

use crate::client::{Client, URI, range_of};
use crate::specifications::*;

#[test]
fn an_error_comes_and_goes_with_the_edits() {
    let mut client = Client::plain();
    assert!(client.open(ARBITER).is_empty());
    let broken = ARBITER.replace("idle(g)", "idel(g)");
    let found = client.edit(range_of(ARBITER, "idle(g)"), "idel(g)");
    let error = found.iter().find(|diagnostic| diagnostic["severity"] == 1).unwrap();
    assert_eq!((&error["code"], &error["range"]), (&json!("unknown-name"), &range_of(&broken, "idel")));
    assert_eq!(after_action(&mut client, &broken, &error["range"], "idle"), ARBITER);
    assert!(client.edit(error["range"].clone(), "idle").is_empty());
}

#[test]
fn positions_count_in_the_unit_that_was_agreed() {
    for (offered, chosen, column) in [(json!(["utf-16"]), "utf-16", 22), (json!(["utf-8", "utf-16"]), "utf-8", 25)] {
        let mut client = Client::start(json!({"general": {"positionEncodings": offered}}), json!({}));
        assert_eq!(client.offer["positionEncoding"], chosen);
        let range = client.open("OUTPUTS { g; }\r\n/* 😀é */ GUARANTEE { oops; F g; }").remove(0)["range"].take();
        assert_eq!(range["start"], json!({"line": 1, "character": column}));
        assert!(client.edit(range, "X g").is_empty());
    }
}

#[test]
fn links_and_tags_go_only_to_clients_that_take_them() {
    let text = "INPUTS { r; }\nOUTPUTS { r; }";
    let duplicate = |found: Vec<Value>| found.into_iter().find(|each| each["code"] == "duplicate-name").unwrap();
    assert_eq!(duplicate(Client::plain().open(text))["message"], "the name `r` is taken\nline 1: by this input");

    let abilities = json!({"relatedInformation": true, "tagSupport": {"valueSet": [1]}});
    let mut client = Client::start(json!({"textDocument": {"publishDiagnostics": abilities}}), json!({}));
    assert_eq!(duplicate(client.open(text))["relatedInformation"][0]["location"]["range"], range_of(text, "r"));
    assert_eq!(
        client.edit(whole(), "INPUTS { r; spare; } OUTPUTS { g; } GUARANTEE { r -> g; }")[0]["tags"],
        json!([1])
    );
}

#[test]
fn a_lint_that_needs_automata() {
    let found = Client::plain().open("OUTPUTS { g; } GUARANTEE { G g -> F g; }");
    assert_eq!(field(&found, "/code"), ["always-true"]);
}

#[test]
fn the_language_follows_the_extension() {
    let mut client = Client::plain();
    client.open_only("file:///a.tlsf", "MAIN { OUTPUTS { g; } GUARANTEE { AG g; } }");
    assert!(field(&client.diagnostics("file:///a.tlsf"), "/code").contains(&"quantifier-in-tlsf"));
}

#[test]
fn a_client_that_pulls_is_sent_nothing_but_told_when_to_pull_again() {
    assert_eq!(Client::plain().offer["diagnosticProvider"], Value::Null);
    let abilities = json!({"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": {"refreshSupport": true}}});
    let mut client = Client::start(abilities, json!({}));
    assert!(client.offer["diagnosticProvider"].is_object());
    client.open_only(URI, "GUARANTEE { oops; }");
    assert_eq!(field(list(&client.on_document("diagnostic", json!({}))["items"]), "/code"), ["unknown-name"]);
    client.change_only(URI, json!([{"text": CONFLICT}]));
    client.command("explain", json!({"uri": URI, "quiet": true})).unwrap();
    client.receive("workspace/diagnostic/refresh");
    assert_eq!(field(list(&client.on_document("diagnostic", json!({}))["items"]), "/code"), ["conflict"; 2]);
}

#[test]
fn a_client_that_pulls_and_cannot_be_told_is_sent_the_conflict() {
    let mut client = Client::start(json!({"textDocument": {"diagnostic": {}}}), json!({}));
    client.open_only(URI, CONFLICT);
    client.command("explain", json!({"uri": URI, "quiet": true})).unwrap();
    assert_eq!(field(&client.diagnostics(URI), "/code"), ["conflict"; 2]);
    assert_eq!(client.on_document("diagnostic", json!({}))["items"], json!([]), "it would show twice");
    assert!(client.edit(range_of(CONFLICT, "!g"), "h").is_empty());
}

#[test]
fn input_past_a_limit_is_refused_and_the_server_goes_on() {
    let doubling: String = (1..=60).map(|level| format!("d{level} = d{0} U X d{0};", level - 1)).collect();
    let cases = [
        format!("GUARANTEE {{ {}g{}; }}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("DEFINITIONS {{ d0 = g; {doubling} }} GUARANTEE {{ d60; }}"),
        format!("GUARANTEE {{ {}g{}; }}", "g <-> X (".repeat(60), ")".repeat(60)),
        "GUARANTEE { G (g <-> X[1000000000] g); }".into(),
        "INPUTS { r[1000000000]; } GUARANTEE { g; }".into(),
    ];
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    for case in cases {
        let text = format!("OUTPUTS {{ g; }} {case}");
        assert!(field(&client.open(&text), "/code").contains(&"limit"), "{text:.80}");
        crate::corpus::ask_everything(&mut client, URI, &text, text.len() - 4);
        assert!(client.command("check", document()).is_err());
        client.notify("textDocument/didClose", json!({"textDocument": document()}));
    }
}

#[test]
fn input_just_below_a_limit_gets_every_answer() {
    let cases = [
        format!("{}X g{}", "(".repeat(4_000), ")".repeat(4_000)),
        format!("{}g", "X ".repeat(4_000)),
        format!("{}g", "EX ".repeat(1_000)),
        vec!["X g"; 100_000].join(" && "),
    ];
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    for case in cases {
        let text = format!("OUTPUTS {{ g; }} GUARANTEE {{ {case}; }}");
        assert_eq!(client.open(&text), [] as [Value; 0]);
        crate::corpus::ask_everything(&mut client, URI, &text, text.len() / 2);
        client.notify("textDocument/didClose", json!({"textDocument": document()}));
    }
}
