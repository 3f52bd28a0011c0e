//! `textDocument/definition`, `textDocument/references` and `textDocument/documentHighlight`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::state::snapshot::Snapshot;

pub fn definition(snapshot: &Snapshot, offset: usize) -> Result<Option<GotoDefinitionResponse>> {
    Ok(ctlstar_ide::definition(snapshot.file(), offset).map(|span| snapshot.location(span).into()))
}

pub fn references(snapshot: &Snapshot, offset: usize, context: ReferenceContext) -> Result<Option<Vec<Location>>> {
    let all = ctlstar_ide::occurrences(snapshot.file(), offset).into_iter();
    let wanted = all.filter(|occurrence| context.include_declaration || !occurrence.is_declaration);
    Ok(Some(wanted.map(|occurrence| snapshot.location(occurrence.span)).collect()))
}

pub fn highlights(snapshot: &Snapshot, offset: usize) -> Result<Option<Vec<DocumentHighlight>>> {
    let highlight = |occurrence: ctlstar_ide::Occurrence| DocumentHighlight {
        range: snapshot.range(occurrence.span),
        kind: Some(if occurrence.is_declaration { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    Ok(Some(ctlstar_ide::occurrences(snapshot.file(), offset).into_iter().map(highlight).collect()))
}
