//! Runs the passes over a file, and holds what they find.

use std::sync::Arc;

use ctlstar_logic::Specification;
use ctlstar_syntax::{Code, Diagnostic, Expr, ExprKind, Item, ItemId, Local, Name, NameRole, SyntaxTree};
use rustc_hash::FxHashSet;

use crate::barrier::{self, Barrier};
use crate::expand::{Expander, InstanceId, Layout, Tracing};
use crate::info::Info;
use crate::lints::Uses;
use crate::properties::{Origin, Properties, likely_coalition};
use crate::{
    Action, Builtin, Cache, Overrides, Scenario, Sources, Symbol, SymbolKind, Symbols, limits, lints, modules, names,
    scenarios, slips,
};

/// All that is known of one version of a file. Making one takes steps of the current budget, so it can be cancelled.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(crate) sources: Sources,
    /// The items of all files.
    pub(crate) tree: SyntaxTree,
    pub(crate) overrides: Overrides,
    pub(crate) info: Info,
    pub(crate) symbols: Arc<Symbols>,
    pub(crate) layout: Arc<Layout>,
    pub(crate) specification: Arc<Specification>,
    /// One for each item of the specification, in the order of the text and then of the instances.
    pub(crate) origins: Arc<[Origin]>,
    /// The items of `PREFER`, in order.
    pub(crate) wishes: Vec<(Origin, ctlstar_logic::Item)>,
    scenarios: Arc<[Scenario]>,
    pub(crate) uses: Arc<Uses>,
    /// The items that the next analysis must look at again. It is `None` if something is wrong with the declarations.
    pub(crate) noted: Option<FxHashSet<ItemId>>,
    diagnostics: Vec<Diagnostic>,
    /// Only if some are in another file.
    diagnostics_in_place: Option<Vec<Diagnostic>>,
}

/// What a name declares or refers to.
#[derive(Clone, Copy, Debug)]
pub enum Resolution<'a> {
    Symbol(&'a Symbol),
    Local(Local<'a>),
    /// The name of a property or a scenario, to which nothing refers.
    Label(Name<'a>),
}

impl Analysis {
    /// Of a text that is no file. It can import the library, and nothing else.
    pub fn new(tree: &SyntaxTree, overrides: &Overrides) -> Analysis {
        Analysis::of(Sources::alone(tree), overrides, None)
    }

    /// Of a file and its imports.
    pub fn of(sources: Sources, overrides: &Overrides, mut cache: Option<&mut Cache>) -> Analysis {
        let tree = sources.whole();
        let mut diagnostics: Vec<Diagnostic> = tree.errors().take(limits::DIAGNOSTICS).collect();
        slips::merge_colour_codes(&sources, &mut diagnostics);
        diagnostics.extend_from_slice(sources.errors());
        let info = Info::read(&sources, &mut diagnostics);
        let barrier = cache.as_ref().and_then(|cache| Barrier::between(cache.last.clone()?, &sources, overrides, info));
        let (items, known) = (barrier::unsettled(tree, barrier.as_ref()), diagnostics.len());
        let (declared, refused) = match &barrier {
            Some(Barrier { before, .. }) => (before.symbols.moved(before.whole(), &sources), FxHashSet::default()),
            None => {
                let declared = Symbols::collect(&sources, &mut diagnostics);
                slips::check_types(&sources, &mut diagnostics);
                let refused = modules::check(&sources, &declared, &mut diagnostics);
                (declared, refused)
            }
        };
        let (declared, mut is_sound) = (
            Arc::new(declared),
            diagnostics.len() == known && sources.errors().is_empty() && !barrier::has_broken_declaration(tree),
        );
        let mut noted = FxHashSet::from_iter(names::check(&sources, &declared, &items, info.finite, &mut diagnostics));
        slips::check_past_words(&sources, &declared, &items, &mut diagnostics);
        barrier::note(tree, &diagnostics[known..], &mut noted);
        names::check_overrides(overrides, &declared, &mut diagnostics);

        let mut expander = match &barrier {
            Some(Barrier { before, .. }) => {
                Expander::resume(&sources, &declared, overrides, info, before.layout.clone(), Tracing::Off)
            }
            None => Expander::new(&sources, &declared, overrides, info, refused),
        };
        expander.fits = cache.as_mut().map(|cache| std::mem::take(&mut cache.fits)).unwrap_or_default();
        let (symbols, mut properties) = match &barrier {
            Some(Barrier { before, .. }) => {
                cache.iter_mut().for_each(|cache| cache.is_read_only = true);
                (declared.clone(), Properties::with_signals(info, &before.specification.signals))
            }
            None => {
                expander.fits = std::mem::take(&mut expander.fits).aged();
                let symbols = evaluated(&declared, &mut expander);
                cache.iter_mut().for_each(|cache| {
                    cache.begin(&sources, &symbols, overrides, info, expander.layout.signals.alive())
                });
                (Arc::new(symbols), Properties::of_registers(info, &mut expander))
            }
        };
        is_sound &= expander.errors.is_empty();
        properties.expand(&sources, &declared, &mut expander, cache.as_deref_mut(), barrier.as_ref());
        let scenarios = scenarios::expand(&sources, &mut expander);
        if overrides.is_empty() {
            expander.errors.extend(scenarios.iter().flat_map(|scenario| scenario.diagnostics.iter().cloned()));
        }
        if let Some(cache) = cache.as_mut() {
            cache.fits = std::mem::take(&mut expander.fits);
            cache.finish();
        }
        // Many calls may run into one mistake in a definition.
        let mut seen = FxHashSet::default();
        let errors = expander.errors.into_iter().map(|error| sources.out_of_library(error));
        diagnostics.extend(errors.filter(|error| seen.insert((error.code, error.span))));

        let mut uses = barrier.as_ref().map(|barrier| Uses::clone(&barrier.before.uses)).unwrap_or_default();
        uses.update(tree, &declared, &items);
        noted.extend(properties.noted);
        let mut analysis = Analysis {
            sources: sources.clone(),
            tree: tree.clone(),
            overrides: overrides.clone(),
            info,
            symbols,
            layout: expander.layout,
            specification: Arc::new(properties.specification),
            origins: properties.origins.into(),
            wishes: properties.wishes,
            scenarios: scenarios.into(),
            uses: Arc::new(uses),
            noted: None,
            diagnostics: Vec::new(),
            diagnostics_in_place: None,
        };
        Arc::make_mut(&mut analysis.specification).forbids_sabotage = analysis.forbids_sabotage();
        let (mut errors, mut warnings): (Vec<_>, Vec<_>) = diagnostics.into_iter().partition(Diagnostic::is_error);
        errors.sort_by_key(|error| error.span.start);
        errors.truncate(limits::DIAGNOSTICS);
        lints::check(&analysis, &items, &mut warnings, &mut noted);
        analysis.noted = is_sound.then_some(noted);
        errors.append(&mut warnings);
        errors.sort_by_key(|diagnostic| diagnostic.span.start);
        if errors.iter().any(|diagnostic| !analysis.sources.is_in_first(diagnostic.span)) {
            analysis.diagnostics_in_place = Some(errors.clone());
            errors = errors.into_iter().map(|diagnostic| analysis.sources.shown_in_first(diagnostic)).collect();
            errors.sort_by_key(|diagnostic| diagnostic.span.start);
        }
        analysis.diagnostics = errors;
        cache.into_iter().for_each(|cache| cache.last = Some(analysis.clone()));
        analysis
    }

    /// TLSF keeps the competition's meaning. Elsewhere only `allow-file` lifts the rule, for the assumptions of its file
    /// and, in the first file, of all.
    fn forbids_sabotage(&self) -> bool {
        let items = self.specification.items.iter().zip(self.origins.iter());
        let mut assumptions = items.filter(|(item, _)| item.section.is_assumption()).peekable();
        if self.is_tlsf() || assumptions.peek().is_none() {
            return false;
        }
        let allowances = self.allowances();
        let file_of = |origin: &Origin| self.sources.locate(self.tree.item(origin.item).span()).0.span();
        assumptions.any(|(_, origin)| !allowances.allows(Code::BrokenAssumptions, file_of(origin)))
    }

    /// The file that is analysed, without its imports.
    pub fn tree(&self) -> &SyntaxTree {
        self.sources.first()
    }

    /// The items of all files. Every span and every item id that an analysis gives is one of this tree.
    pub fn whole(&self) -> &SyntaxTree {
        &self.tree
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub fn overrides(&self) -> &Overrides {
        &self.overrides
    }

    /// The same as [`Analysis::diagnostics`], but each in the file where its cause is.
    pub fn diagnostics_in_place(&self) -> &[Diagnostic] {
        self.diagnostics_in_place.as_deref().unwrap_or(&self.diagnostics)
    }

    /// Errors and warnings, in the order of the text. See also [`Analysis::slow_lints`]. Each is
    /// [shown in the first file](Sources::shown_in_first), though its labels may be in others.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Drops the warnings of unused names if another file imports this one, and so may use them. It asks only if
    /// there are such warnings.
    pub fn allow_unused_if(&mut self, is_imported: impl FnOnce() -> bool) {
        if self.diagnostics.iter().any(|found| found.code.marks_unused()) && is_imported() {
            for diagnostics in std::iter::once(&mut self.diagnostics).chain(&mut self.diagnostics_in_place) {
                diagnostics.retain(|found| !found.code.marks_unused());
            }
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// With errors, it holds only the sound items: good for hovers, but never to be solved.
    pub fn specification(&self) -> &Specification {
        &self.specification
    }

    /// The same, to be kept without a copy.
    pub fn shared_specification(&self) -> Arc<Specification> {
        self.specification.clone()
    }

    /// Those of the file itself, in the order of the text.
    pub fn scenarios(&self) -> &[Scenario] {
        &self.scenarios
    }

    /// What all of those do, apart from their names and their layout.
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.scenarios.iter().flat_map(Scenario::actions)
    }

    /// Each item of the specification with the item of the tree that it comes from: a property, or the declaration of
    /// a bus whose enum type restricts it.
    pub fn items(&self) -> impl Iterator<Item = (Item<'_>, &ctlstar_logic::Item)> {
        self.origins.iter().map(|origin| self.tree.item(origin.item)).zip(&self.specification.items)
    }

    /// An error at each guarantee with a coalition, for a question in which nobody controls a signal.
    pub fn coalitions_refused(&self) -> Vec<Diagnostic> {
        let refusal = |origin: &Origin| {
            let span = likely_coalition(self.tree.item(origin.item));
            Diagnostic::new(Code::MisplacedQuantifier, span, "satisfiability has no coalitions")
.with_help("it treats inputs and outputs alike, so nobody has a strategy; write `E` or `A`, or ask for realisability")
        };
        self.origins.iter().filter(|origin| origin.summary.traits.has_coalition).map(refusal).collect()
    }

    /// What a property expands to, unless it has an error. In a module, it is that of the first instance.
    pub fn item(&self, property: ItemId) -> Option<&ctlstar_logic::Item> {
        self.copies(property).next().map(|(_, item)| item)
    }

    /// What a property expands to in each instance.
    pub(crate) fn copies(&self, property: ItemId) -> impl Iterator<Item = (InstanceId, &ctlstar_logic::Item)> {
        let first = self.origins.partition_point(|origin| origin.item < property);
        let items = self.origins[first..].iter().zip(&self.specification.items[first..]);
        let wishes = self.wishes[self.wishes.partition_point(|(origin, _)| origin.item < property)..]
            .iter()
            .map(|(origin, wish)| (origin, wish));
        let is_own = move |(origin, _): &(&Origin, _)| origin.item == property;
        items.take_while(is_own).chain(wishes.take_while(is_own)).map(|(origin, item)| (origin.instance, item))
    }

    /// The instances of a module, as `drain[2]` or `line.inlet`.
    pub fn instances_of(&self, module: ItemId) -> impl ExactSizeIterator<Item = &str> {
        self.layout.instances.of(Some(module)).iter().map(|&instance| &self.layout.instances.get(instance).path[..])
    }

    /// Gives the signals, which must all be single Booleans, names that no file could declare.
    pub fn with_signal_names(mut self, rename: impl Fn(&str) -> String) -> Analysis {
        let signals = &mut Arc::make_mut(&mut self.specification).signals;
        let old = std::mem::take(signals);
        for (signal, info) in old.all().filter_map(|signal| Some((signal, old.get(signal)?))) {
            match old.alive() == Some(signal) {
                true => signals.add_alive(),
                false => signals.add(rename(&info.name), info.role),
            };
        }
        self
    }

    pub fn is_tlsf(&self) -> bool {
        self.tree.language() == ctlstar_syntax::Language::Tlsf
    }

    /// Whether the semantics is not the target's, so that each formula has gained an `X` before some signals.
    pub fn is_converted(&self) -> bool {
        self.info.semantics != self.info.target
    }

    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The built-in function that this occurrence of a name calls.
    pub fn builtin(&self, name: Name) -> Option<Builtin> {
        Builtin::called_by(name, &self.sources, &self.symbols)
    }

    /// It is `None` for an unknown name, and for a call of a built-in function.
    pub fn resolve<'a>(&'a self, name: Name<'a>) -> Option<Resolution<'a>> {
        match (name.local(), name.role()) {
            _ if self.builtin(name).is_some() => None,
            (Some(local), _) => Some(Resolution::Local(local)),
            (None, NameRole::Label) => Some(Resolution::Label(name)),
            (None, NameRole::Member) => self.member(name).map(Resolution::Symbol),
            (None, _) => self.symbols.resolve(name).map(Resolution::Symbol),
        }
    }

    fn member(&self, name: Name) -> Option<&Symbol> {
        let ExprKind::Member { instance, .. } = self.tree.exprs_around(name.span()).pop()?.kind() else { return None };
        self.symbols.member(self.module_behind(instance, Some(name.text()))?, name.text())
    }

    /// The header of the module that `instance` gives instances of. `member` is a name that it is known to have.
    pub fn module_behind(&self, instance: Expr, member: Option<&str>) -> Option<ItemId> {
        let named = match instance.ungrouped().kind() {
            ExprKind::Name(name) | ExprKind::Index { bus: name, .. } if name.local().is_none() => {
                self.symbols.resolve(name)
            }
            ExprKind::Element { array, .. } => return ctlstar_logic::deeper(|| self.module_behind(array, member)),
            ExprKind::Member { name, .. } => ctlstar_logic::deeper(|| self.member(name)),
            _ => None,
        };
        if let Some(symbol) = named.filter(|symbol| symbol.kind == SymbolKind::Instance) {
            return self.symbols.module_of(&self.tree, symbol).map(|module| module.item);
        }
        // It is an argument or a definition. Expanding tells, but most members' names do so sooner.
        let mut candidates =
            self.symbols.iter().filter(|symbol| member == Some(&symbol.name[..])).filter_map(|symbol| symbol.module);
        match (candidates.next(), candidates.next()) {
            (only @ Some(_), None) => only,
            (None, _) if member.is_some() => None,
            _ => self.observed_module(instance),
        }
    }

    /// Every occurrence of what `resolution` stands for, its declaration included, in the order of the text.
    pub fn occurrences<'a>(&'a self, resolution: Resolution<'a>) -> Vec<Name<'a>> {
        let is_no_builtin = |name: &Name| self.builtin(*name).is_none();
        match resolution {
            Resolution::Label(name) => vec![name],
            Resolution::Local(local) => {
                let is_same = |name: &Name| name.local().is_some_and(|other| other.index() == local.index());
                local.declaration().item().names().filter(is_same).filter(is_no_builtin).collect()
            }
            Resolution::Symbol(symbol) => {
                let is_same = |name: &Name| {
                    name.text() == symbol.name
                        && matches!(self.resolve(*name), Some(Resolution::Symbol(found)) if found.id == symbol.id)
                };
                self.tree.items().flat_map(Item::names).filter(is_same).filter(is_no_builtin).collect()
            }
        }
    }

    pub(crate) fn expander(&self, tracing: Tracing) -> Expander<'_> {
        Expander::resume(&self.sources, &self.symbols, &self.overrides, self.info, self.layout.clone(), tracing)
    }
}

/// The symbols with their numbers and their signals.
fn evaluated<'a>(declared: &'a Symbols, expander: &mut Expander<'a>) -> Symbols {
    let mut symbols = declared.clone();
    for symbol in declared.iter() {
        let own = symbols.get_mut(symbol.id);
        (own.number, own.signals) = expander.evaluate_everywhere(symbol);
    }
    symbols
}

impl<'a> Resolution<'a> {
    /// The name in its declaration.
    pub fn span(self) -> ctlstar_syntax::Span {
        match self {
            Resolution::Symbol(symbol) => symbol.span,
            Resolution::Local(local) => local.declaration().span(),
            Resolution::Label(name) => name.span(),
        }
    }
}
