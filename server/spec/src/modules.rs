//! What can be told of instances without making any: that each names a module and fits it, and that no module contains itself.

use ctlstar_logic::deeper;
use ctlstar_syntax::{Code, Diagnostic, Instance, ItemId, ItemKind, Name, SectionKind, TextEdit, nearest, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Library, Sources, Symbol, SymbolKind, Symbols, edits};

/// Reports the declarations of instances that cannot be made, and gives their items.
pub(crate) fn check(sources: &Sources, symbols: &Symbols, diagnostics: &mut Vec<Diagnostic>) -> FxHashSet<ItemId> {
    let mut checker =
        Checker { sources, symbols, diagnostics, refused: FxHashSet::default(), is_open: FxHashMap::default() };
    symbols
        .iter()
        .filter(|symbol| symbol.kind == SymbolKind::Instance)
        .for_each(|instance| checker.check_call(instance));
    symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Module).for_each(|module| checker.find_cycles(module));
    checker.refused
}

struct Checker<'a> {
    sources: &'a Sources,
    symbols: &'a Symbols,
    diagnostics: &'a mut Vec<Diagnostic>,
    refused: FxHashSet<ItemId>,
    /// The modules that the search for cycles has met, and whether it is still inside them.
    is_open: FxHashMap<ItemId, bool>,
}

impl<'a> Checker<'a> {
    fn declaration(&self, instance: &Symbol) -> Option<Instance<'a>> {
        let item = self.sources.whole().item(instance.item);
        if let ItemKind::Instance(declared) = item.kind()
            && !item.is_broken()
        {
            Some(declared)
        } else {
            None
        }
    }

    fn check_call(&mut self, instance: &Symbol) {
        self.refused.insert(instance.item);
        let Some(declared) = self.declaration(instance) else { return };
        let Some((name, arguments)) = declared.module() else { return };
        let Some(module) = self.symbols.resolve(name) else { return self.report_unknown(name) };
        let header = self.sources.whole().item(module.item);
        let Some(expected) = header.module_header().filter(|_| !header.is_broken()) else { return };
        let count = expected.arguments.len();
        if count == arguments.len() {
            self.refused.remove(&instance.item);
            return;
        }
        let plural = if count == 1 { "" } else { "s" };
        let message = format!("{} takes {count} argument{plural}, not {}", quoted(name.text()), arguments.len());
        let names: Vec<_> = expected.arguments.into_iter().map(Name::text).collect();
        let help = format!("it is written `{}({})`", name.text(), names.join(", "));
        let error = Diagnostic::new(Code::TypeMismatch, declared.call.span(), message);
        self.diagnostics.push(error.with_label(module.span, "declared here").with_help(help));
    }

    fn report_unknown(&mut self, name: Name) {
        let (tree, word) = (self.sources.first(), name.text());
        // The module may be in a file that could not be read, or in text that could not.
        let hides_modules =
            |item: ctlstar_syntax::Item| item.is_broken() && matches!(item.section(), None | Some(SectionKind::Module));
        let message = format!("there is no module called {}", quoted(word));
        if !self.sources.errors().is_empty()
            || self.diagnostics.len() >= crate::limits::DIAGNOSTICS
            || self.diagnostics.iter().any(|known| known.message == message)
            || self.sources.whole().items().any(hides_modules)
        {
            return;
        }
        let error = Diagnostic::new(Code::UnknownName, name.span(), message);
        let is_device =
            Library::Devices.entries().any(|entry| entry.name == word) && self.sources.is_in_first(name.span());
        let modules = self.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Module);
        self.diagnostics.push(match tree.items().next().filter(|_| is_device) {
            Some(first) => {
                let import =
                    TextEdit::insert(first.span().start, format!("IMPORT devices;{}", edits::line_end(tree.text())));
                error.with_help("it is in the library `devices`").with_fix("Import `devices`", [import])
            }
            None => error.with_suggestion(nearest(word, modules.map(|module| &module.name[..]))),
        });
    }

    /// Depth first. The instance that closes a cycle gets the error.
    fn find_cycles(&mut self, module: &'a Symbol) {
        if self.is_open.contains_key(&module.item) {
            return;
        }
        self.is_open.insert(module.item, true);
        for instance in self.symbols.members(module.item).filter(|member| member.kind == SymbolKind::Instance) {
            ctlstar_budget::tick();
            let inner = self.symbols.module_of(self.sources.whole(), instance);
            let Some((inner, declared)) = inner.zip(self.declaration(instance)) else { continue };
            if self.is_open.get(&inner.item) != Some(&true) {
                deeper(|| self.find_cycles(inner));
            } else if self.refused.insert(instance.item) {
                let through =
                    if inner.id == module.id { String::new() } else { format!(", through {}", quoted(&module.name)) };
                let message = format!("the module {} contains itself{through}", quoted(&inner.name));
                let error = Diagnostic::new(Code::EndlessRecursion, declared.call.span(), message);
                self.diagnostics.push(
                    error
                        .with_label(inner.span, "declared here")
                        .with_help("for a row of parts, make an array of instances"),
                );
            }
        }
        self.is_open.insert(module.item, false);
    }
}
