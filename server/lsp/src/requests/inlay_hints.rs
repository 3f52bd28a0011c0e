//! `textDocument/inlayHint`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::state::snapshot::Snapshot;

const TOOLTIP: &str = "The states of this property's automata in the AHT";

pub fn answer(snapshot: &Snapshot, visible: Range) -> Result<Option<Vec<InlayHint>>> {
    if !snapshot.settings.inlay_hints {
        return Ok(Some(Vec::new()));
    }
    let hints = snapshot.while_current(|| ctlstar_ide::size_hints(snapshot.file(), snapshot.span(visible)))?;
    let convert = |hint: ctlstar_ide::Hint| InlayHint {
        position: snapshot.text.position(hint.offset),
        label: hint.label.into(),
        tooltip: Some(InlayHintTooltip::String(TOOLTIP.into())),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    };
    Ok(Some(hints.into_iter().map(convert).collect()))
}
