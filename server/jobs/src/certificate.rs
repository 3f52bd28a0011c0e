//! Counter-strategies: which dual they are for, finding one, and checking one from a file.

use ctlstar_automata::{Dual, LtlProblem, ReportError, Sizer};
use ctlstar_explain::{CounterVerification, Subject, verify_counter_strategy};
use ctlstar_logic::Specification;
use ctlstar_machine::{Controller, ReadError};
use ctlstar_solver::{Options, Progress, Refutation, certifying_weakening, refute};
use serde::{Deserialize, Serialize};

use crate::attachment::Attachment;
use crate::export::{Delivery, ExportedFile};
use crate::{Job, JobError, Limits, MachineFile, Reporter};

/// The dual that `--k` names, or without it that of the weakening.
pub(crate) fn dual(specification: &Specification, k: Option<u32>) -> Result<Dual<'_>, ReportError> {
    let problem = specification.problem();
    match k {
        Some(k) if !problem.is_ltl() => Dual::of_reduction(specification, k as usize, &Sizer::for_commands()),
        Some(_) | None => Ok(Dual::of_weakening(specification, certifying_weakening(&problem))),
    }
}

/// Asks that an UNREALIZABLE be backed by a counter-strategy.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Request {
    pub specification: Specification,
    /// The certificate is to hold the problem that it solves.
    pub with_dual: bool,
}

/// What is handed out of a counter-strategy that the model checker has accepted.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    /// Set if it is for the dual of the reduction.
    pub k: Option<usize>,
    pub file: Option<ExportedFile>,
    /// Missing if it was not asked for, or is too large to write out.
    pub dual: Option<LtlProblem>,
}

impl Request {
    /// For a specification that was found unrealisable. The inner error says why there is no certificate.
    pub fn answer<T>(
        &self,
        options: &Options,
        delivery: &Delivery,
        reporter: &Reporter<T>,
    ) -> Result<Result<Certificate, String>, JobError> {
        const DOING: &str = "unrealisable; looking for a counter-strategy";
        reporter.progress(DOING);
        let progress = |news: Progress| reporter.progress(format_args!("{DOING}; {news}"));
        let (dual, controller) = match self.search(options, &progress)? {
            Ok(found) => found,
            Err(reason) => return Ok(Err(reason)),
        };
        let mut naming = delivery.naming.clone();
        naming.origin.push(("Counter-strategy".into(), "it plays the environment".into()));
        let delivery = Delivery { format: delivery.format, naming, ..Delivery::default() };
        let file = delivery.of(controller, reporter, |_| ()).file;
        let written = self.with_dual.then(|| dual.translation().ok()).flatten();
        Ok(Ok(Certificate { k: dual.k, file, dual: written.map(|translation| translation.json()) }))
    }

    /// The weakening is far smaller than the reduction, and seldom too weak.
    fn search(
        &self,
        options: &Options,
        progress: &dyn Fn(Progress),
    ) -> Result<Result<(Dual<'_>, Controller), String>, JobError> {
        let (specification, problem) = (&self.specification, self.specification.problem());
        let wished_k = options.via_ltl.and_then(|via| via.k).filter(|_| !problem.is_ltl());
        if wished_k.is_none() {
            match refute(&problem, options, progress).map_err(JobError::internal)? {
                Refutation::Certified(controller) => {
                    return Ok(Ok((Dual::of_weakening(specification, certifying_weakening(&problem)), controller)));
                }
                Refutation::Unknown { reason } => return Ok(Err(reason)),
                Refutation::Impossible if problem.is_ltl() => return Err(contradiction()),
                Refutation::Impossible => {}
            }
        }
        let sizer = Sizer::for_commands();
        let reduced = Dual::complete_k(specification, &sizer).and_then(|complete| {
            Dual::of_reduction(specification, complete.max(wished_k.unwrap_or(1) as usize), &sizer)
        });
        let dual = match reduced {
            Ok(dual) => dual,
            Err(error) => return Ok(Err(error.to_string())),
        };
        match refute(&dual.primal, options, progress).map_err(JobError::internal)? {
            Refutation::Certified(controller) => Ok(Ok((dual, controller))),
            Refutation::Unknown { reason } => Ok(Err(reason)),
            Refutation::Impossible => Err(contradiction()),
        }
    }
}

fn contradiction() -> JobError {
    JobError::internal("the solver says unrealisable, but also that the environment cannot win")
}

/// Backs a verdict of UNREALIZABLE that is known already.
#[derive(Serialize, Deserialize)]
pub struct Certify {
    request: Request,
    options: Options,
}

impl Certify {
    pub fn new(specification: Specification, options: Options, limits: &Limits) -> Self {
        Self { request: Request { specification, with_dual: false }, options: limits.applied_to(options) }
    }
}

impl Job for Certify {
    const NAME: &'static str = "certify";
    /// Whether the model checker has accepted a counter-strategy.
    type Output = bool;

    fn work(self, reporter: &Reporter<bool>) -> Result<bool, JobError> {
        Ok(self.request.answer(&self.options, &Delivery::default(), reporter)?.is_ok())
    }
}

#[derive(Serialize, Deserialize)]
pub struct VerifyCounterStrategy {
    /// As it is written. The subject's is split into conjuncts, which can give another dual than `synth` solved.
    pub specification: Specification,
    pub subject: Subject,
    pub k: Option<u32>,
    pub file: MachineFile,
}

impl Job for VerifyCounterStrategy {
    const NAME: &'static str = "verify-counter-strategy";
    /// The outer error is the specification's, and the inner one the file's.
    type Output = Result<Result<CounterVerification, ReadError>, ReportError>;

    fn attachment(&self) -> Option<Attachment> {
        self.file.take()
    }

    fn attach(&mut self, bytes: Vec<u8>) {
        self.file.bytes = bytes;
    }

    fn work(self, _: &Reporter<Self::Output>) -> Result<Self::Output, JobError> {
        let _span = tracing::info_span!("verify").entered();
        let verify = |dual: Dual| {
            let is_exact = dual.primal == self.specification.problem();
            verify_counter_strategy(&self.subject, &dual.primal, is_exact, || dual.written_primal(), &self.file.bytes)
        };
        Ok(dual(&self.specification, self.k).map(verify))
    }
}
