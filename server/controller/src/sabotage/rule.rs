//! The absence of sabotage, as a formula.
//!
//! Monitors turn the assumptions into a formula that says, at any step, whether the whole run keeps them. A state of the
//! monitors is *viable* if both players together can make that true. A position in which the controller is to move is
//! *open* if some outputs lead to a viable state. The rule is that the controller has a path that keeps the assumptions
//! from each open position.

use ctlstar_logic::{Formula, Kind, Lowering, MachineKind, Problem, Role, Signal, Signals, Specification, Valuation};
use ctlstar_machine::{Controller, SymbolicChecker};
use ctlstar_solver::Region;

use super::physics::is_beyond_outputs;

pub struct SabotageRule {
    /// Those of the specification's problem, and then the monitors' latches.
    signals: Signals,
    /// That the outputs of a step in an open position leave a viable state.
    stays_viable: Formula,
    /// That there is such a path. It follows from `stays_viable` unless an assumption promises something for later.
    has_path: Formula,
}

/// Where a run of a controller first breaks the rule.
pub struct Breach {
    pub step: usize,
    /// Its inputs, outputs and registers.
    pub values: Valuation,
    /// No later outputs could mend it. Otherwise some could, but the controller never sets them.
    pub is_final: bool,
}

/// The monitors of the assumptions, and their viable states.
struct Viability {
    /// With the monitors' latches.
    signals: Signals,
    kind: MachineKind,
    /// What every controller does: its outputs stay in their types, and it ends a finite trace.
    proper: Formula,
    within_trace: Formula,
    /// Devices share no input or output, so the environment can keep the assumptions on all if it can on each.
    devices: Vec<Device>,
}

struct Device {
    assumed: Formula,
    viable: Region,
}

impl Viability {
    fn of(specification: &Specification) -> Self {
        let (explicit, kind) = (specification.explicit(), specification.kind);
        let in_type = |role| explicit.signals.in_type(role).globally();
        let assumption = Formula::and([explicit.signals.on_trace(&in_type(Role::Input)), explicit.assumption()]);
        let mut lowering = Lowering::new(&explicit.signals, explicit.paths);
        let devices = explicit.signals.by_device(assumption.split());
        let assumed: Vec<_> = devices.into_iter().map(|own| lowering.whole_run(&Formula::and(own))).collect();
        let proper = Formula::and([in_type(Role::Output), lowering.whole_run(&explicit.signals.trace_ends())]);
        let signals = lowering.into_signals().on_infinite_runs();
        let together = signals.with_inputs_as_outputs();
        let device = |assumed: Formula| {
            let formula = Formula::and([proper.clone(), assumed.clone()]);
            Device { assumed, viable: Region::of(&Problem { signals: together.clone(), kind, formula }) }
        };
        let devices = assumed.into_iter().map(device).collect();
        Self { signals, kind, proper, within_trace: explicit.signals.within_trace(), devices }
    }

    /// The inputs that a controller has not seen when it moves.
    fn unseen(&self) -> Vec<Signal> {
        self.signals.inputs().filter(|_| self.kind == MachineKind::Moore).collect()
    }

    /// That some outputs, and some values of the given inputs, lead to a viable state. Nobody has to end a trace to save
    /// the environment from a step of its own.
    fn can_go_on(&self, device: &Device, inputs: &[Signal]) -> Formula {
        let goes_on = Formula::and([self.signals.in_type(Role::Output), self.within_trace.clone()]);
        device.viable.can_be_entered(self.signals.outputs().chain(inputs.iter().copied()), &goes_on)
    }

    /// Whether a play can reach an open position from which the controller can force the device's assumptions to fail.
    fn is_at_risk(&self, device: &Device) -> bool {
        let (signals, kind, in_type) = (&self.signals, self.kind, self.signals.in_type(Role::Output));
        let formula = Formula::and([self.proper.clone(), !device.assumed.clone()]);
        let breakable = Region::of(&Problem { signals: signals.clone(), kind, formula });
        let can_break = match kind {
            MachineKind::Moore => breakable.states(),
            MachineKind::Mealy => breakable.can_be_entered(signals.outputs(), &in_type),
        };
        let formula = in_type.until(Formula::and([self.can_go_on(device, &self.unseen()), can_break]));
        let at_risk = Region::of(&Problem { signals: signals.with_inputs_as_outputs(), kind, formula });
        at_risk.states().holds_in(&signals.first_latches())
    }

    fn rule(self) -> SabotageRule {
        let for_each = |formula: &dyn Fn(&Device) -> Formula| Formula::and(self.devices.iter().map(formula));
        let (inputs, unseen) = (Vec::from_iter(self.signals.inputs()), self.unseen());
        // Whether a trace ends is settled before a step's inputs, even for a Mealy machine.
        let ends_early = Formula::and([for_each(&|own| self.can_go_on(own, &inputs)), !self.within_trace.clone()]);
        let open = Formula::or([for_each(&|own| self.can_go_on(own, &unseen)), ends_early]);
        let is_viable = for_each(&|own| own.viable.can_be_entered(unseen.iter().copied(), &Formula::constant(true)));
        let kept = Formula::and([self.proper.clone(), for_each(&|own| own.assumed.clone())]);
        let is_invariant = |part: &Formula| matches!(part.kind(), Kind::Globally(body) if body.is_propositional());
        // A Mealy machine has seen the step's inputs, so its path starts after them.
        let path = kept.clone().exists().ahead(u32::from(self.kind == MachineKind::Mealy));
        let has_path = if kept.conjuncts().iter().all(is_invariant) {
            Formula::constant(true)
        } else {
            open.clone().implies(path)
        };
        SabotageRule { signals: self.signals, stays_viable: open.implies(is_viable), has_path }
    }
}

impl SabotageRule {
    /// `None` if no controller can commit sabotage, since the environment can keep its assumptions whenever both can.
    pub fn of(specification: &Specification) -> Option<Self> {
        if is_beyond_outputs(specification) {
            return None;
        }
        let _span = tracing::info_span!("sabotage").entered();
        let viability = Viability::of(specification);
        viability.devices.iter().any(|device| viability.is_at_risk(device)).then(|| viability.rule())
    }

    /// The specification's problem, with the rule outside the reach of the assumptions.
    pub(crate) fn added_to(&self, problem: &Problem) -> Problem {
        let rule = [&self.stays_viable, &self.has_path].map(|part| part.clone().globally());
        let formula = Formula::and(std::iter::once(problem.formula.clone()).chain(rule));
        Problem { signals: self.signals.clone(), kind: problem.kind, formula }
    }

    /// `None` if the model checker finds that the controller keeps the rule.
    pub fn breach(&self, controller: &Controller) -> Option<Breach> {
        let mut checker = SymbolicChecker::new(&controller.clone().into_plain_circuit(), &self.signals);
        [(&self.stays_viable, true), (&self.has_path, false)].into_iter().find_map(|(rule, is_final)| {
            let run = checker.violation(&rule.clone().globally())?;
            let holds = checker.evaluate(&run, rule).remove(rule).expect("a formula is one of its own parts");
            let step = holds.iter().position(|holds| !holds).expect("the run violates the rule");
            Some(Breach { step, values: run.lasso.steps[step].values.clone(), is_final })
        })
    }
}
