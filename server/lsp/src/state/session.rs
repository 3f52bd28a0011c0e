//! All that the server knows, behind one lock that nobody holds for long.

use std::collections::{HashMap, VecDeque};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use futures::FutureExt;
use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::request::{CodeLensRefresh, Request};
use tower_lsp::lsp_types::*;

use crate::client::abilities::Abilities;
use crate::client::settings::Settings;
use crate::protocol::Status;
use crate::state::document::Document;
use crate::state::kept::Kept;
use crate::state::slots::Slots;
use crate::state::snapshot::{Snapshot, Surroundings};
use crate::state::workspace::Workspace;
use crate::worker::lock;

/// The commands that may run at once. Others wait.
const MOST_COMMANDS: usize = 3;
/// The same for the solving that the server begins by itself.
const MOST_LIVE_CHECKS: usize = 1;
/// The results that outlive their documents. A first save closes the untitled document, whose machine is still on show.
const RESULTS_OF_CLOSED: usize = 16;

pub struct Session {
    pub client: Client,
    pub surroundings: Arc<Surroundings>,
    pub workspace: Workspace,
    pub command_slots: Arc<Slots>,
    pub live_slots: Arc<Slots>,
    abilities: OnceLock<Abilities>,
    settings: Mutex<Arc<Settings>>,
    documents: Mutex<HashMap<Url, Document>>,
    results_of_closed: Mutex<VecDeque<Arc<Kept>>>,
    last_id: AtomicU64,
}

impl Session {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            surroundings: Arc::default(),
            workspace: Workspace::default(),
            command_slots: Slots::new(MOST_COMMANDS),
            live_slots: Slots::new(MOST_LIVE_CHECKS),
            abilities: OnceLock::new(),
            settings: Mutex::new(Arc::new(Settings::read(&Value::Null))),
            documents: Mutex::default(),
            results_of_closed: Mutex::default(),
            last_id: AtomicU64::new(0),
        }
    }

    pub fn set_abilities(&self, abilities: Abilities) {
        self.abilities.get_or_init(|| abilities);
    }

    pub fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    pub fn settings(&self) -> MutexGuard<'_, Arc<Settings>> {
        lock(&self.settings)
    }

    pub fn new_id(&self) -> u64 {
        self.last_id.fetch_add(1, Ordering::Relaxed) + 1
    }

    pub fn documents(&self) -> MutexGuard<'_, HashMap<Url, Document>> {
        lock(&self.documents)
    }

    /// A snapshot of a text that is not among the open documents, or not yet.
    pub fn read(&self, item: &TextDocumentItem) -> Arc<Snapshot> {
        let settings = self.settings().clone();
        Arc::new(Snapshot::first(item, settings, self.abilities(), self.surroundings.clone()))
    }

    pub fn snapshots(&self) -> Vec<Arc<Snapshot>> {
        self.documents().values().map(|document| document.snapshot.clone()).collect()
    }

    pub fn snapshot(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        self.documents().get(uri).map(|document| document.snapshot.clone())
    }

    pub fn close(&self, uri: &Url) -> Option<Document> {
        let document = self.documents().remove(uri)?;
        let mut results = lock(&self.results_of_closed);
        document.kept.iter().rev().for_each(|kept| results.push_front(kept.clone()));
        results.truncate(RESULTS_OF_CLOSED);
        Some(document)
    }

    pub fn kept(&self, id: u64) -> Option<Arc<Kept>> {
        let (documents, of_closed) = (self.documents(), lock(&self.results_of_closed));
        documents.values().flat_map(|document| &document.kept).chain(&*of_closed).find(|kept| kept.id == id).cloned()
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

    /// Tells the client of the status, if that is news.
    pub fn announce(&self, document: &mut Document) {
        let Some(status) = document.current_status().filter(|status| Some(status) != document.status.as_ref()) else {
            return;
        };
        let abilities = self.abilities();
        let lenses_differ =
            document.status.as_ref().map_or((None, false, None), Status::in_lenses) != status.in_lenses();
        self.ask_if::<CodeLensRefresh>(abilities.refresh_lenses && lenses_differ, ());
        if abilities.status {
            self.notify::<Status>(status.clone());
        }
        document.status = Some(status);
    }

    /// Sends from any thread, in the order of the calls. The future's first poll queues the message, and the rest of
    /// it would only wait for the client to read.
    pub fn notify<N: Notification>(&self, params: N::Params) {
        self.client.send_notification::<N>(params).now_or_never();
    }

    /// Sends a message for the user, in the same way.
    pub fn show(&self, level: MessageType, message: impl std::fmt::Display) {
        self.client.show_message(level, message).now_or_never();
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
        self.surroundings.scratch.remove();
    }
}
