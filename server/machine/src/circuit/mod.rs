//! Controllers as sequential circuits.

mod encode;
mod gates;
mod meaning;
mod optimise;
mod unfold;

use std::collections::BTreeMap;

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_logic::{MachineKind, Signal, Signals, Valuation};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

pub(crate) use self::gates::partners;
pub use self::gates::{diagram_gates, formula_gates};
pub use self::meaning::Meaning;

/// The value of each latch of a circuit: a state.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Memory(pub Vec<bool>);

/// Gates and latches. `Leaf::Input(n)` is `Signal(n)`, and `Leaf::Latch(n)` is latch `n`, which starts false.
///
/// A circuit from another tool's file may leave choices open. It then reads signals that are no inputs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Circuit {
    pub signals: Signals,
    pub kind: MachineKind,
    pub aig: Aig,
    /// The next value of each latch.
    pub latches: Vec<Literal>,
    /// One for each of [`Signals::outputs`], in that order.
    pub outputs: Vec<Literal>,
    /// A good order for decision diagrams, from the top. It may be empty or partial, and affects only speed.
    pub order: Vec<Leaf>,
    /// The latches of each counter by which the circuit takes its liveness goals in turn. They too affect only speed.
    pub counters: Vec<Vec<u32>>,
    /// By latch, as far as they are known.
    pub meanings: BTreeMap<u32, Meaning>,
}

impl Circuit {
    /// A counter with so many latches has one for each goal, and is a *round*.
    pub const NARROWEST_ROUND: usize = 6;

    /// A circuit without latches, whose outputs are off.
    pub fn new(signals: Signals, kind: MachineKind) -> Self {
        let outputs = vec![Literal::FALSE; signals.outputs().count()];
        let (latches, order, counters, meanings) = Default::default();
        Self { signals, kind, aig: Aig::new(), latches, outputs, order, counters, meanings }
    }

    /// The outputs, then the next values of the latches.
    pub fn roots(&self) -> Vec<Literal> {
        [self.outputs.as_slice(), &self.latches].concat()
    }

    /// Whether it takes many goals in turn, with a latch for each. The model checker follows those latches by their gates,
    /// so the optimiser leaves those alone.
    pub fn has_round(&self) -> bool {
        self.counters.iter().any(|counter| counter.len() >= Self::NARROWEST_ROUND)
    }

    pub fn gate_count(&self) -> usize {
        self.aig.gate_count(self.roots())
    }

    /// Each output with its function.
    pub fn output_functions(&self) -> impl Iterator<Item = (Signal, Literal)> {
        self.signals.outputs().zip(self.outputs.iter().copied())
    }

    pub fn start(&self) -> Memory {
        Memory(vec![false; self.latches.len()])
    }

    /// The inputs and outputs of the step from a state, and the state that it leads to.
    pub fn step(&self, state: &Memory, inputs: &Valuation) -> (Valuation, Memory) {
        let now = self.aig.evaluate(|leaf| match leaf {
            Leaf::Input(number) => inputs.get(Signal(number)),
            Leaf::Latch(number) => state.0[number as usize],
        });
        let outputs = self.output_functions().filter(|&(_, function)| now.value(function)).map(|(signal, _)| signal);
        let values = inputs.iter().filter(|&signal| self.signals.is_input(signal)).chain(outputs).collect();
        (values, Memory(self.latches.iter().map(|&next| now.value(next)).collect()))
    }

    /// The same circuit over `signals`, whose outputs are the first of its own.
    pub fn hide_helpers(mut self, signals: &Signals) -> Self {
        self.outputs.truncate(signals.outputs().count());
        self.signals = signals.clone();
        self.meanings.retain(|_, meaning| meaning.signals().iter().all(|own| own.index() < signals.len()));
        self.trimmed()
    }

    /// The circuit without the gates and latches that no output depends on.
    pub fn trimmed(&self) -> Self {
        let cone = self.aig.sequential_cone(self.outputs.iter().copied(), |latch| Some(self.latches[latch as usize]));
        let latch = |leaf| if let Leaf::Latch(number) = leaf { Some(number) } else { None };
        let mut kept: Vec<_> = self.aig.leaves(&cone).filter_map(latch).collect();
        kept.sort_unstable();
        let renamed = |leaf| match leaf {
            Leaf::Input(_) => leaf,
            Leaf::Latch(old) => Leaf::Latch(kept.binary_search(&old).expect("it is in the cone") as u32),
        };
        let mut roots = self.outputs.clone();
        roots.extend(kept.iter().map(|&latch| self.latches[latch as usize]));
        let mut aig = Aig::new();
        let mut outputs = aig.import(&self.aig, &roots, |aig, leaf| aig.leaf(renamed(leaf)));
        let latches = outputs.split_off(self.outputs.len());
        Self { aig, latches, outputs, ..self.with_hints_for(&kept) }
    }

    /// The trimmed circuit in which all that read a node read an earlier one instead.
    pub fn with_node_replaced(&self, replaced: usize, substitute: Literal) -> Self {
        let (mut aig, mut copies) = (Aig::new(), Vec::new());
        for (number, &node) in self.aig.nodes().iter().enumerate() {
            copies.push(match node {
                _ if number == replaced => substitute.mapped(&copies),
                Node::And([left, right]) => aig.and(left.mapped(&copies), right.mapped(&copies)),
                Node::Leaf(leaf) => aig.leaf(leaf),
                Node::False => Literal::FALSE,
            });
        }
        let [latches, outputs] =
            [&self.latches, &self.outputs].map(|roots| roots.iter().map(|root| root.mapped(&copies)).collect());
        Self { aig, latches, outputs, ..self.clone() }.trimmed()
    }

    /// A circuit without gates that has this one's hints, for latches that are numbered by their places in `kept`.
    fn with_hints_for(&self, kept: &[u32]) -> Self {
        let numbers: FxHashMap<_, _> = kept.iter().copied().zip(0..).collect();
        let number = |old: &u32| numbers.get(old).copied();
        let renamed = |&leaf: &Leaf| match leaf {
            Leaf::Input(_) => Some(leaf),
            Leaf::Latch(old) => number(&old).map(Leaf::Latch),
        };
        Self {
            order: self.order.iter().filter_map(renamed).collect(),
            counters: self.counters.iter().map(|counter| counter.iter().filter_map(number).collect()).collect(),
            meanings: self.meanings.iter().filter_map(|(old, meaning)| Some((number(old)?, meaning.clone()))).collect(),
            ..Self::new(self.signals.clone(), self.kind)
        }
    }

    /// The signals that the circuit reads although they are no inputs: its open choices.
    pub fn choices(&self) -> Vec<Signal> {
        let cone = self.aig.cone(self.roots());
        let signal = |leaf| if let Leaf::Input(number) = leaf { Some(Signal(number)) } else { None };
        self.aig.leaves(&cone).filter_map(signal).filter(|&signal| !self.signals.is_input(signal)).collect()
    }

    /// What keeps this from being a deterministic circuit over its signals, if anything.
    pub fn shape_fault(&self) -> Option<String> {
        let is_missing = |node: usize| matches!(self.aig.nodes()[node], Node::Leaf(Leaf::Latch(n)) if n as usize >= self.latches.len());
        if self.outputs.len() != self.signals.outputs().count() {
            Some("it has the wrong number of outputs".into())
        } else if self.aig.cone(self.roots()).into_iter().any(is_missing) {
            Some("it reads a latch that it does not have".into())
        } else {
            (!self.choices().is_empty()).then(|| "it reads a signal that is no input".into())
        }
    }
}
