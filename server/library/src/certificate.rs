//! Counter-strategies: which dual they are for, and finding one.

use ctlstar_automata::{Dual, LtlProblem, ReportError, Sizer};
use ctlstar_logic::Specification;
use ctlstar_machine::{Checked, Controller};
use ctlstar_solver::{Outcome, Progress, certifying_weakening};
use ctlstar_spec::Analysis;
use serde::{Deserialize, Serialize};

use crate::export::ExportedFile;
use crate::job::{Error, Job, Reporter, Runner};
use crate::load::specification;
use crate::options::Options;

/// What is handed out of a counter-strategy that the model checker has accepted.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    /// Set if it is for the dual of the reduction.
    pub k: Option<usize>,
    pub file: Option<ExportedFile>,
    /// The problem that it solves. Missing if it was not asked for, or is too large to write out.
    pub dual: Option<LtlProblem>,
}

/// Whether a counter-strategy was found in time, for a specification that is known to be unrealisable.
pub fn certify(analysis: &Analysis, options: &Options, runner: &impl Runner) -> Result<bool, Error> {
    let job = Certify { specification: specification(analysis)?.clone(), solver: options.for_solver(analysis, runner) };
    Ok(runner.run(&job)?.found == Some(true))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Certify {
    specification: Specification,
    solver: ctlstar_solver::Options,
}

impl Job for Certify {
    const NAME: &'static str = "certify";
    type Output = bool;

    fn work(&self, reporter: &Reporter<bool>) -> Result<bool, Error> {
        Ok(certificate(&self.specification, &Options::default(), &self.solver, reporter)?.is_ok())
    }
}

/// The dual that `--k` names, or without it that of the weakening.
pub(crate) fn dual(specification: &Specification, k: Option<u32>) -> Result<Dual<'_>, ReportError> {
    let problem = specification.problem();
    match k {
        Some(k) if !problem.is_ltl() => Dual::of_reduction(specification, k as usize, &Sizer::for_commands()),
        Some(_) | None => Ok(Dual::of_weakening(specification, certifying_weakening(&problem))),
    }
}

/// For a specification that was found unrealisable. The inner error says why there is no certificate.
pub(crate) fn certificate<T>(
    specification: &Specification,
    options: &Options,
    solver: &ctlstar_solver::Options,
    reporter: &Reporter<T>,
) -> Result<Result<Certificate, String>, Error> {
    const DOING: &str = "unrealisable; looking for a counter-strategy";
    reporter.progress(DOING);
    let (dual, controller) =
        match search(specification, solver, &|news| reporter.progress(format_args!("{DOING}; {news}")))? {
            Outcome::Won(found) => found,
            Outcome::GaveUp(reason) => return Ok(Err(reason)),
            Outcome::Lost(_) => {
                return Err(Error::Internal(
                    "the solver says unrealisable, but also that the environment cannot win".into(),
                ));
            }
        };
    let file = options.export.clone().map(|mut export| {
        export.naming.origin.push(("Counter-strategy".into(), "it plays the environment".into()));
        export.write(&controller, None, None, reporter)
    });
    let written = options.with_details.then(|| dual.translation().ok()).flatten();
    Ok(Ok(Certificate { k: dual.k, file, dual: written.map(|translation| translation.json()) }))
}

/// The weakening comes first: it is far smaller than the reduction, and seldom too weak.
fn search<'a>(
    specification: &'a Specification,
    solver: &ctlstar_solver::Options,
    progress: &dyn Fn(Progress),
) -> Result<Outcome<(Dual<'a>, Checked<Controller>)>, Error> {
    let problem = specification.problem();
    let wished_k = solver.via_ltl.and_then(|via| via.k).filter(|_| !problem.is_ltl());
    if wished_k.is_none() {
        let outcome = ctlstar_controller::certify(&problem, solver, progress)?;
        if problem.is_ltl() || !matches!(outcome, Outcome::Lost(_)) {
            return Ok(outcome.map(|own| (Dual::of_weakening(specification, certifying_weakening(&problem)), own)));
        }
    }
    let sizer = Sizer::for_commands();
    let reduced = Dual::complete_k(specification, &sizer)
        .and_then(|complete| Dual::of_reduction(specification, complete.max(wished_k.unwrap_or(1) as usize), &sizer));
    Ok(match reduced {
        Ok(dual) => ctlstar_controller::certify(&dual.primal, solver, progress)?.map(|own| (dual, own)),
        Err(error) => Outcome::GaveUp(error.to_string()),
    })
}
