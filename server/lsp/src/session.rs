//! All that the server knows, behind one lock that nobody holds for long.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use ctlstar_jobs::Verdict;
use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::lsp_types::request::{self, Request};
use tower_lsp::lsp_types::*;

use crate::capabilities::Abilities;
use crate::document::Document;
use crate::outbox::Outbox;
use crate::requests::workspace_symbols::Workspace;
use crate::scratch::Scratch;
use crate::settings::Settings;
use crate::snapshot::Snapshot;
use crate::worker::lock;
use crate::{background, diagnostics};

pub struct Session {
    pub client: Client,
    pub outbox: Outbox,
    pub scratch: Scratch,
    pub workspace: Workspace,
    abilities: OnceLock<Abilities>,
    settings: Mutex<Arc<Settings>>,
    documents: Mutex<HashMap<Url, Document>>,
    last_id: AtomicU64,
}

impl Session {
    pub fn new(client: Client, outbox: Outbox) -> Self {
        let (scratch, workspace, abilities, documents, last_id) = Default::default();
        let settings = Mutex::new(Arc::new(Settings::read(&Value::Null)));
        Self { client, outbox, scratch, workspace, abilities, settings, documents, last_id }
    }

    pub fn meet(&self, abilities: Abilities) {
        self.abilities.get_or_init(|| abilities);
    }

    pub fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    pub fn new_id(&self) -> u64 {
        self.last_id.fetch_add(1, Ordering::Relaxed) + 1
    }

    pub fn documents(&self) -> MutexGuard<'_, HashMap<Url, Document>> {
        lock(&self.documents)
    }

    pub fn snapshot(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        self.documents().get(uri).map(|document| document.snapshot.clone())
    }

    /// Changes a document if it is open, and tells the client of its new status.
    pub fn update<T>(&self, uri: &Url, change: impl FnOnce(&mut Document) -> T) -> Option<T> {
        let mut documents = self.documents();
        let document = documents.get_mut(uri)?;
        let result = change(document);
        self.announce(document);
        Some(result)
    }

    /// The same, unless the document has moved on from this snapshot.
    pub fn update_current<T>(&self, snapshot: &Snapshot, change: impl FnOnce(&mut Document) -> T) -> Option<T> {
        self.update(&snapshot.uri, |document| std::ptr::eq(&*document.snapshot, snapshot).then(|| change(document)))?
    }

    pub fn open(self: &Arc<Self>, item: &TextDocumentItem) {
        let snapshot = Arc::new(Snapshot::first(item, lock(&self.settings).clone(), self.abilities()));
        self.documents().insert(item.uri.clone(), Document::new(snapshot.clone()));
        background::start(self, snapshot);
    }

    pub fn edit(self: &Arc<Self>, id: &VersionedTextDocumentIdentifier, changes: &[TextDocumentContentChangeEvent]) {
        let mut documents = self.documents();
        let Some(document) = documents.get_mut(&id.uri) else { return };
        let mut text = document.snapshot.text.clone();
        changes.iter().for_each(|change| text.apply(change));
        document.replace(Arc::new(document.snapshot.next(id.version, text, document.snapshot.settings.clone())));
        background::start(self, document.snapshot.clone());
    }

    pub fn close(&self, uri: &Url) {
        if let Some(document) = self.documents().remove(uri) {
            diagnostics::withdraw(self, &document);
        }
    }

    pub fn configure(self: &Arc<Self>, json: &Value) {
        let settings = Arc::new(Settings::read(json));
        let old = std::mem::replace(&mut *lock(&self.settings), settings.clone());
        for complaint in settings.complaints.iter().filter(|complaint| !old.complaints.contains(complaint)) {
            self.outbox.show(MessageType::WARNING, complaint);
        }
        let mut documents = self.documents();
        if old == settings || documents.is_empty() {
            return;
        }
        for document in documents.values_mut() {
            let Snapshot { version, text, .. } = &*document.snapshot;
            document.replace(Arc::new(document.snapshot.next(*version, text.clone(), settings.clone())));
            // Other limits or another engine may get further.
            document.known.take_if(|known| known.verdict == Verdict::Unknown);
            background::start(self, document.snapshot.clone());
        }
        let abilities = self.abilities();
        self.ask_if::<request::CodeLensRefresh>(abilities.refresh_lenses, ());
        self.ask_if::<request::InlayHintRefreshRequest>(abilities.refresh_hints, ());
        self.ask_if::<request::WorkspaceDiagnosticRefresh>(
            abilities.pull_diagnostics && abilities.refresh_diagnostics,
            (),
        );
    }

    /// Sends a request whose answer does not matter. It has a task of its own, since tower-lsp panics on an answer that
    /// nobody waits for.
    pub fn ask_if<R: Request + 'static>(&self, is_able: bool, params: R::Params)
    where
        R::Params: Send,
        R::Result: Send,
    {
        if is_able {
            let client = self.client.clone();
            tokio::spawn(async move { client.send_request::<R>(params).await });
        }
    }

    /// Stops all work, and leaves no file behind.
    pub fn end(&self) {
        self.documents().clear();
        self.scratch.remove();
    }
}
