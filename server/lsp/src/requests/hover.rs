//! `textDocument/hover`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::requests::markup;
use crate::state::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot, offset: usize) -> Result<Option<Hover>> {
    Ok(ctlstar_ide::hover(snapshot.file(), offset).map(|hover| Hover {
        contents: HoverContents::Markup(markup::content(
            &hover.markup,
            snapshot.abilities.markdown_hover,
            snapshot.abilities.markdown_tables,
        )),
        range: Some(snapshot.range(hover.span)),
    }))
}
