//! `simulate`: the controller against a random environment that keeps the assumptions.

mod report;

use ctlstar_explain::Subject;
use ctlstar_machine::{Checked, Controller};
use ctlstar_simulation::{Plan, Recording};
use ctlstar_spec::{Analysis, limits};
use serde::{Deserialize, Serialize};

pub use self::report::{PortSummary, PropertySummary, Summary};
use crate::job::{Error, Job, Reporter, Runner};
use crate::load::specification;
use crate::options::Options;
use crate::report::Report;
use crate::subject::subject;
use crate::synthesis::{Synthesis, synthesise};

/// What [`simulate`] has found.
pub struct Simulated {
    pub synthesis: Report<Synthesis>,
    /// Nothing if the synthesis has no controller, or if a limit has ended the run.
    pub simulation: Report<Option<Simulation>>,
}

#[derive(Serialize, Deserialize)]
pub struct Simulation {
    pub summary: Summary,
    /// The same as the command line prints it.
    pub text: String,
    /// If the plan asks for it.
    pub run: Option<Recording>,
}

/// Runs the controller that [`synthesise`] gives against a random environment, and sums up what happened.
pub fn simulate(analysis: &Analysis, plan: Plan, options: &Options, runner: &impl Runner) -> Result<Simulated, Error> {
    if plan.steps.is_some_and(|steps| !(1..=limits::SCENARIO_STEPS).contains(&steps)) {
        return Err(Error::Input(format!("a run takes from 1 to {} steps", limits::SCENARIO_STEPS)));
    }
    specification(analysis)?;
    let synthesis = synthesise(analysis, &Options { export: None, for_editor: false, ..options.clone() }, runner)?;
    let run = |controller: &Checked<Controller>| {
        runner.run(&Simulate { subject: subject(analysis), controller: Controller::clone(controller), plan })
    };
    Ok(Simulated {
        simulation: synthesis.found.controller.as_ref().map(run).transpose()?.unwrap_or_default(),
        synthesis,
    })
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Simulate {
    subject: Subject,
    controller: Controller,
    plan: Plan,
}

impl Job for Simulate {
    const NAME: &'static str = "simulate";
    type Output = Simulation;

    fn work(&self, reporter: &Reporter<Simulation>) -> Result<Simulation, Error> {
        let _span = tracing::info_span!("simulate").entered();
        let circuit = self.controller.clone().into_plain_circuit();
        let progress = |done, all| reporter.progress(format_args!("simulating: {done} of {all} steps"));
        let (statistics, run) =
            ctlstar_simulation::simulate(&self.subject.specification, &circuit, self.plan, &progress);
        let (summary, text) = Summary::new(&self.subject, &statistics, self.plan.seed);
        Ok(Simulation { summary, text, run })
    }
}
