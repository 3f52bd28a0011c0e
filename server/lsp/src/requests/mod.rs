//! The requests, each turning what `ctlstar_ide` finds into what the client says that it can take.

pub mod code_actions;
pub mod code_lens;
pub mod completion;
pub mod diagnostic;
pub mod document_symbols;
pub mod formatting;
pub mod hover;
pub mod inlay_hints;
pub mod navigation;
pub mod ranges;
pub mod rename;
pub mod semantic_tokens;
pub mod signature_help;
pub mod workspace_symbols;

use ctlstar_ide::Markup;
use tower_lsp::lsp_types::{Documentation, MarkupContent, MarkupKind};

fn content(markup: &Markup, as_markdown: bool) -> MarkupContent {
    match as_markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: markup.markdown() },
        false => MarkupContent { kind: MarkupKind::PlainText, value: markup.plain() },
    }
}

fn documentation(markup: &Markup, as_markdown: bool) -> Option<Documentation> {
    (!markup.is_empty()).then(|| match as_markdown {
        true => Documentation::MarkupContent(content(markup, true)),
        false => Documentation::String(markup.plain()),
    })
}
