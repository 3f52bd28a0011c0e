//! Properties that are always true or never true. Deciding this takes automata, so it is a pass of its own, with a
//! budget: what is too hard gets no warning.

use ctlstar_automata::is_satisfiable;
use ctlstar_budget::{Budget, steps_taken};
use ctlstar_logic::{Formula, Section, Signal, deeper};
use ctlstar_syntax::{Code, Diagnostic, ExprKind, Item, ItemKind};
use rustc_hash::FxHashMap;

use super::allow::Allowances;
use crate::Analysis;

const STEPS_PER_PROPERTY: u64 = 100_000;
const STEPS_PER_FILE: u64 = 3_000_000;

/// The truth of the properties of the last pass, where that is the same on all runs.
#[derive(Default)]
pub struct SlowLintCache(FxHashMap<Formula, Option<bool>>);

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
        for (source, item) in self.items() {
            let Some(span) = self.place_to_warn(source, &item.formula) else { continue };
            let is_invariant = matches!(item.section, Section::Require | Section::Assert);
            let formula = if is_invariant { item.formula.clone().globally() } else { item.formula.clone() };
            if !cache.0.contains_key(&formula) && steps_taken() - start < STEPS_PER_FILE {
                let first_unused = self.specification.signals.len() as u32;
                let truth = Budget::unlimited().with_steps(STEPS_PER_PROPERTY).run(|| truth(&formula, first_unused));
                cache.0.insert(formula.clone(), truth.ok().flatten());
            }
            let Some(&truth) = cache.0.get(&formula) else { continue };
            current.insert(formula, truth);
            let (code, message) = match (truth, item.section.is_assumption()) {
                (None, _) => continue,
                (Some(true), _) => (Code::AlwaysTrue, "this is always true, so it says nothing"),
                (Some(false), true) => {
                    (Code::NeverTrue, "this is never true, so the environment cannot keep its assumptions")
                }
                (Some(false), false) => (Code::NeverTrue, "this is never true, so no machine can keep it"),
            };
            warnings.push(Diagnostic::new(code, span, message));
        }
        cache.0 = current;
        allowances.apply(&self.tree, warnings.into_iter())
    }

    /// A plain `true` or `false` is meant. So is a property that the parameters reduce to `true`, such as mutual
    /// exclusion among one client.
    fn place_to_warn(&self, source: Item, formula: &Formula) -> Option<ctlstar_syntax::Span> {
        let ItemKind::Property { formula: written, .. } = source.kind() else { return None };
        let is_parameterised = source.locals().len() > 0
            || self.symbols.used_by(source).any(|symbol| !symbol.kind.is_variable() && !symbol.is_plain_value);
        let is_meant = matches!(written.ungrouped().kind(), ExprKind::Bool(_))
            || (formula.as_constant() == Some(true) && is_parameterised);
        (!is_meant).then(|| written.span())
    }
}

/// The truth of a formula, if that is the same on all paths of all machines as far as we can tell.
fn truth(formula: &Formula, first_unused: u32) -> Option<bool> {
    // A leading `A` says nothing.
    let mut formula = formula;
    while let ctlstar_logic::Kind::All(body) = formula.kind() {
        formula = body;
    }
    ltl_truth(&without_quantifiers(formula, first_unused, &mut FxHashMap::default()))
}

fn ltl_truth(formula: &Formula) -> Option<bool> {
    if !is_satisfiable(formula) { Some(false) } else { (!is_satisfiable(&!formula.clone())).then_some(true) }
}

/// Replaces each quantified subformula by its truth, if its body has one, or else by a signal of its own.
fn without_quantifiers(formula: &Formula, first_unused: u32, done: &mut FxHashMap<Formula, Formula>) -> Formula {
    if !formula.has_quantifier() {
        return formula.clone();
    }
    if let Some(result) = done.get(formula) {
        return result.clone();
    }
    ctlstar_budget::tick();
    let result = match formula.children() {
        [body] if formula.kind().is_quantifier() => {
            let body = deeper(|| without_quantifiers(body, first_unused, done));
            ltl_truth(&body).map_or_else(|| Formula::atom(Signal(first_unused + done.len() as u32)), Formula::constant)
        }
        _ => formula.map_children(|child| without_quantifiers(child, first_unused, done)),
    };
    done.insert(formula.clone(), result.clone());
    result
}
