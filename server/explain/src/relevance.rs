//! The variables and the assumptions that some guarantees depend on.

use std::collections::BTreeSet;

use ctlstar_logic::Signal;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use crate::subject::{ItemIndex, Subject};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Relevant {
    pub signals: BTreeSet<Signal>,
    /// Those that bind an input among the signals, or that speak of their outputs alone.
    pub assumptions: Vec<ItemIndex>,
}

impl Relevant {
    pub fn to(subject: &Subject, guarantees: &[ItemIndex]) -> Self {
        let table = &subject.specification.signals;
        let read_by = |items: &[ItemIndex]| table.cone(subject.signals_of(items));
        let mut others: Vec<_> = subject.assumptions().into_iter().map(|item| (item, read_by(&[item]))).collect();
        let mut found = Self { signals: read_by(guarantees), assumptions: Vec::new() };
        loop {
            let bears = |(_, read): &mut (ItemIndex, BTreeSet<Signal>)| {
                let has_input = read.iter().any(|&signal| table.is_input(signal));
                read.intersection(&found.signals).any(|&signal| table.is_input(signal) || !has_input)
            };
            let joining: Vec<_> = others.extract_if(.., bears).collect();
            if joining.is_empty() {
                found.assumptions.sort_unstable();
                return found;
            }
            for (item, read) in joining {
                found.assumptions.push(item);
                found.signals.extend(read);
            }
        }
    }
}

/// The signals that some guarantees read, and then those that other properties tie to their outputs and registers, the
/// nearest first. An input ties nothing together, since one emergency stop reaches every device.
pub(crate) fn nearby(subject: &Subject, guarantees: &[ItemIndex]) -> IndexSet<Signal> {
    let table = &subject.specification.signals;
    let ties = |item: &ItemIndex| !subject.item(*item).formula.has_quantifier();
    let mut others: Vec<_> = (0..subject.labels.len()).filter(ties).map(|item| subject.signals_of(&[item])).collect();
    let mut found: IndexSet<_> = subject.signals_of(guarantees).into_iter().collect();
    loop {
        found.extend(table.cone(found.iter().copied().collect()));
        let is_tied = |read: &mut Vec<Signal>| read.iter().any(|bit| !table.is_input(*bit) && found.contains(bit));
        let joining: Vec<_> = others.extract_if(.., is_tied).flatten().collect();
        if joining.is_empty() {
            return found;
        }
        found.extend(joining);
    }
}
