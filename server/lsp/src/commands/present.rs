//! How the answer of a command reaches the user.

use ctlstar_library::Verdict;
use serde::Serialize;
use serde_json::Value;
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{MessageType, ShowDocumentParams};

use crate::client::paths::uri_of;
use crate::protocol::{CHECK, EXPLAIN, Headline, ResultParams, SYNTHESIZE, TEST, to_json};
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

pub struct Answer {
    pub json: Value,
    /// For a plain client: one line, and perhaps a document.
    pub message: String,
    pub is_good_news: bool,
    pub attachment: Option<Attachment>,
}

impl Answer {
    pub fn on_verdict(
        json: &impl Serialize,
        headline: &Headline,
        verdict: Verdict,
        attachment: Option<Attachment>,
    ) -> Self {
        let Headline { summary, warning, .. } = headline;
        let message =
            warning.as_ref().map_or(summary.clone(), |why| format!("{summary}. {}", why.trim_end_matches('.')));
        Self {
            json: to_json(json),
            message,
            is_good_news: verdict == Verdict::Realizable && warning.is_none(),
            attachment,
        }
    }
}

pub struct Attachment {
    pub extension: &'static str,
    pub text: String,
}

/// Shows the answer in the way that the client asked for, and returns its JSON.
pub fn present(session: &Session, snapshot: &Snapshot, command: &str, answer: Answer) -> Value {
    let stale = is_stale(session, snapshot, command);
    let name = snapshot.name() + &snapshot.parameters_note();
    let message = if stale {
        format!("{name} has changed since this command began, so its result is out of date.")
    } else if [CHECK, SYNTHESIZE, EXPLAIN].contains(&command) && !snapshot.file().has_guarantees() {
        format!("{name} has no guarantees yet, so any machine will do.")
    } else {
        format!("{name}: {}.", answer.message)
    };
    if snapshot.abilities.results {
        let (uri, result) = (snapshot.uri.clone(), answer.json.clone());
        session.notify::<ResultParams>(ResultParams { uri, command: command.into(), result, stale, message });
    } else {
        let place = answer.attachment.and_then(|attachment| show(session, snapshot, &attachment)).unwrap_or_default();
        let level = if answer.is_good_news && !stale { MessageType::INFO } else { MessageType::WARNING };
        session.show(level, message + &place);
    }
    answer.json
}

/// Whether the document now means something else. An import that was saved a moment ago counts too.
fn is_stale(session: &Session, solved: &Snapshot, command: &str) -> bool {
    let Some(mut now) = session.snapshot(&solved.uri) else { return true };
    if now.dependencies.have_changed_on_disk() {
        now = now.next(now.version, now.text.clone(), now.settings.clone()).into();
    }
    now.file().meaning() != solved.file().meaning()
        || (command == TEST && !now.file().analysis.actions().eq(solved.file().analysis.actions()))
}

/// Returns a sentence on where the document is, if the client does not open it.
fn show(session: &Session, snapshot: &Snapshot, attachment: &Attachment) -> Option<String> {
    let name = snapshot.name();
    let stem = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
    let stem: String = stem.chars().take(60).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    let Attachment { extension, text } = attachment;
    let path = match session.surroundings.scratch.write(session.new_id(), &format!("{stem}.{extension}"), text) {
        Ok(path) => path,
        Err(error) => return Some(format!(" It cannot be shown, since no temporary file could be written: {error}.")),
    };
    let Some(uri) = uri_of(&path).filter(|_| snapshot.abilities.show_document) else {
        return Some(format!(" See {}", path.display()));
    };
    let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
    session.ask_if::<ShowDocument>(true, params);
    None
}
