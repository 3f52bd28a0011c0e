//! The engines, and what each of them takes and gives. The game engines share `zielonka`.

pub(crate) mod explicit;
pub(crate) mod sat;
pub(crate) mod symbolic;
pub(crate) mod zielonka;

use std::sync::Arc;

use ctlstar_logic::Problem;
use ctlstar_machine::Machine;

use crate::counter_strategy::CounterStrategy;
use crate::options::Options;
use crate::outcome::Progress;

#[derive(Clone)]
pub(crate) struct Task {
    pub problem: Problem,
    pub options: Options,
    pub progress: Arc<dyn Fn(Progress) + Send + Sync>,
}

impl Task {
    /// Says how far an engine has got.
    pub fn reached(&self, engine: &dyn Engine, what: String) {
        (self.progress)(Progress::Reached { engine: engine.name().into(), what });
    }
}

/// An engine's word on [`Task::problem`], before the model checker has seen the machine.
pub(crate) enum Answer {
    /// The machine is over the problem's own signals. It may be missing only if `Options::machine` is off.
    Won(Option<Machine>),
    /// A proof that no machine exists.
    Lost(Option<CounterStrategy>),
    GaveUp(String),
}

pub(crate) trait Engine: Sync {
    fn name(&self) -> &'static str;

    /// Whether it gives up only where no engine can do better: at a fixed k that is too small.
    fn is_complete(&self) -> bool {
        false
    }

    /// Works until it has an answer, or until the thread's budget unwinds it. Honours `Options::via_ltl`.
    fn solve(&self, task: &Task) -> Answer;
}
