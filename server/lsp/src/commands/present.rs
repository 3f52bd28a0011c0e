//! How the answer of a command reaches the user.

use serde_json::Value;
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{MessageType, ShowDocumentParams, Url};

use crate::protocol::ResultParams;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

pub struct Answer {
    pub json: Value,
    /// For a plain client: one line, and perhaps a document.
    pub message: String,
    pub is_good_news: bool,
    pub attachment: Option<Attachment>,
}

pub struct Attachment {
    pub extension: &'static str,
    pub text: String,
}

/// Returns the JSON.
pub fn present(session: &Session, snapshot: &Snapshot, command: &str, answer: Answer) -> Value {
    if snapshot.abilities.results {
        let params = ResultParams { uri: snapshot.uri.clone(), command: command.into(), result: answer.json.clone() };
        session.outbox.notify::<ResultParams>(params);
        return answer.json;
    }
    let is_stale = session.snapshot(&snapshot.uri).is_some_and(|now| now.file().meaning() != snapshot.file().meaning());
    let when = if is_stale { ", as it was before your last edit" } else { "" };
    let place = answer.attachment.and_then(|attachment| show(session, snapshot, &attachment)).unwrap_or_default();
    let message = format!("{}{when}: {}.{place}", snapshot.name(), answer.message);
    session.outbox.show(if answer.is_good_news { MessageType::INFO } else { MessageType::WARNING }, message);
    answer.json
}

/// Returns a sentence on where the document is, if the client does not open it.
fn show(session: &Session, snapshot: &Snapshot, attachment: &Attachment) -> Option<String> {
    let name = snapshot.name();
    let stem = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
    let stem: String = stem.chars().take(60).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    let path = match session.surroundings.scratch.write(
        session.new_id(),
        &format!("{stem}.{}", attachment.extension),
        &attachment.text,
    ) {
        Ok(path) => path,
        Err(error) => {
            return Some(format!(" It cannot be shown, since no temporary file could be written: {error}."));
        }
    };
    let Some(uri) = Url::from_file_path(&path).ok().filter(|_| snapshot.abilities.show_document) else {
        return Some(format!(" See {}", path.display()));
    };
    session.ask_if::<ShowDocument>(
        true,
        ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None },
    );
    None
}
