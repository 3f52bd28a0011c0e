//! `textDocument/prepareRename` and `textDocument/rename`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::requests::importers;
use crate::state::session::Session;
use crate::state::snapshot::{Snapshot, workspace_edit};
use crate::worker::refusal;

pub fn prepare(snapshot: &Snapshot, offset: usize) -> Result<Option<PrepareRenameResponse>> {
    Ok(ctlstar_ide::prepare_rename(snapshot.file(), offset)
        .map(|span| PrepareRenameResponse::Range(snapshot.range(span))))
}

/// It is tried out in each specification that shares the name, and refused if any would change its meaning.
pub fn answer(session: &Session, snapshot: &Snapshot, offset: usize, new_name: &str) -> Result<Option<WorkspaceEdit>> {
    let places_in = |snapshot: &Snapshot, offset| {
        let edits = ctlstar_ide::rename(snapshot.file(), offset, new_name)?;
        Ok(edits.iter().map(|edit| snapshot.location(edit.span)).collect::<Vec<_>>())
    };
    let mut places = places_in(snapshot, offset).map_err(refusal)?;
    for (other, offset) in importers::sharing(session, snapshot, offset) {
        places.extend(places_in(&other, offset).map_err(|why: String| refusal(format!("in {}, {why}", other.name())))?);
    }
    places.sort_by(|one, other| (&one.uri, one.range.start).cmp(&(&other.uri, other.range.start)));
    places.dedup();
    Ok(Some(workspace_edit(places.into_iter().map(|place| (place, new_name)))))
}
