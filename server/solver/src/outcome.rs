//! What the engines, the solver and its callers report.

use std::fmt;

use ctlstar_machine::{Checked, Circuit, Controller, Fault, Machine};
use serde::{Deserialize, Serialize};

use crate::counter_strategy::CounterStrategy;
use crate::options::Prefer;

/// Who wins a problem. `W` is what a stage knows of the system's win: an engine's [`Strategy`] if one was asked for, the
/// solver's [`crate::Win`], or at last a checked controller. A spent budget unwinds instead.
#[derive(Clone, Debug)]
pub enum Outcome<W = Option<Strategy>> {
    Won(W),
    /// A proof that no machine exists.
    Lost(Option<CounterStrategy>),
    /// The chosen engine can get no further, for this reason.
    GaveUp(String),
}

impl<W> Outcome<W> {
    pub fn map<V>(self, next: impl FnOnce(W) -> V) -> Outcome<V> {
        match self {
            Self::Won(won) => Outcome::Won(next(won)),
            Self::Lost(counter_strategy) => Outcome::Lost(counter_strategy),
            Self::GaveUp(reason) => Outcome::GaveUp(reason),
        }
    }

    /// Hands a win on to the next stage.
    pub fn and_then<V>(
        self,
        next: impl FnOnce(W) -> Result<Outcome<V>, InternalError>,
    ) -> Result<Outcome<V>, InternalError> {
        match self {
            Self::Won(won) => next(won),
            Self::Lost(counter_strategy) => Ok(Outcome::Lost(counter_strategy)),
            Self::GaveUp(reason) => Ok(Outcome::GaveUp(reason)),
        }
    }

    pub fn won(self) -> Option<W> {
        if let Self::Won(won) = self { Some(won) } else { None }
    }

    /// `None` if that is not known.
    pub fn is_realizable(&self) -> Option<bool> {
        match self {
            Self::Won(_) => Some(true),
            Self::Lost(_) => Some(false),
            Self::GaveUp(_) => None,
        }
    }
}

/// How the system wins, over the signals of the problem that an engine was given.
#[derive(Clone, Debug)]
pub enum Strategy {
    Unchecked(Controller),
    /// The engine had to ask the model checker anyway, and asked about the problem as the user gave it.
    Checked(Checked<Controller>),
    /// As `Checked`, but made with no regard for [`Prefer`]. Its game took so many steps to solve.
    StandIn {
        controller: Checked<Controller>,
        game_steps: u64,
    },
}

impl Strategy {
    pub fn into_controller(self) -> Controller {
        match self {
            Self::Unchecked(controller) => controller,
            Self::Checked(controller) | Self::StandIn { controller, .. } => controller.into_inner(),
        }
    }

    /// The number of states, if the engine listed them.
    pub(crate) fn states(&self) -> Option<usize> {
        let Self::Unchecked(Controller::Machine(machine)) = self else { return None };
        Some(machine.states.len())
    }
}

impl From<Circuit> for Strategy {
    fn from(circuit: Circuit) -> Self {
        Self::Unchecked(circuit.into())
    }
}

impl From<Machine> for Strategy {
    fn from(machine: Machine) -> Self {
        Self::Unchecked(machine.into())
    }
}

/// Something that has become known, or has begun.
#[derive(Clone, Debug)]
pub enum Progress {
    /// Proved: every machine has more states than this.
    NoMachineUpTo(usize),
    /// Proved, while the controller is still to be built.
    Realizable,
    /// A controller that may stand, while the search for a smaller one goes on.
    BestSoFar(Checked<Controller>),
    /// A controller that stands until a better one comes, although it is not of the preferred kind.
    StandIn(Checked<Controller>, Prefer),
    /// The controller that follows is not the quiet one that was asked for.
    NotQuiet,
    /// The controller that follows rests as a quiet one does, but the other rules could not be applied to its game.
    NotPrompt,
    /// What an engine is doing, in words. The next one of the same engine replaces it.
    Reached { engine: String, what: String },
    /// The engines are done, and this phase begins.
    Phase(&'static str),
}

impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = |count: usize| if count == 1 { "1 state".to_owned() } else { format!("{count} states") };
        match self {
            Self::NoMachineUpTo(count) => write!(out, "no machine with up to {}", states(*count)),
            Self::Realizable => write!(out, "realisable"),
            Self::BestSoFar(controller) => match &**controller {
                Controller::Machine(machine) => write!(out, "realisable with {}", states(machine.states.len())),
                Controller::Circuit(circuit) => write!(out, "realisable with {} gates", circuit.gate_count()),
            },
            Self::NotQuiet | Self::StandIn(_, Prefer::Quiet) => out.write_str("a quiet controller was out of reach"),
            Self::StandIn(_, Prefer::Small) => out.write_str("a small controller was out of reach"),
            Self::NotPrompt => out.write_str("a prompt controller was out of reach"),
            Self::Reached { engine, what } => write!(out, "{engine}: {what}"),
            Self::Phase(phase) => out.write_str(phase),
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
    /// No fault, but no verdict either.
    #[error("the system has no room for another thread")]
    NoThread,
}

impl From<Fault> for InternalError {
    fn from(fault: Fault) -> Self {
        Self::RejectedMachine(fault.to_string())
    }
}
