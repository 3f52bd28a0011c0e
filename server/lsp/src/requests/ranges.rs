//! `textDocument/foldingRange` and `textDocument/selectionRange`

use ctlstar_syntax::Span;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::state::snapshot::Snapshot;

/// The most selection ranges for one position. They nest in JSON, and many parsers stop at 128 levels.
const DEEPEST_SELECTION: usize = 64;

pub fn folding(snapshot: &Snapshot) -> Result<Option<Vec<FoldingRange>>> {
    let fold = |fold: ctlstar_ide::Fold| {
        let Range { start, end } = snapshot.range(fold.span);
        let kind = fold.is_comment.then_some(FoldingRangeKind::Comment);
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    };
    Ok(Some(ctlstar_ide::folds(snapshot.tree()).into_iter().map(fold).collect()))
}

pub fn selection(snapshot: &Snapshot, positions: &[Position]) -> Result<Option<Vec<SelectionRange>>> {
    let offsets: Vec<_> = positions.iter().map(|&position| snapshot.text.offset(position)).collect();
    let nest = |spans: Vec<Span>| {
        let within = |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: snapshot.range(span), parent: parent.map(Box::new) })
        };
        spans.into_iter().take(DEEPEST_SELECTION).rfold(None, within).unwrap_or_default()
    };
    Ok(Some(ctlstar_ide::selection_spans(snapshot.tree(), &offsets).into_iter().map(nest).collect()))
}
