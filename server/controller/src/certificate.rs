//! The evidence for UNREALIZABLE: a controller for the environment that the model checker has accepted.

use ctlstar_logic::Problem;
use ctlstar_machine::{Checked, Controller, Effort};
use ctlstar_solver::{InternalError, Options, Outcome, Progress, certifying_weakening, refute};

use crate::smallest::fit_for_check;

/// As [`refute`], with the winner's controller checked against the dual of the [`certifying_weakening`].
pub fn certify(
    problem: &Problem,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Outcome<Checked<Controller>>, InternalError> {
    let _span = tracing::info_span!("certify").entered();
    refute(problem, options, progress)?.and_then(|controller| {
        // It was built for a part, so a list may be tiny where the whole has many latches and eventualities. The explicit
        // checker would go through all their combinations. Evidence need not be small, so no encoding is sought.
        let circuit = fit_for_check(controller).into_plain_circuit();
        let circuit = if options.polish { circuit.optimised(Effort::QUICK) } else { circuit };
        progress(Progress::Phase("model checking the counter-strategy"));
        Ok(Outcome::Won(Checked::new(circuit.into(), &certifying_weakening(problem).dual())?))
    })
}
