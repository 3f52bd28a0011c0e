//! What the sections of a specification mean together.

use ctlstar_budget::Budget;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::coalition::Coalition;
use crate::formula::{Formula, Kind, deeper};
use crate::lower::{Lowering, is_monitorable};
use crate::predicate::Past;
use crate::problem::{MachineKind, Problem};
use crate::signal::{Role, Signal, Signals};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Section {
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
}

impl Section {
    pub fn word(self) -> &'static str {
        match self {
            Self::Initially => "INITIALLY",
            Self::Preset => "PRESET",
            Self::Require => "REQUIRE",
            Self::Assert => "ASSERT",
            Self::Assume => "ASSUME",
            Self::Guarantee => "GUARANTEE",
        }
    }

    /// Whether the section binds the environment.
    pub fn is_assumption(self) -> bool {
        matches!(self, Self::Initially | Self::Require | Self::Assume)
    }
}

/// Which paths a quantifier ranges over. A path on which an input leaves its type never counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Paths {
    #[default]
    All,
    /// Those on which the whole run, from the root, keeps the assumptions.
    Assumed,
}

impl Paths {
    /// `E body`. Unlike [`Formula::exists`], it does not fold `E true` where there may be no path.
    pub fn exists(self, body: Formula) -> Formula {
        if self == Self::Assumed && body.as_constant() == Some(true) { unfolded(true) } else { body }.exists()
    }

    /// `A body`. Unlike [`Formula::all`], it does not fold `A false` where there may be no path.
    pub fn all(self, body: Formula) -> Formula {
        if self == Self::Assumed && body.as_constant() == Some(false) { unfolded(false) } else { body }.all()
    }

    /// `<<inputs>> body`: `A` for no input, and `E` for all `inputs` that there are.
    pub fn forced_by(self, coalition: &Coalition, inputs: usize, body: Formula) -> Formula {
        match (coalition.inputs().len(), body.as_constant()) {
            (0, _) => self.all(body),
            (members, _) if members == inputs => self.exists(body),
            (_, Some(value)) if self == Self::Assumed => coalition.forces(unfolded(value)),
            _ => coalition.forces(body),
        }
    }
}

/// A constant that no operator folds.
pub fn unfolded(value: bool) -> Formula {
    let truth = Formula::past(Past::Historically, vec![Formula::constant(true)]).expect("`H` takes a constant");
    truth.iff(Formula::constant(value))
}

/// One expanded item, whose formula may be typed. A conversion between Moore and Mealy semantics is already applied to its formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Item {
    pub section: Section,
    pub name: Option<String>,
    pub formula: Formula,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Specification {
    /// With the types and the registers.
    pub signals: Signals,
    /// The kind of the target machine.
    pub kind: MachineKind,
    pub strict: bool,
    pub paths: Paths,
    /// A controller must always let the environment keep its assumptions. That has no bearing on the verdict.
    pub forbids_sabotage: bool,
    pub items: Vec<Item>,
}

/// Tells when a run has broken its assumptions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alarm {
    /// The specification's inputs and outputs, and the latches that the alarm needs.
    pub signals: Signals,
    /// Propositional. It holds in the step that breaks them, and ever after.
    pub raised: Formula,
}

/// A few seconds.
const ALARM_STEPS: u64 = 20_000_000;

impl Specification {
    pub fn problem(&self) -> Problem {
        self.problem_of(&self.items)
    }

    /// The problem of the given items alone, assumptions among them. Over finite traces it is one in LTL too.
    pub fn problem_of<'a>(&self, items: impl IntoIterator<Item = &'a Item> + Clone) -> Problem {
        let mut problem = self.lowered_problem(items);
        if self.signals.is_finite() {
            problem.formula = Formula::and([self.signals.trace_ends(), self.signals.on_trace(&problem.formula)]);
        }
        problem
    }

    fn lowered_problem<'a>(&self, items: impl IntoIterator<Item = &'a Item> + Clone) -> Problem {
        if self.is_plain(items.clone()) {
            return self.problem_as_written(items);
        }
        let whole = self.explicit_items(items);
        let in_type = |role| whole.signals.in_type(role).globally();
        let duties = Formula::and([in_type(Role::Output), whole.path_formula(&whole.items)]);
        let roots = whole.items.iter().map(|item| whole.root_part(item));
        let formula = Formula::and(std::iter::once(in_type(Role::Input).implies(duties)).chain(roots));
        Problem { signals: whole.signals, kind: self.kind, formula }
    }

    pub(crate) fn problem_as_written<'a>(&self, items: impl IntoIterator<Item = &'a Item> + Clone) -> Problem {
        let roots = items.clone().into_iter().map(|item| self.root_part(item));
        let formula = Formula::and(std::iter::once(self.path_formula(items)).chain(roots));
        Problem { signals: self.signals.clone(), kind: self.kind, formula }
    }

    /// Whether there is nothing to lower, and no condition to add.
    pub fn is_plain<'a>(&self, items: impl IntoIterator<Item = &'a Item> + Clone) -> bool {
        let counts_all_paths =
            self.paths == Paths::All || !items.clone().into_iter().any(|item| item.section.is_assumption());
        self.signals.typed_variables().all(|variable| variable.kind.patterns().is_some())
            && items
                .into_iter()
                .all(|Item { formula, .. }| !formula.has_predicate() && (counts_all_paths || !formula.has_quantifier()))
    }

    /// Item for item, the Boolean specification with latches that has the same problem. The signals keep their indices
    /// and their types, and the latches of past operators follow them.
    pub fn lowered(&self) -> Self {
        self.lowered_items(&self.items)
    }

    fn lowered_items<'a>(&self, items: impl IntoIterator<Item = &'a Item>) -> Self {
        let mut lowering = Lowering::new(&self.signals, self.paths);
        let lowered = |item: &Item| Item { formula: self.lowered_formula(item, &mut lowering), ..item.clone() };
        let items = items.into_iter().map(lowered).collect();
        Self { signals: lowering.into_signals(), items, ..*self }
    }

    /// A comparison such as `x != x` turns out constant only in bits. That must move no part of a guarantee into or out
    /// of the reach of the assumptions.
    fn lowered_formula(&self, item: &Item, lowering: &mut Lowering) -> Formula {
        let whole = lowering.formula(&item.formula);
        if item.section != Section::Guarantee || !item.formula.has_quantifier() || !item.formula.has_predicate() {
            return whole;
        }
        let mut folds = |part: &Formula| part.as_constant().is_none() && lowering.formula(part).as_constant().is_some();
        if !item.formula.subformulas().into_iter().any(&mut folds) {
            return whole;
        }
        let never = lowering.unfolded(false);
        let path = lowering.formula(&self.path_part(item));
        let path = if path.as_constant() == Some(false) { never.clone() } else { path };
        let roots = self.root_part(item);
        let roots = roots.conjuncts().iter().map(|root| Formula::or([lowering.formula(root), never.clone().exists()]));
        Formula::and(std::iter::once(path.all()).chain(roots))
    }

    /// As [`Self::lowered`], but each quantifier also says which paths it ranges over, as it does in the problem:
    /// `E (G in_type && G !broken && GF fair && φ)`. The monitors' latches follow the others, and `paths` is `All`.
    pub fn explicit(&self) -> Self {
        self.explicit_items(&self.items)
    }

    fn explicit_items<'a>(&self, items: impl IntoIterator<Item = &'a Item> + Clone) -> Self {
        // Lowering hides in latches what an item names under a past operator.
        let assumptions = items.clone().into_iter().filter(|item| item.section.is_assumption());
        let is_shared =
            self.paths == Paths::Assumed && items.clone().into_iter().any(|own| own.formula.has_coalition());
        let named: Vec<_> = assumptions.filter(|_| is_shared).map(|item| self.inputs_named(item)).collect();
        self.lowered_items(items).with_explicit_paths(&named)
    }

    fn inputs_named(&self, item: &Item) -> Vec<Signal> {
        item.formula.signals().into_iter().filter(|&signal| self.signals.is_input(signal)).collect()
    }

    /// Under [`Paths::Assumed`]: the assumptions that are a coalition's premises, and those that it must keep itself.
    pub(crate) fn shares(&self, coalition: &Coalition) -> [Formula; 2] {
        self.shares_by(coalition, &Vec::from_iter(self.assumptions().map(|item| self.inputs_named(item))))
    }

    /// `named` has the inputs of each assumption.
    fn shares_by(&self, coalition: &Coalition, named: &[Vec<Signal>]) -> [Formula; 2] {
        let is_own = |inputs: &[Signal]| !inputs.is_empty() && inputs.iter().all(|&input| coalition.has(input));
        [false, true].map(|own| {
            let share = self.assumptions().zip(named).filter(|(_, inputs)| is_own(inputs) == own);
            Formula::and(share.map(|(item, _)| self.assumed_by(item)))
        })
    }

    /// What goes around the body of each coalition in the formulas. It adds the monitors' latches.
    fn coalition_frames(&mut self, formulas: &Formula, named: &[Vec<Signal>]) -> FxHashMap<Coalition, Frame> {
        let mut frames = FxHashMap::default();
        for (coalition, _) in formulas.subformulas().into_iter().filter_map(Formula::as_coalition) {
            frames.entry(coalition.clone()).or_insert_with(|| {
                let mut lowering = Lowering::new(&self.signals, self.paths);
                let [premises, own] = self.shares_by(coalition, named).map(|share| lowering.whole_run(&share));
                let [other_types, own_types] = [false, true].map(|is_own| {
                    let inputs = self.signals.typed_variables().filter(|variable| variable.role == Role::Input);
                    let share = inputs.filter(|variable| coalition.has(variable.bits[0]) == is_own);
                    Formula::and(share.map(|variable| variable.in_type())).globally()
                });
                self.signals = lowering.into_signals();
                Frame { always: own_types, excused: (!Formula::and([other_types, premises])).nnf(), kept: own.nnf() }
            });
        }
        frames
    }

    fn with_explicit_paths(mut self, named: &[Vec<Signal>]) -> Self {
        let parts: Vec<_> = self.items.iter().map(|item| [self.path_part(item), self.root_part(item)]).collect();
        let mut counts = self.signals.in_type(Role::Input).globally();
        if self.paths == Paths::Assumed && parts.iter().flatten().any(Formula::has_quantifier) {
            let mut lowering = Lowering::new(&self.signals, self.paths);
            counts = Formula::and([counts, lowering.whole_run(&self.assumption()).nnf()]);
            self.signals = lowering.into_signals();
        }
        let quantified = Formula::and(parts.iter().flatten().filter(|part| part.has_quantifier()).cloned());
        let frames = self.coalition_frames(&quantified, named);
        self.paths = Paths::All;
        if counts.as_constant() == Some(true) {
            return self;
        }
        let mut restriction =
            Restriction { excluded: (!counts.clone()).nnf(), counts, frames, done: FxHashMap::default() };
        for (item, [path, root]) in self.items.iter_mut().zip(parts) {
            if path.has_quantifier() || root.has_quantifier() {
                item.formula = Formula::and([restriction.apply(&path).all(), restriction.apply(&root)]);
            }
        }
        self
    }

    /// `θe && G ψe && φe`, confined to the trace if that is finite.
    pub fn assumption(&self) -> Formula {
        self.signals.on_trace(&Formula::and(self.assumptions().map(|item| self.assumed_by(item))))
    }

    fn assumed_by(&self, item: &Item) -> Formula {
        if item.section == Section::Require { self.path_part(item).globally() } else { self.path_part(item) }
    }

    /// The monitor of the assumptions, unless it is too large to build.
    pub fn alarm(&self) -> Option<Alarm> {
        let build = || {
            let mut lowering = Lowering::new(&self.signals, self.paths);
            Alarm { raised: lowering.alarm(&self.assumption()), signals: lowering.into_signals() }
        };
        Budget::unlimited().with_steps(ALARM_STEPS).run(build).ok()
    }

    /// The index of an assumption whose monitor, which [`Paths::Assumed`] needs, is too large to build.
    pub fn unmonitorable_assumption(&self) -> Option<usize> {
        let has_quantifier =
            |item: &Item| self.path_part(item).has_quantifier() || self.root_part(item).has_quantifier();
        let is_too_large = |item: &Item| item.section.is_assumption() && !is_monitorable(&self.assumed_by(item));
        if self.paths == Paths::All {
            return None;
        }
        self.items.iter().position(is_too_large).filter(|_| self.guarantees().any(has_quantifier))
    }

    /// The TLSF formula of the given items, which goes under the top-level `A`. It leaves out their root parts,
    /// and neither lowers them nor adds the conditions of the types and of `paths`.
    pub fn path_formula<'a>(&self, items: impl IntoIterator<Item = &'a Item> + Clone) -> Formula {
        self.combine(items, |item| self.path_part(item))
    }

    /// The nodes of the whole specification's tree, with each item as it is written.
    pub fn size(&self) -> u64 {
        self.combine(&self.items, |item| item.formula.clone()).size()
    }

    fn combine<'a>(
        &self,
        items: impl IntoIterator<Item = &'a Item> + Clone,
        part: impl Fn(&Item) -> Formula,
    ) -> Formula {
        let section =
            |section| Formula::and(items.clone().into_iter().filter(|item| item.section == section).map(&part));
        let (require, assert) = (section(Section::Require), section(Section::Assert));
        let assumptions = Formula::and([require.clone().globally(), section(Section::Assume)]);
        let duties = if self.strict {
            Formula::and([assert.weak_until(!require), assumptions.implies(section(Section::Guarantee))])
        } else {
            assumptions.implies(Formula::and([assert.globally(), section(Section::Guarantee)]))
        };
        section(Section::Initially).implies(Formula::and([section(Section::Preset), duties]))
    }

    pub fn assumptions(&self) -> impl Iterator<Item = &Item> + Clone {
        self.items.iter().filter(|item| item.section.is_assumption())
    }

    /// The items of `PRESET`, `ASSERT` and `GUARANTEE`.
    pub fn guarantees(&self) -> impl Iterator<Item = &Item> + Clone {
        self.items.iter().filter(|item| !item.section.is_assumption())
    }

    /// What an item adds to its section: top-level `A`s are dropped, and the root part is left out.
    pub fn path_part(&self, item: &Item) -> Formula {
        if !item.formula.has_quantifier() {
            return item.formula.clone();
        }
        // Not all assumptions stand before these sections, so there an `A` that comes of `!E` ranges over fewer paths.
        let is_early = item.section == Section::Preset || self.strict && item.section == Section::Assert;
        if is_early && self.paths == Paths::Assumed {
            return Formula::and(item.formula.conjuncts().iter().map(without_top_quantifier)).nnf();
        }
        let normal = item.formula.nnf();
        let parts = normal.conjuncts().iter().filter(|part| !self.is_root(item, part));
        Formula::and(parts.map(without_top_quantifier))
    }

    /// The state formulas of a guarantee that must hold at the root, whatever the assumptions.
    pub fn root_part(&self, item: &Item) -> Formula {
        if !item.formula.has_quantifier() {
            return Formula::constant(true);
        }
        Formula::and(item.formula.nnf().conjuncts().iter().filter(|part| self.is_root(item, part)).cloned())
    }

    fn is_root(&self, item: &Item, conjunct: &Formula) -> bool {
        item.section == Section::Guarantee
            && conjunct.has_quantifier()
            && !matches!(conjunct.kind(), Kind::All(_))
            && conjunct.is_state_formula(&self.signals, self.kind)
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

fn without_top_quantifier(formula: &Formula) -> Formula {
    match formula.kind() {
        Kind::All(body) => deeper(|| Formula::and(body.conjuncts().iter().map(without_top_quantifier))),
        _ => formula.clone(),
    }
}
