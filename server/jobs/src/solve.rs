//! The job behind `check` and `synth`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use ctlstar_budget::Cancel;
use ctlstar_explain::{Granted, Subject, WishStatus, grant_wishes, wish_reports};
use ctlstar_logic::{Problem, Specification};
use ctlstar_machine::Controller;
use ctlstar_solver::{Options, Outcome, Progress};
use ctlstar_spec::Analysis;
use serde::{Deserialize, Serialize};

use crate::certificate::{Certificate, Request};
use crate::export::{Delivered, Delivery, Export};
use crate::solution::{Shortfall, Solution, Verdict};
use crate::{Ending, Job, JobError, Limits, News, Reporter};

/// Once a limit has ended the search, the best controller so far may take this long to be written out.
const TIME_TO_DELIVER: Duration = Duration::from_millis(500);

const NOT_QUIET: &str = "so this one is correct, but may act without need";

/// A problem, and the wishes that its controller should keep if it can.
#[derive(Serialize, Deserialize)]
pub struct Goal {
    problem: Problem,
    /// Only if there are wishes.
    subject: Option<Subject>,
    /// Only if UNREALIZABLE needs a counter-strategy.
    certificate: Option<Request>,
}

impl From<Problem> for Goal {
    fn from(problem: Problem) -> Self {
        Self { problem, subject: None, certificate: None }
    }
}

impl Goal {
    /// For a file without errors.
    pub fn with_wishes(analysis: &Analysis) -> Self {
        let subject = (!analysis.wishes().is_empty()).then(|| crate::subject(analysis));
        Self { problem: analysis.specification().problem(), subject, certificate: None }
    }

    /// The goal's specification is unrealisable only with a checked counter-strategy, which the delivery then writes out.
    pub fn with_certificate(self, specification: Specification, with_dual: bool) -> Self {
        Self { certificate: Some(Request { specification, with_dual }), ..self }
    }
}

/// Solves in a child process, and blocks until that process is gone.
pub fn solve(
    goal: impl Into<Goal>,
    options: Options,
    delivery: Delivery,
    limits: &Limits,
    cancel: &Cancel,
    mut on_news: impl FnMut(News<'_>),
) -> Result<Solution, JobError> {
    let mut reached = None;
    let job = Solve { goal: goal.into(), options: limits.applied_to(options), delivery };
    let ending = crate::run_with_notices(&job, limits, cancel, |news| {
        if let News::Progress(line) = news {
            reached = Some(line.to_owned());
        }
        on_news(news);
    })?;
    let (findings, stop) = match ending {
        Ending::Done(findings) => (findings, None),
        Ending::Stopped { stop, interim } => (interim.unwrap_or_default(), Some(stop)),
    };
    let Findings {
        known,
        gave_up,
        best,
        mut delivered,
        certificate,
        states,
        no_machine_up_to,
        is_final,
        not_quiet,
        mut wishes,
    } = findings;
    if let Some(controller) = best {
        let limits = Limits { timeout: limits.timeout.map(|_| TIME_TO_DELIVER), ..*limits };
        let export = Export { controller, delivery: job.delivery };
        delivered = match crate::run_with_notices(&export, &limits, cancel, on_news)? {
            Ending::Done(delivered) => Some(delivered),
            Ending::Stopped { interim, .. } => interim,
        };
    }
    let is_wanting = match known {
        Some(Verdict::Realizable) => (options.machine || options.minimal) && delivered.is_none(),
        Some(Verdict::Unrealizable) => job.goal.certificate.is_some() && certificate.is_none(),
        Some(Verdict::Unknown) | None => false,
    };
    let verdict = known.filter(|_| !is_wanting).unwrap_or(Verdict::Unknown);
    // What was cut short may have been only the polishing of an answer that is complete.
    let is_smallest = is_final || states == Some(no_machine_up_to + 1);
    let is_complete = verdict != Verdict::Unknown && (!options.minimal || is_smallest);
    let shortfall = gave_up.map(Shortfall::GaveUp).or(stop.map(Shortfall::Stopped)).filter(|_| !is_complete);
    let mut notes =
        Vec::from_iter(not_quiet.filter(|_| delivered.is_some()).map(|reason| format!("{reason}, {NOT_QUIET}")));
    let preferences = job.goal.subject.filter(|_| delivered.is_some()).and_then(|subject| {
        wishes.resize(subject.wishes.len(), WishStatus::Open);
        notes.extend(wishes.iter().enumerate().map(|(wish, status)| status.text(&subject, wish)));
        wish_reports(&subject, &wishes)
    });
    Ok(Solution {
        verdict,
        known: known.filter(|_| is_wanting),
        minimal: options.minimal && delivered.is_some() && shortfall.is_none(),
        notes,
        preferences,
        delivered,
        certificate,
        states,
        no_machine_up_to,
        shortfall,
        reached,
    })
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Solve {
    goal: Goal,
    options: Options,
    delivery: Delivery,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    known: Option<Verdict>,
    /// Why the solver could get no further.
    gave_up: Option<String>,
    /// A checked controller, while the solver looks for a better one.
    best: Option<Controller>,
    delivered: Option<Delivered>,
    certificate: Option<Certificate>,
    /// Of the last controller, if it lists them.
    states: Option<usize>,
    no_machine_up_to: usize,
    /// The solver has returned a verdict.
    is_final: bool,
    /// Why the controller is not the quiet one that was asked for.
    not_quiet: Option<String>,
    /// What has become of each wish in the last controller. Empty until they are tried.
    wishes: Vec<WishStatus>,
}

impl Findings {
    fn set_best(&mut self, controller: Controller) {
        self.states = controller.listed().map(|machine| machine.states.len());
        (self.known, self.best) = (Some(Verdict::Realizable), Some(controller));
    }
}

impl Job for Solve {
    const NAME: &'static str = "solve";
    type Output = Findings;

    fn work(self, reporter: &Reporter<Findings>) -> Result<Findings, JobError> {
        let tracker = RefCell::new(Tracker::default());
        let on_progress = |progress| tracker.borrow_mut().record(progress, reporter);
        // With wishes, only the last controller is worth the effort.
        let effort = if self.goal.subject.is_some() { Duration::ZERO } else { self.options.effort };
        let outcome = ctlstar_solver::solve(&self.goal.problem, &Options { effort, ..self.options }, &on_progress)
            .map_err(JobError::internal)?;
        let mut findings = tracker.into_inner().findings;
        match outcome {
            Outcome::Realizable { controller } => {
                (findings.known, findings.is_final) = (Some(Verdict::Realizable), true);
                controller.into_iter().for_each(|controller| findings.set_best(controller));
            }
            Outcome::Unrealizable { .. } => (findings.known, findings.is_final) = (Some(Verdict::Unrealizable), true),
            Outcome::Unknown { reason } => findings.gave_up = Some(reason),
        }
        if let (Some(request), Some(Verdict::Unrealizable)) = (&self.goal.certificate, findings.known) {
            reporter.interim(&findings);
            match request.answer(&self.options, &self.delivery, reporter)? {
                Ok(certificate) => findings.certificate = Some(certificate),
                Err(reason) => findings.gave_up = Some(reason),
            }
        }
        if let (Some(subject), Some(controller), true) = (&self.goal.subject, findings.best.clone(), findings.is_final)
        {
            reporter.progress("realisable; trying the wishes");
            let shared = RefCell::new(&mut findings);
            let adopt = |granted: &Granted| {
                let mut findings = shared.borrow_mut();
                findings.set_best(granted.controller.clone());
                findings.wishes = granted.wishes.clone();
                reporter.interim(&findings);
            };
            adopt(&grant_wishes(subject, controller, &self.options, &adopt).map_err(JobError::internal)?);
        }
        if let Some(controller) = findings.best.take() {
            reporter.interim(&findings);
            if self.delivery.format.is_some() {
                reporter.progress("realisable; writing the controller out");
            }
            let delivered = self.delivery.of(controller, reporter, |early| {
                findings.delivered = Some(early.clone());
                reporter.interim(&findings);
            });
            findings.delivered = Some(delivered);
        }
        Ok(findings)
    }
}

/// Gathers the solver's separate reports into one line, and into the answer that stands if the job is stopped.
#[derive(Default)]
struct Tracker {
    findings: Findings,
    best: Option<String>,
    bound: Option<String>,
    engines: BTreeMap<String, String>,
}

impl Tracker {
    fn record(&mut self, progress: Progress, reporter: &Reporter<Findings>) {
        let words = progress.to_string();
        match progress {
            Progress::NoMachineUpTo(states) if states <= self.findings.no_machine_up_to => return,
            Progress::NoMachineUpTo(states) => {
                (self.findings.no_machine_up_to, self.bound) = (states, Some(words));
                reporter.interim(&self.findings);
            }
            Progress::Realizable if self.findings.known.is_some() => return,
            Progress::Realizable => {
                (self.findings.known, self.best) = (Some(Verdict::Realizable), Some(words));
                self.engines.clear();
                reporter.interim(&self.findings);
            }
            Progress::BestSoFar(controller) => {
                self.findings.set_best(controller);
                self.best = Some(words);
                self.engines.clear();
                reporter.interim(&self.findings);
            }
            Progress::NotQuiet(reason) => {
                self.findings.not_quiet = Some(reason);
                return reporter.interim(&self.findings);
            }
            Progress::Reached { engine, .. } => drop(self.engines.insert(engine, words)),
        }
        let parts: Vec<_> = self.best.iter().chain(&self.bound).chain(self.engines.values()).cloned().collect();
        reporter.progress(parts.join("; "));
    }
}
