//! A run against a random environment that keeps the assumptions, and what happened in it.
//!
//! `workload` says which inputs are wanted, and the plant moves them as far as the assumptions demand. `patience` says when
//! the plant must keep what it has promised for later, and `tally` counts.

mod patience;
mod tally;
mod workload;

use ctlstar_logic::{Specification, Variable};
use ctlstar_machine::Circuit;
use ctlstar_runs::{Evaluator, LogFormat, Monitor};
use fastrand::Rng;
use serde::{Deserialize, Serialize};

use self::patience::Patience;
use self::tally::Tally;
pub use self::tally::{Activity, Cause, Statistics, Waits};
use self::workload::{Paces, Workload};
use crate::{Plant, Recording, Simulator};

/// By default a run is so many times as long as the longest timer, within these bounds.
const STEPS_PER_TIMER: u64 = 2_000;
const FEWEST_STEPS: u64 = 100_000;
const MOST_STEPS: u64 = 10_000_000;
/// The steps between two reports of progress.
const PROGRESS_STEPS: u64 = 1 << 18;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
    /// By default [`default_steps`].
    pub steps: Option<u64>,
    /// The same seed gives the same run.
    pub seed: u64,
    /// Keep the run, to be written in this format. A VCD file has the registers too.
    pub record: Option<LogFormat>,
}

/// Enough for each timer to end many times.
pub fn default_steps(specification: &Specification) -> u64 {
    Paces::of(specification).longest().saturating_mul(STEPS_PER_TIMER).clamp(FEWEST_STEPS, MOST_STEPS)
}

/// `progress` hears of the steps that are done, and of all.
pub fn simulate(
    specification: &Specification,
    circuit: &Circuit,
    plan: Plan,
    progress: &dyn Fn(u64, u64),
) -> (Statistics, Option<Recording>) {
    let (steps, mut random) = (plan.steps.unwrap_or_else(|| default_steps(specification)), Rng::with_seed(plan.seed));
    let plant = Plant::new(specification);
    let mut simulator = Simulator::new(&plant, circuit);
    let monitor = Monitor::new(specification, &tally::probes(specification));
    let mut evaluator = Evaluator::new(&monitor);
    let mut tally = Tally::new(specification, &monitor, simulator.ports());
    let mut workload = Workload::new(&plant, specification, steps);
    let mut patience = Patience::new(plant.promises.len(), steps);

    let registers: Vec<Variable> = specification.signals.registers().map(|own| own.variable.clone()).collect();
    let mut recording = plan.record.map(|format| {
        let registers = if format == LogFormat::Vcd { &registers[..] } else { &[] };
        Recording::new([simulator.ports(), registers].concat(), specification.signals.tick)
    });
    for step in 0..steps {
        if step % PROGRESS_STEPS == PROGRESS_STEPS - 1 {
            progress(step, steps);
        }
        workload.want(step, &mut simulator.step, &mut random);
        simulator.evaluate_keeping(patience.due(step));
        if simulator.has_ended() {
            break;
        }
        evaluator.evaluate(simulator.row());
        tally.add(&simulator, &evaluator, &mut |event| workload.note(event, &simulator.step));
        workload.observe(&simulator.step);
        patience.observe(step, &simulator, || workload.draw_patience(&mut random));
        if let Some(recording) = &mut recording {
            let registers = (0..registers.len()).map(|register| evaluator.register(register));
            recording.add(simulator.row().iter().copied().chain(registers), 1);
        }
        evaluator.commit();
        simulator.commit();
    }
    (tally.finish(simulator.has_ended()), recording)
}
