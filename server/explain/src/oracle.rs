//! The many small questions that an explanation puts to the solver and to the tableau, each under a limit.

use std::time::{Duration, Instant};

use ctlstar_budget::Budget;
use ctlstar_logic::{Formula, Problem};
use ctlstar_machine::Machine;
use ctlstar_solver::{CounterStrategy, InternalError, Options, Outcome};

/// The time for a side question, unless the verdict itself took longer.
const LEAST_PATIENCE: Duration = Duration::from_secs(1);
const TABLEAU_STEPS: u64 = 2_000_000;

pub(crate) enum Answer {
    Realizable(Option<Machine>),
    Unrealizable,
    OutOfTime,
    /// More time would not help.
    GaveUp,
}

#[derive(Clone, Copy)]
pub(crate) struct Oracle {
    options: Options,
    /// The time for one question.
    pub patience: Duration,
    deadline: Option<Instant>,
}

impl Oracle {
    pub fn new(options: &Options, time_for_verdict: Duration) -> Self {
        let options = Options { machine: false, minimal: false, counter_strategy: false, ..*options };
        Self { options, patience: LEAST_PATIENCE.max(2 * time_for_verdict), deadline: None }
    }

    /// An oracle that, over all its questions, takes no longer than it would over `questions` hard ones.
    pub fn rationed(self, questions: u32) -> Self {
        Self { deadline: Some(Instant::now() + questions * self.patience), ..self }
    }

    pub fn is_spent(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Runs other work as if it were a question.
    pub fn limit<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let budget = self.deadline.into_iter().fold(Budget::unlimited(), Budget::with_deadline);
        (!self.is_spent()).then(|| budget.with_timeout(self.patience).run(work).ok())?
    }

    fn solve(&self, problem: &Problem, options: Options) -> Result<Option<Outcome>, InternalError> {
        self.limit(|| ctlstar_solver::solve(problem, &options, &|_| {})).transpose()
    }

    pub fn ask(&self, problem: &Problem, wants_machine: bool) -> Result<Answer, InternalError> {
        Ok(match self.solve(problem, Options { machine: wants_machine, ..self.options })? {
            Some(Outcome::Realizable { controller }) => {
                Answer::Realizable(controller.map(|found| found.machine(usize::MAX).unwrap().into_owned()))
            }
            Some(Outcome::Unrealizable { .. }) => Answer::Unrealizable,
            Some(Outcome::Unknown { .. }) => Answer::GaveUp,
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

    pub fn counter_strategy(&self, problem: &Problem) -> Result<Option<CounterStrategy>, InternalError> {
        // The reduction's game has no moves for claims and directions.
        Ok(match self.solve(problem, Options { counter_strategy: true, via_ltl: None, ..self.options })? {
            Some(Outcome::Unrealizable { counter_strategy }) => counter_strategy,
            _ => None,
        })
    }
}

/// Whether some run satisfies an LTL formula; `None` if that is too hard to find out.
pub(crate) fn is_satisfiable(formula: &Formula) -> Option<bool> {
    Budget::unlimited().with_steps(TABLEAU_STEPS).run(|| ctlstar_machine::is_satisfiable(formula)).ok()
}

pub(crate) fn is_contradiction(formula: &Formula) -> bool {
    is_satisfiable(formula) == Some(false)
}
