//! The names that a file declares for all of its items. They share one namespace, and their order does not matter.

use ctlstar_logic::Signal;
use ctlstar_syntax::{Code, Diagnostic, Item, ItemId, ItemKind, Name, SectionKind, Span, SyntaxTree, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(u32);

impl SymbolId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Input,
    Output,
    Parameter,
    Definition,
    Enum,
    EnumValue,
}

impl SymbolKind {
    pub fn is_signal(self) -> bool {
        matches!(self, SymbolKind::Input | SymbolKind::Output)
    }

    /// What messages call it.
    pub fn noun(self) -> &'static str {
        match self {
            SymbolKind::Input => "input",
            SymbolKind::Output => "output",
            SymbolKind::Parameter => "parameter",
            SymbolKind::Definition => "definition",
            SymbolKind::Enum => "enum",
            SymbolKind::EnumValue => "enum value",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub id: SymbolId,
    pub name: String,
    pub kind: SymbolKind,
    /// The name in its declaration.
    pub span: Span,
    pub item: ItemId,
    /// The value of a parameter, after overrides, or of a definition that is a number.
    pub number: Option<i64>,
    /// The signal of an input or an output, or the elements of a bus. None after an error.
    pub signals: Vec<Signal>,
}

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    all: Vec<Symbol>,
    by_name: FxHashMap<String, SymbolId>,
}

impl Symbols {
    pub(crate) fn collect(tree: &SyntaxTree, diagnostics: &mut Vec<Diagnostic>) -> Symbols {
        let mut symbols = Symbols::default();
        let mut labels = FxHashMap::default();
        for item in tree.items() {
            let mut declare = |name, kind| diagnostics.extend(symbols.declare(name, kind));
            match (item.kind(), item.section()) {
                (ItemKind::Signal { name, .. }, Some(SectionKind::Inputs)) => declare(name, SymbolKind::Input),
                (ItemKind::Signal { name, .. }, _) => declare(name, SymbolKind::Output),
                (ItemKind::Definition(definition), section) => {
                    let is_parameter = section == Some(SectionKind::Parameters);
                    declare(
                        definition.name(),
                        if is_parameter { SymbolKind::Parameter } else { SymbolKind::Definition },
                    );
                    let mut arguments = FxHashMap::default();
                    diagnostics
                        .extend(definition.arguments().filter_map(|name| repeated(&mut arguments, name, "argument")));
                }
                (ItemKind::Enum { name, values }, _) => {
                    declare(name, SymbolKind::Enum);
                    values.iter().for_each(|value| declare(value.name, SymbolKind::EnumValue));
                }
                (ItemKind::Property { label: Some(label), .. }, _) => {
                    diagnostics.extend(repeated(&mut labels, label, "property"));
                }
                _ => {}
            }
        }
        symbols
    }

    fn declare(&mut self, name: Name, kind: SymbolKind) -> Option<Diagnostic> {
        if let Some(first) = self.find(name.text()) {
            // What looks like a declaration in a broken item may well be none.
            return (!name.item().is_broken()).then(|| duplicate(name, first.span, first.kind.noun()));
        }
        let id = SymbolId(self.all.len() as u32);
        let (span, item) = (name.span(), name.item().id());
        self.by_name.insert(name.text().to_owned(), id);
        self.all.push(Symbol { id, name: name.text().to_owned(), kind, span, item, number: None, signals: Vec::new() });
        None
    }

    /// In the order of their declarations. A name that is declared twice is its first declaration.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Symbol> + Clone {
        self.all.iter()
    }

    pub fn get(&self, id: SymbolId) -> &Symbol {
        &self.all[id.index()]
    }

    pub fn find(&self, name: &str) -> Option<&Symbol> {
        self.by_name.get(name).map(|&id| self.get(id))
    }

    pub(crate) fn get_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.all[id.index()]
    }

    /// The symbols that an item names.
    pub(crate) fn used_by<'a>(&'a self, item: Item<'a>) -> impl Iterator<Item = &'a Symbol> {
        item.free_names().filter_map(|name| self.find(name.text()))
    }

    /// The given names, and those of all symbols whose declarations use one of them, directly or not.
    pub(crate) fn with_dependants<'a>(&'a self, tree: &'a SyntaxTree, mut pending: Vec<&'a str>) -> FxHashSet<&'a str> {
        let mut found: FxHashSet<&str> = pending.iter().copied().collect();
        if pending.is_empty() {
            return found;
        }
        let mut users: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        for symbol in &self.all {
            for name in tree.item(symbol.item).free_names() {
                users.entry(name.text()).or_default().push(&symbol.name);
            }
        }
        while let Some(name) = pending.pop() {
            pending.extend(users.get(name).into_iter().flatten().filter(|&&user| found.insert(user)));
        }
        found
    }
}

fn repeated<'a>(seen: &mut FxHashMap<&'a str, Span>, name: Name<'a>, noun: &str) -> Option<Diagnostic> {
    let first = *seen.entry(name.text()).or_insert(name.span());
    (first != name.span()).then(|| duplicate(name, first, noun))
}

fn duplicate(name: Name, first: Span, noun: &str) -> Diagnostic {
    Diagnostic::new(Code::DuplicateName, name.span(), format!("the name {} is taken", quoted(name.text())))
        .with_label(first, format!("by this {noun}"))
}
