//! `textDocument/prepareRename` and `textDocument/rename`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::state::snapshot::Snapshot;
use crate::worker::refusal;

pub fn prepare(snapshot: &Snapshot, offset: usize) -> Result<Option<PrepareRenameResponse>> {
    Ok(ctlstar_ide::prepare_rename(snapshot.file(), offset)
        .map(|span| PrepareRenameResponse::Range(snapshot.range(span))))
}

pub fn answer(snapshot: &Snapshot, offset: usize, new_name: &str) -> Result<Option<WorkspaceEdit>> {
    let edits = ctlstar_ide::rename(snapshot.file(), offset, new_name).map_err(refusal)?;
    Ok(Some(snapshot.workspace_edit(&edits)))
}
