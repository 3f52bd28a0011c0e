//! Infinite paths that end in a loop.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, MachineKind, Role, Signals};
use serde::{Deserialize, Serialize};

use crate::check::Checker;
use crate::machine::{Edge, Machine, State, StateId, Step};

/// A path that goes on from its last step to `steps[loop_start]`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lasso {
    pub steps: Vec<Step>,
    pub loop_start: usize,
}

impl Lasso {
    /// The same path in the fewest steps.
    pub fn tightened(mut self) -> Self {
        let cycle = &self.steps[self.loop_start..];
        let repeats = |&period: &usize| {
            cycle.len().is_multiple_of(period) && cycle[period..].iter().zip(cycle).all(|(a, b)| a == b)
        };
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        self.steps.truncate(self.loop_start + period);
        while self.loop_start > 0 && self.steps.last() == self.steps.get(self.loop_start - 1) {
            self.steps.pop();
            self.loop_start -= 1;
        }
        self
    }

    /// The position that follows another.
    pub fn after(&self, position: usize) -> usize {
        if position + 1 < self.steps.len() { position + 1 } else { self.loop_start }
    }

    /// Whether the values along the path satisfy a formula without quantifiers.
    pub fn satisfies(&self, formula: &Formula, signals: &Signals) -> bool {
        let mut all_outputs = Signals::default();
        for signal in signals.all() {
            all_outputs.add(signals.name(signal), Role::Output);
        }
        let state = |(position, step): (usize, &Step)| State {
            outputs: signals.all().map(|signal| Bdd::constant(step.values.get(signal))).collect(),
            edges: vec![Edge { guard: Bdd::TRUE, target: StateId(self.after(position) as u32) }],
        };
        let states = self.steps.iter().enumerate().map(state).collect();
        Checker::new(&Machine { signals: all_outputs, kind: MachineKind::Moore, bdds: Bdds::new(), states })
            .holds(formula)
    }
}
