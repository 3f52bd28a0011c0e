//! Hovers and documentation, in the format that the client reads.

use ctlstar_ide::Markup;
use tower_lsp::lsp_types::{Documentation, MarkupContent, MarkupKind};

pub fn content(markup: &Markup, as_markdown: bool, has_tables: bool) -> MarkupContent {
    match as_markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: markup.markdown(has_tables) },
        false => MarkupContent { kind: MarkupKind::PlainText, value: markup.plain() },
    }
}

pub fn documentation(markup: &Markup, as_markdown: bool) -> Option<Documentation> {
    (!markup.is_empty()).then(|| match as_markdown {
        true => Documentation::MarkupContent(content(markup, true, false)),
        false => Documentation::String(markup.plain()),
    })
}
