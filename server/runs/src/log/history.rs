//! The last few steps of a log.

use std::collections::VecDeque;

use super::findings::Excerpt;

/// An excerpt has up to so many steps before its failure, and after it.
const BEFORE: u64 = 24;
pub(super) const AFTER: u64 = 7;

/// Each row after its first step. It holds until the next.
#[derive(Default)]
pub(super) struct History(VecDeque<(u64, Vec<i64>)>);

impl History {
    pub fn push(&mut self, step: u64, ports: &[i64], registers: impl Iterator<Item = i64>) {
        let is_full = self.0.len() as u64 > BEFORE + AFTER + 1;
        let mut row = self.0.pop_front_if(|_| is_full).map(|(_, row)| row).unwrap_or_default();
        ports.clone_into(&mut row);
        row.extend(registers);
        self.0.push_back((step, row));
    }

    /// The steps around one, of a run that has `steps` so far.
    pub fn around(&self, step: u64, steps: u64) -> Excerpt {
        let first = step.saturating_sub(BEFORE);
        let row = |step: u64| self.0[self.0.partition_point(|&(start, _)| start <= step) - 1].1.clone();
        Excerpt { first, rows: (first..steps.min(step + AFTER + 1)).map(row).collect() }
    }
}
