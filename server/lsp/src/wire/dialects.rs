//! Rewrites what real clients send, and tower-lsp would refuse or misread.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use serde_json::{Map, Value};
use tower_lsp::lsp_types::Url;

use crate::worker::lock;

pub fn accept(message: &mut Value, spellings: &Spellings) {
    let Some(fields) = message.as_object_mut() else { return };
    if fields["method"] == "initialized" {
        fields.insert("params".into(), Value::Object(Map::new()));
    } else if fields["method"] == "shutdown" || fields.get("params") == Some(&Value::Null) {
        fields.remove("params");
    } else if fields["method"] == "initialize"
        && let Some(Value::Object(params)) = fields.get_mut("params")
    {
        // lsp-types refuses a value that it does not know. Under `experimental` it hands them all over unread.
        let capabilities = params.remove("capabilities").unwrap_or_default();
        params.insert("capabilities".into(), Map::from_iter([("experimental".into(), capabilities)]).into());
        params.remove("trace");
    }
    spellings.normalise(message);
}

/// The URIs that a client has written as `file:////host/share/…`, by their usual form `file://host/share/…`. A URL
/// parser takes the first for the local path `/host/share/…`.
#[derive(Clone, Default)]
pub struct Spellings(Arc<Mutex<HashMap<String, String>>>);

impl Spellings {
    fn normalise(&self, json: &mut Value) {
        match json {
            Value::Object(fields) => {
                for (key, value) in fields {
                    match value {
                        Value::String(uri) if key == "uri" || key == "rootUri" => self.normalise_uri(uri),
                        _ => self.normalise(value),
                    }
                }
            }
            Value::Array(list) => list.iter_mut().for_each(|entry| self.normalise(entry)),
            _ => {}
        }
    }

    fn normalise_uri(&self, uri: &mut String) {
        let Some(share) = uri.strip_prefix("file:////") else { return };
        if let Ok(usual) = Url::parse(&format!("file://{}", share.trim_start_matches('/'))) {
            let written = std::mem::replace(uri, usual.into());
            lock(&self.0).insert(Value::from(uri.as_str()).to_string(), Value::from(written).to_string());
        }
    }

    /// A message in JSON, with each URI as the client knows it.
    pub fn restore(&self, body: String) -> String {
        lock(&self.0).iter().fold(body, |body, (usual, written)| body.replace(usual, written))
    }
}
