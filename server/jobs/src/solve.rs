//! The job behind `check` and `synth`.

use std::cell::RefCell;
use std::collections::BTreeMap;

use ctlstar_budget::Cancel;
use ctlstar_logic::Problem;
use ctlstar_machine::Machine;
use ctlstar_solver::{Options, Outcome, Progress};
use serde::{Deserialize, Serialize};

use crate::solution::{Shortfall, Solution, Verdict};
use crate::{Ending, Job, JobError, Limits, Reporter};

/// Solves in a child process, and blocks until that process is gone. `on_progress` gets all that is known so far.
pub fn solve(
    problem: Problem,
    options: Options,
    limits: &Limits,
    cancel: &Cancel,
    mut on_progress: impl FnMut(&str),
) -> Result<Solution, JobError> {
    let mut reached = None;
    let options = limits.applied_to(options);
    let ending = crate::run(&Solve { problem, options }, limits, cancel, |line| {
        on_progress(line);
        reached = Some(line.to_owned());
    })?;
    let (Findings { outcome, best, no_machine_up_to }, stop) = match ending {
        Ending::Done(findings) => (findings, None),
        Ending::Stopped { stop, interim } => (interim.unwrap_or_default(), Some(stop)),
    };
    let (verdict, machine, shortfall) = match outcome {
        Some(Outcome::Realizable { machine }) => (Verdict::Realizable, machine, None),
        Some(Outcome::Unrealizable { .. }) => (Verdict::Unrealizable, None, None),
        Some(Outcome::Unknown { reason }) => (verdict_of(&best), best, Some(Shortfall::GaveUp(reason))),
        None => (verdict_of(&best), best, stop.map(Shortfall::Stopped)),
    };
    // What was cut short may have been only the polishing of an answer that is complete.
    let complete = machine.as_ref().is_some_and(|best| !options.minimal || best.states.len() == no_machine_up_to + 1);
    let shortfall = shortfall.filter(|_| !complete);
    let minimal = options.minimal && machine.is_some() && shortfall.is_none();
    Ok(Solution { verdict, machine, minimal, no_machine_up_to, shortfall, reached })
}

fn verdict_of(best: &Option<Machine>) -> Verdict {
    if best.is_some() { Verdict::Realizable } else { Verdict::Unknown }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Solve {
    problem: Problem,
    options: Options,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    /// Set once the solver has returned.
    outcome: Option<Outcome>,
    best: Option<Machine>,
    no_machine_up_to: usize,
}

impl Job for Solve {
    const NAME: &'static str = "solve";
    type Output = Findings;

    fn work(self, reporter: &Reporter<Findings>) -> Result<Findings, JobError> {
        let tracker = RefCell::new(Tracker::default());
        let on_progress = |progress| tracker.borrow_mut().record(progress, reporter);
        let outcome = ctlstar_solver::solve(&self.problem, &self.options, &on_progress).map_err(JobError::internal)?;
        let Findings { best, no_machine_up_to, .. } = tracker.into_inner().findings;
        let best = best.filter(|_| matches!(outcome, Outcome::Unknown { .. }));
        Ok(Findings { outcome: Some(outcome), best, no_machine_up_to })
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
            Progress::BestSoFar(machine) => {
                (self.findings.best, self.best) = (Some(machine), Some(words));
                self.engines.clear();
                reporter.interim(&self.findings);
            }
            Progress::Reached { engine, .. } => drop(self.engines.insert(engine, words)),
        }
        let parts: Vec<_> = self.best.iter().chain(&self.bound).chain(self.engines.values()).cloned().collect();
        reporter.progress(parts.join("; "));
    }
}
