//! An open document: its current snapshot, the work under way on it, and what the solver has found.

use std::collections::VecDeque;
use std::sync::Arc;

use ctlstar_budget::Cancel;
use ctlstar_ide::Meaning;
use ctlstar_isolation::CancelOnDrop;
use ctlstar_machine::{Checked, Controller};
use tower_lsp::lsp_types::{Diagnostic, ProgressToken};

use crate::protocol::{Running, Status, TRANSLATE};
use crate::state::kept::Kept;
use crate::state::known::{Evidence, Known};
use crate::state::snapshot::Snapshot;
use crate::state::trials::Trials;

const KEPT_RESULTS: usize = 4;

pub struct Document {
    pub snapshot: Arc<Snapshot>,
    pub tasks: Vec<Task>,
    pub known: Option<Known>,
    /// A live check tries this before it starts a solver.
    pub last_machine: Option<Arc<Checked<Controller>>>,
    pub trials: Option<Trials>,
    pub kept: VecDeque<Arc<Kept>>,
    /// What the client was last told.
    pub status: Option<Status>,
    pub published: Option<Published>,
}

/// Work under way. Dropping this stops it.
pub struct Task {
    pub id: u64,
    pub command: &'static str,
    /// Of the document, when the task began.
    version: i32,
    pub kind: TaskKind,
    pub progress: Option<String>,
    pub token: Option<ProgressToken>,
    _guard: CancelOnDrop,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TaskKind {
    /// A command that solves.
    Solving,
    /// Solving that the server began by itself. An edit ends it.
    Live,
    /// A command that gives no verdict on realisability, and so runs beside one that does.
    Inspecting,
    /// The same, but for a view that a client keeps current by itself. It is not shown as running.
    Refreshing,
}

impl TaskKind {
    fn solves(self) -> bool {
        matches!(self, Self::Solving | Self::Live)
    }
}

#[derive(PartialEq)]
pub struct Published {
    pub version: i32,
    pub diagnostics: Vec<Diagnostic>,
}

impl Document {
    pub fn new(snapshot: Arc<Snapshot>) -> Self {
        let (tasks, known, last_machine, trials, kept, status, published) = Default::default();
        Self { snapshot, tasks, known, last_machine, trials, kept, status, published }
    }

    pub fn replace(&mut self, snapshot: Arc<Snapshot>) {
        std::mem::replace(&mut self.snapshot, snapshot).superseded.cancel();
        self.tasks.retain(|task| task.kind != TaskKind::Live);
    }

    /// It is `None` while the text has errors, or is not analysed yet.
    pub fn meaning(&self) -> Option<&Arc<Meaning>> {
        self.snapshot.file_if_ready()?.meaning()
    }

    /// What is known of the current text.
    pub fn current(&self) -> Option<&Known> {
        self.known.as_ref().filter(|known| Some(&known.meaning) == self.meaning())
    }

    /// The task that solves; there is at most one.
    pub fn solving(&self) -> Option<&Task> {
        self.tasks.iter().find(|task| task.kind.solves())
    }

    /// The task to show: the user's latest command, or else the live check.
    pub fn running(&self) -> Option<&Task> {
        let is_command = |task: &&Task| matches!(task.kind, TaskKind::Solving | TaskKind::Inspecting);
        self.tasks.iter().rfind(is_command).or(self.solving())
    }

    /// Adds a task, and stops those whose place it takes.
    pub fn begin(&mut self, id: u64, command: &'static str, kind: TaskKind, token: Option<ProgressToken>) -> Cancel {
        self.tasks.retain(|task| !(kind.solves() && task.kind.solves()));
        let version = self.snapshot.version;
        // A view of the LTL asks again after each edit, and no longer waits for the last answer.
        self.tasks.retain(|task| !(command == TRANSLATE && task.command == TRANSLATE && task.version != version));
        let guard = CancelOnDrop(Cancel::default());
        let cancel = guard.0.clone();
        self.tasks.push(Task { id, command, version, kind, progress: None, token, _guard: guard });
        cancel
    }

    /// A verdict on an earlier text does not replace one on the present text.
    pub fn learn(&mut self, new: Known) {
        match self.known.take_if(|old| old.meaning == new.meaning) {
            Some(old) => self.known = Some(new.completed_by(old)),
            None if self.current().is_none() => self.known = Some(new),
            None => {}
        }
    }

    /// It is `None` until the current text is analysed.
    pub fn current_status(&self) -> Option<Status> {
        let file = self.snapshot.file_if_ready()?;
        let has_guarantees = file.has_guarantees();
        let known = self.known.as_ref().filter(|_| has_guarantees || file.meaning().is_none());
        let current = known.and(self.current());
        Some(Status {
            uri: self.snapshot.uri.clone(),
            meaning: file.meaning().map(|meaning| meaning.fingerprint()),
            k: self.snapshot.settings.analysis.k,
            parameters: file.analysis.overrides().clone(),
            errors: file.errors().count(),
            has_guarantees,
            verdict: known.map(|known| known.verdict),
            certified: current.is_some_and(|known| known.evidence == Evidence::Checked),
            stale: known.is_some() && current.is_none(),
            summary: known.map(|known| known.summary.clone()),
            warning: current.and_then(|known| known.warning.clone()),
            aht_states: file.meaning().and_then(|meaning| meaning.aht_states()),
            running: self.running().map(|task| Running {
                command: task.command.into(),
                live: task.kind == TaskKind::Live,
                message: task.progress.clone(),
            }),
        })
    }

    pub fn keep(&mut self, result: Arc<Kept>) {
        self.kept.truncate(KEPT_RESULTS - 1);
        self.kept.push_front(result);
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.snapshot.superseded.cancel();
    }
}
