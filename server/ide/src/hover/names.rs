//! What a name stands for, as hovers and completions show it.

use ctlstar_logic::Type;
use ctlstar_spec::{Builtin, Resolution, Symbol, SymbolKind, library};
use ctlstar_syntax::{Item, LocalKind, SectionKind};

use crate::File;
use crate::markup::{Markup, count, quote, shorten};
use crate::source::{documentation, line_start, starts_line};

const LONGEST_DECLARATION: usize = 600;

pub(crate) fn describe(file: &File, resolution: Resolution) -> Markup {
    let tree = file.whole();
    match resolution {
        Resolution::Symbol(symbol) => {
            let item = tree.item(symbol.item);
            let markup = Markup::default().code(declaration(tree.text(), item));
            markup.prose(role(file, symbol) + &origin(file, symbol)).then(about(file, symbol))
        }
        Resolution::Local(local) => Markup::default().titled(
            quote(local.declaration().text()),
            match local.kind() {
                _ if local.declaration().item().section() == Some(SectionKind::Registers)
                    && local.scope().end + 1 >= local.declaration().item().span().end =>
                {
                    "an index, which takes each value of its range in turn."
                }
                LocalKind::Argument => "an argument of this definition.",
                LocalKind::LoopVariable => "the variable of a big operator.",
                LocalKind::PatternVariable => "the part of the formula that the pattern matches here.",
            },
        ),
        Resolution::Label(name) => {
            let section = name.item().section().map_or("", |section| section.word());
            let markup = Markup::default().titled(quote(name.text()), format!("a property in `{section}`."));
            markup.comment(documentation(tree, name.item()))
        }
    }
}

pub(crate) fn describe_builtin(builtin: Builtin) -> Markup {
    Markup::default().titled(format!("`{}({})`", builtin.name(), builtin.arguments().join(", ")), builtin.sentence())
}

/// The library's sentence on it, or the user's comment.
pub(crate) fn about(file: &File, symbol: &Symbol) -> Markup {
    if !file.analysis.sources().is_in_library(symbol.span) {
        return Markup::default().comment(documentation(file.whole(), file.whole().item(symbol.item)));
    }
    let entry = library::entries().find(|entry| entry.name == symbol.name);
    entry.map(|entry| Markup::default().prose(entry.sentence)).unwrap_or_default()
}

fn origin(file: &File, symbol: &Symbol) -> String {
    let sources = file.analysis.sources();
    if sources.is_in_first(symbol.span) || sources.is_in_library(symbol.span) {
        return String::new();
    }
    format!(" It is declared on {}.", file.place(symbol.span))
}

/// ` bus of 2 signals`, ` from 0 to 5`, or ` array of 4, each from 0 to 9`.
fn shape(file: &File, symbol: &Symbol) -> String {
    let elements: Vec<_> = file.variables().iter().filter(|variable| variable.name == symbol.name).collect();
    let Some(first) = elements.first() else { return String::new() };
    let values = match &first.kind {
        Type::Boolean => None,
        Type::Range { low, high } => Some(format!("from {low} to {high}")),
        Type::Enum(_) => Some(format!("with {} values", first.kind.count())),
    };
    match (first.index.map(|_| elements.len()), values) {
        (None, None) => String::new(),
        (None, Some(values)) => format!(" {values}"),
        (Some(length), None) if symbol.kind.is_signal() => format!(" bus of {}", count(length, "signal")),
        (Some(length), None) => format!(" array of {length}"),
        (Some(length), Some(values)) => format!(" array of {length}, each {values}"),
    }
}

fn role(file: &File, symbol: &Symbol) -> String {
    let bus = if symbol.kind.is_variable() { shape(file, symbol) } else { String::new() };
    let value = symbol.number.map(|number| format!(", with the value {number}")).unwrap_or_default();
    match symbol.kind {
        SymbolKind::Input => format!("An input{bus}: the environment sets it."),
        SymbolKind::Output => format!("An output{bus}: the machine sets it."),
        SymbolKind::Register => format!("A register{bus}: the specification keeps it, and nobody chooses it."),
        SymbolKind::Parameter if file.is_overridden(&symbol.name) => format!("A parameter{value} from the settings."),
        SymbolKind::Parameter => format!("A parameter{value}."),
        SymbolKind::Definition if file.analysis.sources().is_in_library(symbol.span) => {
            "A pattern of the library.".into()
        }
        SymbolKind::Definition => format!("A definition{value}."),
        SymbolKind::Enum => "An enum.".into(),
        SymbolKind::EnumValue => format!("{} is a value of this enum.", quote(&symbol.name)),
    }
}

/// The item as it is written, moved to the left margin.
fn declaration(text: &str, item: Item) -> String {
    let start = item.span().start;
    let indent = if starts_line(text, start) { &text[line_start(text, start)..start] } else { "" };
    let source = shorten(item.text(), LONGEST_DECLARATION);
    let lines = source.lines().flat_map(|line| line.split('\r'));
    lines.map(|line| line.strip_prefix(indent).unwrap_or(line)).collect::<Vec<_>>().join("\n")
}
