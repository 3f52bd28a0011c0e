//! A specification together with what the user calls its items.

use ctlstar_logic::{
    Coalition, Dialect, Formula, Item, Kind, Logic, Problem, Signal, Signals, Specification, Type, TypedFormula,
};
pub(crate) use ctlstar_runs::on_one_path;
use serde::{Deserialize, Serialize};

use crate::words::{listed, listed_up_to, shortened};

const LONGEST_FORMULA: usize = 160;
const LONGEST_MENTION: usize = 60;
const LONGEST_LIST: usize = 5;

/// An index into the items of [`Subject::specification`], and into [`Subject::labels`].
pub type ItemIndex = usize;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label {
    /// With the loop indices: `response[i=1]`.
    pub name: Option<String>,
    /// The name is more than loop indices.
    pub is_named: bool,
    pub text: String,
    /// Counts from 1.
    pub line: usize,
    /// The imported file that holds it.
    pub file: Option<String>,
    /// It is part of a property, and no condition that a type brings along.
    pub is_written: bool,
    /// The conjuncts of one property share this number.
    pub property: usize,
    /// The warnings that a comment silences here.
    pub allowed: Vec<WarningKind>,
}

impl Label {
    /// `line 5`, or `plant.ctls:5` in an imported file.
    pub(crate) fn place(&self) -> String {
        self.file.as_ref().map_or_else(|| format!("line {}", self.line), |file| format!("{file}:{}", self.line))
    }

    pub(crate) fn own_name(&self) -> Option<&str> {
        self.name.as_deref().filter(|_| self.is_named)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum WarningKind {
    ContradictoryAssumptions,
    BrokenAssumptions,
    BreakableRequire,
    Vacuous,
    Redundant,
}

impl WarningKind {
    pub const ALL: [Self; 5] = [
        Self::ContradictoryAssumptions,
        Self::BrokenAssumptions,
        Self::BreakableRequire,
        Self::Vacuous,
        Self::Redundant,
    ];

    pub fn code(self) -> &'static str {
        match self {
            Self::ContradictoryAssumptions => "contradictory-assumptions",
            Self::BrokenAssumptions => "broken-assumptions",
            Self::BreakableRequire => "breakable-require",
            Self::Vacuous => "vacuous",
            Self::Redundant => "redundant",
        }
    }
}

/// A number in the source that an engineer might change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Number {
    /// In steps, if it is a duration.
    pub value: i64,
    pub is_duration: bool,
    pub place: NumberPlace,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NumberPlace {
    Parameter {
        name: String,
    },
    /// A bound within the property of this item, with the text around it: `F[0:` and `]`.
    Bound {
        item: ItemIndex,
        before: String,
        after: String,
    },
}

impl Number {
    /// Another value for it, as a duration if the file wrote it so.
    pub fn literal(&self, value: i64, signals: &Signals) -> String {
        let steps = u64::try_from(value).ok().filter(|_| self.is_duration);
        steps.and_then(|steps| signals.time_of(steps)).unwrap_or_else(|| value.to_string())
    }

    /// As it would stand in the source with another value.
    pub fn text(&self, value: i64, signals: &Signals) -> String {
        let value = self.literal(value, signals);
        match &self.place {
            NumberPlace::Parameter { name } => format!("{name} = {value}"),
            NumberPlace::Bound { before, after, .. } => format!("{before}{value}{after}"),
        }
    }
}

/// An item of `PREFER`, as a guarantee.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wish {
    pub item: Item,
    pub label: Label,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Subject {
    /// Its items are the conjuncts of the user's properties.
    pub specification: Specification,
    pub labels: Vec<Label>,
    /// The most important first. As an [`ItemIndex`], they are numbered after the items.
    pub wishes: Vec<Wish>,
    pub numbers: Vec<Number>,
    /// What we suggest must be TLSF, which has no `GF`.
    pub tlsf: bool,
    /// The file's semantics is not its target's, so its formulas have gained an `X` that the user did not write.
    pub converted: bool,
    /// Off where a sentence stays on show while lines move.
    pub cites_lines: bool,
}

impl Subject {
    pub(crate) fn item(&self, index: ItemIndex) -> &Item {
        &self.specification.items[index]
    }

    pub(crate) fn label(&self, index: ItemIndex) -> &Label {
        self.labels.get(index).unwrap_or_else(|| &self.wishes[index - self.labels.len()].label)
    }

    /// The subject in which each wish is a guarantee.
    pub(crate) fn with_wishes(&self) -> Self {
        let mut whole = self.clone();
        for Wish { item, label } in std::mem::take(&mut whole.wishes) {
            whole.specification.items.push(item);
            whole.labels.push(label);
        }
        whole
    }

    pub(crate) fn assumptions(&self) -> Vec<ItemIndex> {
        (0..self.labels.len()).filter(|&index| self.item(index).section.is_assumption()).collect()
    }

    pub(crate) fn guarantees(&self) -> Vec<ItemIndex> {
        (0..self.labels.len()).filter(|&index| !self.item(index).section.is_assumption()).collect()
    }

    /// The specification with all its assumptions, and only these guarantees.
    pub(crate) fn restricted(&self, guarantees: &[ItemIndex]) -> Specification {
        self.only(&[&self.assumptions(), guarantees].concat())
    }

    pub(crate) fn only(&self, items: &[ItemIndex]) -> Specification {
        let items = items.iter().map(|&index| self.item(index).clone()).collect();
        Specification { signals: self.specification.signals.clone(), items, ..self.specification }
    }

    pub(crate) fn problem(&self, guarantees: &[ItemIndex]) -> Problem {
        self.restricted(guarantees).problem()
    }

    /// What the items say of a run, if the assumptions hold on it.
    pub(crate) fn meaning(&self, items: &[ItemIndex]) -> TypedFormula {
        Formula::and(items.iter().map(|&index| self.meaning_of(self.item(index))))
    }

    pub(crate) fn meaning_of(&self, item: &Item) -> TypedFormula {
        self.specification.meaning_of(&Item { formula: self.specification.counted(item), name: None, ..*item })
    }

    pub(crate) fn signals_of(&self, items: &[ItemIndex]) -> Vec<Signal> {
        let mut signals = Formula::and(items.iter().map(|&index| self.item(index).formula.clone())).signals();
        signals.retain(|&signal| Some(signal) != self.specification.signals.alive());
        signals
    }

    pub(crate) fn print<L: Logic>(&self, formula: &Formula<L>) -> String {
        formula.print(&self.specification.signals, Dialect::Ctls).abbreviated(LONGEST_FORMULA)
    }

    /// A part of an item; or the whole item as it is written, if the part is not [`Self::printed`].
    pub(crate) fn quote(&self, part: &TypedFormula, item: ItemIndex) -> String {
        self.printed(part, item).unwrap_or_else(|| shortened(&self.label(item).text, LONGEST_FORMULA))
    }

    /// A part of an item, unless it reads single bits of a value, or calls and loops have made it far larger than the
    /// item's source.
    pub(crate) fn printed(&self, part: &TypedFormula, item: ItemIndex) -> Option<String> {
        let is_bit = |formula: &&TypedFormula| {
            let variable = formula.as_atom().and_then(|bit| self.specification.signals.variable_of(bit));
            variable.is_some_and(|variable| variable.kind != Type::Boolean)
        };
        let source = self.label(item).text.len() as u64;
        let is_unlike = part.size() > source * 2 / 3 || part.subformulas().iter().any(is_bit);
        (source == 0 || !is_unlike).then(|| self.print(part))
    }

    /// A coalition within a sentence.
    pub(crate) fn members(&self, coalition: &Coalition) -> String {
        listed(&Vec::from_iter(coalition.names(&self.specification.signals).iter().map(|name| format!("`{name}`"))))
    }

    /// Whether [`Self::mention`] says where the item stands.
    pub(crate) fn mentions_place(&self, index: ItemIndex) -> bool {
        self.cites_lines && !self.label(index).is_named
    }

    /// An item within a sentence.
    pub fn mention(&self, index: ItemIndex) -> String {
        let label = self.label(index);
        let text = shortened(&label.text, LONGEST_MENTION);
        match label.own_name() {
            Some(name) => format!("`{name}`"),
            None if self.cites_lines => format!("`{text}` ({})", label.place()),
            None => format!("`{text}`"),
        }
    }

    /// The whole property that an item is part of, within a sentence.
    pub fn mention_property(&self, index: ItemIndex) -> String {
        let label = self.label(index);
        let is_whole = self.labels.iter().filter(|other| other.property == label.property).count() == 1;
        match &self.item(index).name {
            Some(name) => format!("`{name}`"),
            None if is_whole => self.mention(index),
            None => format!("the property with {}", self.mention(index)),
        }
    }

    pub(crate) fn mention_all(&self, items: &[ItemIndex]) -> String {
        let mut mentions: Vec<_> = items.iter().map(|&index| self.mention(index)).collect();
        mentions.dedup();
        listed_up_to(LONGEST_LIST, mentions)
    }
}

/// All items but one.
pub(crate) fn without(items: &[ItemIndex], left_out: ItemIndex) -> Vec<ItemIndex> {
    items.iter().copied().filter(|&index| index != left_out).collect()
}

/// Drops items one at a time, wherever those that remain still `suffice`.
pub(crate) fn needed(items: &[ItemIndex], mut suffice: impl FnMut(&[ItemIndex]) -> bool) -> Vec<ItemIndex> {
    items.iter().rev().fold(items.to_vec(), |kept, &index| {
        let fewer = without(&kept, index);
        if suffice(&fewer) { fewer } else { kept }
    })
}

/// Whether a formula asks for some path or strategy, once its negations are pushed in.
pub(crate) fn has_exists<L: Logic>(formula: &Formula<L>) -> bool {
    formula.has_quantifier()
        && formula
            .nnf()
            .subformulas()
            .iter()
            .any(|part| matches!(part.operator(), Some(Kind::Exists(_) | Kind::Coalition(..))))
}

/// Whether a formula in negation normal form asks for something to happen in the end.
pub(crate) fn has_eventuality<L: Logic>(formula: &Formula<L>) -> bool {
    formula.subformulas().iter().any(|part| matches!(part.operator(), Some(Kind::Finally(_) | Kind::Until(_))))
}

/// What a path formula comes to, below its leading `F`, `G`, `X` and `U`. It holds in some step of each such path.
pub(crate) fn eventual_goal<L: Logic>(mut formula: &Formula<L>) -> &Formula<L> {
    while formula.is_temporal() && !matches!(formula.operator(), Some(Kind::WeakUntil(_) | Kind::Release(_))) {
        formula = &formula.children()[formula.children().len() - 1];
    }
    formula
}
