//! `textDocument/diagnostic`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::diagnostics;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

pub fn items(session: &Session, snapshot: &Snapshot) -> Result<Vec<Diagnostic>> {
    let abilities = snapshot.abilities;
    let gather = || {
        // A client pulls once for each version, so the answer waits for the slow lints, unless it has errors to show.
        if snapshot.file().analysis.has_errors() {
            snapshot.try_slow_lints()
        } else {
            _ = snapshot.slow_lints()
        }
        let mut remarks = diagnostics::of_text(snapshot);
        if abilities.refresh_diagnostics || !abilities.pull_diagnostics {
            remarks.extend(diagnostics::of_solver(session, snapshot));
        }
        diagnostics::convert(snapshot, remarks)
    };
    snapshot.while_current(gather)
}

pub fn report(items: Vec<Diagnostic>) -> DocumentDiagnosticReportResult {
    let full_document_diagnostic_report = FullDocumentDiagnosticReport { result_id: None, items };
    let report = RelatedFullDocumentDiagnosticReport { related_documents: None, full_document_diagnostic_report };
    DocumentDiagnosticReport::Full(report).into()
}
