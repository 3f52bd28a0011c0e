//! What a circuit's latches hold, so that readable code can name them.

use ctlstar_logic::{Formula, Signal};
use serde::{Deserialize, Serialize};

use super::Circuit;

/// What a latch was made for. Nothing is proved from it: the optimiser may change a latch where no output can tell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Meaning {
    /// This latch of the problem, negated if it starts true.
    Copy(Signal),
    /// What this signal was a step ago, and false at first.
    Previous(Signal),
    /// This liveness goal has had its turn in the present round.
    Served(Formula),
    /// This liveness goal was not met a step ago.
    Waiting(Formula),
}

impl Meaning {
    pub fn signals(&self) -> Vec<Signal> {
        match self {
            Self::Copy(signal) | Self::Previous(signal) => vec![*signal],
            Self::Served(goal) | Self::Waiting(goal) => goal.signals(),
        }
    }

    /// With a formula in the place of each signal. Nothing if it held a signal that now is none.
    pub fn substituted(&self, replacement: &dyn Fn(Signal) -> Formula) -> Option<Self> {
        let within = |goal: &Formula| goal.substitute(|part| part.as_atom().map(replacement));
        Some(match self {
            Self::Copy(signal) => Self::Copy(replacement(*signal).as_atom()?),
            Self::Previous(signal) => Self::Previous(replacement(*signal).as_atom()?),
            Self::Served(goal) => Self::Served(within(goal)),
            Self::Waiting(goal) => Self::Waiting(within(goal)),
        })
    }
}

impl Circuit {
    /// Takes over what a part says of its latches, which stand here from number `first` on.
    pub fn describe_latches(&mut self, part: &Self, first: u32, replacement: &dyn Fn(Signal) -> Formula) {
        self.counters.extend(part.counters.iter().map(|own| own.iter().map(|latch| first + latch).collect()));
        let moved = |(latch, meaning): (&u32, &Meaning)| Some((first + latch, meaning.substituted(replacement)?));
        self.meanings.extend(part.meanings.iter().filter_map(moved));
    }
}
