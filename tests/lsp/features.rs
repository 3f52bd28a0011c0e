//! Each editing feature once through the protocol, in a file with an error. `ctlstar-ide` tests them in depth.

use serde_json::{Value, json};

use crate::client::{Client, URI, at, range_of};
use crate::specifications::*;
use crate::support::Folder;

fn text() -> String {
    format!("{ARBITER}ASSERT {{ r[0] -> ; }}\n")
}

fn open_with(text_document: Value) -> Client {
    let mut client = Client::start(json!({"textDocument": text_document}), json!({}));
    assert_eq!(client.open(&text()).len(), 1);
    client
}

fn open() -> Client {
    open_with(json!({}))
}

fn with(mut params: Value, key: &str, value: Value) -> Value {
    params[key] = value;
    params
}

#[test]
fn hover_in_markdown_or_in_plain_text() {
    let mut client = open_with(json!({"hover": {"contentFormat": ["markdown"]}}));
    let hover = client.on_document("hover", at(ARBITER, "EFG"));
    assert_eq!((&hover["range"], &hover["contents"]["kind"]), (&range_of(ARBITER, "EFG idle(g)"), &json!("markdown")));
    let value = hover["contents"]["value"].as_str().unwrap();
    assert!(value.contains("G (v_reset = j -> (G follows(d_j) -> FG (!g[0] && !g[1])))"), "{value}");
    assert!(
        value.contains("```text\n") && value.contains("UCW states at k = 1") && value.contains("2 (NBW)"),
        "{value}"
    );
    assert!(
        client.on_document("hover", at(ARBITER, "idle"))["contents"]["value"].as_str().unwrap().contains(r"\<script\>")
    );

    let plain = open().on_document("hover", at(ARBITER, "EFG"))["contents"].take();
    assert_eq!(plain["kind"], "plaintext");
    assert!(!plain["value"].as_str().unwrap().contains("```"));
}

#[test]
fn completion_with_snippets_or_without() {
    for (snippets, expected) in [(true, "idle(${1:bus})"), (false, "idle(bus)")] {
        let mut client = open_with(json!({"completion": {"completionItem": {"snippetSupport": snippets}}}));
        let found = client.on_document("completion", at(ARBITER, "le(g)"));
        let idle = list(&found["items"]).iter().find(|item| item["label"] == "idle").unwrap();
        assert_eq!(idle["textEdit"]["newText"], expected);
        assert_eq!(idle["textEdit"]["range"]["start"], at(ARBITER, "idle(g)")["position"]);
        assert_eq!(idle["insertTextFormat"] == 2, snippets);
    }
}

#[test]
fn signature_help() {
    let help = open().on_document("signatureHelp", at(ARBITER, "g);\n}"));
    assert_eq!((&help["signatures"][0]["label"], &help["activeParameter"]), (&json!("idle(bus)"), &json!(0)));
    assert_eq!(help["signatures"][0]["parameters"], json!([{"label": "bus"}]));
}

#[test]
fn definition_references_and_highlights() {
    let mut client = open();
    assert_eq!(
        client.on_document("definition", at(ARBITER, "idle(g)")),
        json!({"uri": URI, "range": range_of(ARBITER, "idle")})
    );
    let uses =
        client.on_document("references", with(at(ARBITER, "r[n]"), "context", json!({"includeDeclaration": false})));
    assert_eq!(list(&uses).iter().map(|each| &each["range"]["start"]["line"]).collect::<Vec<_>>(), [9, 12]);
    let highlights = client.on_document("documentHighlight", at(ARBITER, "r[n]"));
    assert_eq!(list(&highlights).iter().map(|each| &each["kind"]).collect::<Vec<_>>(), [3, 2, 2]);
}

#[test]
fn rename() {
    let mut client = open_with(json!({"rename": {"prepareSupport": true}}));
    assert_eq!(client.on_document("prepareRename", at(ARBITER, "idle")), range_of(ARBITER, "idle"));
    let edit = client.on_document("rename", with(at(ARBITER, "r[n]"), "newName", json!("request")));
    assert_eq!(apply(&text(), &edit["changes"][URI]), text().replace("r[", "request["));
    let params = with(with(at(ARBITER, "r[n]"), "newName", json!("AG")), "textDocument", document());
    let refusal = client.try_request("textDocument/rename", params).unwrap_err();
    assert_eq!(refusal["message"], "`AG` would be read as operators, so it cannot be a name");
}

#[test]
fn document_symbols_nested_or_flat() {
    let mut client = open_with(json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}));
    let nested = client.on_document("documentSymbol", json!({}));
    assert_eq!(field(list(&nested[4]["children"]), "/name"), ["exclusion", "response", "reset"]);
    let flat = open().on_document("documentSymbol", json!({}));
    assert_eq!((&flat[1]["name"], &flat[1]["containerName"]), (&json!("n"), &json!("PARAMETERS")));
}

#[test]
fn workspace_symbols_from_buffers_and_from_disk() {
    let folder = Folder::with("on disk.tlsf", "MAIN { INPUTS { restart; go; } }");
    let root = folder.uri("");
    let settings = json!({"liveCheck": false});
    let mut client = Client::uninitialized()
        .initialize(json!({"capabilities": {}, "rootUri": root, "initializationOptions": settings}));
    client.open(ARBITER);
    let found = client.request("workspace/symbol", json!({"query": "rst"}));
    assert_eq!(field(list(&found), "/name"), ["reset", "restart"]);
    assert_eq!(found[1]["location"]["uri"], format!("{root}on%20disk.tlsf"));
    std::fs::remove_file(folder.path("on disk.tlsf")).unwrap();
    assert_eq!(field(list(&client.request("workspace/symbol", json!({"query": "rst"}))), "/name"), ["reset"]);
}

#[test]
fn folding_and_selection() {
    let mut client = open();
    let folds = client.on_document("foldingRange", json!({}));
    assert_eq!(folds, json!([{"startLine": 1, "endLine": 3}, {"startLine": 7, "endLine": 10}]));
    let ranges = client.on_document("selectionRange", json!({"positions": [at(ARBITER, "idle(g)")["position"]]}));
    assert_eq!(ranges[0]["parent"]["range"], range_of(ARBITER, "idle(g)"));
}

#[test]
fn semantic_tokens_tell_inputs_from_outputs() {
    let mut client = open();
    let legend = client.offer["semanticTokensProvider"]["legend"].clone();
    let range = range_of(ARBITER, "r[n]; }\nOUTPUTS { g");
    let data: Vec<usize> =
        serde_json::from_value(client.on_document("semanticTokens/range", json!({"range": range}))["data"].take())
            .unwrap();
    let tokens: Vec<_> =
        data.chunks(5).map(|token| (token[0], token[1], legend["tokenTypes"][token[3]].as_str().unwrap())).collect();
    assert_eq!(tokens, [(5, 9, "variable"), (0, 2, "typeParameter"), (1, 10, "property")]);
    assert!(list(&client.on_document("semanticTokens/full", json!({}))["data"]).len() > data.len());
}

#[test]
fn sizes_in_hints_and_in_the_lens_are_those_of_stats() {
    let stats = Folder::with("a.ctls", ARBITER).ctlstar(&["stats", "a.ctls", "--format", "json"]).json();
    let mut client = Client::plain();
    client.open(ARBITER);
    let [aht, k, ltl, ucw] = ["aht_states", "complete_k", "ltl_size", "ucw_states"].map(|key| &stats[key]);
    assert_eq!(
        lens_titles(&mut client)[4],
        format!("AHT {aht} states · complete k {k} · LTL size {ltl} · UCW {ucw} states")
    );
    let hints = open().on_document("inlayHint", json!({"range": whole()}));
    let states =
        field(list(&hints), "/label").into_iter().map(|label| label.split(' ').next().unwrap().parse::<u64>().unwrap());
    assert_eq!(*aht, states.sum::<u64>());
    assert_eq!(hints[2]["position"], range_of(ARBITER, "idle(g);")["end"]);
}

#[test]
fn formatting_is_that_of_fmt() {
    let messy = "inputs{r,s}  // keep\nOUTPUTS{g;}GUARANTEE{G(r&s=>F g)}";
    let mut client = Client::plain();
    client.open(messy);
    let edits = client.on_document("formatting", json!({"options": {"tabSize": 2, "insertSpaces": true}}));
    assert_eq!(apply(messy, &edits), Folder::new().ctlstar_with_input(&["fmt", "-"], messy).exits(0).stdout);
}

#[test]
fn refactorings() {
    let (mut client, text) = (open(), text());
    let mut after = |place, title| after_action(&mut client, &text, &range_of(&text, place), title);
    assert!(after("r[i] -> F g[i]", "Extract").contains("extracted(i) = r[i] -> F g[i];"));
    assert!(after("idle(g)", "Inline").contains("EFG &&[0 <= i < SIZEOF g] !g[i];"));
    assert!(after("0 <= i < n", "Expand").contains("AG ((r[0] -> F g[0]) && (r[1] -> F g[1]));"));
    assert!(after("->", "triggered").contains("response_triggered: &&[0 <= i < n] EF r[i];"));
    let context = json!({"diagnostics": [], "only": ["refactor.inline"]});
    let only = client.on_document("codeAction", json!({"range": range_of(&text, "idle(g)"), "context": context}));
    assert_eq!(field(list(&only), "/title"), ["Inline `idle`"]);
}

#[test]
fn a_space_opens_completion_only_before_one_of_a_few_values() {
    let mut client = Client::plain();
    assert!(list(&client.offer["completionProvider"]["triggerCharacters"]).contains(&json!(" ")));
    let mut first_after = |typed: &str| {
        let text = format!("INPUTS {{ n: 0..9; }} OUTPUTS {{ mode: {{IDLE, BUSY}}; }} {typed}}} // end");
        client.open(&text);
        let mut params = at(&text, "} // end");
        params["context"] = json!({"triggerKind": 2, "triggerCharacter": " "});
        client.on_document("completion", params)["items"][0]["label"].as_str().map(str::to_owned)
    };
    for typed in ["ASSERT { mode == ", "ASSERT { n == 1 -> next(mode) != "] {
        assert_eq!(first_after(typed).as_deref(), Some("IDLE"), "{typed}");
    }
    assert_eq!(first_after("INFO { PATHS: ").as_deref(), Some("Assumed"));
    for typed in ["ASSERT { ", "ASSERT { n == ", "ASSERT { mode == IDLE ", "ASSERT { mode == IDLE && "] {
        assert_eq!(first_after(typed), None, "{typed}");
    }
}
