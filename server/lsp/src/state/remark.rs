//! The diagnostics of the front end and of the solver as one type, and its conversion to LSP's.

use ctlstar_spec::Sources;
use ctlstar_syntax::{self as syntax, Fix, Label, Severity, Span};
use tower_lsp::lsp_types::*;

use crate::state::snapshot::{Snapshot, file_name};

/// A diagnostic whose places are byte offsets.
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
    /// A remark on an imported file moves to the `IMPORT` that leads there, and links to its own place.
    pub fn in_first(mut self, sources: &Sources) -> Self {
        if !sources.is_in_first(self.span) {
            self.labels.insert(0, Label::new(self.span, "here"));
            self.span = sources.in_first(self.span);
        }
        self
    }

    pub fn to_lsp(&self, snapshot: &Snapshot) -> Diagnostic {
        let abilities = snapshot.abilities;
        let mut message = self.message.clone();
        let mut related = Vec::new();
        for label in &self.labels {
            let location = snapshot.location(label.span);
            match abilities.related_information {
                true => related.push(DiagnosticRelatedInformation { location, message: label.message.clone() }),
                false => {
                    let file =
                        if location.uri == snapshot.uri { String::new() } else { file_name(&location.uri) + ", " };
                    message += &format!("\n{file}line {}: {}", location.range.start.line + 1, label.message);
                }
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
