//! When the plant keeps what it has promised for later, as in `GF !jam`: after a random wait, and at once towards the end of
//! the run, so that what must come to hold for good does.

use crate::Simulator;

/// The end is one part in so many of the run.
const END_DIVISOR: u64 = 20;

pub(super) struct Patience {
    /// For each promise that is owed, the step from which it is due.
    deadlines: Vec<Option<u64>>,
    end: u64,
    due: Vec<usize>,
}

impl Patience {
    pub fn new(promises: usize, steps: u64) -> Self {
        Self { deadlines: vec![None; promises], end: steps - steps / END_DIVISOR, due: Vec::new() }
    }

    /// The promises to keep in this step. The longest overdue comes first, so that two that exclude each other take turns.
    pub fn due(&mut self, step: u64) -> &[usize] {
        let is_due = |promise: &usize| step >= self.end || self.deadlines[*promise].is_some_and(|from| from <= step);
        self.due.clear();
        self.due.extend((0..self.deadlines.len()).filter(is_due));
        self.due.sort_by_key(|&promise| self.deadlines[promise].unwrap_or(u64::MAX));
        &self.due
    }

    /// `draw` gives the steps that a promise may wait.
    pub fn observe(&mut self, step: u64, simulator: &Simulator, mut draw: impl FnMut() -> u64) {
        for (promise, deadline) in self.deadlines.iter_mut().enumerate() {
            *deadline =
                simulator.owes(promise).then(|| deadline.unwrap_or_else(|| (step + draw()).min(self.end.max(step))));
        }
    }
}
