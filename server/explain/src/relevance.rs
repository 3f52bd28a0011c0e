//! The variables and the assumptions that some guarantees depend on.

use std::collections::BTreeSet;

use ctlstar_logic::Signal;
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
