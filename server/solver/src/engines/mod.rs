//! The engines, and what each of them takes and gives. The game engines share `zielonka`.

pub(crate) mod explicit;
pub(crate) mod finite;
pub(crate) mod sat;
pub(crate) mod symbolic;
pub(crate) mod zielonka;

use std::sync::Arc;

use ctlstar_logic::{Problem, Signals};

use crate::options::Options;
use crate::outcome::{Outcome, Progress, Strategy};
use crate::translate::latches;

#[derive(Clone)]
pub(crate) struct Task<'a> {
    pub problem: Problem,
    /// The problem as the user gave it, if any controller for `problem` is one for that too. An engine that must ask the
    /// model checker anyway can then ask about this one, and give a [`Strategy::Checked`].
    pub given: Option<Problem>,
    /// A GR(1) game with the same winner as `problem`. The shortcuts leave a formula in no such form.
    pub form: Option<Arc<symbolic::gr1::Form>>,
    pub options: Options,
    pub progress: &'a dyn Fn(Progress),
}

impl Task<'_> {
    /// One whose progress nobody hears.
    pub fn silent(problem: &Problem, options: &Options) -> Self {
        Self { problem: problem.clone(), given: None, form: None, options: *options, progress: &|_| {} }
    }

    /// Says how far an engine has got.
    pub fn reached(&self, engine: &dyn Engine, what: String) {
        (self.progress)(Progress::Reached { engine: engine.name().into(), what });
    }

    /// Says that the game is won, while the strategy is yet to be read off.
    pub fn realizable(&self) {
        (self.progress)(Progress::Realizable);
    }
}

impl Outcome {
    /// The answer over `signals`, whose outputs are the first of its own.
    pub(crate) fn hide_helpers(self, signals: &Signals) -> Self {
        self.map(|strategy| strategy.map(|own| Strategy::Unchecked(own.into_controller().hide_helpers(signals))))
    }
}

pub(crate) trait Engine: Sync {
    fn name(&self) -> &'static str;

    /// Whether it gives up only where no engine can do better: at a fixed k that is too small.
    fn is_complete(&self) -> bool {
        false
    }

    /// Whether it should first try to refute a problem with `E` in the place of each coalition.
    fn refutes_by_cooperation(&self) -> bool {
        false
    }

    /// Whether it takes the specification's latches as they are. If not, it gets them as further outputs.
    fn reads_latches(&self) -> bool {
        false
    }

    /// Works until it has an answer, or until the thread's budget unwinds it. Honours `Options::via_ltl`.
    fn solve(&self, task: &Task) -> Outcome;
}

/// An engine's answer for any task.
pub(crate) fn run(engine: &dyn Engine, task: &Task) -> Outcome {
    task.reached(engine, "translating the formula".into());
    if engine.refutes_by_cooperation() && task.options.via_ltl.is_none() && task.problem.formula.has_coalition() {
        // A coalition can force no more than all inputs together can do.
        let problem = task.problem.with_formula(task.problem.formula.with_cooperation());
        let options = Options { machine: false, counter_strategy: false, ..task.options };
        if let Outcome::Lost(_) = run(engine, &Task { problem, given: None, form: None, options, progress: &|_| {} }) {
            return Outcome::Lost(None);
        }
    }
    if engine.reads_latches() || !task.problem.signals.has_latches() {
        return engine.solve(task);
    }
    // A machine that shows the latches may need more states than one that does not.
    let progress = &|news| {
        if !matches!(news, Progress::NoMachineUpTo(_)) {
            (task.progress)(news);
        }
    };
    let plain =
        Task { problem: latches::as_outputs(&task.problem), given: None, form: None, options: task.options, progress };
    engine.solve(&plain).hide_helpers(&task.problem.signals)
}
