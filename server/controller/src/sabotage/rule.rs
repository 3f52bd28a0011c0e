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

impl SabotageRule {
    /// `None` if no controller can commit sabotage, since the environment can keep its assumptions whenever both can.
    pub fn of(specification: &Specification) -> Option<Self> {
        if is_beyond_outputs(specification) {
            return None;
        }
        let _span = tracing::info_span!("sabotage").entered();
        let (explicit, kind) = (specification.explicit(), specification.kind);
        let in_type = |role| explicit.signals.in_type(role);
        let mut lowering = Lowering::new(&explicit.signals, explicit.paths);
        let inputs_in_type = explicit.signals.on_trace(&in_type(Role::Input).globally());
        let assumed = lowering.whole_run(&Formula::and([inputs_in_type, explicit.assumption()]));
        // What every controller does: its outputs stay in their types, and it ends a finite trace.
        let proper =
            Formula::and([in_type(Role::Output).globally(), lowering.whole_run(&explicit.signals.trace_ends())]);
        // Nobody has to end a trace to save the environment from a step of its own.
        let goes_on = Formula::and([in_type(Role::Output), explicit.signals.within_trace()]);
        let signals = lowering.into_signals().on_infinite_runs();

        let together = |formula| Region::of(&Problem { signals: signals.with_inputs_as_outputs(), kind, formula });
        let kept = Formula::and([proper.clone(), assumed.clone()]);
        let viable = together(kept.clone());
        let breakable =
            Region::of(&Problem { signals: signals.clone(), kind, formula: Formula::and([proper, !assumed]) });
        let unseen: Vec<Signal> = signals.inputs().filter(|_| kind == MachineKind::Moore).collect();
        let open = viable.can_be_entered(signals.outputs().chain(unseen.iter().copied()), &goes_on);
        let can_break = match kind {
            MachineKind::Moore => breakable.states(),
            MachineKind::Mealy => breakable.can_be_entered(signals.outputs(), &in_type(Role::Output)),
        };
        let at_risk = in_type(Role::Output).until(Formula::and([open.clone(), can_break]));
        if !together(at_risk).states().holds_in(&signals.first_latches()) {
            return None;
        }

        // Whether a trace ends is settled before a step's inputs, even for a Mealy machine.
        let could_go_on = viable.can_be_entered(signals.outputs().chain(signals.inputs()), &goes_on);
        let open = Formula::or([open, Formula::and([could_go_on, !explicit.signals.within_trace()])]);
        let stays_viable = open.clone().implies(viable.can_be_entered(unseen, &Formula::constant(true)));
        let is_invariant = |part: &Formula| matches!(part.kind(), Kind::Globally(body) if body.is_propositional());
        // A Mealy machine has seen the step's inputs, so its path starts after them.
        let path = kept.clone().exists().ahead(u32::from(kind == MachineKind::Mealy));
        let has_path =
            if kept.conjuncts().iter().all(is_invariant) { Formula::constant(true) } else { open.implies(path) };
        Some(Self { signals, stays_viable, has_path })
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
