//! What a name stands for, as hovers and completions show it.

use ctlstar_logic::Type;
use ctlstar_spec::{Builtin, Resolution, Symbol, SymbolKind, library};
use ctlstar_syntax::{Item, ItemId, ItemKind, LocalKind, SectionKind};

use crate::File;
use crate::markup::{Markup, count, quote, shorten};
use crate::source::{documentation, line_start, starts_line};

const LONGEST_DECLARATION: usize = 600;
const SHOWN_NAMES: usize = 8;

pub(crate) fn describe(file: &File, resolution: Resolution) -> Markup {
    let tree = file.whole();
    match resolution {
        Resolution::Symbol(symbol) => {
            let item = tree.item(symbol.item);
            let markup = Markup::default().code(declaration(tree.text(), item));
            markup
                .prose(role(file, symbol) + &owners(file, symbol.module, &symbol.name) + &origin(file, symbol))
                .then(about(file, symbol))
        }
        Resolution::Local(local) => Markup::default().titled(
            quote(local.declaration().text()),
            match local.kind() {
                _ if matches!(
                    local.declaration().item().section(),
                    Some(SectionKind::Registers | SectionKind::Instances)
                ) && local.scope().end + 1 >= local.declaration().item().span().end =>
                {
                    "an index, which takes each value of its range in turn."
                }
                LocalKind::Argument => "an argument of this definition.",
                LocalKind::LoopVariable => "the variable of a big operator.",
                LocalKind::PatternVariable => "the part of the formula that the pattern matches here.",
            },
        ),
        Resolution::Label(name) if name.item().scenario_name().is_some() => Markup::default()
            .titled(quote(name.text()), "a scenario, which `ctlstar test` runs against the controller.")
            .comment(documentation(tree, name.item())),
        Resolution::Label(name) => {
            let section = name.item().section().map_or("", |section| section.word());
            let markup = Markup::default().titled(
                quote(name.text()),
                format!("a property in `{section}`.{}", owners(file, name.item().module(), name.text())),
            );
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
    let sentence = library::sentence(file.whole().item(symbol.item));
    if sentence.is_empty() || symbol.kind == SymbolKind::Argument {
        Markup::default()
    } else {
        Markup::default().prose(sentence)
    }
}

/// Some names between commas.
fn listed(mut names: impl Iterator<Item = String>) -> String {
    let shown: Vec<_> = names.by_ref().take(SHOWN_NAMES).map(|name| quote(&name)).collect();
    let more = match names.count() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    shown.join(", ") + &more
}

/// What a name of a module is called in each instance.
fn owners(file: &File, module: Option<ItemId>, name: &str) -> String {
    match module.map(|module| file.analysis.instances_of(module)) {
        None => String::new(),
        Some(instances) if instances.len() == 0 => " Its module has no instance.".into(),
        Some(instances) => {
            format!(" Each instance has its own: {}.", listed(instances.map(|path| format!("{path}.{name}"))))
        }
    }
}

/// The signals and registers of a module.
fn interface(file: &File, module: &Symbol) -> String {
    let kinds = [
        (SymbolKind::Input, "Inputs"),
        (SymbolKind::Output, "Outputs"),
        (SymbolKind::Register, "Registers"),
        (SymbolKind::Instance, "Parts"),
    ];
    let sentence = |(kind, title): (SymbolKind, &str)| {
        let members = file.analysis.symbols().members(module.item).filter(|member| member.kind == kind);
        let names = listed(members.map(|member| member.name.clone()));
        if names.is_empty() { names } else { format!(" {title}: {names}.") }
    };
    kinds.map(sentence).concat()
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
    let elements = file.elements(symbol);
    let is_array = match file.whole().item(symbol.item).kind() {
        ItemKind::Signal { sizes, .. } => sizes.len() > 0,
        ItemKind::Register(register) => register.indices.len() > 0,
        _ => false,
    };
    let Some(first) = elements.first() else { return String::new() };
    let values = match &first.kind {
        Type::Boolean => None,
        Type::Range { .. } if first.members.is_some() => Some(format!("in {}", quote(&first.type_text()))),
        Type::Range { low, high } => Some(format!("from {low} to {high}")),
        Type::Enum(_) => Some(format!("with {} values", first.kind.count())),
    };
    match (is_array.then_some(elements.len()), values) {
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
        SymbolKind::Definition if symbol.module.is_none() && file.analysis.sources().is_in_library(symbol.span) => {
            "A pattern of the library.".into()
        }
        SymbolKind::Definition => format!("A definition{value}."),
        SymbolKind::Module => {
            let instances = listed(file.analysis.instances_of(symbol.item).map(str::to_owned));
            let instances = if instances.is_empty() { instances } else { format!(" Instances: {instances}.") };
            format!("A module.{}{instances}", interface(file, symbol))
        }
        SymbolKind::Argument => format!("{} is an argument of this module{value}.", quote(&symbol.name)),
        SymbolKind::Instance => match file.analysis.symbols().module_of(file.whole(), symbol) {
            Some(module) => {
                let is_array = file.whole().item(symbol.item).roots().len() > 1;
                format!(
                    "{} of {}.{}",
                    if is_array { "An array of instances" } else { "An instance" },
                    quote(&module.name),
                    interface(file, module)
                )
            }
            None => "An instance.".into(),
        },
        SymbolKind::Enum => "An enum.".into(),
        SymbolKind::EnumValue => format!("{} is a value of this enum.", quote(&symbol.name)),
    }
}

/// The item as it is written, moved to the left margin.
fn declaration(text: &str, item: Item) -> String {
    let start = item.span().start;
    let indent = if starts_line(text, start) { &text[line_start(text, start)..start] } else { "" };
    let source = shorten(item.text().trim_end_matches('{').trim_end(), LONGEST_DECLARATION);
    let lines = source.lines().flat_map(|line| line.split('\r'));
    lines.map(|line| line.strip_prefix(indent).unwrap_or(line)).collect::<Vec<_>>().join("\n")
}
