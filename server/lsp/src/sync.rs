//! Opening, editing and closing documents, and new settings. Each gives new snapshots, and starts the work on them.

use std::sync::Arc;

use ctlstar_jobs::Verdict;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use crate::client::settings::Settings;
use crate::state::document::Document;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;
use crate::{background, diagnostics};

pub fn open(session: &Arc<Session>, item: &TextDocumentItem) {
    let snapshot = Arc::new(Snapshot::first(item, session.settings().clone(), session.abilities()));
    session.documents().insert(item.uri.clone(), Document::new(snapshot.clone()));
    background::start(session, snapshot);
}

pub fn edit(session: &Arc<Session>, id: &VersionedTextDocumentIdentifier, changes: &[TextDocumentContentChangeEvent]) {
    let mut documents = session.documents();
    let Some(document) = documents.get_mut(&id.uri) else { return };
    let mut text = document.snapshot.text.clone();
    changes.iter().for_each(|change| text.apply(change));
    document.replace(Arc::new(document.snapshot.next(id.version, text, document.snapshot.settings.clone())));
    background::start(session, document.snapshot.clone());
}

pub fn close(session: &Session, uri: &Url) {
    if let Some(document) = session.documents().remove(uri) {
        diagnostics::withdraw(session, &document);
    }
}

pub fn configure(session: &Arc<Session>, json: &Value) {
    let settings = Arc::new(Settings::read(json));
    let old = std::mem::replace(&mut *session.settings(), settings.clone());
    for complaint in settings.complaints.iter().filter(|complaint| !old.complaints.contains(complaint)) {
        session.outbox.show(MessageType::WARNING, complaint);
    }
    let mut documents = session.documents();
    if old == settings || documents.is_empty() {
        return;
    }
    for document in documents.values_mut() {
        let Snapshot { version, text, .. } = &*document.snapshot;
        document.replace(Arc::new(document.snapshot.next(*version, text.clone(), settings.clone())));
        // Other limits or another engine may get further.
        document.known.take_if(|known| known.verdict == Verdict::Unknown);
        background::start(session, document.snapshot.clone());
    }
    let abilities = session.abilities();
    session.ask_if::<request::CodeLensRefresh>(abilities.refresh_lenses, ());
    session.ask_if::<request::InlayHintRefreshRequest>(abilities.refresh_hints, ());
    session
        .ask_if::<request::WorkspaceDiagnosticRefresh>(abilities.pull_diagnostics && abilities.refresh_diagnostics, ());
}
