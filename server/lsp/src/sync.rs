//! Opening, editing and closing documents, new settings, and imports that change. Each gives new snapshots, and starts the work on them.

use std::sync::Arc;
use std::time::Duration;

use ctlstar_library::Verdict;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use crate::client::settings::Settings;
use crate::state::document::Document;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;
use crate::{background, diagnostics, worker};

/// How often we look for changed imports on the disk. Few clients watch files for us, and none outside its workspace.
const DISK_WATCH_INTERVAL: Duration = Duration::from_secs(1);

pub fn open(session: &Arc<Session>, item: &TextDocumentItem) {
    let snapshot = session.read(item);
    session.documents().insert(item.uri.clone(), Document::new(snapshot.clone()));
    share(session, &snapshot);
    background::start(session, snapshot);
}

pub fn edit(session: &Arc<Session>, id: &VersionedTextDocumentIdentifier, changes: &[TextDocumentContentChangeEvent]) {
    let mut documents = session.documents();
    let Some(document) = documents.get_mut(&id.uri) else { return };
    let mut text = document.snapshot.text.clone();
    changes.iter().for_each(|change| text.apply(change));
    let snapshot = Arc::new(document.snapshot.next(id.version, text, document.snapshot.settings.clone()));
    document.replace(snapshot.clone());
    drop(documents);
    background::start(session, snapshot.clone());
    share(session, &snapshot);
}

pub fn close(session: &Arc<Session>, uri: &Url) {
    let Some(document) = session.close(uri) else { return };
    diagnostics::withdraw(session, &document);
    if let Some(identity) = document.snapshot.identity() {
        session.surroundings.buffers.remove(identity);
        analyse_again(session, |other| other.dependencies.include(identity));
    }
}

/// Gives the documents that import this one its new text.
fn share(session: &Arc<Session>, snapshot: &Snapshot) {
    if let Some(identity) = snapshot.identity() {
        session.surroundings.buffers.set(identity, &snapshot.uri, &snapshot.text);
        analyse_again(session, |other| other.dependencies.include(identity));
    }
}

pub async fn watch_disk(session: Arc<Session>) {
    loop {
        tokio::time::sleep(DISK_WATCH_INTERVAL).await;
        let session = session.clone();
        let _ = worker::run(move || {
            notice_disk_changes(&session);
            Ok(())
        })
        .await;
    }
}

pub fn notice_disk_changes(session: &Arc<Session>) {
    let mut outdated = session.snapshots();
    outdated.retain(|snapshot| snapshot.dependencies.have_changed_on_disk());
    analyse_again(session, |snapshot| outdated.iter().any(|old| std::ptr::eq(&**old, snapshot)));
}

pub fn configure(session: &Arc<Session>, json: &Value) {
    let settings = Arc::new(Settings::read(json));
    let old = std::mem::replace(&mut *session.settings(), settings.clone());
    for complaint in settings.complaints.iter().filter(|complaint| !old.complaints.contains(complaint)) {
        session.show(MessageType::WARNING, complaint);
    }
    if old != settings {
        for document in session.documents().values_mut() {
            // Other limits or another engine may get further.
            document.known.take_if(|known| known.verdict == Verdict::Unknown);
        }
        analyse_again(session, |_| true);
    }
}

/// Starts afresh on documents whose imports or settings have changed. The client saw no edit, so it is told to ask again.
fn analyse_again(session: &Arc<Session>, is_outdated: impl Fn(&Snapshot) -> bool) {
    let (settings, mut has_any) = (session.settings().clone(), false);
    for document in session.documents().values_mut().filter(|document| is_outdated(&document.snapshot)) {
        let Snapshot { version, text, .. } = &*document.snapshot;
        document.replace(Arc::new(document.snapshot.next(*version, text.clone(), settings.clone())));
        background::start(session, document.snapshot.clone());
        has_any = true;
    }
    if has_any {
        let abilities = session.abilities();
        session.ask_if::<request::CodeLensRefresh>(abilities.refresh_lenses, ());
        session.ask_if::<request::InlayHintRefreshRequest>(abilities.refresh_hints, ());
        session.ask_if::<request::SemanticTokensRefresh>(abilities.refresh_tokens, ());
        session.ask_if::<request::WorkspaceDiagnosticRefresh>(
            abilities.pull_diagnostics && abilities.refresh_diagnostics,
            (),
        );
    }
}
