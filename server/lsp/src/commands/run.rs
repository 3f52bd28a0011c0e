//! One run of a command: the snapshot that it belongs to, its progress, and its place among the document's tasks.

use std::sync::Arc;
use std::time::Duration;

use ctlstar_budget::Cancel;
use ctlstar_explain::{Opponent, Subject};
use ctlstar_ide::Meaning;
use ctlstar_isolation::{Isolated, Limits};
use ctlstar_library::{self as library, Analysis, Checked, Controller, News, Options};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::ProgressToken;

use crate::client::progress::Progress;
use crate::protocol::{Handle, Headline};
use crate::state::document::{Document, TaskKind};
use crate::state::kept::Kept;
use crate::state::known::Known;
use crate::state::play::LastPlay;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;
use crate::worker::{self, failure, refusal};

/// Dropping it ends the task and its progress.
pub struct Run {
    pub session: Arc<Session>,
    pub snapshot: Arc<Snapshot>,
    pub cancel: Cancel,
    pub progress: Option<Progress>,
    id: u64,
    kind: TaskKind,
    limits: Limits,
}

impl Run {
    /// It is `None` if the document is closed.
    pub fn for_user(
        session: &Arc<Session>,
        snapshot: Arc<Snapshot>,
        command: &'static str,
        kind: TaskKind,
        token: Option<ProgressToken>,
    ) -> Option<Self> {
        let (id, limits) = (session.new_id(), snapshot.settings.limits());
        let cancel = session.update(&snapshot.uri, |document| document.begin(id, command, kind, token))?;
        Some(Self { session: session.clone(), snapshot, cancel, progress: None, id, kind, limits })
    }

    /// It is `None` unless the snapshot is current and has guarantees, nothing is solving, and the run `is_needed`.
    pub fn live(
        session: &Arc<Session>,
        snapshot: &Arc<Snapshot>,
        command: &'static str,
        time: Duration,
        is_needed: fn(Option<&Known>) -> bool,
    ) -> Option<Self> {
        let (id, kind, limits) = (session.new_id(), TaskKind::Live, snapshot.settings.background_limits(time));
        let cancel = session.update_current(snapshot, |document| {
            let can_run =
                document.solving().is_none() && document.meaning().is_some() && snapshot.file().has_guarantees();
            (can_run && is_needed(document.current())).then(|| document.begin(id, command, kind, None))
        })??;
        Some(Self { session: session.clone(), snapshot: snapshot.clone(), cancel, progress: None, id, kind, limits })
    }

    /// Does the work once a slot is free, as [`worker::run_with_jobs`] does.
    pub async fn spawn<T: Send + 'static>(self, work: impl Fn(&Run) -> Result<T> + Send + Sync + 'static) -> Result<T> {
        let slots = if self.kind == TaskKind::Live { &self.session.live_slots } else { &self.session.command_slots };
        let slot = slots.take(self.id, &self.cancel).await?;
        let (cancel, run) = (self.cancel.clone(), Arc::new(self));
        let listener = run.clone();
        let work = move || {
            let _held = &slot;
            work(&run)
        };
        worker::run_with_jobs(cancel, move |news| listener.hear(news), work).await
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
        minimal: bool,
    ) -> Result<Handle> {
        let (source, rules) = self.call(|analysis, options, runner| {
            let source = controller.as_ref().and_then(|_| library::source(analysis, &Options { minimal, ..options }));
            // A machine can be stepped without its rules, so a limit that ends the search for them is no failure.
            let rules =
                controller.as_ref().zip(source.as_ref()).map(|(own, source)| library::rules(own, source, runner));
            match rules.transpose() {
                Err(library::Error::Limit(_)) => Ok((source, None)),
                rules => Ok((source, rules?.flatten())),
            }
        })?;
        let origin = library::origin(&self.snapshot.name(), &self.snapshot.file().analysis);
        let (subject, opponent) = (Arc::new(subject), Arc::new(opponent));
        let lengths = library::LengthReader::new(&self.snapshot.file().analysis);
        let last_play = LastPlay::new(subject.clone(), opponent.clone(), rules, lengths);
        let kept = Arc::new(Kept { origin, id: self.id, subject, opponent, last_play, controller, source });
        self.update(|document| document.keep(kept.clone()));
        Ok(kept.handle(self.fingerprint()?))
    }

    /// Tells the document of a verdict. The headline gains a warning that an earlier run has found.
    pub fn record(&self, known: Known, machine: Option<Checked<Controller>>) -> Headline {
        let Known { meaning, summary, mut warning, .. } = known.clone();
        self.update(|document| {
            document.learn(known);
            document.last_machine = machine.map(Arc::new).or(document.last_machine.take());
            if let Some(known) = document.known.as_ref().filter(|known| known.meaning == meaning) {
                warning = known.warning.clone();
            }
        });
        Headline { summary, warning, meaning: meaning.fingerprint() }
    }

    pub fn update<T>(&self, change: impl FnOnce(&mut Document) -> T) -> Option<T> {
        self.session.update(&self.snapshot.uri, change)
    }

    /// Calls the library on the run's text and settings. The runner keeps the limits, and reports progress.
    pub fn call<T>(
        &self,
        call: impl FnOnce(&Analysis, Options, &Isolated) -> std::result::Result<T, library::Error>,
    ) -> Result<T> {
        self.meaning()?;
        let runner = Isolated { limits: self.limits, cancel: self.cancel.clone(), on_news: &|news| self.hear(news) };
        let result = call(&self.snapshot.file().analysis, self.snapshot.settings.solver(), &runner);
        if self.cancel.is_cancelled() { Err(Error::request_cancelled()) } else { result.map_err(failure) }
    }

    fn hear(&self, (News::Progress(line) | News::Notice(line)): News<'_>) {
        self.progress.iter().for_each(|progress| progress.report(line.into()));
        self.update(|document| {
            document.tasks.iter_mut().find(|task| task.id == self.id).map(|task| task.progress = Some(line.into()))
        });
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.update(|document| document.tasks.retain(|task| task.id != self.id));
    }
}
