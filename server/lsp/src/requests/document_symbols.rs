//! `textDocument/documentSymbol`

use ctlstar_ide::{Entry, EntryKind};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::client::text::Text;
use crate::state::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot) -> Result<Option<DocumentSymbolResponse>> {
    let outline = ctlstar_ide::outline(snapshot.tree());
    Ok(Some(match snapshot.abilities.nested_symbols {
        true => nested(snapshot, outline).into(),
        false => flat(&snapshot.uri, &snapshot.text, &outline, None, |_| true).into(),
    }))
}

#[expect(deprecated, reason = "the field `deprecated` must be given")]
fn nested(snapshot: &Snapshot, entries: Vec<Entry>) -> Vec<DocumentSymbol> {
    let convert = |entry: Entry| DocumentSymbol {
        name: entry.name,
        detail: entry.detail,
        kind: kind(entry.kind),
        range: snapshot.range(entry.span),
        selection_range: snapshot.range(entry.focus),
        children: Some(nested(snapshot, entry.children)).filter(|children| !children.is_empty()),
        tags: None,
        deprecated: None,
    };
    entries.into_iter().map(convert).collect()
}

#[expect(deprecated, reason = "the field `deprecated` must be given")]
pub(super) fn flat(
    uri: &Url,
    text: &Text,
    entries: &[Entry],
    container: Option<&str>,
    is_wanted: fn(EntryKind) -> bool,
) -> Vec<SymbolInformation> {
    let convert = |entry: &Entry| {
        let own = is_wanted(entry.kind).then(|| SymbolInformation {
            name: entry.name.clone(),
            kind: kind(entry.kind),
            location: Location::new(uri.clone(), text.range(entry.span.range())),
            container_name: container.map(String::from),
            tags: None,
            deprecated: None,
        });
        own.into_iter().chain(flat(uri, text, &entry.children, Some(&entry.name), is_wanted))
    };
    entries.iter().flat_map(convert).collect()
}

fn kind(kind: EntryKind) -> SymbolKind {
    match kind {
        EntryKind::Section => SymbolKind::NAMESPACE,
        EntryKind::Input => SymbolKind::VARIABLE,
        EntryKind::Output => SymbolKind::FIELD,
        EntryKind::Register => SymbolKind::OBJECT,
        EntryKind::Import => SymbolKind::MODULE,
        EntryKind::Parameter => SymbolKind::CONSTANT,
        EntryKind::Definition => SymbolKind::FUNCTION,
        EntryKind::Enum => SymbolKind::ENUM,
        EntryKind::EnumValue => SymbolKind::ENUM_MEMBER,
        EntryKind::Module => SymbolKind::CLASS,
        EntryKind::Instance => SymbolKind::STRUCT,
        EntryKind::Scenario => SymbolKind::EVENT,
        EntryKind::Property => SymbolKind::PROPERTY,
        EntryKind::Formula => SymbolKind::BOOLEAN,
    }
}
