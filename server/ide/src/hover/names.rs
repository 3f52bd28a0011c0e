//! What a name stands for, as hovers and completions show it.

use ctlstar_spec::{Resolution, Symbol, SymbolKind};
use ctlstar_syntax::{Item, LocalKind};

use crate::File;
use crate::markup::{Markup, count, quote, shorten};
use crate::source::{documentation, line_start, starts_line};

const LONGEST_DECLARATION: usize = 600;

pub(crate) fn describe(file: &File, resolution: Resolution) -> Markup {
    let tree = file.tree();
    match resolution {
        Resolution::Symbol(symbol) => {
            let item = tree.item(symbol.item);
            let markup = Markup::default().code(declaration(tree.text(), item));
            markup.prose(role(file, symbol)).comment(documentation(tree, item))
        }
        Resolution::Local(local) => Markup::default().titled(
            quote(local.declaration().text()),
            match local.kind() {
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

fn role(file: &File, symbol: &Symbol) -> String {
    let bus = match symbol.signals[..] {
        [first, ..] if file.analysis.specification().signals.get(first).is_some_and(|info| info.bus.is_some()) => {
            format!(" bus of {}", count(symbol.signals.len(), "signal"))
        }
        _ => String::new(),
    };
    let value = symbol.number.map(|number| format!(", with the value {number}")).unwrap_or_default();
    match symbol.kind {
        SymbolKind::Input => format!("An input{bus}: the environment sets it."),
        SymbolKind::Output => format!("An output{bus}: the machine sets it."),
        SymbolKind::Register => "A register: the specification keeps it, and nobody chooses it.".into(),
        SymbolKind::Parameter if file.is_overridden(&symbol.name) => format!("A parameter{value} from the settings."),
        SymbolKind::Parameter => format!("A parameter{value}."),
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
