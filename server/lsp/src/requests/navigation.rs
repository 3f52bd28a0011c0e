//! `textDocument/definition`, `textDocument/references` and `textDocument/documentHighlight`

use std::collections::HashSet;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::requests::importers;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

pub fn definition(snapshot: &Snapshot, offset: usize) -> Result<Option<GotoDefinitionResponse>> {
    Ok(ctlstar_ide::definition(snapshot.file(), offset).map(|span| snapshot.location(span).into()))
}

pub fn references(
    session: &Session,
    snapshot: &Snapshot,
    offset: usize,
    context: ReferenceContext,
) -> Result<Option<Vec<Location>>> {
    let others = importers::sharing(session, snapshot, offset);
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for (snapshot, offset) in
        [(snapshot, offset)].into_iter().chain(others.iter().map(|(other, offset)| (&**other, *offset)))
    {
        let all = ctlstar_ide::occurrences(snapshot.file(), offset).into_iter();
        let wanted = all.filter(|occurrence| context.include_declaration || !occurrence.is_declaration);
        let is_new =
            |Location { uri, range }: &Location| seen.insert((uri.clone(), range.start.line, range.start.character));
        found.extend(wanted.map(|occurrence| snapshot.location(occurrence.span)).filter(is_new));
    }
    Ok(Some(found))
}

pub fn highlights(snapshot: &Snapshot, offset: usize) -> Result<Option<Vec<DocumentHighlight>>> {
    let highlight = |occurrence: ctlstar_ide::Occurrence| DocumentHighlight {
        range: snapshot.range(occurrence.span),
        kind: Some(if occurrence.is_declaration { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    let all = ctlstar_ide::occurrences(snapshot.file(), offset).into_iter();
    Ok(Some(all.filter(|occurrence| snapshot.sources().is_in_first(occurrence.span)).map(highlight).collect()))
}
