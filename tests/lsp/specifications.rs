//! Texts and helpers that several modules share.

use serde_json::{Value, json};

use crate::client::{Client, URI};

pub const ARBITER: &str = "\
PARAMETERS { n = 2; }
DEFINITIONS {
  // No element of the bus is high. <script>
  idle(bus) = &&[0 <= i < SIZEOF bus] !bus[i];
}
INPUTS { r[n]; }
OUTPUTS { g[n]; }
GUARANTEE {
  exclusion: AG !(g[0] && g[1]);
  response: AG &&[0 <= i < n] (r[i] -> F g[i]);
  reset: AG EFG idle(g);
}
";

/// Realisable as a Mealy machine.
pub const CONFLICT: &str = "\
INPUTS { r; }
OUTPUTS { g; h; }
GUARANTEE {
  follow: G (r -> g);
  other: GF h;
  rest: G (!r -> !g);
}
";

pub const ENDLESS: &str = include_str!("../editors/fixtures/endless.ctls");

pub fn document() -> Value {
    json!({"uri": URI})
}

pub fn whole() -> Value {
    json!({"start": {"line": 0, "character": 0}, "end": {"line": 1_000_000, "character": 0}})
}

/// A client that draws for itself, as our plug-ins do.
pub fn rich(settings: Value) -> Client {
    let abilities = json!({
        "experimental": {"ctlstar": {"status": true, "results": true}},
        "textDocument": {"publishDiagnostics": {"relatedInformation": true}},
    });
    Client::start(abilities, settings).ignoring("ctlstar/status")
}

pub fn field<'a>(list: impl IntoIterator<Item = &'a Value>, pointer: &str) -> Vec<&'a str> {
    list.into_iter().map(|entry| entry.pointer(pointer).and_then(Value::as_str).unwrap_or("")).collect()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("no list: {value}"))
}

pub fn lens_titles(client: &mut Client) -> Vec<String> {
    field(list(&client.on_document("codeLens", json!({}))), "/command/title").into_iter().map(String::from).collect()
}

pub fn actions(client: &mut Client, range: &Value) -> Vec<Value> {
    list(&client.on_document("codeAction", json!({"range": range, "context": {"diagnostics": []}}))).to_vec()
}

/// Applies edits to an ASCII text whose lines end in LF.
pub fn apply(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
    };
    let mut edits: Vec<_> =
        list(edits).iter().map(|edit| (offset(&edit["range"]["start"])..offset(&edit["range"]["end"]), edit)).collect();
    edits.sort_by_key(|(range, _)| range.start);
    let mut result = text.to_owned();
    for (range, edit) in edits.into_iter().rev() {
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}

/// The text after the code action with this title.
#[track_caller]
pub fn after_action(client: &mut Client, text: &str, range: &Value, title: &str) -> String {
    let offered = actions(client, range);
    let action = offered.iter().find(|action| action["title"].as_str().unwrap().contains(title));
    apply(text, &action.unwrap_or_else(|| panic!("{:?}", field(&offered, "/title")))["edit"]["changes"][URI])
}
