//! Signals, parameters and definitions that no property needs.

use ctlstar_syntax::{Code, Diagnostic, Item, ItemKind, NameRole, SectionKind, TokenKind, quoted};

use rustc_hash::FxHashMap;

use crate::properties::has_inner_quantifier;
use crate::{Analysis, Symbol, SymbolKind, edits};

#[derive(Clone, Copy, PartialEq)]
enum Usage {
    None,
    /// Only declarations that are themselves unused name it.
    Idle,
    Needed,
}

pub(super) fn check(analysis: &Analysis) -> impl Iterator<Item = Diagnostic> {
    let Analysis { tree, symbols, specification, sources, .. } = analysis;
    // A comment that is never closed may hide any use.
    let own = sources.first();
    let last = own.text().len().checked_sub(1).and_then(|end| own.token_at(end));
    let is_hidden = last.is_some_and(|token| token.kind == TokenKind::BlockComment)
        && own.items().next_back().is_some_and(Item::is_broken);
    // What asks nothing of a machine, such as the model of a plant, is there to be imported.
    let asks = |item: Item| {
        matches!(item.kind(), ItemKind::Property { .. })
            && !analysis.instances.of(item.module()).is_empty()
            && matches!(item.section(), Some(SectionKind::Preset | SectionKind::Assert | SectionKind::Guarantee))
    };
    let is_library = !tree.items().any(asks);
    let usages = if is_hidden || is_library || !sources.errors().is_empty() { Vec::new() } else { usages(analysis) };
    // Even an input that no property names makes the machine's runs branch, which matters to `E`.
    let inputs_matter = std::cell::LazyCell::new(|| {
        let may_branch = |item: Item| {
            let is_quantifier = TokenKind::starts_quantifier;
            item.tokens().any(|token| is_quantifier(token.kind))
        };
        let is_made = |item: &Item| !analysis.instances.of(item.module()).is_empty();
        let mut properties =
            tree.items().filter(|item| matches!(item.kind(), ItemKind::Property { .. })).filter(is_made);
        (properties.any(|property| analysis.item(property.id()).is_none()) && tree.items().any(may_branch))
            || specification.items.iter().any(|item| has_inner_quantifier(specification, item))
    });
    symbols.iter().zip(usages).filter(|&(_, usage)| usage != Usage::Needed).filter_map(move |(symbol, usage)| {
        let code = match symbol.kind {
            // Another file that imports the same may need it.
            _ if !sources.is_in_first(symbol.span) => return None,
            SymbolKind::Input if *inputs_matter => return None,
            SymbolKind::Input | SymbolKind::Output | SymbolKind::Register => Code::UnusedSignal,
            SymbolKind::Parameter => Code::UnusedParameter,
            SymbolKind::Definition | SymbolKind::Enum | SymbolKind::Module => Code::UnusedDefinition,
            SymbolKind::EnumValue | SymbolKind::Argument | SymbolKind::Instance => return None,
        };
        let (noun, name) = (symbol.kind.noun(), quoted(&symbol.name));
        let warning = Diagnostic::new(code, symbol.span, format!("the {noun} {name} is never used"));
        Some(match usage {
            _ if symbol.kind == SymbolKind::Module => warning.with_help("`INSTANCES` makes copies of it"),
            Usage::Idle => warning.with_help("only definitions that are unused themselves name it"),
            _ => warning.with_fix(format!("Remove {name}"), [edits::remove(tree, tree.item(symbol.item))]),
        })
    })
}

fn usages(analysis: &Analysis) -> Vec<Usage> {
    let Analysis { tree, symbols, .. } = analysis;
    // An enum and its values are used together, so usage is kept by item.
    let mut usages = vec![Usage::None; tree.items().len()];
    let mut pending: Vec<&Symbol> = Vec::new();
    // A broken item may use each word in it.
    // Which module's member a name after a `.` is takes long to tell, so it counts for all that have one.
    let mut members: FxHashMap<&str, Vec<&Symbol>> = FxHashMap::default();
    for symbol in symbols.iter().filter(|symbol| symbol.module.is_some() || symbol.kind == SymbolKind::Module) {
        members.entry(&symbol.name).or_default().push(symbol);
    }
    let namesakes = |word: &str| members.get(word).into_iter().flatten().copied();
    let words = tree.items().filter(|item| item.is_broken()).flat_map(|item| item.tokens());
    for symbol in words.flat_map(|word| namesakes(word.text).chain(symbols.find(word.text))) {
        usages[symbol.item.index()] = Usage::Needed;
        pending.push(symbol);
    }
    // A value that stands in the declaration of a signal is no use of that signal.
    let used_by = |item| {
        let item: Item = item;
        let is_inline = |symbol: &Symbol| {
            symbol.is_plain_value && tree.item(symbol.item).section() != Some(SectionKind::Definitions)
        };
        let names = (!members.is_empty()).then(|| item.names()).into_iter().flatten();
        let selected = names
            .filter(|name| matches!(name.role(), NameRole::Member | NameRole::Module))
            .flat_map(|name| namesakes(name.text()));
        symbols
            .used_by(item)
            .chain(selected)
            .filter(move |symbol| !is_inline(symbol) && symbol.kind != SymbolKind::Argument)
    };
    for item in tree.items() {
        let is_root =
            matches!(item.kind(), ItemKind::Property { .. } | ItemKind::Signal { .. } | ItemKind::Instance(_));
        for symbol in used_by(item).filter(|symbol| symbol.item != item.id()) {
            let usage = &mut usages[symbol.item.index()];
            if is_root && *usage != Usage::Needed {
                *usage = Usage::Needed;
                pending.push(symbol);
            } else if *usage == Usage::None {
                *usage = Usage::Idle;
            }
        }
    }
    while let Some(user) = pending.pop() {
        let is_new =
            |symbol: &&Symbol| std::mem::replace(&mut usages[symbol.item.index()], Usage::Needed) != Usage::Needed;
        pending.extend(used_by(tree.item(user.item)).filter(is_new));
    }
    symbols.iter().map(|symbol| usages[symbol.item.index()]).collect()
}
