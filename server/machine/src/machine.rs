//! Moore and Mealy machines whose guards and outputs are functions of the inputs.

use std::collections::{BTreeMap, BTreeSet};

use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_logic::{MachineKind, Signal, Signals, Valuation};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// An index into [`Machine::states`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct StateId(pub u32);

impl StateId {
    pub const START: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::fmt::Display for StateId {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Edge {
    /// A condition on the inputs.
    pub guard: Bdd,
    pub target: StateId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    /// A function of the inputs for each of [`Signals::outputs`], in that order. Constants in a Moore machine.
    pub outputs: Vec<Bdd>,
    /// Their guards partition the valuations of the inputs.
    pub edges: Vec<Edge>,
}

/// A deterministic machine that starts in its first state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Machine {
    pub signals: Signals,
    pub kind: MachineKind,
    pub bdds: Bdds,
    pub states: Vec<State>,
}

/// One step of a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// The state that the step leaves.
    pub state: StateId,
    /// The inputs and the outputs.
    pub values: Valuation,
}

impl Machine {
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    pub fn state_ids(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.states.len() as u32).map(StateId)
    }

    /// Each output with its function in a state.
    pub fn output_functions(&self, id: StateId) -> impl Iterator<Item = (Signal, Bdd)> {
        self.signals.outputs().zip(self.state(id).outputs.iter().copied())
    }

    /// The signals that any guard or output depends on, sorted.
    pub(crate) fn signals_read(&self) -> Vec<Signal> {
        let functions =
            self.states.iter().flat_map(|state| state.edges.iter().map(|edge| &edge.guard).chain(&state.outputs));
        let (mut stack, mut seen) = (Vec::new(), FxHashSet::default());
        stack.extend(functions.copied().filter(|function| !function.is_constant() && seen.insert(*function)));
        let mut read = BTreeSet::new();
        while let Some(function) = stack.pop() {
            if let Some(branch) = self.bdds.branch(function) {
                read.insert(branch.signal);
                stack.extend([branch.low, branch.high].into_iter().filter(|&side| seen.insert(side)));
            }
        }
        read.into_iter().collect()
    }

    /// The step that a state takes on some inputs, and the state that it leads to.
    pub fn step(&self, state: StateId, inputs: &Valuation) -> (Step, StateId) {
        let holds = |function| self.bdds.eval(function, inputs);
        let outputs = self.output_functions(state).filter(|&(_, function)| holds(function)).map(|(signal, _)| signal);
        let values = inputs.iter().filter(|&signal| self.signals.is_input(signal)).chain(outputs).collect();
        let edge = self.state(state).edges.iter().find(|edge| holds(edge.guard));
        (Step { state, values }, edge.expect("the guards cover all inputs").target)
    }

    /// The reachable states, nearest first, each with the last step of a shortest path to it.
    pub fn approaches(&self) -> IndexMap<StateId, Option<Step>> {
        let mut approaches = IndexMap::from([(StateId::START, None)]);
        let mut explored = 0;
        while let Some((&state, _)) = approaches.get_index(explored) {
            for edge in self.state(state).edges.iter().filter(|edge| edge.guard != Bdd::FALSE) {
                let step = || self.bdds.pick(edge.guard).map(|inputs| self.step(state, &inputs).0);
                approaches.entry(edge.target).or_insert_with(step);
            }
            explored += 1;
        }
        approaches
    }

    /// The same machine over `signals`, which are the first of its own. The rest must be outputs, as must its latches.
    pub fn hide_helpers(mut self, signals: &Signals) -> Self {
        let kept: Vec<_> = self.signals.outputs().map(|output| signals.is_output(output)).collect();
        for state in &mut self.states {
            let mut kept = kept.iter();
            state.outputs.retain(|_| kept.next() == Some(&true));
        }
        Self { signals: signals.clone(), ..self }
    }

    /// The reachable part, numbered breadth first, with one edge for each target and no unused diagram.
    pub fn trimmed(&self) -> Self {
        self.merged(|state| state)
    }

    /// [`Self::trimmed`], after turning each edge to the `representative` of its target.
    pub(crate) fn merged(&self, representative: impl Fn(StateId) -> StateId) -> Self {
        let (mut bdds, mut memo) = (self.bdds.empty_copy(), Memo::default());
        let mut order = IndexSet::<_, rustc_hash::FxBuildHasher>::default();
        order.insert(representative(StateId::START));
        let mut states = Vec::new();
        while let Some(&old) = order.get_index(states.len()) {
            let State { outputs, edges } = self.state(old);
            let outputs = outputs.iter().map(|&function| bdds.import(&self.bdds, function, &mut memo)).collect();
            let mut renumbered = Vec::new();
            for edge in edges.iter().filter(|edge| edge.guard != Bdd::FALSE) {
                let target = StateId(order.insert_full(representative(edge.target)).0 as u32);
                renumbered.push(Edge { guard: bdds.import(&self.bdds, edge.guard, &mut memo), target });
            }
            states.push(State { outputs, edges: one_for_each_target(&mut bdds, renumbered) });
        }
        Self { signals: self.signals.clone(), kind: self.kind, bdds, states }
    }

    /// What keeps this from being a machine of its kind, if anything.
    pub fn shape_fault(&self) -> Option<String> {
        if self.states.is_empty() {
            return Some("it has no state".into());
        }
        let mut bdds = self.bdds.clone();
        let inputs = bdds.signal_set(self.signals.inputs());
        let outputs = self.signals.outputs().count();
        self.states.iter().enumerate().find_map(|(number, state)| {
            let mut functions = state.outputs.iter().copied().chain(state.edges.iter().map(|edge| edge.guard));
            let fault = if state.outputs.len() != outputs {
                "has the wrong number of outputs"
            } else if self.kind == MachineKind::Moore && !state.outputs.iter().all(|output| output.is_constant()) {
                "has a Moore output that depends on the inputs"
            } else if !functions.all(|function| bdds.exists(function, inputs).is_constant()) {
                "reads a signal that is no input"
            } else if state.edges.iter().any(|edge| edge.target.index() >= self.states.len()) {
                "has an edge to no state"
            } else {
                partition_fault(&mut bdds, &state.edges)?
            };
            Some(format!("state {number} {fault}"))
        })
    }
}

fn partition_fault(bdds: &mut Bdds, edges: &[Edge]) -> Option<&'static str> {
    let mut covered = Bdd::FALSE;
    for edge in edges {
        if bdds.intersects(covered, edge.guard) {
            return Some("has two edges for one input");
        }
        covered = bdds.or(covered, edge.guard);
    }
    (covered != Bdd::TRUE).then_some("has no edge for some input")
}

/// Joins the edges that share a target, and sorts them by it.
pub(crate) fn one_for_each_target(bdds: &mut Bdds, edges: impl IntoIterator<Item = Edge>) -> Vec<Edge> {
    let mut guards = BTreeMap::new();
    for edge in edges {
        ctlstar_budget::tick();
        let guard = guards.entry(edge.target).or_insert(Bdd::FALSE);
        *guard = bdds.or(*guard, edge.guard);
    }
    guards.into_iter().map(|(target, guard)| Edge { guard, target }).collect()
}
