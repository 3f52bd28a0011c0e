//! The many small questions that an explanation puts to the solver and to the model checker.
//!
//! Each has a limit on the budget's steps, and the solver runs on this thread. So neither the machine nor its load
//! changes an answer. A search states its *effort* as a multiple of the steps of one question.

use ctlstar_budget::{spend, steps_taken, within};
use ctlstar_controller::{Measure, build, decide};
use ctlstar_logic::Problem;
use ctlstar_machine::Controller;
use ctlstar_solver::{CounterStrategy, EngineChoice, InternalError, Options, Outcome, Prefer, Satisfiability};

/// About a second.
const STEPS_FOR_QUESTION: u64 = 25_000_000;
/// What even the smallest question costs, in work that counts no steps.
const STEPS_FOR_ASKING: u64 = 20_000;

#[derive(Clone, Copy)]
pub(crate) struct Oracle {
    options: Options,
    steps_for_question: u64,
    /// It answers nothing once the thread has taken so many steps.
    last_step: u64,
}

impl Oracle {
    pub fn new(options: &Options) -> Self {
        let options = Options { machine: false, polish: false, counter_strategy: false, sequential: true, ..*options };
        Self { options, steps_for_question: STEPS_FOR_QUESTION, last_step: u64::MAX }
    }

    /// An oracle whose questions together take no more than this effort.
    pub fn rationed(self, effort: f64) -> Self {
        let steps = (self.steps_for_question as f64 * effort) as u64;
        Self { last_step: self.last_step.min(steps_taken().saturating_add(steps)), ..self }
    }

    /// An oracle whose questions may each take this effort, whatever has been spent.
    pub fn extended(self, effort: f64) -> Self {
        Self { steps_for_question: (self.steps_for_question as f64 * effort) as u64, last_step: u64::MAX, ..self }
    }

    /// An oracle whose questions may each take all that is left of its ration.
    pub fn undivided(self) -> Self {
        Self { steps_for_question: self.last_step.saturating_sub(steps_taken()), ..self }
    }

    /// An oracle whose questions may each take at least so many steps.
    pub fn at_least(self, steps: u64) -> Self {
        Self { steps_for_question: self.steps_for_question.max(steps), ..self }
    }

    pub fn is_spent(&self) -> bool {
        steps_taken() >= self.last_step
    }

    /// Runs other work as if it were a question. `None` if it runs out of steps.
    pub fn limit<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        spend(STEPS_FOR_ASKING);
        let left = self.last_step.checked_sub(steps_taken())?;
        within(left.min(self.steps_for_question), work)
    }

    /// A win has a controller if one is `preferred`. `None` if the question runs out of steps.
    pub fn solve(
        &self,
        problem: &Problem,
        preferred: Option<Prefer>,
    ) -> Result<Option<Outcome<Option<Controller>>>, InternalError> {
        let solve = || match preferred {
            Some(prefer) => {
                let outcome = build(problem, &Options { prefer, ..self.options }, Measure::Gates, &|_| {})?;
                Ok(outcome.map(|controller| Some(controller.into_inner())))
            }
            None => decide(problem, &self.options, &|_| {}).map(|outcome| outcome.map(|()| None)),
        };
        self.limit(solve).transpose()
    }

    /// The verdict of the symbolic game with the timers as they are. `None` if it has none within these steps.
    pub fn decide_exactly(
        &self,
        problem: &Problem,
        steps: u64,
    ) -> Result<Option<Outcome<Option<Controller>>>, InternalError> {
        let options = Options { engine: EngineChoice::Symbolic, ..self.options };
        let exact = Self { options, steps_for_question: self.steps_for_question.min(steps), ..*self };
        Ok(exact.solve(problem, None)?.filter(|outcome| !matches!(outcome, Outcome::GaveUp(_))))
    }

    /// How the user wants a controller to behave.
    pub fn preference(&self) -> Prefer {
        self.options.prefer
    }

    /// `None` if that stays open.
    pub fn is_realizable(&self, problem: &Problem) -> Result<Option<bool>, InternalError> {
        Ok(match self.solve(problem, None)? {
            Some(Outcome::Won(_)) => Some(true),
            Some(Outcome::Lost(_)) => Some(false),
            Some(Outcome::GaveUp(_)) | None => None,
        })
    }

    /// `None` if there is none, or if that stays open.
    pub fn controller(&self, problem: &Problem, prefer: Prefer) -> Result<Option<Controller>, InternalError> {
        Ok(if let Some(Outcome::Won(controller)) = self.solve(problem, Some(prefer))? { controller } else { None })
    }

    /// `None` if the question runs out of steps.
    pub fn satisfy(&self, problem: &Problem) -> Result<Option<Satisfiability>, InternalError> {
        self.limit(|| ctlstar_solver::satisfy(problem, &self.options, &|_| {})).transpose()
    }

    pub fn counter_strategy(&self, problem: &Problem) -> Result<Option<CounterStrategy>, InternalError> {
        // The game of the reduction to LTL has no moves for claims and directions.
        let options = Options { counter_strategy: true, via_ltl: None, prefer: Prefer::Small, ..self.options };
        let outcome = self.limit(|| ctlstar_solver::solve(problem, &options, &|_| {})).transpose()?;
        Ok(if let Some(Outcome::Lost(counter_strategy)) = outcome { counter_strategy } else { None })
    }
}
