//! The names that items declare for each other. Their order does not matter.
//!
//! All files share one namespace, and each module has one of its own. A name is looked for in its module, then in the files,
//! and then in the libraries. So a library may gain a name without breaking a file, and it sees no name of a file.

use std::sync::Arc;

use ctlstar_logic::Signal;
use ctlstar_syntax::{
    Code, Diagnostic, Item, ItemId, ItemKind, Name, NameRole, SectionKind, Span, SyntaxTree, TypeSyntax, quoted,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{FilePlace, Sources};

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
    Module,
    /// Of a module.
    Argument,
    /// One instance, or an array of them.
    Instance,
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
            SymbolKind::Module => "module",
            SymbolKind::Argument => "argument",
            SymbolKind::Instance => "instance",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The name in its declaration.
    pub span: Span,
    facts: Arc<SymbolFacts>,
}

impl std::ops::Deref for Symbol {
    type Target = SymbolFacts;

    fn deref(&self) -> &SymbolFacts {
        &self.facts
    }
}

/// What stays the same when an edit only moves a declaration, and is then shared between analyses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymbolFacts {
    pub id: SymbolId,
    pub name: String,
    pub kind: SymbolKind,
    pub item: ItemId,
    /// The header of the module that has it. Each instance of that has its own, unless it is an enum or one of its values.
    pub module: Option<ItemId>,
    /// The value of a parameter, after overrides, or of a definition that is the same number in all instances.
    pub number: Option<i64>,
    pub takes_arguments: bool,
    /// Whether it is a value of an enum without bit patterns. Several types may share one; this is its first declaration.
    pub is_plain_value: bool,
    /// The bits of an input, an output or a register, element by element, in the first instance. Those of all that an
    /// instance holds. None after an error.
    pub signals: Vec<Signal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Namespace {
    Files,
    Libraries,
    /// By its header.
    Module(ItemId),
    /// The names of modules stand only after the `=` of an instance, so that can be called as its module is.
    Modules {
        in_library: bool,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    all: Vec<Symbol>,
    tables: Arc<Tables>,
    /// The places of the libraries' texts.
    libraries: Vec<Span>,
}

#[derive(Clone, Debug, Default)]
struct Tables {
    outer: FxHashMap<String, SymbolId>,
    /// All namespaces but that of the files, which most names are in.
    inner: FxHashMap<Namespace, FxHashMap<String, SymbolId>>,
    /// The symbols of each module, in the order of their declarations.
    members: FxHashMap<ItemId, Vec<SymbolId>>,
}

fn libraries(sources: &Sources) -> Vec<Span> {
    sources.files().iter().filter(|file| matches!(file.place, FilePlace::Library(_))).map(|file| file.span()).collect()
}

impl Symbols {
    pub(crate) fn collect(sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> Symbols {
        let symbols = Symbols { libraries: libraries(sources), ..Symbols::default() };
        let mut collector = Collector { sources, symbols, diagnostics };
        let mut labels: FxHashMap<Option<ItemId>, FxHashMap<&str, Span>> = FxHashMap::default();
        // Each file names its own scenarios.
        let mut scenarios: FxHashMap<usize, FxHashMap<&str, Span>> = FxHashMap::default();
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
                    collector.diagnostics.extend(repeated(labels.entry(item.module()).or_default(), label, "property"));
                }
                (ItemKind::Open(_), _) if let Some(name) = item.scenario_name() => {
                    let seen = scenarios.entry(sources.locate(name.span()).0.start).or_default();
                    collector.diagnostics.extend(repeated(seen, name, "scenario"));
                }
                (ItemKind::Instance(instance), _) => _ = collector.declare(instance.name, SymbolKind::Instance),
                (ItemKind::Open(_), _) if let Some(header) = item.module_header() => {
                    collector.declare(header.name, SymbolKind::Module);
                    header.arguments.into_iter().for_each(|name| _ = collector.declare(name, SymbolKind::Argument));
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

    /// What a name means outside all modules.
    pub fn find(&self, name: &str) -> Option<&Symbol> {
        self.within(Namespace::Files, name).or_else(|| self.within(Namespace::Libraries, name))
    }

    /// What a name means in a module, or outside all.
    pub fn find_from(&self, module: Option<ItemId>, name: &str) -> Option<&Symbol> {
        module.and_then(|module| self.member(module, name)).or_else(|| self.find(name))
    }

    pub fn find_module(&self, name: &str) -> Option<&Symbol> {
        [false, true].into_iter().find_map(|in_library| self.within(Namespace::Modules { in_library }, name))
    }

    /// A module's own name.
    pub fn member(&self, module: ItemId, name: &str) -> Option<&Symbol> {
        self.within(Namespace::Module(module), name)
    }

    /// A module's own names, in the order of their declarations.
    pub fn members(&self, module: ItemId) -> impl Iterator<Item = &Symbol> + Clone {
        self.tables.members.get(&module).into_iter().flatten().map(|&id| self.get(id))
    }

    /// What a name that is no local, no label and no member means where it stands.
    pub fn resolve(&self, name: Name) -> Option<&Symbol> {
        let (item, word) = (name.item(), name.text());
        let own = || item.module().and_then(|module| self.member(module, word));
        let is_module = name.role() == NameRole::Module
            || item.module_header().is_some_and(|header| header.name.span() == name.span());
        match (is_module, self.is_in_library(name.span())) {
            (true, true) => self.within(Namespace::Modules { in_library: true }, word),
            (true, false) => self.find_module(word),
            (false, true) => own().or_else(|| self.within(Namespace::Libraries, word)),
            (false, false) => own().or_else(|| self.find(word)),
        }
    }

    /// The module that an instance is a copy of.
    pub fn module_of(&self, tree: &SyntaxTree, instance: &Symbol) -> Option<&Symbol> {
        let item = (instance.kind == SymbolKind::Instance).then(|| tree.item(instance.item))?;
        let ItemKind::Instance(declared) = item.kind() else { return None };
        self.resolve(declared.module()?.0)
    }

    fn within(&self, namespace: Namespace, name: &str) -> Option<&Symbol> {
        let names =
            if namespace == Namespace::Files { &self.tables.outer } else { self.tables.inner.get(&namespace)? };
        names.get(name).map(|&id| self.get(id))
    }

    fn is_in_library(&self, span: Span) -> bool {
        self.libraries.iter().any(|library| library.contains(span))
    }

    /// The symbols that [`Symbols::find`] gives.
    pub fn outermost(&self) -> impl Iterator<Item = &Symbol> + Clone {
        let is_hidden =
            |symbol: &Symbol| self.is_in_library(symbol.span) && self.tables.outer.contains_key(&symbol.name);
        self.all
            .iter()
            .filter(move |symbol| symbol.module.is_none() && symbol.kind != SymbolKind::Module && !is_hidden(symbol))
    }

    /// The items that say what a symbol is: its own, and for an instance the declarations of all modules in it.
    pub(crate) fn declarations(&self, tree: &SyntaxTree, symbol: &Symbol) -> Vec<ItemId> {
        let (mut items, mut seen, mut pending) = (vec![symbol.item], FxHashSet::default(), Vec::new());
        pending.extend((symbol.kind == SymbolKind::Instance).then_some(symbol));
        while let Some(instance) = pending.pop() {
            let Some(module) = self.module_of(tree, instance).filter(|module| seen.insert(module.id)) else { continue };
            ctlstar_budget::tick();
            items.extend(self.members(module.item).map(|member| member.item).chain([module.item]));
            pending.extend(self.members(module.item).filter(|member| member.kind == SymbolKind::Instance));
        }
        items
    }

    pub(crate) fn get_mut(&mut self, id: SymbolId) -> &mut SymbolFacts {
        Arc::make_mut(&mut self.all[id.index()].facts)
    }

    /// The same symbols in another tree, in which their declarations have moved but are otherwise the same.
    pub(crate) fn moved(&self, old: &SyntaxTree, sources: &Sources) -> Symbols {
        let moved = |symbol: &Symbol| {
            let start =
                symbol.span.start - old.item(symbol.item).span().start + sources.whole().item(symbol.item).span().start;
            Symbol { span: Span::new(start, start + symbol.span.len()), ..symbol.clone() }
        };
        Symbols {
            all: self.all.iter().map(moved).collect(),
            tables: self.tables.clone(),
            libraries: libraries(sources),
        }
    }

    /// The symbols that an item names.
    pub(crate) fn used_by<'a>(&'a self, item: Item<'a>) -> impl Iterator<Item = &'a Symbol> {
        item.free_names().filter_map(|name| self.resolve(name))
    }

    /// The given names, and those of all outermost symbols whose declarations use one of them, directly or not.
    pub(crate) fn with_dependants<'a>(&'a self, tree: &'a SyntaxTree, mut pending: Vec<&'a str>) -> FxHashSet<&'a str> {
        let mut found: FxHashSet<&str> = pending.iter().copied().collect();
        if pending.is_empty() {
            return found;
        }
        let mut users: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        for symbol in self.outermost().filter(|symbol| !symbol.is_plain_value) {
            for name in self.declarations(tree, symbol).into_iter().flat_map(|item| tree.item(item).free_names()) {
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
    fn declare(&mut self, name: Name, kind: SymbolKind) -> Option<&mut SymbolFacts> {
        self.declare_in(name.item().module().filter(|_| kind != SymbolKind::Module), name, kind)
    }

    fn declare_in(&mut self, module: Option<ItemId>, name: Name, kind: SymbolKind) -> Option<&mut SymbolFacts> {
        let namespace = match (module, self.symbols.is_in_library(name.span())) {
            (Some(module), _) => Namespace::Module(module),
            (None, in_library) if kind == SymbolKind::Module => Namespace::Modules { in_library },
            (None, true) => Namespace::Libraries,
            (None, false) => Namespace::Files,
        };
        if let Some(first) = self.symbols.within(namespace, name.text()) {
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
        let tables = Arc::make_mut(&mut self.symbols.tables);
        let names =
            if namespace == Namespace::Files { &mut tables.outer } else { tables.inner.entry(namespace).or_default() };
        names.insert(name.text().to_owned(), id);
        module.into_iter().for_each(|module| tables.members.entry(module).or_default().push(id));
        let facts = Arc::new(SymbolFacts {
            id,
            name: name.text().to_owned(),
            kind,
            item: name.item().id(),
            module,
            number: None,
            takes_arguments: false,
            is_plain_value: false,
            signals: Vec::new(),
        });
        self.symbols.all.push(Symbol { span: name.span(), facts });
        Some(self.symbols.get_mut(id))
    }

    fn variable(&mut self, name: Name, kind: SymbolKind, declared: Option<TypeSyntax>) {
        self.declare(name, kind);
        if let Some(TypeSyntax::Names(names)) = declared {
            self.plain_values(names.into_iter());
        }
    }

    /// Types share their values' names, so those are never a module's own.
    fn plain_values<'t>(&mut self, names: impl Iterator<Item = Name<'t>>) {
        let mut own = FxHashMap::default();
        for name in names {
            if let Some(error) = repeated(&mut own, name, "enum value") {
                self.diagnostics.push(error);
            } else if !self.symbols.find(name.text()).is_some_and(|known| known.is_plain_value)
                && let Some(symbol) = self.declare_in(None, name, SymbolKind::EnumValue)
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
