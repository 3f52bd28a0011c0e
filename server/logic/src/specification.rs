//! What the sections of a specification mean together.

use serde::{Deserialize, Serialize};

use crate::coalition::Coalition;
use crate::formula::{Formula, Kind, Logic, Typed, TypedFormula, deeper};
use crate::problem::{MachineKind, Problem};
use crate::signal::Signals;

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
    pub fn exists(self, body: TypedFormula) -> TypedFormula {
        if self == Self::Assumed && body.as_constant() == Some(true) { Formula::opaque(true) } else { body }.exists()
    }

    /// `A body`. Unlike [`Formula::all`], it does not fold `A false` where there may be no path.
    pub fn all(self, body: TypedFormula) -> TypedFormula {
        if self == Self::Assumed && body.as_constant() == Some(false) { Formula::opaque(false) } else { body }.all()
    }

    /// `<<inputs>> body`: `A` for no input, and `E` for all `inputs` that there are.
    pub fn forced_by(self, coalition: &Coalition, inputs: usize, body: TypedFormula) -> TypedFormula {
        match (coalition.inputs().len(), body.as_constant()) {
            (0, _) => self.all(body),
            (members, _) if members == inputs => self.exists(body),
            (_, Some(value)) if self == Self::Assumed => coalition.forces(Formula::opaque(value)),
            _ => coalition.forces(body),
        }
    }
}

/// One expanded item. A conversion between Moore and Mealy semantics is already applied to its formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound(serialize = "Formula<L>: Serialize", deserialize = "Formula<L>: Deserialize<'de>"))]
pub struct Item<L: Logic = Typed> {
    pub section: Section,
    pub name: Option<String>,
    pub formula: Formula<L>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(bound(serialize = "Formula<L>: Serialize", deserialize = "Formula<L>: Deserialize<'de>"))]
pub struct Specification<L: Logic = Typed> {
    /// With the types and the registers.
    pub signals: Signals,
    /// The kind of the target machine.
    pub kind: MachineKind,
    pub strict: bool,
    pub paths: Paths,
    /// A controller must always let the environment keep its assumptions. That has no bearing on the verdict.
    pub forbids_sabotage: bool,
    pub items: Vec<Item<L>>,
}

impl<L: Logic> Specification<L> {
    /// The items joined as they are: neither lowered, nor with the conditions of the types and of `paths`.
    pub(crate) fn problem_as_written(&self) -> Problem<L> {
        let roots = self.items.iter().map(|item| self.root_part(item));
        let formula = Formula::and(std::iter::once(self.path_formula(&self.items)).chain(roots));
        Problem { signals: self.signals.clone(), kind: self.kind, formula }
    }

    /// The same kind of specification with other signals and items.
    pub fn with<M: Logic>(&self, signals: Signals, items: Vec<Item<M>>) -> Specification<M> {
        let Self { kind, strict, paths, forbids_sabotage, .. } = *self;
        Specification { signals, kind, strict, paths, forbids_sabotage, items }
    }

    /// `θe && G ψe && φe`, confined to the trace if that is finite.
    pub fn assumption(&self) -> Formula<L> {
        self.signals.on_trace(&Formula::and(self.assumptions().map(|item| self.assumed_by(item))))
    }

    pub(crate) fn assumed_by(&self, item: &Item<L>) -> Formula<L> {
        if item.section == Section::Require { self.path_part(item).globally() } else { self.path_part(item) }
    }

    /// The TLSF formula of the given items, which goes under the top-level `A`. It leaves out their root parts,
    /// and neither lowers them nor adds the conditions of the types and of `paths`.
    pub fn path_formula<'a>(&self, items: impl IntoIterator<Item = &'a Item<L>> + Clone) -> Formula<L> {
        self.combine(items, |item| self.path_part(item))
    }

    /// The nodes of the whole specification's tree, with each item as it is written.
    pub fn size(&self) -> u64 {
        self.combine(&self.items, |item| item.formula.clone()).size()
    }

    fn combine<'a>(
        &self,
        items: impl IntoIterator<Item = &'a Item<L>> + Clone,
        part: impl Fn(&Item<L>) -> Formula<L>,
    ) -> Formula<L> {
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

    /// What an item says of a run from its start.
    pub fn meaning_of(&self, item: &Item<L>) -> Formula<L> {
        let formula = Formula::and([self.path_part(item), self.root_part(item)]);
        if matches!(item.section, Section::Require | Section::Assert) { formula.globally() } else { formula }
    }

    pub fn assumptions(&self) -> impl Iterator<Item = &Item<L>> + Clone {
        self.items.iter().filter(|item| item.section.is_assumption())
    }

    /// The items of `PRESET`, `ASSERT` and `GUARANTEE`.
    pub fn guarantees(&self) -> impl Iterator<Item = &Item<L>> + Clone {
        self.items.iter().filter(|item| !item.section.is_assumption())
    }

    /// What an item adds to its section: top-level `A`s are dropped, and the root part is left out.
    pub fn path_part(&self, item: &Item<L>) -> Formula<L> {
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
    pub fn root_part(&self, item: &Item<L>) -> Formula<L> {
        if !item.formula.has_quantifier() {
            return Formula::constant(true);
        }
        Formula::and(item.formula.nnf().conjuncts().iter().filter(|part| self.is_root(item, part)).cloned())
    }

    fn is_root(&self, item: &Item<L>, conjunct: &Formula<L>) -> bool {
        item.section == Section::Guarantee
            && conjunct.has_quantifier()
            && !matches!(conjunct.operator(), Some(Kind::All(_)))
            && conjunct.is_state_formula(&self.signals, self.kind)
    }
}

fn without_top_quantifier<L: Logic>(formula: &Formula<L>) -> Formula<L> {
    match formula.operator() {
        Some(Kind::All(body)) => deeper(|| Formula::and(body.conjuncts().iter().map(without_top_quantifier))),
        _ => formula.clone(),
    }
}
