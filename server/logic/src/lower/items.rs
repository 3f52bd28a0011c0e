//! Lowers a whole specification, and makes its quantifiers say which paths they range over.

use ctlstar_budget::Budget;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Lowering, is_monitorable};
use crate::coalition::Coalition;
use crate::formula::{Boolean, Formula, Kind, Logic, TypedFormula};
use crate::problem::Problem;
use crate::signal::{Role, Signal, Signals};
use crate::specification::{Item, Paths, Section, Specification};
use crate::window::LONGEST_CHAIN;

/// Tells when a run has broken its assumptions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alarm {
    /// The specification's inputs and outputs, and the latches that the alarm needs.
    pub signals: Signals,
    /// Propositional. It holds in the step that breaks them, and ever after.
    pub raised: Formula,
}

/// The most steps for building an alarm: a few seconds.
const ALARM_STEPS: u64 = 20_000_000;

impl Specification<Boolean> {
    /// The problem of some items of an [explicit](Specification::explicit) specification, assumptions among them.
    pub fn problem_of<'a>(&self, items: impl IntoIterator<Item = &'a Item<Boolean>> + Clone) -> Problem {
        let in_type = |role| self.signals.in_type(role).globally();
        let duties = Formula::and([in_type(Role::Output), self.path_formula(items.clone())]);
        let roots = items.into_iter().map(|item| self.root_part(item));
        let formula = Formula::and(std::iter::once(in_type(Role::Input).implies(duties)).chain(roots));
        let formula = Formula::and([self.signals.trace_ends(), self.signals.on_trace(&formula)]);
        Problem { signals: self.signals.clone(), kind: self.kind, formula }
    }
}

impl Specification {
    /// What the solver is asked. On finite traces too, it is a problem over infinite runs.
    pub fn problem(&self) -> Problem {
        let explicit = self.explicit();
        explicit.problem_of(&explicit.items)
    }

    /// Whether it is plain CTL*: it has no values, no past, no paths to leave out, and no window too long to unroll.
    pub fn is_plain(&self) -> bool {
        let counts_all_paths = self.paths == Paths::All || self.assumptions().next().is_none();
        let is_plain = |Item { formula, .. }: &Item| {
            formula.farthest_window() <= LONGEST_CHAIN
                && !formula.has_predicate()
                && (counts_all_paths || !formula.has_quantifier())
        };
        self.signals.typed_variables().all(|variable| variable.kind.patterns().is_some())
            && self.items.iter().all(is_plain)
    }

    /// The same with `X` in place of its windows, so that lowering gives none of them a counter.
    pub fn unrolled(&self) -> Self {
        let items = self.items.iter().map(|item| Item { formula: item.formula.unrolled(), ..item.clone() });
        self.with(self.signals.clone(), items.collect())
    }

    /// Item for item, the Boolean specification with latches that has the same problem. The signals keep their indices
    /// and their types, and the latches of past operators and of timers follow them.
    pub fn lowered(&self) -> Specification<Boolean> {
        self.lowered_with(&[]).0
    }

    /// With some more formulas over the same latches.
    pub fn lowered_with(&self, formulas: &[TypedFormula]) -> (Specification<Boolean>, Vec<Formula>) {
        let (timed, formulas) = self.with_timers_for(formulas);
        let mut lowering = Lowering::new(&timed.signals, self.paths);
        let lowered = |item: &Item| Item {
            section: item.section,
            name: item.name.clone(),
            formula: timed.lowered_item(item, &mut lowering),
        };
        let items = timed.items.iter().map(lowered).collect();
        let formulas = formulas.iter().map(|formula| lowering.formula(formula)).collect();
        (self.with(lowering.into_signals(), items), formulas)
    }

    /// An item's formula in bits. A comparison such as `x != x` turns out constant only there, and that must move no part of a guarantee into or out
    /// of the reach of the assumptions.
    fn lowered_item(&self, item: &Item, lowering: &mut Lowering) -> Formula {
        let whole = lowering.formula(&item.formula);
        if item.section != Section::Guarantee || !item.formula.has_quantifier() || !item.formula.has_predicate() {
            return whole;
        }
        let mut folds =
            |part: &TypedFormula| part.as_constant().is_none() && lowering.formula(part).as_constant().is_some();
        if !item.formula.subformulas().into_iter().any(&mut folds) {
            return whole;
        }
        let never = lowering.opaque(false);
        let path = lowering.formula(&self.path_part(item));
        let path = if path.as_constant() == Some(false) { never.clone() } else { path };
        let roots = self.root_part(item);
        let roots = roots.conjuncts().iter().map(|root| Formula::or([lowering.formula(root), never.clone().exists()]));
        Formula::and(std::iter::once(path.all()).chain(roots))
    }

    /// As [`Self::lowered`], but each quantifier also says which paths it ranges over, as it does in the problem:
    /// `E (G in_type && G !broken && GF fair && φ)`. The monitors' latches follow the others, and `paths` is `All`.
    pub fn explicit(&self) -> Specification<Boolean> {
        self.explicit_with(&[]).0
    }

    /// With some more formulas, which may be read in any step, and keep their outermost quantifiers.
    pub fn explicit_with(&self, formulas: &[TypedFormula]) -> (Specification<Boolean>, Vec<Formula>) {
        let (mut lowered, formulas) = self.lowered_with(formulas);
        let formulas: Vec<_> =
            formulas.into_iter().map(|own| if own.has_quantifier() { own.nnf() } else { own }).collect();
        let parts: Vec<_> =
            lowered.items.iter().map(|item| [lowered.path_part(item), lowered.root_part(item)]).collect();
        let quantified = parts.iter().flatten().chain(&formulas).filter(|part| part.has_quantifier());
        let mut restriction = self.restriction(&mut lowered, &Formula::and(quantified.cloned()));
        lowered.paths = Paths::All;
        if restriction.counts.as_constant() == Some(true) {
            return (lowered, formulas);
        }
        for (item, [path, root]) in lowered.items.iter_mut().zip(parts) {
            if path.has_quantifier() || root.has_quantifier() {
                item.formula = Formula::and([restriction.apply(&path).all(), restriction.apply(&root)]);
            }
        }
        (lowered, formulas.iter().map(|formula| restriction.apply(formula)).collect())
    }

    /// What the quantifiers in `quantified` range over. It adds the monitors' latches to `lowered`.
    fn restriction(&self, lowered: &mut Specification<Boolean>, quantified: &Formula) -> Restriction {
        let (mut counts, mut frames) = (lowered.signals.in_type(Role::Input).globally(), FxHashMap::default());
        if quantified.has_quantifier() {
            let mut lowering = Lowering::new(&lowered.signals, self.paths);
            let mut monitored = |assumption: &Formula| match self.paths {
                Paths::Assumed => lowering.whole_run(assumption),
                Paths::All => Formula::constant(true),
            };
            counts = Formula::and([counts, monitored(&lowered.assumption()).nnf()]);
            for (coalition, _) in quantified.subformulas().into_iter().filter_map(Formula::as_coalition) {
                frames.entry(coalition.clone()).or_insert_with(|| {
                    let [premises, own] = self.shares(lowered, coalition).map(|share| monitored(&share));
                    let [other_types, own_types] = [false, true].map(|is_own| {
                        let inputs = self.signals.typed_variables().filter(|variable| variable.role == Role::Input);
                        let share = inputs.filter(|variable| coalition.has(variable.bits[0]) == is_own);
                        Formula::and(share.map(|variable| variable.in_type())).globally()
                    });
                    Frame {
                        always: own_types,
                        excused: (!Formula::and([other_types, premises])).nnf(),
                        kept: own.nnf(),
                    }
                });
            }
            lowered.signals = lowering.into_signals();
        }
        Restriction { excluded: (!counts.clone()).nnf(), counts, frames, done: FxHashMap::default() }
    }

    /// The assumptions that are a coalition's premises, and those that it must keep itself. `items` is this specification
    /// or its lowering, which hides in latches what an item names under a past operator.
    pub(crate) fn shares<L: Logic>(&self, items: &Specification<L>, coalition: &Coalition) -> [Formula<L>; 2] {
        let is_own = |item: &Item| {
            let inputs: Vec<Signal> =
                item.formula.signals().into_iter().filter(|&own| self.signals.is_input(own)).collect();
            !inputs.is_empty() && inputs.iter().all(|&input| coalition.has(input))
        };
        [false, true].map(|own| {
            let share = self.assumptions().zip(items.assumptions()).filter(|(written, _)| is_own(written) == own);
            Formula::and(share.map(|(_, item)| items.assumed_by(item)))
        })
    }

    /// The monitor of the assumptions, unless it is too large to build.
    pub fn alarm(&self) -> Option<Alarm> {
        let build = || {
            let mut lowering = Lowering::new(&self.signals, self.paths);
            Alarm { raised: lowering.alarm(&self.with_counted_items().assumption()), signals: lowering.into_signals() }
        };
        Budget::unlimited().with_steps(ALARM_STEPS).run(build).ok()
    }

    /// The index of an assumption whose monitor, which [`Paths::Assumed`] needs, is too large to build.
    pub fn unmonitorable_assumption(&self) -> Option<usize> {
        let has_quantifier =
            |item: &Item| self.path_part(item).has_quantifier() || self.root_part(item).has_quantifier();
        let is_too_large = |item: &Item| {
            item.section.is_assumption()
                && !is_monitorable(&self.assumed_by(&Item { formula: self.counted(item), ..item.clone() }))
        };
        if self.paths == Paths::All {
            return None;
        }
        self.items.iter().position(is_too_large).filter(|_| self.guarantees().any(has_quantifier))
    }
}

/// Confines each quantifier to the paths that count. It keeps negation normal form, and twice means the same as once.
struct Restriction {
    counts: Formula,
    excluded: Formula,
    frames: FxHashMap<Coalition, Frame>,
    done: FxHashMap<Formula, Formula>,
}

/// A coalition must force `always && (excused || kept && body)`.
struct Frame {
    always: Formula,
    excused: Formula,
    kept: Formula,
}

impl Restriction {
    fn apply(&mut self, formula: &Formula) -> Formula {
        if !formula.has_quantifier() {
            return formula.clone();
        }
        if let Some(result) = self.done.get(formula) {
            return result.clone();
        }
        let result = formula.map_children(|operand| match (formula.kind(), self.apply(operand)) {
            (Kind::Exists(_), body) => Formula::and([self.counts.clone(), body]),
            (Kind::All(_), body) => Formula::or([self.excluded.clone(), body]),
            (Kind::Coalition(coalition, _), body) => {
                let Frame { always, excused, kept } = &self.frames[coalition];
                Formula::and([always.clone(), Formula::or([excused.clone(), Formula::and([kept.clone(), body])])])
            }
            (_, operand) => operand,
        });
        self.done.insert(formula.clone(), result.clone());
        result
    }
}
