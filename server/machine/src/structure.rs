//! Kripke structures: the models of satisfiability, in which all signals label states.

use std::collections::BTreeSet;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{MachineKind, Problem, Role, Signals, Valuation};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use crate::check::Checker;
use crate::lasso::Lasso;
use crate::machine::{Edge, Machine, State, StateId, Step};

/// The first state is the root, and it reaches all the others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Structure {
    pub states: Vec<StructureState>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StructureState {
    /// Without any latch.
    pub on: Valuation,
    /// Never empty.
    pub next: BTreeSet<usize>,
}

impl Structure {
    /// The values of the outputs of `signals` along a path.
    pub fn of_path(path: &Lasso, signals: &Signals) -> Self {
        let outputs = |step: &Step| step.values.iter().filter(|&signal| signals.is_output(signal)).collect();
        let steps = path.steps.iter().map(|step| Step { state: StateId::START, values: outputs(step) }).collect();
        let path = Lasso { steps, loop_start: path.loop_start }.tightened();
        let state =
            |(at, step): (usize, &Step)| StructureState { on: step.values.clone(), next: [path.after(at)].into() };
        Self { states: path.steps.iter().enumerate().map(state).collect() }
    }

    /// A Moore machine without its inputs.
    pub fn of_machine(machine: &Machine) -> Self {
        let state = |id| StructureState {
            on: machine.step(id, &Valuation::default()).0.values,
            next: machine
                .state(id)
                .edges
                .iter()
                .filter(|edge| edge.guard != Bdd::FALSE)
                .map(|edge| edge.target.index())
                .collect(),
        };
        Self { states: machine.state_ids().map(state).collect() }.rewired(0, |_, target| Some(target))
    }

    /// What a root reaches once each edge has the target that `target` gives it, if any.
    pub fn rewired(&self, root: usize, target: impl Fn(usize, usize) -> Option<usize>) -> Self {
        let (mut order, mut states) = (IndexSet::<_, rustc_hash::FxBuildHasher>::from_iter([root]), Vec::new());
        while let Some(&old) = order.get_index(states.len()) {
            ctlstar_budget::tick();
            let next = self.states[old].next.iter().filter_map(|&next| Some(order.insert_full(target(old, next)?).0));
            states.push(StructureState { on: self.states[old].on.clone(), next: next.collect() });
        }
        Self { states }
    }

    /// Whether all paths from the root satisfy a problem without inputs.
    pub fn satisfies(&self, problem: &Problem) -> bool {
        if self.states.iter().any(|state| state.next.is_empty()) {
            return false;
        }
        if let Some(path) = self.only_path(&problem.signals) {
            return path.satisfies(&problem.formula.without_quantifiers());
        }
        let machine = self.machine(&problem.signals);
        let product = problem.signals.has_latches().then(|| machine.with_latches_as_outputs(&machine.signals));
        Checker::new(product.as_ref().unwrap_or(&machine)).holds(&problem.formula)
    }

    /// With the latches, unless the structure branches.
    fn only_path(&self, signals: &Signals) -> Option<Lasso> {
        self.states.iter().all(|state| state.next.len() == 1).then_some(())?;
        let mut seen = IndexSet::<_, rustc_hash::FxBuildHasher>::default();
        let (mut steps, mut state, mut latches) = (Vec::new(), 0, signals.first_latches());
        loop {
            ctlstar_budget::tick();
            if let (loop_start, false) = seen.insert_full((state, latches.clone())) {
                return Some(Lasso { steps, loop_start });
            }
            let values = self.states[state].on.union(&latches);
            (state, latches) = (*self.states[state].next.first()?, signals.next_latches(&values));
            steps.push(Step { state: StateId::START, values });
        }
    }

    /// A Moore machine with the same paths, whose inputs hold the number of a successor.
    fn machine(&self, signals: &Signals) -> Machine {
        let widest = self.states.iter().map(|state| state.next.len()).max().unwrap_or(1);
        let (mut signals, mut bdds) = (signals.clone(), Bdds::new());
        let bits: Vec<_> =
            (0..widest.next_power_of_two().ilog2()).map(|bit| signals.add(format!("way {bit}"), Role::Input)).collect();
        let state = |StructureState { on, next }: &StructureState| {
            let mut left = Bdd::TRUE;
            let edge = |(number, &target): (usize, &usize)| {
                let own = bdds.cube(bits.iter().enumerate().map(|(place, &bit)| (bit, number >> place & 1 == 1)));
                let guard = if number + 1 == next.len() { left } else { own };
                left = bdds.and_not(left, guard);
                Edge { guard, target: StateId(target as u32) }
            };
            let edges = next.iter().enumerate().map(edge).collect();
            State { outputs: signals.outputs().map(|output| Bdd::constant(on.get(output))).collect(), edges }
        };
        let states = self.states.iter().map(state).collect();
        Machine { signals, kind: MachineKind::Moore, bdds, states }
    }
}
