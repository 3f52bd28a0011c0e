//! The plant plays itself: an input that nobody has set keeps its value if the assumptions allow that, and otherwise takes
//! the nearest value that they do allow.
//!
//! What they allow is what their monitor does not call a break, and that is lowered to gates. Most steps need no more than
//! an evaluation of those. Otherwise the past is known, so a decision diagram over the inputs of this one step holds the
//! values that are allowed, however wide the arithmetic on earlier ones is.

mod build;
mod choice;
mod codes;
mod remedy;

use ctlstar_bdd::Bdds;
use ctlstar_logic::{MachineKind, Signal, Signals, Specification, Valuation, Variable};
use ctlstar_machine::Literal;
use serde::{Deserialize, Serialize};

pub(crate) use self::build::can_wait;
pub(crate) use self::codes::{code, code_of, lowest_code, set_code};
use crate::wires::{Netlist, Wires};

pub struct Plant {
    pub(crate) signals: Signals,
    kind: MachineKind,
    pub(crate) inputs: Vec<Variable>,
    pub(crate) gates: Netlist,
    /// The assumptions that a step can break.
    assumptions: Vec<Condition>,
    /// The assumptions that can leave something for later. Each holds while nothing is owed.
    pub(crate) promises: Vec<Condition>,
    parts: Vec<Part>,
}

/// A gate that says how an item of the specification fares in a step.
#[derive(Clone, Copy)]
pub(crate) struct Condition {
    pub item: usize,
    pub holds: Literal,
}

/// Some inputs and the conditions that read them. No other condition does, so they are chosen apart from all others.
struct Part {
    /// Positions among the plant's.
    inputs: Vec<usize>,
    promises: Vec<usize>,
    /// What a step should keep, the most important first: the types, each assumption, and a way on for all together.
    rules: Vec<Literal>,
    /// The nodes that those and the promises read in the same step.
    cone: Vec<usize>,
    outputs: Vec<Signal>,
    /// An empty manager with a good order for its ports.
    diagrams: Bdds,
}

/// What the assumptions remember of the steps so far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlantState(Vec<bool>);

/// An assumption that a step has broken.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Breach {
    /// Its position among the specification's items.
    pub item: usize,
    remedy: Option<String>,
}

impl Breach {
    /// Such as "`level` in 7..9 would have kept it". Nothing if no inputs of that step would have.
    pub fn remedy(&self) -> Option<String> {
        self.remedy.clone()
    }
}

impl Plant {
    pub fn new(specification: &Specification) -> Self {
        build::plant(specification)
    }

    pub fn start(&self) -> PlantState {
        PlantState(self.gates.latches(&self.gates.start()))
    }

    /// Each input at its lowest value, which is what the first step starts from.
    pub fn lowest_inputs(&self) -> Valuation {
        valuation(&self.lowest_step())
    }

    /// The inputs of the next step: those that are `set` as in `wanted`, and the others as near to it as the assumptions
    /// allow. An assumption that reads this step's outputs finds them in `wanted` too.
    pub fn inputs(&self, state: &PlantState, set: &[Variable], wanted: &Valuation) -> Valuation {
        self.inputs_against(state, set, wanted, &|_| wanted.clone())
    }

    /// The same, where `reply` gives the controller's outputs for some inputs.
    pub fn inputs_against(
        &self,
        state: &PlantState,
        set: &[Variable],
        wanted: &Valuation,
        reply: &dyn Fn(&Valuation) -> Valuation,
    ) -> Valuation {
        let inputs_of = |step: &[bool]| self.signals.inputs().filter(|bit| step[bit.index()]).collect::<Valuation>();
        let mut reply = |step: &mut [bool]| {
            let outputs = reply(&inputs_of(step));
            self.signals.outputs().for_each(|bit| step[bit.index()] = outputs.get(bit));
        };
        let is_set: Vec<bool> = self.inputs.iter().map(|input| set.iter().any(|own| own.bits == input.bits)).collect();
        let mut step = self.bits(wanted);
        self.follow(&mut self.gates.resume(&state.0), &mut step, &is_set, &[], &mut reply);
        inputs_of(&step)
    }

    /// Takes a step, which has the inputs and the outputs, and gives the assumptions that it breaks.
    pub fn advance(&self, state: &mut PlantState, step: &Valuation) -> Vec<Breach> {
        let (mut wires, step) = (self.gates.resume(&state.0), self.bits(step));
        self.gates.load(&mut wires, &step);
        let breaches = self.broken(&wires).map(|item| self.breach(item, &wires, &step)).collect();
        self.gates.commit(&mut wires);
        state.0 = self.gates.latches(&wires);
        breaches
    }

    /// The items that the loaded step breaks.
    pub(crate) fn broken<'a>(&'a self, wires: &'a Wires) -> impl Iterator<Item = usize> + 'a {
        self.assumptions.iter().filter(|own| !wires.value(own.holds)).map(|own| own.item)
    }

    pub(crate) fn lowest_step(&self) -> Vec<bool> {
        let mut step = vec![false; self.signals.len()];
        self.inputs.iter().for_each(|input| set_code(input, lowest_code(input), &mut step));
        step
    }

    fn bits(&self, step: &Valuation) -> Vec<bool> {
        self.signals.all().map(|signal| step.get(signal)).collect()
    }
}

fn valuation(step: &[bool]) -> Valuation {
    step.iter().zip(0..).filter(|&(&bit, _)| bit).map(|(_, index)| Signal(index)).collect()
}
