//! A machine from a file. Unlike ours, it may leave choices open.

use std::collections::BTreeSet;

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::{Bdd, Memo};
use ctlstar_logic::Signal;
use rustc_hash::FxHashSet;

use crate::{Circuit, Controller, Lasso, Machine, State, StateId, SymbolicChecker};

#[derive(Clone, Debug)]
pub struct Imported {
    /// Over the problem's signals. A choice is a signal that it reads and that is no input: a free output reads
    /// itself, and a choice of successor or of a register's first value reads a fresh signal. The model checkers try
    /// every value of those, and a step takes them to be false.
    pub controller: Controller,
    /// What the file calls each state. A circuit's states are numbered as they are reached.
    pub numbers: Option<Vec<u32>>,
    pub overflows: Option<Overflows>,
    pub(super) notes: Vec<String>,
    /// In words, a choice that is no free output.
    pub(super) open_choice: Option<String>,
    pub(super) is_settled: bool,
}

/// Tells when an output port holds a number that its variable's bits cannot. They then have only its lowest bits.
#[derive(Clone, Debug)]
pub struct Overflows {
    /// The file's circuit, with a further output for each such port, which is on in those steps.
    pub circuit: Circuit,
    /// Each of those outputs, with the first bit of its variable.
    pub flags: Vec<(Signal, Signal)>,
}

impl Imported {
    /// The outputs that the file leaves free somewhere.
    pub fn free_outputs(&self) -> Vec<Signal> {
        let read: BTreeSet<_> = match &self.controller {
            Controller::Circuit(circuit) => circuit.choices().into_iter().collect(),
            Controller::Machine(machine) => {
                let reachable = machine.trimmed();
                let functions: FxHashSet<_> = reachable.states.iter().flat_map(|state| &state.outputs).collect();
                functions.into_iter().flat_map(|&function| reachable.bdds.support(function)).collect()
            }
        };
        read.into_iter().filter(|&signal| self.controller.signals().is_output(signal)).collect()
    }

    /// Makes each free output false, takes the first of several successors, and starts each register at 0.
    pub fn settle_choices(&mut self) {
        self.is_settled = true;
        match &mut self.controller {
            Controller::Circuit(circuit) => {
                let mut aig = Aig::new();
                let mut outputs = aig.import(&circuit.aig, &circuit.roots(), |aig, leaf| match leaf {
                    Leaf::Input(number) if !circuit.signals.is_input(Signal(number)) => Literal::FALSE,
                    Leaf::Input(_) | Leaf::Latch(_) => aig.leaf(leaf),
                });
                circuit.latches = outputs.split_off(circuit.outputs.len());
                (circuit.aig, circuit.outputs) = (aig, outputs);
            }
            Controller::Machine(Machine { signals, bdds, states, .. }) => {
                let (off, mut memo) = (|signal| (!signals.is_input(signal)).then_some(Bdd::FALSE), Memo::default());
                for State { outputs, edges } in states {
                    for function in outputs.iter_mut().chain(edges.iter_mut().map(|edge| &mut edge.guard)) {
                        *function = bdds.compose(*function, &off, &mut memo);
                    }
                    edges.retain(|edge| edge.guard != Bdd::FALSE);
                }
            }
        }
    }

    /// What a person should know about how the file was read, in one sentence each.
    pub fn notes(&self) -> Vec<String> {
        let choice = self.open_choice.as_ref().map(|choice| match self.is_settled {
            true => "where the file leaves a choice, the first successor is taken and a latch starts at 0".into(),
            false => format!("{choice}; every choice is checked"),
        });
        self.notes.iter().cloned().chain(choice).collect()
    }

    /// Gives the states of a run the file's numbers.
    pub fn renumber(&self, run: &mut Lasso) {
        run.steps.iter_mut().for_each(|step| step.state = StateId(self.number(step.state)));
    }

    fn number(&self, state: StateId) -> u32 {
        self.numbers.as_ref().map_or(state.0, |numbers| numbers[state.index()])
    }

    /// Why this is no Moore machine: a reachable state, by the file's number, and an output that depends on the inputs
    /// there, however the free outputs are chosen.
    pub fn mealy_output(&self) -> Option<(u32, Signal)> {
        match &self.controller {
            Controller::Circuit(circuit) => {
                let (state, output) = SymbolicChecker::new(circuit, &circuit.signals).mealy_output()?;
                // A circuit's states have no numbers, but for the first.
                Some((u32::from(state != circuit.start()), output))
            }
            Controller::Machine(machine) => mealy_output(machine).map(|(state, output)| (self.number(state), output)),
        }
    }
}

fn mealy_output(machine: &Machine) -> Option<(StateId, Signal)> {
    let mut bdds = machine.bdds.clone();
    let inputs = bdds.signal_set(machine.signals.inputs());
    machine.approaches().into_keys().find_map(|state| {
        // The choices of the free outputs under which no output so far depends on the inputs.
        let mut choices = Bdd::TRUE;
        let (output, _) = machine.output_functions(state).find(|&(_, function)| {
            let (sometimes, always) = (bdds.exists(function, inputs), bdds.forall(function, inputs));
            let steady = bdds.iff(sometimes, always);
            choices = bdds.and(choices, steady);
            choices == Bdd::FALSE
        })?;
        Some((state, output))
    })
}
