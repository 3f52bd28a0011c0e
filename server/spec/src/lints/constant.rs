//! Properties that are always true or never true. Deciding this takes automata, so it is a pass of its own, with a
//! budget: what is too hard gets no warning.

use ctlstar_automata::is_satisfiable;
use ctlstar_budget::{Budget, steps_taken};
use ctlstar_logic::{Formula, Kind, Lowering, Paths, Section, Signal, Signals, TypedFormula, Variable, deeper};
use ctlstar_syntax::{Code, Diagnostic, ExprKind, Item, ItemKind};
use rustc_hash::FxHashMap;

use super::allow::Allowances;
use crate::Analysis;

const STEPS_PER_PROPERTY: u64 = 100_000;
const STEPS_PER_FILE: u64 = 3_000_000;
/// In a property with more bits, each comparison counts as unknown. So a wide type costs no more than a narrow one.
const MOST_BITS_LOWERED: usize = 10;

/// For each property of the last pass, whether it is always true or never true, if either.
#[derive(Default)]
pub struct SlowLintCache(FxHashMap<(TypedFormula, Option<Signal>, Paths), Option<bool>>);

impl Analysis {
    /// The warnings that [`Analysis::diagnostics`] leaves out so as not to keep a keystroke waiting.
    pub fn slow_lints(&self, cache: &mut SlowLintCache) -> Vec<Diagnostic> {
        self.slow_lints_in_place(cache).into_iter().map(|warning| self.sources.shown_in_first(warning)).collect()
    }

    /// The same, but each in the file where its cause is.
    pub fn slow_lints_in_place(&self, cache: &mut SlowLintCache) -> Vec<Diagnostic> {
        let allowances = Allowances::read(&self.sources, &mut Vec::new());
        let (start, mut current) = (steps_taken(), FxHashMap::default());
        let mut warnings = Vec::new();
        let comparisons = self.diagnostics_in_place().iter().filter(|found| found.code == Code::ConstantComparison);
        let explained: Vec<_> = comparisons.map(|found| self.tree.item_at(found.span.start).id()).collect();
        let mut last_warned = None;
        for ((source, item), origin) in self.items().zip(self.origins.iter()) {
            if explained.contains(&source.id()) || last_warned == Some(source.id()) {
                continue;
            }
            let is_invariant = matches!(item.section, Section::Require | Section::Assert);
            let formula = if is_invariant { item.formula.clone().globally() } else { item.formula.clone() };
            let signals = &self.specification.signals;
            let formula = signals.on_trace(&formula);
            let key = (formula, signals.alive(), self.specification.paths);
            if !cache.0.contains_key(&key) && steps_taken() - start < STEPS_PER_FILE {
                let budget = Budget::unlimited().with_steps(STEPS_PER_PROPERTY);
                let truth = budget.run(|| truth(&key.0, signals, key.2));
                cache.0.insert(key.clone(), truth.ok().flatten());
            }
            let Some(&truth) = cache.0.get(&key) else { continue };
            current.insert(key, truth);
            let (code, message) = match (truth, item.section.is_assumption()) {
                (None, _) => continue,
                (Some(true), _) => (Code::AlwaysTrue, "this is always true, so it says nothing"),
                (Some(false), true) => {
                    (Code::NeverTrue, "this is never true, so the environment cannot keep its assumptions")
                }
                (Some(false), false) => (Code::NeverTrue, "this is never true, so no machine can keep it"),
            };
            let Some(span) = self.place_to_warn(source, &item.formula) else { continue };
            last_warned = Some(source.id());
            warnings.push(self.in_instance(origin, Diagnostic::new(code, span, message)));
        }
        cache.0 = current;
        allowances.apply(&self.tree, warnings.into_iter())
    }

    /// Where to warn, unless the constant is meant. A plain `true` or `false` is, and so is a property that the parameters reduce to `true`, such as mutual
    /// exclusion among one client.
    fn place_to_warn(&self, source: Item, formula: &TypedFormula) -> Option<ctlstar_syntax::Span> {
        let ItemKind::Property { formula: written, .. } = source.kind() else { return None };
        let is_parameterised = source.locals().len() > 0
            || self.symbols.used_by(source).any(|symbol| !symbol.kind.is_variable() && !symbol.is_plain_value);
        let is_meant = matches!(written.ungrouped().kind(), ExprKind::Bool(_))
            || (formula.as_constant() == Some(true) && is_parameterised);
        (!is_meant).then(|| written.span())
    }
}

/// The truth of a formula, if that is the same on all paths of all machines as far as we can tell.
fn truth(formula: &TypedFormula, signals: &Signals, paths: Paths) -> Option<bool> {
    // A leading `A` says nothing.
    let mut formula = formula;
    while let Some(Kind::All(body)) = formula.operator() {
        formula = body;
    }
    let mut decider =
        Decider { paths, in_type: Formula::constant(true), unused: signals.len() as u32, done: FxHashMap::default() };
    let mut formula = formula.clone();
    if formula.has_predicate() && formula.signals().len() <= MOST_BITS_LOWERED {
        let variables = formula.signals().into_iter().filter_map(|bit| signals.variable_of(bit));
        decider.in_type = Formula::and(variables.map(Variable::in_type)).globally();
        // Registers and the memory of the past are left free, which allows more runs than there are.
        ctlstar_budget::spend(signals.len() as u64);
        let mut lowering = Lowering::new(&signals.without_registers(), paths);
        formula = lowering.formula(&formula).typed();
        decider.unused = lowering.signals().len() as u32;
    }
    decider.in_type = Formula::and([decider.in_type, signals.trace_ends()]);
    decider.truth(&formula)
}

struct Decider {
    paths: Paths,
    /// What holds on every run.
    in_type: Formula,
    /// The first signal that stands for nothing yet.
    unused: u32,
    done: FxHashMap<TypedFormula, Formula>,
}

impl Decider {
    fn truth(&mut self, formula: &TypedFormula) -> Option<bool> {
        let formula = self.plain(formula);
        let is_possible = |formula| is_satisfiable(&Formula::and([self.in_type.clone(), formula]));
        if !is_possible(formula.clone()) { Some(false) } else { (!is_possible(!formula)).then_some(true) }
    }

    /// Replaces each quantified subformula by its truth, if its body has one. Any other, and each predicate, becomes a
    /// signal of its own.
    fn plain(&mut self, formula: &TypedFormula) -> Formula {
        formula.convert(|part| {
            if !part.is_quantifier() && part.as_predicate().is_none() {
                return None;
            }
            if !self.done.contains_key(part) {
                let truth = part.children().first().and_then(|body| deeper(|| self.truth(body)));
                // Where only some paths count, there may be none.
                let is_settled = |&truth: &bool| match part.operator() {
                    Some(Kind::All(_)) if truth => true,
                    Some(Kind::Exists(_)) if !truth => true,
                    _ => self.paths == Paths::All,
                };
                let result = truth.filter(is_settled).map_or_else(|| self.unknown(), Formula::constant);
                self.done.insert(part.clone(), result);
            }
            Some(self.done[part].clone())
        })
    }

    fn unknown(&mut self) -> Formula {
        self.unused += 1;
        Formula::atom(Signal(self.unused - 1))
    }
}
