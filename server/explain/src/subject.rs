//! A specification together with what the user calls its items.

use ctlstar_logic::{Dialect, Formula, Item, Kind, Problem, Section, Signal, Specification, deeper};
use serde::{Deserialize, Serialize};

use crate::warnings::WarningKind;

const LONGEST_FORMULA: usize = 160;
const LONGEST_MENTION: usize = 60;
const LONGEST_LIST: usize = 6;

/// An index into the items of [`Subject::specification`], and into [`Subject::labels`].
pub type ItemIndex = usize;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label {
    /// With the loop indices: `response[i=1]`.
    pub name: Option<String>,
    pub text: String,
    /// Counts from 1.
    pub line: usize,
    /// The conjuncts of one property share this number.
    pub property: usize,
    /// The warnings that a comment silences here.
    pub allowed: Vec<WarningKind>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Subject {
    /// Its items are the conjuncts of the user's properties.
    pub specification: Specification,
    pub labels: Vec<Label>,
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

    pub(crate) fn assumptions(&self) -> Vec<ItemIndex> {
        (0..self.labels.len()).filter(|&index| self.item(index).section.is_assumption()).collect()
    }

    pub(crate) fn guarantees(&self) -> Vec<ItemIndex> {
        (0..self.labels.len()).filter(|&index| !self.item(index).section.is_assumption()).collect()
    }

    /// The specification with all its assumptions, and only these guarantees.
    pub(crate) fn restricted(&self, guarantees: &[ItemIndex]) -> Specification {
        let chosen = guarantees.iter().map(|&index| self.item(index));
        let items = self.specification.assumptions().chain(chosen).cloned().collect();
        Specification { signals: self.specification.signals.clone(), items, ..self.specification }
    }

    pub(crate) fn problem(&self, guarantees: &[ItemIndex]) -> Problem {
        self.restricted(guarantees).problem()
    }

    /// What the items say of a run, if the assumptions hold on it.
    pub(crate) fn meaning(&self, items: &[ItemIndex]) -> Formula {
        Formula::and(items.iter().map(|&index| self.meaning_of(self.item(index))))
    }

    pub(crate) fn meaning_of(&self, item: &Item) -> Formula {
        let formula = Formula::and([self.specification.path_part(item), self.specification.root_part(item)]);
        if matches!(item.section, Section::Require | Section::Assert) { formula.globally() } else { formula }
    }

    pub(crate) fn signals_of(&self, items: &[ItemIndex]) -> Vec<Signal> {
        Formula::and(items.iter().map(|&index| self.item(index).formula.clone())).signals()
    }

    pub(crate) fn print(&self, formula: &Formula) -> String {
        formula.print(&self.specification.signals, Dialect::Ctls).abbreviated(LONGEST_FORMULA)
    }

    /// An item within a sentence.
    pub(crate) fn mention(&self, index: ItemIndex) -> String {
        match &self.labels[index] {
            Label { name: Some(name), .. } if !name.starts_with('[') => format!("`{name}`"),
            Label { text, .. } if !self.cites_lines => format!("`{}`", shortened(text, LONGEST_MENTION)),
            Label { text, line, .. } => format!("`{}` (line {line})", shortened(text, LONGEST_MENTION)),
        }
    }

    pub(crate) fn mention_all(&self, items: &[ItemIndex]) -> String {
        let mut mentions: Vec<_> = items.iter().take(LONGEST_LIST).map(|&index| self.mention(index)).collect();
        mentions.extend((items.len() > LONGEST_LIST).then(|| format!("{} more", items.len() - LONGEST_LIST)));
        match mentions.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
            _ => mentions.concat(),
        }
    }
}

pub(crate) fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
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

/// Whether a formula asks for some path, once its negations are pushed in.
pub(crate) fn has_exists(formula: &Formula) -> bool {
    formula.has_quantifier() && formula.nnf().subformulas().iter().any(|part| matches!(part.kind(), Kind::Exists(_)))
}

/// An LTL formula that holds on each path on which this one does: `A φ` becomes `φ`, and `E φ` becomes true.
pub(crate) fn on_one_path(formula: &Formula) -> Formula {
    formula.nnf().substitute(|part| match part.kind() {
        Kind::Exists(_) => Some(Formula::constant(true)),
        Kind::All(body) => Some(deeper(|| on_one_path(body))),
        _ => (!part.has_quantifier()).then(|| part.clone()),
    })
}
