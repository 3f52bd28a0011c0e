//! Real files, opened whole and typed in. They are the examples, or those under the folder in `CTLSTAR_CORPUS`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::client::{Client, position};
use crate::support::project_root;

/// How many bytes are typed in all, and the size of the largest file that is typed.
const TYPED_FROM_EXAMPLES: usize = 2_000;
const TYPED_FROM_CORPUS: usize = 15_000;
const LARGEST_TYPED: usize = 4_000;
const REQUESTS_PER_KEYSTROKE: usize = 3;

const FEATURES: &str = "hover completion signatureHelp definition references documentHighlight prepareRename rename \
    documentSymbol foldingRange selectionRange semanticTokens/full semanticTokens/range formatting inlayHint codeLens \
    codeAction diagnostic";

fn corpus() -> Option<PathBuf> {
    std::env::var_os("CTLSTAR_CORPUS").map(|folder| project_root().join(folder))
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let is_specification = |path: &PathBuf| path.extension().is_some_and(|it| it == "ctls" || it == "tlsf");
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] })
        .filter(is_specification)
        .collect()
}

/// The URI and the text of each. Their folder does not exist, since a search for importers reads all that is below it.
fn files() -> Vec<(String, String)> {
    let read = |path: PathBuf| {
        let text = ctlstar_syntax::decode(&fs::read(&path).unwrap()).unwrap().text.replace('\r', "");
        (format!("file:///corpus/{}", path.file_name().unwrap().display()), text)
    };
    let files: Vec<_> = files_in(&corpus().unwrap_or(project_root().join("examples"))).into_iter().map(read).collect();
    assert!(!files.is_empty());
    files
}

/// Every request, at one place.
pub fn ask_everything(client: &mut Client, uri: &str, text: &str, offset: usize) {
    ask(client, FEATURES.split_whitespace(), uri, text, offset);
}

/// Only a rename may be refused.
fn ask<'a>(client: &mut Client, features: impl IntoIterator<Item = &'a str>, uri: &str, text: &str, offset: usize) {
    let [start, end] = [offset, offset + 7].map(|offset| position(text, text.floor_char_boundary(offset)));
    let params = json!({
        "textDocument": {"uri": uri},
        "position": start,
        "positions": [start, end],
        "range": {"start": start, "end": end},
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
        "options": {"tabSize": 2, "insertSpaces": true},
        "newName": "i",
    });
    let ask = |feature| (feature, client.ask(&format!("textDocument/{feature}"), params.clone()));
    let asked: Vec<_> = features.into_iter().map(ask).collect();
    for (feature, id) in asked {
        if let Err(error) = client.answer(&id) {
            assert!(feature == "rename" && error["code"] == -32803, "{feature} at {offset}: {error}\n{text:.5000}");
        }
    }
}

#[test]
fn no_file_has_an_error() {
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    for (uri, text) in files() {
        client.open_only(&uri, &text);
        let errors: Vec<_> = client.diagnostics(&uri).into_iter().filter(|found| found["severity"] == 1).collect();
        assert_eq!(errors, [] as [Value; 0], "{uri}");
        client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
        client.receive_until("textDocument/publishDiagnostics", |params| {
            params["uri"] == uri && params["version"].is_null()
        });
    }
}

/// A panic in the background would leave a log message unread.
#[test]
fn typing_with_every_request_never_fails() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut sample = files();
    sample.retain(|(_, text)| text.len() <= LARGEST_TYPED);
    random.shuffle(&mut sample);
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    let mut left = if corpus().is_some() { TYPED_FROM_CORPUS } else { TYPED_FROM_EXAMPLES };
    for (uri, text) in sample {
        client.open_only(&uri, "");
        for (offset, character) in text.char_indices() {
            let (place, typed) = (position(&text, offset), &text[..offset + character.len_utf8()]);
            client.change_only(&uri, json!([{"range": {"start": place, "end": place}, "text": character}]));
            client.diagnostics(&uri);
            let anywhere = random.usize(..=typed.len());
            let features = random.choose_multiple(FEATURES.split_whitespace(), REQUESTS_PER_KEYSTROKE);
            ask(&mut client, features, &uri, typed, if random.bool() { typed.len() } else { anywhere });
        }
        ask_everything(&mut client, &uri, &text, random.usize(..text.len()));
        left = left.saturating_sub(text.len());
        if left == 0 {
            break;
        }
    }
}
