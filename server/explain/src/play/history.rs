//! The finished steps of a play. Its size follows what happens, and not how long that takes.

use std::collections::BTreeSet;

use ctlstar_logic::{Signal, Signals, Valuation, Variable};
use ctlstar_machine::Step;
use serde::Serialize;
use ts_rs::TS;

use super::progress::Demands;
use crate::stepper::{Latches, Observer, ports};
use crate::values::{NamedStep, Values};

/// Steps of one move, in which nothing changes but the numbers in registers.
pub(super) struct Stretch {
    /// The number of its first step.
    pub first: usize,
    pub length: usize,
    /// Its first step, with the latches.
    pub step: Step,
    /// The latches of its last step.
    pub last_latches: Valuation,
    /// What was asked of the run before its first step.
    pub demands: Demands,
    /// The first bit of each input that did not simply follow the assumptions from its value in the step before.
    pub set: BTreeSet<Signal>,
}

/// One step, or several in which only timers move.
#[derive(Clone, Debug, Serialize, TS)]
pub struct PlayedStep {
    /// The first of them.
    #[serde(flatten)]
    pub step: NamedStep,
    pub first: usize,
    pub last: usize,
    /// When they start, such as `2s` or `2s–30s`, if the specification has a `TICK`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub time: Option<String>,
    /// The registers that have another value in the last of them.
    pub moved: Values,
}

impl Stretch {
    pub fn end(&self) -> usize {
        self.first + self.length
    }

    /// Each of its steps, with `latches`. They must be those that the steps were taken with.
    pub fn steps<'s>(&'s self, signals: &Signals, latches: &'s Latches) -> impl Iterator<Item = Valuation> + use<'s> {
        let ports = ports(&self.step.values, signals);
        let next = move |values: &Valuation| Some(ports.union(&latches.next(values)));
        std::iter::successors(Some(self.step.values.clone()), next).take(self.length)
    }

    pub fn report(&self, signals: &Signals, variables: &[Variable]) -> PlayedStep {
        let has_moved = |variable: &&Variable| {
            signals.is_latch(variable.bits[0])
                && variable.decode(&self.last_latches) != variable.decode(&self.step.values)
        };
        PlayedStep {
            step: NamedStep::new(&self.step, signals, variables),
            first: self.first,
            last: self.end() - 1,
            time: crate::words::times(signals, self.first..=self.end() - 1),
            moved: Values::of(&self.last_latches, variables.iter().filter(has_moved)),
        }
    }
}

/// The values of other `latches` after these steps, which are the start of a run.
pub(super) fn latches_after(history: &[Stretch], signals: &Signals, latches: &Latches) -> Valuation {
    let mut values = latches.first();
    for stretch in history {
        let ports = ports(&stretch.step.values, signals);
        for _ in 0..stretch.length {
            let next = latches.next(&ports.union(&values));
            if next == values {
                break;
            }
            values = next;
        }
    }
    values
}

/// An observer that stood at the start, after these steps.
pub(super) fn observed(mut observer: Observer, history: &[Stretch]) -> Observer {
    for stretch in history {
        observer.advance(&stretch.step.values, stretch.length);
    }
    observer
}
