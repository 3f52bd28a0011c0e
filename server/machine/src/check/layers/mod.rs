//! Proves a strategy for a GR(1) problem by induction on its layers, with no search for reachable states or cycles.
//!
//! The solver hands over the function of each output, and as an untrusted certificate its winning states and the layers
//! of its fixpoints. `duties` reads what the formula asks, `proof` holds each step of the functions to that, and
//! `circuit` makes their gates, a multiplexer for each decision.
//!
//! In all diagrams, a problem's signal stands for its value in the present step, and [`last_values`] for the step before.
//! A *state* is a value for those, for the problem's latches and for the held outputs.

mod circuit;
mod duties;
mod proof;

use ctlstar_bdd::{Set, Space};
use ctlstar_logic::{Formula, MachineKind, Problem, Signal, Signals};
use rustc_hash::FxHashSet;

use self::duties::Duties;
use crate::circuit::Circuit;

/// A Mealy machine that takes its goals in turn. It goes on to the next turn after a step that meets the goal.
#[derive(Clone)]
pub struct LayeredStrategy<'s> {
    pub space: &'s Space,
    pub held: Vec<HeldOutput>,
    /// The other outputs. The function of each may read the state, the inputs, and the outputs before it here.
    pub chosen: Vec<Signal>,
    /// Their functions in the first step.
    pub first: Vec<Set>,
    pub turns: Vec<Turn>,
    /// The states that it stays in after the first step, for as long as the environment keeps its rules.
    pub won: Set,
}

/// An output that is a latch of the strategy.
#[derive(Clone)]
pub struct HeldOutput {
    pub output: Signal,
    pub first: bool,
    /// Over the problem's signals.
    pub next: Set,
}

#[derive(Clone)]
pub struct Turn {
    /// The `p` of a guarantee `GF p`, or true.
    pub goal: Formula,
    /// One for each of [`LayeredStrategy::chosen`].
    pub functions: Vec<Set>,
    /// They cover the won states, those nearest to the goal first.
    pub layers: Vec<Layer>,
}

/// Each step from these states meets the goal or enters an earlier layer, unless it waits.
#[derive(Clone)]
pub struct Layer {
    pub states: Set,
    /// The `p` of an assumption `GF p`. A step in which it fails may stay in this layer.
    pub awaited: Option<Formula>,
}

/// For each signal, the variable that holds its value in the step before. That is a latch of the problem if one does so
/// already, and else is numbered on from the signals.
pub fn last_values(signals: &Signals) -> Vec<Signal> {
    let mut variables = Vec::from_iter(signals.all().map(|signal| own_last_value(signals, signal)));
    for (latch, definition) in signals.latches() {
        definition.next.as_atom().into_iter().for_each(|delayed| variables[delayed.index()] = latch);
    }
    variables
}

fn own_last_value(signals: &Signals, signal: Signal) -> Signal {
    Signal(signals.len() as u32 + signal.0)
}

impl LayeredStrategy<'_> {
    pub(crate) fn proved_circuit(&self, problem: &Problem) -> Option<Circuit> {
        let _span = tracing::info_span!("model check by layers").entered();
        let signals = &problem.signals;
        (problem.kind == MachineKind::Mealy && !signals.is_finite() && self.is_well_formed(signals)).then_some(())?;
        let duties = Duties::of(problem)?;
        let fallback = proof::fallback(self.space, &duties)?;
        proof::holds(self, signals, &duties).then(|| circuit::circuit(self, signals, &duties, &fallback))
    }

    /// Whether it sets each output once, and each of its diagrams reads only what it may.
    fn is_well_formed(&self, signals: &Signals) -> bool {
        let held = || self.held.iter().map(|own| own.output);
        let mut outputs = Vec::from_iter(held().chain(self.chosen.iter().copied()));
        outputs.sort_unstable();
        let last = signals.all().map(|signal| own_last_value(signals, signal));
        let state = FxHashSet::from_iter(signals.latches().map(|(latch, _)| latch).chain(held()).chain(last));
        let reads_only =
            |set: &Set, known: &FxHashSet<Signal>| self.space.support(set).iter().all(|own| known.contains(own));
        let are_causal = |functions: &Vec<Set>| {
            let mut known = FxHashSet::from_iter(state.iter().copied().chain(signals.inputs()));
            let is_causal = |(function, &output)| reads_only(function, &known) && known.insert(output);
            functions.len() == self.chosen.len() && functions.iter().zip(&self.chosen).all(is_causal)
        };
        let layers = self.turns.iter().flat_map(|turn| &turn.layers).map(|layer| &layer.states);
        let step = FxHashSet::from_iter(signals.all());
        outputs.into_iter().eq(signals.outputs())
            && !self.turns.is_empty()
            && self.turns.iter().map(|turn| &turn.functions).chain([&self.first]).all(are_causal)
            && layers.chain([&self.won]).all(|states| reads_only(states, &state))
            && self.held.iter().all(|own| reads_only(&own.next, &step))
    }
}

/// A condition on a step and the next, as one on that next step and the [`last_values`]. One without `X` stays as it is.
fn looking_back(condition: &Formula, last: &[Signal]) -> Formula {
    if condition.is_propositional() {
        return condition.clone();
    }
    condition.substitute(|part| match part.as_atom() {
        Some(signal) => Some(Formula::atom(last[signal.index()])),
        None => part.is_temporal().then(|| part.children()[0].clone()),
    })
}
