//! Signals, parameters and definitions that no property needs.

use std::sync::Arc;

use ctlstar_syntax::{Code, Diagnostic, Item, ItemId, ItemKind, NameRole, SectionKind, SyntaxTree, TokenKind, quoted};

use rustc_hash::FxHashMap;

use crate::properties::has_inner_quantifier;
use crate::{Analysis, Symbol, SymbolKind, Symbols, edits};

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
            && !analysis.layout.instances.of(item.module()).is_empty()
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
        let is_made = |item: &Item| !analysis.layout.instances.of(item.module()).is_empty();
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

/// For each item, the declarations that it names. An enum and its values are used together, so this goes by items.
#[derive(Clone, Debug, Default)]
pub(crate) struct Uses(Vec<Option<Arc<[ItemId]>>>);

impl Uses {
    /// Finds the uses of `items` anew.
    pub fn update(&mut self, tree: &SyntaxTree, symbols: &Symbols, items: &[Item]) {
        self.0.resize(tree.items().len(), None);
        // Which module's member a name after a `.` is takes long to tell, so it counts for all that have one.
        let members = std::cell::LazyCell::new(|| {
            let mut members: FxHashMap<&str, Vec<&Symbol>> = FxHashMap::default();
            for symbol in symbols.iter().filter(|symbol| symbol.module.is_some() || symbol.kind == SymbolKind::Module) {
                members.entry(&symbol.name).or_default().push(symbol);
            }
            members
        });
        let namesakes = |word: &str| members.get(word).into_iter().flatten().copied();
        // A value that stands in the declaration of a signal is no use of that signal.
        let is_inline = |symbol: &Symbol| {
            symbol.is_plain_value && tree.item(symbol.item).section() != Some(SectionKind::Definitions)
        };
        for &item in items {
            let used: Vec<&Symbol> = if item.is_broken() {
                // It may use each word in it.
                item.tokens().flat_map(|word| namesakes(word.text).chain(symbols.find(word.text))).collect()
            } else {
                let selected = item.names().filter(|name| matches!(name.role(), NameRole::Member | NameRole::Module));
                let named = symbols.used_by(item).chain(selected.flat_map(|name| namesakes(name.text())));
                named
                    .filter(|symbol| {
                        !is_inline(symbol) && symbol.kind != SymbolKind::Argument && symbol.item != item.id()
                    })
                    .collect()
            };
            self.0[item.id().index()] =
                (!used.is_empty()).then(|| used.into_iter().map(|symbol| symbol.item).collect());
        }
    }

    fn of(&self, item: ItemId) -> &[ItemId] {
        self.0[item.index()].as_deref().unwrap_or_default()
    }
}

fn usages(analysis: &Analysis) -> Vec<Usage> {
    let Analysis { tree, symbols, uses, .. } = analysis;
    let (mut usages, mut pending) = (vec![Usage::None; tree.items().len()], Vec::new());
    for item in tree.items() {
        let is_root = item.is_broken()
            || item.section().is_some_and(|section| {
                section.holds_formulas() || section.holds_signals() || section == SectionKind::Instances
            });
        uses.of(item.id()).iter().for_each(|used| usages[used.index()] = Usage::Idle);
        pending.extend(is_root.then_some(item.id()));
    }
    while let Some(user) = pending.pop() {
        let is_new = |used: &&ItemId| std::mem::replace(&mut usages[used.index()], Usage::Needed) != Usage::Needed;
        pending.extend(uses.of(user).iter().filter(is_new));
    }
    symbols.iter().map(|symbol| usages[symbol.item.index()]).collect()
}
