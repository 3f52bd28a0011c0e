//! Diagnostics in LSP's terms, and how they reach a client that pulls them or one that does not.

use ctlstar_syntax::{self as syntax, Fix, Label, Severity, Span};
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::request::WorkspaceDiagnosticRefresh;
use tower_lsp::lsp_types::*;

use crate::document::{Document, Published};
use crate::session::Session;
use crate::snapshot::Snapshot;

/// A diagnostic of the front end or of the solver, in bytes.
#[derive(Clone)]
pub struct Remark {
    pub code: &'static str,
    pub severity: DiagnosticSeverity,
    pub marks_unused: bool,
    pub span: Span,
    pub message: String,
    pub labels: Vec<Label>,
    pub fixes: Vec<Fix>,
}

impl From<&syntax::Diagnostic> for Remark {
    fn from(diagnostic: &syntax::Diagnostic) -> Self {
        let syntax::Diagnostic { code, span, message, labels, help, fixes } = diagnostic.clone();
        Self {
            code: code.name(),
            severity: match code.severity() {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
            },
            marks_unused: code.marks_unused(),
            span,
            message: help.map_or(message.clone(), |help| format!("{message}\n{help}")),
            labels,
            fixes,
        }
    }
}

impl Remark {
    pub fn to_lsp(&self, snapshot: &Snapshot) -> Diagnostic {
        let abilities = snapshot.abilities;
        let mut message = self.message.clone();
        let mut related = Vec::new();
        for label in &self.labels {
            let location = snapshot.location(label.span);
            match abilities.related_information {
                true => related.push(DiagnosticRelatedInformation { location, message: label.message.clone() }),
                false => message += &format!("\nline {}: {}", location.range.start.line + 1, label.message),
            }
        }
        Diagnostic {
            range: snapshot.range(self.span),
            severity: Some(self.severity),
            code: Some(NumberOrString::String(self.code.into())),
            source: Some("ctlstar".into()),
            message,
            related_information: (!related.is_empty()).then_some(related),
            tags: (self.marks_unused && abilities.diagnostic_tags).then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }
}

/// Those that follow from the text alone.
pub fn of_text(snapshot: &Snapshot) -> Vec<Remark> {
    let slow = snapshot.slow_lints_if_ready().unwrap_or_default();
    snapshot.file().analysis.diagnostics().iter().chain(slow).map(Remark::from).collect()
}

/// The conflict or the vacuity, if it was found for what this text means.
pub fn of_solver(session: &Session, snapshot: &Snapshot) -> Vec<Remark> {
    let known = session.documents().get(&snapshot.uri).and_then(|document| document.known.clone());
    let findings =
        known.filter(|known| Some(&known.meaning) == snapshot.file().meaning()).and_then(|known| known.findings);
    findings.map(|findings| findings.remarks(snapshot.file())).unwrap_or_default()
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
        session.outbox.notify::<PublishDiagnostics>(params);
    }
    document.published = Some(new);
}

/// Clears what was pushed for a document that is closed.
pub fn withdraw(session: &Session, document: &Document) {
    let Snapshot { uri, abilities, .. } = &*document.snapshot;
    let has_some = document.published.as_ref().is_some_and(|published| !published.diagnostics.is_empty());
    if !abilities.pull_diagnostics || (has_some && !abilities.refresh_diagnostics) {
        session.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None));
    }
}
