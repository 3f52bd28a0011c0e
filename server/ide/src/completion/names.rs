//! The file's own names as completions.

use ctlstar_spec::{Resolution, Symbol, SymbolKind};
use ctlstar_syntax::{ItemKind, Local, Span};

use super::context::Expected;
use super::{Completion, CompletionKind};
use crate::File;
use crate::hover::names::describe;
use crate::source::{matches_query, typed_before};

/// Of more names than this, only those that fit the word so far are offered, and only this many.
const MOST_NAMES: usize = 150;

/// Locals first, innermost first; and whether any name is left out.
pub(super) fn offer(file: &File, expected: Expected, typed: Span) -> (Vec<Completion>, bool) {
    let is_bus = |symbol: &Symbol| matches!(file.analysis.whole().item(symbol.item).kind(), ItemKind::Signal { width, declared, .. } if width.is_some() || declared.is_some());
    let fits = |symbol: &&Symbol| match expected {
        Expected::Signal => symbol.kind == SymbolKind::Enum,
        Expected::Bus => is_bus(symbol),
        Expected::Number => matches!(symbol.kind, SymbolKind::Parameter | SymbolKind::Definition),
        Expected::Property => symbol.kind.is_signal() || symbol.kind == SymbolKind::Definition,
        Expected::Operand => symbol.kind != SymbolKind::Enum,
        _ => false,
    };
    let takes_locals = matches!(expected, Expected::Bus | Expected::Number | Expected::Operand);
    let locals = if takes_locals { locals_at(file, typed.start) } else { Vec::new() };
    let is_hidden = |symbol: &Symbol| locals.iter().any(|local| local.declaration().text() == symbol.name);
    let mut symbols: Vec<_> = file.analysis.symbols().iter().filter(fits).filter(|symbol| !is_hidden(symbol)).collect();
    let is_partial = symbols.len() > MOST_NAMES;
    if is_partial {
        let query = &file.tree().text()[typed.range()];
        symbols.retain(|symbol| matches_query(&symbol.name, query));
        symbols.sort_by_key(|symbol| (!symbol.name.starts_with(query), symbol.name.len()));
        symbols.truncate(MOST_NAMES);
    }
    let locals = locals.iter().map(|&local| {
        let name = local.declaration().text();
        let documentation = describe(file, Resolution::Local(local));
        Completion {
            label: name.into(),
            kind: CompletionKind::Local,
            detail: "local".into(),
            documentation,
            snippet: name.into(),
        }
    });
    (locals.chain(symbols.into_iter().map(|symbol| of_symbol(file, symbol))).collect(), is_partial)
}

fn locals_at(file: &File, offset: usize) -> Vec<Local<'_>> {
    let Some(&last) = typed_before(file.tree(), offset).first() else { return Vec::new() };
    // A scope whose operand is still missing ends with the last token.
    let is_visible = |local: &Local| local.scope().start <= offset && last.span.end <= local.scope().end;
    let mut locals: Vec<_> = file.tree().item_at(last.span.start).locals().filter(is_visible).collect();
    locals.reverse();
    let mut seen = rustc_hash::FxHashSet::default();
    locals.retain(|local| seen.insert(local.declaration().text()));
    locals
}

fn of_symbol(file: &File, symbol: &Symbol) -> Completion {
    let mut snippet = symbol.name.clone();
    if let ItemKind::Definition(definition) = file.analysis.whole().item(symbol.item).kind()
        && definition.arguments().len() > 0
    {
        let placeholders = definition.arguments().zip(1..).map(|(name, stop)| format!("${{{stop}:{}}}", name.text()));
        snippet += &format!("({})", placeholders.collect::<Vec<_>>().join(", "));
    }
    let kind = match symbol.kind {
        SymbolKind::Input => CompletionKind::Input,
        SymbolKind::Output | SymbolKind::Register => CompletionKind::Output,
        SymbolKind::Parameter => CompletionKind::Parameter,
        SymbolKind::Definition => CompletionKind::Definition,
        SymbolKind::Enum => CompletionKind::Enum,
        SymbolKind::EnumValue => CompletionKind::EnumValue,
    };
    let documentation = describe(file, Resolution::Symbol(symbol));
    Completion { label: symbol.name.clone(), kind, detail: symbol.kind.noun().into(), documentation, snippet }
}
