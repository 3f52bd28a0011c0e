//! An LTL problem as the symbolic engine takes it.

use ctlstar_logic::{Problem, Signal};

pub(crate) struct LtlGame {
    /// The helpers of a translation follow the given problem's signals.
    pub problem: Problem,
    pub first_helper: Signal,
    /// What tells it from other games for the same problem. Empty if it is the problem itself.
    pub name: String,
    pub is_given: bool,
    /// The latches whose first values the system picks.
    pub chosen: Vec<Signal>,
    /// Pairs of a signal and a helper that is compared with it.
    pub copies: Vec<(Signal, Signal)>,
    /// The goals that read any of these are dropped once nothing else is owed. A win is then only a candidate.
    pub waived: Vec<Signal>,
    /// The circuit reads the problem's latches as inputs, and keeps no copies of them.
    pub is_open: bool,
}

impl LtlGame {
    pub fn plain(problem: Problem) -> Self {
        let first_helper = Signal(problem.signals.len() as u32);
        let (chosen, copies, waived) = Default::default();
        Self { problem, first_helper, name: String::new(), is_given: true, chosen, copies, waived, is_open: false }
    }

    /// For a part of a problem, whose circuit is wired to the whole's latches.
    pub fn open(problem: Problem) -> Self {
        Self { is_open: true, is_given: false, ..Self::plain(problem) }
    }

    /// To follow a line of progress.
    pub fn remark(&self) -> String {
        if self.name.is_empty() { String::new() } else { format!(" ({})", self.name) }
    }
}
