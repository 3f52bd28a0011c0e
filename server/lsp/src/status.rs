//! The `ctlstar/status` notification.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::request::CodeLensRefresh;

use crate::document::{Document, TaskKind};
use crate::session::Session;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    uri: Url,
    meaning: Option<String>,
    k: Option<u32>,
    errors: usize,
    verdict: Option<String>,
    stale: bool,
    summary: Option<String>,
    aht_states: Option<u64>,
    running: Option<Running>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Running {
    command: String,
    live: bool,
    message: Option<String>,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &str = "ctlstar/status";
}

impl Status {
    /// It is `None` until the current text is analysed.
    fn of(document: &Document) -> Option<Self> {
        let file = document.snapshot.file_if_ready()?;
        let known = document.known.as_ref();
        Some(Self {
            uri: document.snapshot.uri.clone(),
            meaning: file.meaning().map(|meaning| meaning.fingerprint()),
            k: document.snapshot.settings.analysis.k,
            errors: file.errors().count(),
            verdict: known.map(|known| known.verdict.word().into()),
            stale: known.is_some() && document.current().is_none(),
            summary: known.map(|known| known.summary.clone()),
            aht_states: file.meaning().and_then(|meaning| meaning.aht_states()),
            running: document.solving().map(|task| Running {
                command: task.command.into(),
                live: task.kind == TaskKind::Live,
                message: task.progress.clone(),
            }),
        })
    }

    /// What the code lenses show of it. A client asks for them again after each edit by itself.
    fn in_lenses(&self) -> (Option<&String>, Option<bool>) {
        (self.summary.as_ref().filter(|_| !self.stale), self.running.as_ref().map(|running| running.live))
    }
}

impl Session {
    pub fn announce(&self, document: &mut Document) {
        let Some(status) = Status::of(document).filter(|status| Some(status) != document.status.as_ref()) else {
            return;
        };
        let abilities = self.abilities();
        let lenses_differ = document.status.as_ref().map_or((None, None), Status::in_lenses) != status.in_lenses();
        self.ask_if::<CodeLensRefresh>(abilities.refresh_lenses && lenses_differ, ());
        if abilities.status {
            self.outbox.notify::<Status>(status.clone());
        }
        document.status = Some(status);
    }
}
