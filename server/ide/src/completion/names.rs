//! The file's own names as completions.

use ctlstar_spec::{Resolution, Symbol, SymbolKind, library};
use ctlstar_syntax::{ItemKind, Local, Name, Span, TypeSyntax};

use super::context::Expected;
use super::{Completion, CompletionKind};
use crate::File;
use crate::hover::names::describe;
use crate::markup::Markup;
use crate::refactor::import_library;
use crate::source::{matches_query, typed_before};

/// Of more names than this, only those that fit the word so far are offered, and only this many.
const MOST_NAMES: usize = 150;

/// Locals first, innermost first; and whether any name is left out.
pub(super) fn offer(file: &File, expected: Expected, typed: Span) -> (Vec<Completion>, bool) {
    let is_bus = |symbol: &Symbol| matches!(file.analysis.whole().item(symbol.item).kind(), ItemKind::Signal { width, declared, .. } if width.is_some() || declared.is_some());
    let is_pattern = |symbol: &Symbol| file.analysis.sources().is_in_library(symbol.span);
    let is_number =
        |symbol: &Symbol| matches!(file.whole().item(symbol.item).declared_type(), Some(TypeSyntax::Range { .. }));
    let values = file.analysis.values_that_fit(typed.start);
    let is_fitting_value = |symbol: &Symbol| values.iter().any(|value| value.id == symbol.id);
    let fits = |symbol: &&Symbol| match expected {
        Expected::Signal => symbol.kind == SymbolKind::Enum,
        Expected::Type => matches!(symbol.kind, SymbolKind::Enum | SymbolKind::Parameter),
        Expected::Value if symbol.kind == SymbolKind::EnumValue => values.is_empty() || is_fitting_value(symbol),
        Expected::Value => symbol.kind != SymbolKind::Enum && !is_pattern(symbol),
        Expected::Bus => is_bus(symbol),
        Expected::Number => {
            matches!(symbol.kind, SymbolKind::Parameter | SymbolKind::Definition) && !is_pattern(symbol)
                || is_number(symbol)
        }
        Expected::Property => symbol.kind.is_variable() || symbol.kind == SymbolKind::Definition,
        Expected::Operand => symbol.kind != SymbolKind::Enum,
        _ => false,
    };
    let takes_locals = matches!(expected, Expected::Bus | Expected::Number | Expected::Operand | Expected::Value);
    let locals = if takes_locals { locals_at(file, typed.start) } else { Vec::new() };
    let is_hidden = |symbol: &Symbol| locals.iter().any(|local| local.declaration().text() == symbol.name);
    let mut symbols: Vec<_> = file.analysis.symbols().iter().filter(fits).filter(|symbol| !is_hidden(symbol)).collect();
    // The values that fit come first, and the library last.
    symbols.sort_by_key(|symbol| (!is_fitting_value(symbol), is_pattern(symbol)));
    let is_partial = symbols.len() > MOST_NAMES;
    if is_partial {
        let query = &file.tree().text()[typed.range()];
        symbols.retain(|symbol| matches_query(&symbol.name, query));
        symbols.sort_by_key(|symbol| (!symbol.name.starts_with(query), symbol.name.len()));
        symbols.truncate(MOST_NAMES);
    }
    let locals = locals.iter().map(|&local| {
        let (name, about) = (local.declaration().text(), describe(file, Resolution::Local(local)));
        Completion::new(name, name, CompletionKind::Local, "local", Some(about))
    });
    (locals.chain(symbols.into_iter().map(|symbol| of_symbol(file, symbol))).collect(), is_partial)
}

/// The patterns of a library that is not imported yet, which start as the word so far does. Each brings the import.
pub(super) fn unimported_patterns(file: &File, typed: Span) -> Vec<Completion> {
    let Some(initial) = file.tree().text()[typed.range()].chars().next() else { return Vec::new() };
    // Where the library is imported, or would clash with a name of the file, its names are taken.
    if library::entries().any(|entry| file.analysis.symbols().find(entry.name).is_some()) {
        return Vec::new();
    }
    let offer = |entry: library::Entry| {
        let (snippet, about) =
            (call_snippet(entry.name, entry.arguments.into_iter()), Markup::default().prose(entry.sentence));
        let kind = CompletionKind::Symbol(SymbolKind::Definition);
        let completion = Completion::new(entry.name, &snippet, kind, "pattern; imports the library", Some(about));
        Completion { import: Some(import_library(file.tree())), ..completion }
    };
    library::entries().filter(|entry| entry.name.starts_with(initial)).map(offer).collect()
}

pub(super) fn call_snippet<'a>(name: &str, arguments: impl Iterator<Item = &'a str>) -> String {
    let placeholders: Vec<_> = arguments.zip(1..).map(|(argument, stop)| format!("${{{stop}:{argument}}}")).collect();
    if placeholders.is_empty() { name.into() } else { format!("{name}({})", placeholders.join(", ")) }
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
    let snippet = match file.whole().item(symbol.item).kind() {
        ItemKind::Definition(definition) => call_snippet(&symbol.name, definition.arguments().map(Name::text)),
        _ => symbol.name.clone(),
    };
    let about = describe(file, Resolution::Symbol(symbol));
    let detail = if file.analysis.sources().is_in_library(symbol.span) { "pattern" } else { symbol.kind.noun() };
    Completion::new(&symbol.name, &snippet, CompletionKind::Symbol(symbol.kind), detail, Some(about))
}
