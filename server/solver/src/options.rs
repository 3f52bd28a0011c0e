//! What a caller can ask of the solver.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum EngineChoice {
    #[default]
    Auto,
    Sat,
    Safety,
    Parity,
    Symbolic,
}

impl EngineChoice {
    pub const ALL: [Self; 5] = [Self::Auto, Self::Sat, Self::Safety, Self::Parity, Self::Symbolic];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Sat => "sat",
            Self::Safety => "safety",
            Self::Parity => "parity",
            Self::Symbolic => "symbolic",
        }
    }
}

/// Solve the reduction's LTL problem in place of the specification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ViaLtl {
    /// The number of witness IDs. Without it, k grows along with the engine's size or bound.
    pub k: Option<u32>,
}

/// The steps ahead of the engines. None changes a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shortcuts {
    /// Rewrite the formula to a simpler, equivalent one.
    pub rewrite: bool,
    /// Fix the signals that occur with one polarity.
    pub polarity: bool,
    /// Merge the signals that are always equal.
    pub equivalence: bool,
    /// Solve apart the conjuncts that share no output.
    pub decompose: bool,
}

impl Shortcuts {
    pub const ALL: Self = Self { rewrite: true, polarity: true, equivalence: true, decompose: true };
    pub const NONE: Self = Self { rewrite: false, polarity: false, equivalence: false, decompose: false };
}

impl Default for Shortcuts {
    fn default() -> Self {
        Self::ALL
    }
}

/// How to choose among the controllers that satisfy a specification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Prefer {
    /// The smallest circuit.
    #[default]
    Small,
    /// An output stays off, or keeps its value, unless the specification needs otherwise.
    Quiet,
}

/// When the controller of the GR(1) engine, which is neither quiet nor small, may stand in for the preferred one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum StandIn {
    #[default]
    Never,
    /// Only if a limit ends the search for the preferred one.
    AtLimit,
    /// Also if that search takes more than some seconds' worth of steps.
    Soon,
    /// It is at hand, and this is the search for the preferred one.
    Ready,
}

/// The default asks for a bare verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    pub engine: EngineChoice,
    pub via_ltl: Option<ViaLtl>,
    pub shortcuts: Shortcuts,
    /// A win must come with a strategy.
    pub machine: bool,
    /// Someone will read the controller, so a second or two on its size are well spent.
    pub polish: bool,
    pub prefer: Prefer,
    pub stand_in: StandIn,
    /// A quiet controller need only leave its outputs at rest, which takes fewer gates than being prompt.
    pub only_rests: bool,
    /// An unrealisable outcome should hold the environment's strategy. `via_ltl` gives none under a quantifier.
    pub counter_strategy: bool,
    /// The bytes at which the caller will end the process, so that the race can share them out.
    pub memory: Option<u64>,
    /// The budget's steps after which each engine gives up. A named engine then gives the same outcome in every run.
    pub engine_steps: Option<u64>,
    /// The engines take turns on the calling thread, and report no progress. The caller's step limit then stops them,
    /// and the outcome is the same in every run.
    pub sequential: bool,
}

impl Options {
    pub(crate) fn wants_prompt(&self) -> bool {
        self.wants_quiet() && !self.only_rests
    }

    pub(crate) fn wants_quiet(&self) -> bool {
        self.machine && self.prefer == Prefer::Quiet
    }
}
