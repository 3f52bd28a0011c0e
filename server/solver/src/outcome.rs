//! What the solver reports.

use std::fmt;

use ctlstar_machine::Controller;
use serde::{Deserialize, Serialize};

use crate::counter_strategy::CounterStrategy;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Outcome {
    /// The model checker has accepted the controller. With `Options::minimal`, no machine has fewer states.
    Realizable {
        controller: Option<Controller>,
    },
    Unrealizable {
        counter_strategy: Option<CounterStrategy>,
    },
    /// The chosen engine can get no further. A spent budget unwinds instead.
    Unknown {
        reason: String,
    },
}

/// Something that has become known. It stays true until the end.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Progress {
    /// Proved: every machine has more states than this.
    NoMachineUpTo(usize),
    /// Proved, while the controller is still to be built.
    Realizable,
    /// A checked controller, while the search for a smaller one goes on.
    BestSoFar(Controller),
    /// For this reason, the controller that follows is not the quiet one that was asked for.
    NotQuiet(String),
    /// How far an engine has got, in words. The next one of the same engine replaces it.
    Reached { engine: String, what: String },
}

impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = |count: usize| if count == 1 { "1 state".to_owned() } else { format!("{count} states") };
        match self {
            Self::NoMachineUpTo(count) => write!(out, "no machine with up to {}", states(*count)),
            Self::Realizable => write!(out, "realisable"),
            Self::BestSoFar(controller) => match controller.listed() {
                Some(machine) => write!(out, "realisable with {}", states(machine.states.len())),
                None => write!(out, "realisable with {} gates", controller.circuit().gate_count()),
            },
            Self::NotQuiet(reason) => out.write_str(reason),
            Self::Reached { engine, what } => write!(out, "{engine}: {what}"),
        }
    }
}

/// A fault of ours, in the place of a verdict that might be wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum InternalError {
    #[error("the {realizable} engine says realisable, but the {unrealizable} engine says unrealisable")]
    Disagreement { realizable: String, unrealizable: String },
    #[error("the model checker rejected the machine that was found: {0}")]
    RejectedMachine(String),
    #[error("the {engine} engine failed: {message}")]
    Crash { engine: String, message: String },
}
