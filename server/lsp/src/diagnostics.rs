//! How diagnostics reach a client that pulls them or one that does not.

use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::request::WorkspaceDiagnosticRefresh;
use tower_lsp::lsp_types::*;

use crate::state::document::{Document, Published};
use crate::state::remark::Remark;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

/// The errors and lints, which need no solver.
pub fn of_text(snapshot: &Snapshot) -> Vec<Remark> {
    let slow = snapshot.slow_lints_if_ready().unwrap_or_default();
    snapshot.file().analysis.diagnostics().iter().chain(slow).map(Remark::from).collect()
}

/// The conflict, the vacuity and the scenarios that fail, if they were found for what this text means.
pub fn of_solver(session: &Session, snapshot: &Snapshot) -> Vec<Remark> {
    let known = session.documents().get(&snapshot.uri).and_then(|document| document.known.clone());
    let findings =
        known.filter(|known| Some(&known.meaning) == snapshot.file().meaning()).and_then(|known| known.findings);
    let trials = session.documents().get(&snapshot.uri).and_then(|document| document.trials.clone());
    let mut remarks = findings.map(|findings| findings.remarks(snapshot.file())).unwrap_or_default();
    remarks.extend(trials.iter().flat_map(|trials| trials.remarks(snapshot.file())));
    remarks
}

pub fn convert(snapshot: &Snapshot, remarks: impl IntoIterator<Item = Remark>) -> Vec<Diagnostic> {
    remarks.into_iter().map(|remark| remark.to_lsp(snapshot)).collect()
}

/// Brings the client up to date with this snapshot, unless there is a newer one. A client that pulls is told to pull
/// again; one that cannot be told gets the solver's diagnostics pushed.
pub fn publish(session: &Session, snapshot: &Snapshot) {
    let _in_turn = crate::worker::lock(&snapshot.publishing);
    let mut remarks = if snapshot.abilities.pull_diagnostics { Vec::new() } else { of_text(snapshot) };
    remarks.extend(of_solver(session, snapshot));
    let diagnostics = convert(snapshot, remarks);
    session.update_current(snapshot, |document| send(session, document, diagnostics));
}

/// After the solver's diagnostics have changed.
pub fn publish_again(session: &Session, uri: &Url) {
    session.snapshot(uri).inspect(|snapshot| publish(session, snapshot));
}

/// For an analysis that takes a while: the syntax errors need not wait for it.
pub fn publish_syntax_errors(session: &Session, snapshot: &Snapshot) {
    let errors = snapshot.tree().errors().take(ctlstar_spec::limits::DIAGNOSTICS);
    let diagnostics = convert(snapshot, errors.map(|error| Remark::from(&error)));
    if !diagnostics.is_empty() && !snapshot.abilities.pull_diagnostics {
        let is_first = || snapshot.file_if_ready().is_none();
        session.update_current(snapshot, |document| is_first().then(|| send(session, document, diagnostics)));
    }
}

fn send(session: &Session, document: &mut Document, diagnostics: Vec<Diagnostic>) {
    let Snapshot { uri, version, abilities, .. } = &*document.snapshot;
    let new = Published { version: *version, diagnostics };
    let old = document.published.as_ref();
    let is_news = match abilities.pull_diagnostics {
        true => old.map_or(&[][..], |old| &old.diagnostics) != new.diagnostics,
        false => old != Some(&new),
    };
    if is_news && abilities.pull_diagnostics && abilities.refresh_diagnostics {
        session.ask_if::<WorkspaceDiagnosticRefresh>(true, ());
    } else if is_news {
        let params = PublishDiagnosticsParams::new(uri.clone(), new.diagnostics.clone(), Some(*version));
        session.notify::<PublishDiagnostics>(params);
    }
    document.published = Some(new);
}

/// Clears what was pushed for a document that is closed.
pub fn withdraw(session: &Session, document: &Document) {
    let Snapshot { uri, abilities, .. } = &*document.snapshot;
    let has_some = document.published.as_ref().is_some_and(|published| !published.diagnostics.is_empty());
    if !abilities.pull_diagnostics || (has_some && !abilities.refresh_diagnostics) {
        session.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None));
    }
}
