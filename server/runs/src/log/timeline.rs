//! Samples values that hold from a time on, at the tick.

use std::time::Duration;

use super::checker::Checker;

/// Times are in femtoseconds, the shortest unit of a VCD file.
pub(super) const DIGITS_OF_A_SECOND: i32 = 15;

/// Step 0 is at the first time. A step takes the last values from before it, or from up to a quarter of a tick after it,
/// since a logger's clock jitters.
pub(super) struct Timeline {
    tick: i128,
    /// The latest time that counts for the step of `row`.
    deadline: Option<i128>,
    row: Vec<i64>,
    line: u64,
    /// The changes that no step has seen, since a later one came before it.
    pub unseen: u64,
}

impl Timeline {
    pub fn new(tick: Duration) -> Self {
        Self { tick: tick.as_nanos() as i128 * 1_000_000, deadline: None, row: Vec::new(), line: 0, unseen: 0 }
    }

    /// Checks the steps before a time, and says whether there were any. It fails if there are too many to count.
    pub fn advance(&mut self, time: i128, checker: &mut Checker) -> Result<bool, String> {
        let Some(deadline) = self.deadline.filter(|&deadline| time > deadline) else { return Ok(false) };
        let late = time.saturating_sub(deadline);
        let steps = if late <= self.tick { 1 } else { (late - 1) / self.tick + 1 };
        let most = i128::from(i64::MAX) - i128::from(checker.steps());
        if steps > most || late == i128::MAX {
            return Err("the time is too far from the first to count the steps between them".into());
        }
        checker.hold(&self.row, steps as u64, self.line);
        self.deadline = Some(deadline.saturating_add(steps * self.tick));
        Ok(true)
    }

    /// The values from this time on, which is no earlier than the last.
    pub fn change(&mut self, time: i128, row: &[i64], line: u64, checker: &mut Checker) -> Result<(), String> {
        let is_seen = self.advance(time, checker)? || self.deadline.is_none();
        self.unseen += u64::from(!is_seen && self.row != row);
        self.deadline.get_or_insert(time.saturating_add(self.tick / 4));
        row.clone_into(&mut self.row);
        self.line = line;
        Ok(())
    }

    /// The last values hold for one step.
    pub fn finish(&self, checker: &mut Checker) {
        if self.deadline.is_some() {
            checker.hold(&self.row, 1, self.line);
        }
    }
}
