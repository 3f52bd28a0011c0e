//! The work behind each function, and what does that work.

use std::cell::RefCell;
use std::io::{self, Read};
use std::time::Duration;

use ctlstar_automata::ReportError;
use ctlstar_budget::{Budget, Cancel};
use ctlstar_machine::ReadError;
use ctlstar_runs::LogError;
use ctlstar_solver::InternalError;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::report::{Report, Shortfall};

/// Decision diagrams recurse once for each variable. Only the part in use takes memory.
const STACK_BYTES: usize = 64 << 20;

/// Work that may take any time and memory. It is plain data, so that another process can do it.
pub trait Job: Serialize + DeserializeOwned {
    /// For [`visit_job`]. It also shows in `ps`.
    const NAME: &'static str;
    type Output: Serialize + DeserializeOwned + Send + 'static;

    fn work(&self, reporter: &Reporter<Self::Output>) -> Result<Self::Output, Error>;

    /// [`Self::work`], on a stack that is large enough.
    fn work_on_own_stack(&self, reporter: &Reporter<Self::Output>) -> Result<Self::Output, Error> {
        stacker::grow(STACK_BYTES, || self.work(reporter))
    }
}

pub trait JobVisitor {
    fn visit<J: Job>(&self);
}

/// Shows the visitor the type of the job that has this name, if there is one.
pub fn visit_job(name: &str, visitor: &impl JobVisitor) {
    use crate::{
        certificate, explain, export, inspect, log, monitor, satisfy, scenarios, simulation, synthesis, verify,
    };
    match name {
        synthesis::Solve::NAME => visitor.visit::<synthesis::Solve>(),
        certificate::Certify::NAME => visitor.visit::<certificate::Certify>(),
        explain::Explain::NAME => visitor.visit::<explain::Explain>(),
        export::Write::NAME => visitor.visit::<export::Write>(),
        export::FindRules::NAME => visitor.visit::<export::FindRules>(),
        inspect::Translate::NAME => visitor.visit::<inspect::Translate>(),
        inspect::Stats::NAME => visitor.visit::<inspect::Stats>(),
        inspect::Draw::NAME => visitor.visit::<inspect::Draw>(),
        log::CheckLog::NAME => visitor.visit::<log::CheckLog>(),
        monitor::WriteMonitor::NAME => visitor.visit::<monitor::WriteMonitor>(),
        satisfy::Satisfy::NAME => visitor.visit::<satisfy::Satisfy>(),
        scenarios::RunScenarios::NAME => visitor.visit::<scenarios::RunScenarios>(),
        simulation::Simulate::NAME => visitor.visit::<simulation::Simulate>(),
        verify::Verify::NAME => visitor.visit::<verify::Verify>(),
        verify::VerifyCounterStrategy::NAME => visitor.visit::<verify::VerifyCounterStrategy>(),
        verify::ReadMachine::NAME => visitor.visit::<verify::ReadMachine>(),
        _ => {}
    }
}

/// Why a function has no result. It never stands for a verdict.
#[derive(Clone, Debug, thiserror::Error, Serialize, Deserialize)]
pub enum Error {
    /// The specification has errors, a file cannot be read, or the request does not suit the specification.
    #[error("{0}")]
    Input(String),
    /// A machine file is not what it should be.
    #[error(transparent)]
    Machine(#[from] ReadError),
    /// A log is not what it should be.
    #[error(transparent)]
    Log(#[from] LogError),
    /// A limit ended work that has nothing to show until it is complete.
    #[error("{0}")]
    Limit(Shortfall),
    #[error("cannot start the solver: {0}")]
    Start(String),
    /// A fault of ours.
    #[error("{0}")]
    Internal(String),
}

impl From<InternalError> for Error {
    fn from(error: InternalError) -> Self {
        match error {
            InternalError::NoThread => Self::Limit(Shortfall::out_of_memory()),
            error => Self::Internal(error.to_string()),
        }
    }
}

impl From<ReportError> for Error {
    fn from(error: ReportError) -> Self {
        Self::Input(error.to_string())
    }
}

/// What a job says to a person while it runs.
#[derive(Clone, Copy, Debug)]
pub enum News<'a> {
    /// All that is known so far, in one line. The next one replaces it.
    Progress(&'a str),
    /// Something to be shown at once, and to stay.
    Notice(&'a str),
}

/// What a job tells its runner.
#[derive(Serialize, Deserialize)]
pub enum Event<T> {
    Progress(String),
    Notice(String),
    /// The output that stands if the job is cut short from now on.
    Interim(T),
}

/// A job's line to its runner.
pub struct Reporter<'a, T> {
    /// The [`Attachment`], as it comes in.
    pub attachment: &'a RefCell<dyn Read>,
    pub send: &'a dyn Fn(Event<T>),
}

impl<T> Reporter<'_, T> {
    /// The whole attachment.
    pub(crate) fn attached(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.attachment.borrow_mut().read_to_end(&mut bytes).map_err(|error| Error::Input(error.to_string()))?;
        Ok(bytes)
    }

    pub(crate) fn progress(&self, line: impl ToString) {
        (self.send)(Event::Progress(line.to_string()));
    }

    pub(crate) fn notice(&self, line: impl ToString) {
        (self.send)(Event::Notice(line.to_string()));
    }

    pub(crate) fn interim(&self, output: T) {
        (self.send)(Event::Interim(output));
    }
}

/// A file that goes with a job. It is read under the job's limits, since it may be large or slow.
pub type Attachment = Box<dyn Read + Send>;

/// Does jobs under limits.
pub trait Runner: Sized {
    /// Blocks until the job is done, or a limit has ended it. Then the output is its last interim one, if any.
    fn run_on<J: Job>(&self, job: &J, attachment: Attachment) -> Result<Report<Option<J::Output>>, Error>;

    /// The same runner with another time limit, if it has one at all.
    fn with_time_limit(&self, limit: Duration) -> Self;

    /// The bytes at which it ends a job, which the engines share out.
    fn memory(&self) -> Option<u64>;

    /// Whether the engines may race on threads of their own.
    fn has_threads(&self) -> bool {
        true
    }

    fn run<J: Job>(&self, job: &J) -> Result<Report<Option<J::Output>>, Error> {
        self.run_on(job, Box::new(io::empty()))
    }

    /// For a job that has nothing to show if it is cut short.
    fn complete<J: Job>(&self, job: &J) -> Result<J::Output, Error> {
        self.run(job)?.complete()
    }
}

/// Does jobs on the calling thread, beside which the engines race on threads of their own. It has no limit on memory.
#[derive(Clone, Default)]
pub struct InProcess<'a> {
    /// Another thread may raise it. The function then soon returns what it has.
    pub cancel: Cancel,
    /// Wall-clock time for each call.
    pub timeout: Option<Duration>,
    pub on_news: Option<&'a dyn Fn(News<'_>)>,
    /// The engines take turns on the calling thread instead. Without a `timeout` or an `effort`, no clock is read either.
    pub single_threaded: bool,
}

impl Runner for InProcess<'_> {
    fn run_on<J: Job>(&self, job: &J, attachment: Attachment) -> Result<Report<Option<J::Output>>, Error> {
        let report = RefCell::new(Report::default());
        let send = |event| report.borrow_mut().hear(event, self.on_news.unwrap_or(&|_| {}));
        let budget = self.timeout.into_iter().fold(Budget::unlimited().with_cancel(&self.cancel), Budget::with_timeout);
        let ending = budget.run(|| {
            ctlstar_budget::check();
            job.work_on_own_stack(&Reporter { attachment: &RefCell::new(attachment), send: &send })
        });
        let stop = || {
            self.timeout.filter(|_| !self.cancel.is_cancelled()).map_or_else(Shortfall::cancelled, Shortfall::timeout)
        };
        report.into_inner().ended(ending.unwrap_or_else(|_| Err(Error::Limit(stop()))))
    }

    fn with_time_limit(&self, limit: Duration) -> Self {
        Self { timeout: self.timeout.and(Some(limit)), ..self.clone() }
    }

    fn memory(&self) -> Option<u64> {
        None
    }

    fn has_threads(&self) -> bool {
        !self.single_threaded
    }
}
