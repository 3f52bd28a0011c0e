//! One run of a command: the snapshot that it belongs to, its progress, and its place among the document's tasks.

use std::sync::Arc;

use ctlstar_budget::Cancel;
use ctlstar_explain::{Opponent, Subject};
use ctlstar_ide::Meaning;
use ctlstar_isolation::{Isolated, Limits};
use ctlstar_library::{Analysis, Checked, Controller, News, Size};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{NumberOrString, ProgressToken};

use crate::client::progress::Progress;
use crate::protocol::Handle;
use crate::state::document::{Document, TaskKind};
use crate::state::kept::Kept;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;
use crate::worker::{self, refusal};

/// Dropping it ends the task and its progress.
pub struct Run {
    pub session: Arc<Session>,
    pub snapshot: Arc<Snapshot>,
    pub id: u64,
    pub cancel: Cancel,
    kind: TaskKind,
    progress: Option<Progress>,
}

impl Run {
    /// `token` is the client's own. It is `None` if the document is closed.
    pub(super) fn for_user(
        session: &Arc<Session>,
        snapshot: &Arc<Snapshot>,
        command: &'static str,
        doing: &str,
        kind: TaskKind,
        token: Option<ProgressToken>,
        quiet: bool,
    ) -> Option<Self> {
        let id = session.new_id();
        let needs_ours = token.is_none() && snapshot.abilities.progress && !quiet;
        let token = token.or(needs_ours.then(|| NumberOrString::String(format!("ctlstar/{id}"))));
        let cancel = session.update(&snapshot.uri, |document| document.begin(id, command, kind, token.clone()))?;
        let title = format!("{doing} {}", snapshot.name());
        let progress = token.map(|token| Progress::begin(session.client.clone(), token, needs_ours, title));
        Some(Self { session: session.clone(), snapshot: snapshot.clone(), id, cancel, kind, progress })
    }

    /// It is `None` unless the snapshot is current, nothing is solving, and the run `is_needed`.
    pub fn live(
        session: &Arc<Session>,
        snapshot: &Arc<Snapshot>,
        command: &'static str,
        is_needed: impl FnOnce(&Document) -> bool,
    ) -> Option<Self> {
        let id = session.new_id();
        let cancel = session.update_current(snapshot, |document| {
            let is_free = document.solving().is_none() && document.meaning().is_some();
            (is_free && is_needed(document)).then(|| document.begin(id, command, TaskKind::Live, None))
        })??;
        Some(Self {
            session: session.clone(),
            snapshot: snapshot.clone(),
            id,
            cancel,
            kind: TaskKind::Live,
            progress: None,
        })
    }

    pub async fn spawn<T: Send + 'static>(self, work: impl FnOnce(&Run) -> Result<T> + Send + 'static) -> Result<T> {
        worker::run_until(self.cancel.clone(), move || {
            let slots =
                if self.kind == TaskKind::Live { &self.session.live_slots } else { &self.session.command_slots };
            let _slot = slots.take(self.id);
            work(&self)
        })
        .await
    }

    /// A file with errors is never solved: what is left of it might get another verdict.
    pub fn meaning(&self) -> Result<&Arc<Meaning>> {
        let file = self.snapshot.file();
        file.meaning().ok_or_else(|| {
            let errors = ctlstar_ide::count(file.errors().count(), "error");
            let first = file.errors().next().map(|error| {
                format!(" Line {}: {}", self.snapshot.text.position(error.span.start).line + 1, error.message)
            });
            refusal(format!("{} has {errors}.{}", self.snapshot.name(), first.unwrap_or_default()))
        })
    }

    pub fn fingerprint(&self) -> Result<String> {
        Ok(self.meaning()?.fingerprint())
    }

    /// Keeps a machine or a strategy for later commands.
    pub fn keep(
        &self,
        subject: Subject,
        opponent: Opponent,
        controller: Option<Checked<Controller>>,
        size: Option<Size>,
    ) -> Result<Handle> {
        let origin = ctlstar_library::origin(&self.snapshot.name(), &self.snapshot.file().analysis);
        let kept = Arc::new(Kept { origin, id: self.id, subject, opponent, controller });
        let handle = kept.handle(self.fingerprint()?, size);
        self.update(|document| document.keep(kept));
        Ok(handle)
    }

    pub fn report(&self, line: &str) {
        self.progress.iter().for_each(|progress| progress.report(line.into()));
        self.update(|document| {
            document
                .tasks
                .iter_mut()
                .filter(|task| task.id == self.id)
                .for_each(|task| task.progress = Some(line.into()));
        });
    }

    pub fn update<T>(&self, change: impl FnOnce(&mut Document) -> T) -> Option<T> {
        self.session.update(&self.snapshot.uri, change)
    }

    /// Calls the library on the run's text, with a runner that keeps the limits and reports progress.
    pub fn call<T>(&self, limits: Limits, call: impl FnOnce(&Analysis, &Isolated) -> T) -> Result<T> {
        self.meaning()?;
        let on_news = |(News::Progress(line) | News::Notice(line)): News<'_>| self.report(line);
        let result =
            call(&self.snapshot.file().analysis, &Isolated { limits, cancel: self.cancel.clone(), on_news: &on_news });
        if self.cancel.is_cancelled() { Err(Error::request_cancelled()) } else { Ok(result) }
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.update(|document| document.tasks.retain(|task| task.id != self.id));
    }
}
