//! `textDocument/formatting`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::state::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot) -> Result<Option<Vec<TextEdit>>> {
    Ok(Some(snapshot.edits(&ctlstar_ide::format_edits(snapshot.tree()))))
}
