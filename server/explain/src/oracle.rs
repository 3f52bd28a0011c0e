//! The many small questions that an explanation puts to the solver and to the model checker, each under a limit.

use std::time::{Duration, Instant};

use ctlstar_budget::Budget;
use ctlstar_controller::{Measure, build, decide};
use ctlstar_logic::Problem;
use ctlstar_machine::Controller;
use ctlstar_solver::{CounterStrategy, InternalError, Options, Outcome, Prefer, Satisfiability};

/// The time for a side question, unless the verdict itself took long.
const LEAST_ALLOWANCE: Duration = Duration::from_secs(1);
/// So that all side questions together take not much longer than a slow verdict.
const ALLOWANCES_IN_VERDICT: u32 = 4;

#[allow(clippy::large_enum_variant, reason = "an answer is read at once, and never stored")]
pub(crate) enum Answer {
    Realizable(Option<Controller>),
    Unrealizable,
    OutOfTime,
    /// More time would not help.
    GaveUp,
}

#[derive(Clone, Copy)]
pub(crate) struct Oracle {
    options: Options,
    /// The time for one question.
    pub allowance: Duration,
    deadline: Option<Instant>,
}

impl Oracle {
    pub fn new(options: &Options, time_for_verdict: Duration) -> Self {
        let options = Options { machine: false, polish: false, counter_strategy: false, ..*options };
        Self { options, allowance: LEAST_ALLOWANCE.max(time_for_verdict / ALLOWANCES_IN_VERDICT), deadline: None }
    }

    /// An oracle that, over all its questions, takes no longer than so many allowances.
    pub fn rationed(self, allowances: f64) -> Self {
        let own = Instant::now() + self.allowance.mul_f64(allowances);
        Self { deadline: Some(self.deadline.map_or(own, |outer| outer.min(own))), ..self }
    }

    /// An oracle whose questions may each take so many allowances.
    pub fn extended(self, allowances: u32) -> Self {
        Self { allowance: self.allowance.saturating_mul(allowances), ..self }
    }

    /// An oracle with the same allowance, and nothing spent.
    pub fn afresh(self) -> Self {
        Self { deadline: None, ..self }
    }

    pub fn unlimited(self) -> Self {
        Self { allowance: Duration::MAX, deadline: None, ..self }
    }

    pub fn is_spent(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Runs other work as if it were a question.
    pub fn limit<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let budget = self.deadline.into_iter().fold(Budget::unlimited(), Budget::with_deadline);
        (!self.is_spent()).then(|| budget.with_timeout(self.allowance).run(work).ok())?
    }

    pub fn ask(&self, problem: &Problem, wants_machine: bool) -> Result<Answer, InternalError> {
        self.ask_with(problem, Options { machine: wants_machine, prefer: Prefer::Small, ..self.options })
    }

    /// With a controller that behaves as the user has asked.
    pub fn ask_as_user(&self, problem: &Problem) -> Result<Answer, InternalError> {
        self.ask_with(problem, Options { machine: true, ..self.options })
    }

    pub fn ask_with(&self, problem: &Problem, options: Options) -> Result<Answer, InternalError> {
        let solve = || match options.machine {
            true => Ok(build(problem, &options, Measure::Gates, &|_| {})?.map(|own| Some(own.into_inner()))),
            false => decide(problem, &options, &|_| {}).map(|outcome| outcome.map(|()| None)),
        };
        Ok(match self.limit(solve).transpose()? {
            Some(Outcome::Won(controller)) => Answer::Realizable(controller),
            Some(Outcome::Lost(_)) => Answer::Unrealizable,
            Some(Outcome::GaveUp(_)) => Answer::GaveUp,
            None => Answer::OutOfTime,
        })
    }

    /// `None` if that is not known in time.
    pub fn is_realizable(&self, problem: &Problem) -> Result<Option<bool>, InternalError> {
        Ok(match self.ask(problem, false)? {
            Answer::Realizable(_) => Some(true),
            Answer::Unrealizable => Some(false),
            Answer::OutOfTime | Answer::GaveUp => None,
        })
    }

    /// `None` if there is none, or none in time.
    pub fn controller(&self, problem: &Problem) -> Result<Option<Controller>, InternalError> {
        Ok(match self.ask(problem, true)? {
            Answer::Realizable(controller) => controller,
            Answer::Unrealizable | Answer::OutOfTime | Answer::GaveUp => None,
        })
    }

    /// As [`Self::controller`], with outputs that move only where they must.
    pub fn quiet_controller(&self, problem: &Problem) -> Result<Option<Controller>, InternalError> {
        Ok(match self.ask_with(problem, Options { machine: true, prefer: Prefer::Quiet, ..self.options })? {
            Answer::Realizable(controller) => controller,
            Answer::Unrealizable | Answer::OutOfTime | Answer::GaveUp => None,
        })
    }

    /// `None` if that is not known in time.
    pub fn satisfy(&self, problem: &Problem) -> Result<Option<Satisfiability>, InternalError> {
        self.limit(|| ctlstar_solver::satisfy(problem, &self.options, &|_| {})).transpose()
    }

    pub fn counter_strategy(&self, problem: &Problem) -> Result<Option<CounterStrategy>, InternalError> {
        // The reduction's game has no moves for claims and directions.
        let options = Options { counter_strategy: true, via_ltl: None, prefer: Prefer::Small, ..self.options };
        Ok(match self.limit(|| ctlstar_solver::solve(problem, &options, &|_| {})).transpose()? {
            Some(Outcome::Lost(counter_strategy)) => counter_strategy,
            _ => None,
        })
    }
}
