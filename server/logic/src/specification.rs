//! What the sections of a specification mean together.

use serde::{Deserialize, Serialize};

use crate::formula::{Formula, Kind, deeper};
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

/// One expanded item. A conversion between Moore and Mealy semantics is already applied to its formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Item {
    pub section: Section,
    pub name: Option<String>,
    pub formula: Formula,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Specification {
    pub signals: Signals,
    /// The kind of the target machine.
    pub kind: MachineKind,
    pub strict: bool,
    pub items: Vec<Item>,
}

impl Specification {
    pub fn problem(&self) -> Problem {
        self.problem_of(&self.items)
    }

    /// The problem of the given items alone, assumptions among them.
    pub fn problem_of<'a>(&self, items: impl IntoIterator<Item = &'a Item> + Clone) -> Problem {
        let roots = items.clone().into_iter().map(|item| self.root_part(item));
        let formula = Formula::and(std::iter::once(self.path_formula(items)).chain(roots));
        Problem { signals: self.signals.clone(), kind: self.kind, formula }
    }

    /// The TLSF formula of the given items, which goes under the top-level `A`. It leaves out their root parts.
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

fn without_top_quantifier(formula: &Formula) -> Formula {
    match formula.kind() {
        Kind::All(body) => deeper(|| Formula::and(body.conjuncts().iter().map(without_top_quantifier))),
        _ => formula.clone(),
    }
}
