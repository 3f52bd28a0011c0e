//! Machines from a file, which any tool may have written. Reading one may take any time and memory.

use ctlstar_explain::{CounterVerification, Opponent, Subject, Verification};
use ctlstar_logic::Specification;
use ctlstar_spec::Analysis;
use serde::{Deserialize, Serialize};

use crate::certificate::dual;
use crate::job::{Attachment, Error, Job, Reporter, Runner};
use crate::load::specification;
use crate::subject::subject;

/// What the model checker says of a machine.
pub struct Verified<V = Verification> {
    pub subject: Subject,
    pub verification: V,
}

impl Verified {
    pub fn holds(&self) -> bool {
        self.verification.holds()
    }

    /// The guarantee that fails, with a trace. Empty if none does.
    pub fn text(&self) -> String {
        self.verification.text(&self.subject)
    }
}

/// Model checks a machine in HOA or AIGER against a specification.
pub fn verify(analysis: &Analysis, machine: Attachment, runner: &impl Runner) -> Result<Verified, Error> {
    let job = Verify(specification(analysis).map(|_| subject(analysis))?);
    Ok(Verified { verification: runner.run_on(&job, machine)?.complete()?, subject: job.0 })
}

/// Model checks a machine for the environment against the dual of the weakening, or of the reduction for `k`.
pub fn verify_counter_strategy(
    analysis: &Analysis,
    k: Option<u32>,
    machine: Attachment,
    runner: &impl Runner,
) -> Result<Verified<CounterVerification>, Error> {
    let job = VerifyCounterStrategy { specification: specification(analysis)?.clone(), subject: subject(analysis), k };
    Ok(Verified { verification: runner.run_on(&job, machine)?.complete()?, subject: job.subject })
}

/// A machine to step, with remarks on how it was read.
pub fn read_machine(
    subject: &Subject,
    machine: Attachment,
    runner: &impl Runner,
) -> Result<(Opponent, Vec<String>), Error> {
    runner.run_on(&ReadMachine(subject.clone()), machine)?.complete()
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Verify(Subject);

impl Job for Verify {
    const NAME: &'static str = "verify";
    type Output = Verification;

    fn work(&self, reporter: &Reporter<Self::Output>) -> Result<Self::Output, Error> {
        let _span = tracing::info_span!("verify").entered();
        Ok(ctlstar_explain::verify(&self.0, &reporter.attached()?)?)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct VerifyCounterStrategy {
    /// As it is written. The subject's is split into conjuncts, which can give another dual than `synth` solved.
    specification: Specification,
    subject: Subject,
    k: Option<u32>,
}

impl Job for VerifyCounterStrategy {
    const NAME: &'static str = "verify-counter-strategy";
    type Output = CounterVerification;

    fn work(&self, reporter: &Reporter<Self::Output>) -> Result<Self::Output, Error> {
        let _span = tracing::info_span!("verify").entered();
        let dual = dual(&self.specification, self.k)?;
        let (is_exact, written) = (dual.primal == self.specification.problem(), || dual.written_primal());
        Ok(ctlstar_explain::verify_counter_strategy(
            &self.subject,
            &dual.primal,
            is_exact,
            written,
            &reporter.attached()?,
        )?)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ReadMachine(Subject);

impl Job for ReadMachine {
    const NAME: &'static str = "read";
    type Output = (Opponent, Vec<String>);

    fn work(&self, reporter: &Reporter<Self::Output>) -> Result<Self::Output, Error> {
        let _span = tracing::info_span!("read machine").entered();
        Ok(Opponent::read(&self.0, &reporter.attached()?)?)
    }
}
