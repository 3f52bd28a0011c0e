//! The file's own names as completions.

use ctlstar_spec::{Library, Resolution, Symbol, SymbolKind, library};
use ctlstar_syntax::{ItemKind, Local, Name, Span, TypeSyntax};

use super::context::Expected;
use super::{Completion, CompletionKind};
use crate::File;
use crate::hover::names::describe;
use crate::markup::Markup;
use crate::refactor::import_library;
use crate::source::{matches_query, module_before, typed_before};

/// Of more names than this, only those that fit the word so far are offered, and only this many.
const MOST_NAMES: usize = 150;

/// Locals first, innermost first; and whether any name is left out.
pub(super) fn offer(file: &File, expected: Expected, typed: Span) -> (Vec<Completion>, bool) {
    let is_bus = |symbol: &Symbol| matches!(file.analysis.whole().item(symbol.item).kind(), ItemKind::Signal { sizes, declared, .. } if sizes.len() > 0 || declared.is_some());
    let is_pattern = |symbol: &Symbol| file.analysis.sources().is_in_library(symbol.span);
    let is_number = |symbol: &Symbol| {
        matches!(
            file.whole().item(symbol.item).declared_type(),
            Some(TypeSyntax::Range { .. } | TypeSyntax::Numbers(_))
        )
    };
    let values = file.analysis.values_that_fit(typed.start);
    let is_fitting_value = |symbol: &Symbol| values.iter().any(|value| value.id == symbol.id);
    let fits = |symbol: &&Symbol| match expected {
        Expected::Signal => symbol.kind == SymbolKind::Enum,
        Expected::Type => matches!(symbol.kind, SymbolKind::Enum | SymbolKind::Parameter | SymbolKind::Argument),
        Expected::Value if symbol.kind == SymbolKind::EnumValue => values.is_empty() || is_fitting_value(symbol),
        Expected::Value => symbol.kind != SymbolKind::Enum && !is_pattern(symbol),
        Expected::Bus => is_bus(symbol) || matches!(symbol.kind, SymbolKind::Argument | SymbolKind::Instance),
        Expected::Member => symbol.kind != SymbolKind::Argument,
        Expected::Module => true,
        Expected::Setting if !values.is_empty() => is_fitting_value(symbol),
        Expected::Setting => symbol.number.is_some(),
        Expected::Input => matches!(symbol.kind, SymbolKind::Input | SymbolKind::Instance),
        Expected::Number => {
            matches!(
                symbol.kind,
                SymbolKind::Parameter | SymbolKind::Definition | SymbolKind::Argument | SymbolKind::Instance
            ) && !is_pattern(symbol)
                || is_number(symbol)
        }
        Expected::Property => {
            symbol.kind.is_variable()
                || matches!(symbol.kind, SymbolKind::Definition | SymbolKind::Argument | SymbolKind::Instance)
        }
        Expected::Operand => symbol.kind != SymbolKind::Enum,
        _ => false,
    };
    let takes_locals = matches!(expected, Expected::Bus | Expected::Number | Expected::Operand | Expected::Value);
    let locals = if takes_locals { locals_at(file, typed.start) } else { Vec::new() };
    let is_hidden = |symbol: &Symbol| locals.iter().any(|local| local.declaration().text() == symbol.name);
    let mut symbols: Vec<_> =
        visible(file, expected, typed.start).into_iter().filter(fits).filter(|symbol| !is_hidden(symbol)).collect();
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

/// The symbols that a name at `offset` can stand for. A module's own come first.
fn visible<'a>(file: &'a File, expected: Expected, offset: usize) -> Vec<&'a Symbol> {
    let (symbols, module) = (file.analysis.symbols(), file.tree().module_at(offset));
    match expected {
        Expected::Member => module_before(file, &typed_before(file.tree(), offset))
            .into_iter()
            .flat_map(|module| symbols.members(module))
            .collect(),
        Expected::Module => {
            let is_meant = |symbol: &&Symbol| {
                symbol.kind == SymbolKind::Module && symbols.find_module(&symbol.name) == Some(symbol)
            };
            symbols.iter().filter(is_meant).filter(|symbol| Some(symbol.item) != module).collect()
        }
        _ => {
            let outer = symbols
                .outermost()
                .filter(|symbol| module.is_none_or(|module| symbols.member(module, &symbol.name).is_none()));
            module.into_iter().flat_map(|module| symbols.members(module)).chain(outer).collect()
        }
    }
}

/// The patterns that are not imported yet, which start as the word so far does.
pub(super) fn unimported_patterns(file: &File, typed: Span) -> Vec<Completion> {
    let Some(initial) = file.tree().text()[typed.range()].chars().next() else { return Vec::new() };
    let is_free =
        |entry: &library::Entry| entry.name.starts_with(initial) && file.analysis.symbols().find(entry.name).is_none();
    Library::Patterns.entries().filter(is_free).map(|entry| with_import(file, Library::Patterns, entry)).collect()
}

pub(super) fn unimported_devices(file: &File) -> Vec<Completion> {
    let is_free = |entry: &library::Entry| file.analysis.symbols().find_module(entry.name).is_none();
    Library::Devices.entries().filter(is_free).map(|entry| with_import(file, Library::Devices, entry)).collect()
}

fn with_import(file: &File, library: Library, entry: library::Entry) -> Completion {
    let (kind, noun) = match library {
        Library::Patterns => (SymbolKind::Definition, "pattern"),
        Library::Devices => (SymbolKind::Module, "device"),
    };
    Completion {
        label: entry.name.into(),
        kind: CompletionKind::Symbol(kind),
        detail: format!("{noun}; imports the library"),
        snippet: call_snippet(entry.name, entry.arguments.into_iter()),
        documentation: Markup::default().prose(entry.sentence),
        import: Some(import_library(file.tree(), library)),
    }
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
        _ if symbol.kind == SymbolKind::Module
            && let Some(header) = file.whole().item(symbol.item).module_header() =>
        {
            call_snippet(&symbol.name, header.arguments.into_iter().map(Name::text))
        }
        _ => symbol.name.clone(),
    };
    let about = describe(file, Resolution::Symbol(symbol));
    let is_pattern = symbol.kind == SymbolKind::Definition
        && symbol.module.is_none()
        && file.analysis.sources().is_in_library(symbol.span);
    let detail = if is_pattern { "pattern" } else { symbol.kind.noun() };
    Completion::new(&symbol.name, &snippet, CompletionKind::Symbol(symbol.kind), detail, Some(about))
}
