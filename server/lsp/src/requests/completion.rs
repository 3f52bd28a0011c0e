//! `textDocument/completion`

use ctlstar_ide::CompletionKind;
use ctlstar_spec::SymbolKind;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::requests::markup;
use crate::state::snapshot::Snapshot;

/// The characters at which a client asks by itself.
pub const TRIGGERS: [&str; 3] = ["[", " ", "."];

pub fn answer(snapshot: &Snapshot, offset: usize, trigger: Option<&str>) -> Result<Option<CompletionResponse>> {
    let (found, abilities) = (ctlstar_ide::completions(snapshot.file(), offset), snapshot.abilities);
    if matches!(trigger, Some(" " | ".")) && !found.is_choice {
        return Ok(None);
    }
    let range = snapshot.range(found.span);
    let items = found.items.into_iter().enumerate().map(|(rank, item)| {
        let is_snippet = abilities.snippets && item.snippet.contains('$');
        let new_text = if is_snippet { item.snippet.clone() } else { item.plain_text() };
        CompletionItem {
            kind: Some(kind(item.kind)),
            documentation: markup::documentation(&item.documentation, abilities.markdown_completion),
            sort_text: Some(format!("{rank:03}")),
            insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit { range, new_text }.into()),
            additional_text_edits: item.import.map(|import| snapshot.edits(&[import])),
            label: item.label,
            detail: Some(item.detail),
            ..Default::default()
        }
    });
    Ok(Some(CompletionList { is_incomplete: found.is_partial, items: items.collect() }.into()))
}

fn kind(kind: CompletionKind) -> CompletionItemKind {
    match kind {
        CompletionKind::Symbol(SymbolKind::Input | SymbolKind::Register | SymbolKind::Argument)
        | CompletionKind::Local => CompletionItemKind::VARIABLE,
        CompletionKind::Symbol(SymbolKind::Output) => CompletionItemKind::FIELD,
        CompletionKind::Symbol(SymbolKind::Parameter) => CompletionItemKind::CONSTANT,
        CompletionKind::Symbol(SymbolKind::Definition) => CompletionItemKind::FUNCTION,
        CompletionKind::Symbol(SymbolKind::Enum) => CompletionItemKind::ENUM,
        CompletionKind::Symbol(SymbolKind::EnumValue) => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Symbol(SymbolKind::Module) => CompletionItemKind::CLASS,
        CompletionKind::Symbol(SymbolKind::Instance) => CompletionItemKind::STRUCT,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Operator => CompletionItemKind::OPERATOR,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
    }
}
