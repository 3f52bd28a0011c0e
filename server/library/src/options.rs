//! What a caller can ask for.

use std::time::Duration;

use ctlstar_solver::{EngineChoice, Prefer, Shortcuts, ViaLtl};
use ctlstar_spec::Analysis;
use serde::{Deserialize, Serialize};

use crate::export::Export;
use crate::job::Runner;

/// The default is what the command line does without options. Each function reads the fields that apply to it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Options {
    pub engine: EngineChoice,
    pub via_ltl: Option<ViaLtl>,
    pub shortcuts: Shortcuts,
    /// Which of the correct controllers to build. By default a quiet one for `.ctls`, and a small one for `.tlsf`.
    pub prefer: Option<Prefer>,
    /// The controller must have the fewest states. That overrides `prefer`.
    pub minimal: bool,
    /// How much longer to look for a circuit with fewer gates.
    pub effort: Duration,
    /// The file to write the controller or the counter-strategy as.
    pub export: Option<Export>,
    /// `check` says realisable only with a controller that the model checker has accepted.
    pub with_controller: bool,
    /// Unrealisable needs a counter-strategy that the model checker has accepted.
    pub with_counter_strategy: bool,
    /// Count the controller's states, latches and gates, and write out the problem that a counter-strategy solves.
    pub with_details: bool,
    /// Also find what an editor shows beside a controller: a warning on the assumptions, and an opponent to step.
    pub for_editor: bool,
}

impl Options {
    /// For a bare verdict.
    pub(crate) fn for_solver(&self, analysis: &Analysis, runner: &impl Runner) -> ctlstar_solver::Options {
        let Self { engine, via_ltl, shortcuts, prefer, .. } = *self;
        let prefer = prefer.unwrap_or(if analysis.is_tlsf() { Prefer::Small } else { Prefer::Quiet });
        let (memory, sequential) = (runner.memory(), !runner.has_threads());
        ctlstar_solver::Options { engine, via_ltl, shortcuts, prefer, memory, sequential, ..Default::default() }
    }
}
