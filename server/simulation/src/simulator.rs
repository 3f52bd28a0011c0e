//! A controller and its plant, step by step.

use ctlstar_logic::{Signal, Value, Variable};
use ctlstar_machine::{Circuit, Literal};

use crate::plant::{Breach, Plant, code, code_of, set_code};
use crate::wires::{Netlist, Wires};

/// A step has two halves. After [`Self::evaluate`] it can be read, and [`Self::commit`] goes on to the next.
pub struct Simulator<'a> {
    plant: &'a Plant,
    plant_wires: Wires,
    controller: Netlist,
    controller_wires: Wires,
    outputs: Vec<(Signal, Literal)>,
    /// A bit for each signal. Between steps, its inputs are those that are wanted next.
    pub(crate) step: Vec<bool>,
    /// For each input of the plant.
    is_set: Vec<bool>,
    ports: Vec<Variable>,
    row: Vec<i64>,
    /// The bits that `row` was made from.
    shown: Vec<bool>,
    is_row_new: bool,
}

impl<'a> Simulator<'a> {
    /// The circuit is over the signals of the plant's specification.
    pub fn new(plant: &'a Plant, circuit: &Circuit) -> Self {
        let controller = Netlist::new(circuit.aig.clone(), &circuit.latches);
        Self {
            plant,
            plant_wires: plant.gates.start(),
            controller_wires: controller.start(),
            controller,
            outputs: circuit.output_functions().collect(),
            step: plant.lowest_step(),
            is_set: vec![false; plant.inputs.len()],
            ports: ctlstar_runs::ports(&plant.signals),
            row: Vec::new(),
            shown: Vec::new(),
            is_row_new: true,
        }
    }

    /// From now on the input has this value, which is of its type, whatever the assumptions say.
    pub fn set(&mut self, input: &Variable, value: &Value) {
        let position = self.plant.inputs.binary_search_by_key(&input.bits[0], |own| own.bits[0]);
        self.is_set[position.expect("it is an input")] = true;
        set_code(input, code_of(input, value).expect("it is of the type"), &mut self.step);
    }

    /// Works out the step's inputs and outputs.
    pub fn evaluate(&mut self) {
        self.evaluate_keeping(&[]);
    }

    /// The same, and the plant keeps the promises that are `due` if it can.
    pub(crate) fn evaluate_keeping(&mut self, due: &[usize]) {
        ctlstar_budget::spend(1 + self.step.len() as u64 / 4);
        let Self { plant, plant_wires, controller, controller_wires, outputs, step, is_set, .. } = self;
        plant.follow(plant_wires, step, is_set, due, &mut |step: &mut [bool]| {
            controller.load(controller_wires, step);
            outputs.iter().for_each(|&(output, function)| step[output.index()] = controller_wires.value(function));
        });
        self.is_row_new = self.row.is_empty() || self.shown != self.step;
        if self.is_row_new {
            self.shown.clone_from(&self.step);
            let number = |port: &Variable| port.kind.bounds().0.wrapping_add_unsigned(code(port, &self.step));
            self.row.clear();
            self.row.extend(self.ports.iter().map(number));
        }
    }

    /// Ends the step. It tells whether anything has changed; if not, all later steps are the same until an input is set.
    pub fn commit(&mut self) -> bool {
        self.controller.commit(&mut self.controller_wires)
            | self.plant.gates.commit(&mut self.plant_wires)
            | self.is_row_new
    }

    /// The inputs and outputs that a [row](Self::row) has.
    pub fn ports(&self) -> &[Variable] {
        &self.ports
    }

    pub fn row(&self) -> &[i64] {
        &self.row
    }

    /// Whether the row differs from that of the step before.
    pub(crate) fn is_row_new(&self) -> bool {
        self.is_row_new
    }

    /// Whether the controller has ended a finite trace before this step.
    pub fn has_ended(&self) -> bool {
        self.plant.signals.alive().is_some_and(|alive| !self.step[alive.index()])
    }

    /// The assumptions that this step breaks, by their positions among the specification's items.
    pub fn broken(&self) -> impl Iterator<Item = usize> {
        self.plant.broken(&self.plant_wires)
    }

    /// One of those, with what would have kept it.
    pub fn breach(&self, item: usize) -> Breach {
        self.plant.breach(item, &self.plant_wires, &self.step)
    }

    /// Whether the plant still owes something for a promise after this step.
    pub(crate) fn owes(&self, promise: usize) -> bool {
        !self.plant_wires.value(self.plant.promises[promise].holds)
    }
}
