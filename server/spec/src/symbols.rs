//! The names that a file declares for all of its items. They share one namespace, and their order does not matter.

use ctlstar_logic::Signal;
use ctlstar_syntax::{
    Code, Diagnostic, Item, ItemId, ItemKind, Name, SectionKind, Span, SyntaxTree, TypeSyntax, quoted,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Sources;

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
    Register,
    Parameter,
    Definition,
    Enum,
    EnumValue,
}

impl SymbolKind {
    pub fn is_signal(self) -> bool {
        matches!(self, SymbolKind::Input | SymbolKind::Output)
    }

    /// Whether it has a value at each step.
    pub fn is_variable(self) -> bool {
        self.is_signal() || self == SymbolKind::Register
    }

    /// What messages call it.
    pub fn noun(self) -> &'static str {
        match self {
            SymbolKind::Input => "input",
            SymbolKind::Output => "output",
            SymbolKind::Register => "register",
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
    pub takes_arguments: bool,
    /// Whether it is a value of an enum without bit patterns. Several types may share one; this is its first declaration.
    pub is_plain_value: bool,
    /// The bits of an input, an output or a register, element by element. None after an error.
    pub signals: Vec<Signal>,
}

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    all: Vec<Symbol>,
    by_name: FxHashMap<String, SymbolId>,
}

impl Symbols {
    pub(crate) fn collect(sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> Symbols {
        let mut collector = Collector { sources, symbols: Symbols::default(), diagnostics };
        let mut labels = FxHashMap::default();
        for item in sources.whole().items() {
            match (item.kind(), item.section()) {
                (ItemKind::Signal { name, declared, .. }, section) => {
                    let is_input = section == Some(SectionKind::Inputs);
                    collector.variable(name, if is_input { SymbolKind::Input } else { SymbolKind::Output }, declared);
                }
                (ItemKind::Register(register), _) => {
                    collector.variable(register.name, SymbolKind::Register, register.declared)
                }
                (ItemKind::Definition(definition), section) => {
                    let is_parameter = section == Some(SectionKind::Parameters);
                    let kind = if is_parameter { SymbolKind::Parameter } else { SymbolKind::Definition };
                    if let Some(symbol) = collector.declare(definition.name(), kind) {
                        symbol.takes_arguments = !is_parameter && definition.arguments().len() > 0;
                    }
                    let mut arguments = FxHashMap::default();
                    let errors = definition.arguments().filter_map(|name| repeated(&mut arguments, name, "argument"));
                    collector.diagnostics.extend(errors);
                }
                (ItemKind::Enum { name, values }, _) => {
                    collector.declare(name, SymbolKind::Enum);
                    if values.iter().all(|value| value.patterns.is_empty()) {
                        collector.plain_values(values.iter().map(|value| value.name));
                    } else {
                        for value in values {
                            collector.declare(value.name, SymbolKind::EnumValue);
                        }
                    }
                }
                (ItemKind::Property { label: Some(label), .. }, _) => {
                    collector.diagnostics.extend(repeated(&mut labels, label, "property"));
                }
                _ => {}
            }
        }
        collector.symbols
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
        for symbol in self.all.iter().filter(|symbol| !symbol.is_plain_value) {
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

struct Collector<'a> {
    sources: &'a Sources,
    symbols: Symbols,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Collector<'_> {
    /// The new symbol, unless the name is taken.
    fn declare(&mut self, name: Name, kind: SymbolKind) -> Option<&mut Symbol> {
        if let Some(first) = self.symbols.find(name.text()) {
            // What looks like a declaration in a broken item may well be none.
            if !name.item().is_broken() {
                // The importing file is read first, but its author comes to the name last.
                let is_imported = self.sources.locate(name.span()).0.start != self.sources.locate(first.span).0.start;
                let (span, other, noun) = if is_imported {
                    (first.span, name.span(), kind.noun())
                } else {
                    (name.span(), first.span, first.kind.noun())
                };
                self.diagnostics.push(duplicate(name.text(), span, other, noun));
            }
            return None;
        }
        let id = SymbolId(self.symbols.all.len() as u32);
        self.symbols.by_name.insert(name.text().to_owned(), id);
        self.symbols.all.push(Symbol {
            id,
            name: name.text().to_owned(),
            kind,
            span: name.span(),
            item: name.item().id(),
            number: None,
            takes_arguments: false,
            is_plain_value: false,
            signals: Vec::new(),
        });
        self.symbols.all.last_mut()
    }

    fn variable(&mut self, name: Name, kind: SymbolKind, declared: Option<TypeSyntax>) {
        self.declare(name, kind);
        if let Some(TypeSyntax::Names(names)) = declared {
            self.plain_values(names.into_iter());
        }
    }

    fn plain_values<'t>(&mut self, names: impl Iterator<Item = Name<'t>>) {
        let mut own = FxHashMap::default();
        for name in names {
            if let Some(error) = repeated(&mut own, name, "enum value") {
                self.diagnostics.push(error);
            } else if !self.symbols.find(name.text()).is_some_and(|known| known.is_plain_value)
                && let Some(symbol) = self.declare(name, SymbolKind::EnumValue)
            {
                symbol.is_plain_value = true;
            }
        }
    }
}

fn repeated<'a>(seen: &mut FxHashMap<&'a str, Span>, name: Name<'a>, noun: &str) -> Option<Diagnostic> {
    let first = *seen.entry(name.text()).or_insert(name.span());
    (first != name.span()).then(|| duplicate(name.text(), name.span(), first, noun))
}

fn duplicate(name: &str, span: Span, first: Span, noun: &str) -> Diagnostic {
    Diagnostic::new(Code::DuplicateName, span, format!("the name {} is taken", quoted(name)))
        .with_label(first, format!("by this {noun}"))
}
