//! Steps a controller and numbers its states, and steps a specification's latches.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_logic::{Formula, Latch, Signal, Signals, Specification, TypedFormula, Valuation, Variable};
use ctlstar_machine::{Circuit, Controller, Lasso, Machine, Memory, StateId, Step, formula_gates};
use ctlstar_runs::{Evaluator, Monitor, row_of};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub(crate) enum Stepper<'a> {
    Listed(&'a Machine),
    /// Its states are numbered as they are reached.
    Circuit(&'a Circuit, IndexSet<Memory>),
}

impl<'a> Stepper<'a> {
    /// A list of states goes first, since a drawing shows those.
    pub fn new(controller: &'a Controller) -> Self {
        match controller {
            Controller::Machine(machine) => Self::Listed(machine),
            Controller::Circuit(circuit) => Self::Circuit(circuit, IndexSet::from([circuit.start()])),
        }
    }

    /// The inputs and outputs of a step, and the state that it leads to.
    pub fn step(&mut self, state: StateId, inputs: &Valuation) -> (Valuation, StateId) {
        match self {
            Self::Listed(machine) => {
                let (step, target) = machine.step(state, inputs);
                (step.values, target)
            }
            Self::Circuit(circuit, reached) => {
                let (values, target) = circuit.step(&reached[state.index()], inputs);
                (values, StateId(reached.insert_full(target).0 as u32))
            }
        }
    }

    /// The inputs and outputs of a step that is not taken.
    pub fn values(&self, state: StateId, inputs: &Valuation) -> Valuation {
        match self {
            Self::Listed(machine) => machine.step(state, inputs).0.values,
            Self::Circuit(circuit, reached) => circuit.step(&reached[state.index()], inputs).0,
        }
    }

    /// The outputs of a Moore machine in a state.
    pub fn outputs(&self, state: StateId) -> Valuation {
        self.values(state, &Valuation::default())
    }

    /// How many states of a circuit have a number.
    pub fn known_states(&self) -> usize {
        if let Self::Circuit(_, reached) = self { reached.len() } else { 0 }
    }

    /// Forgets all states of a circuit after the first `known`, but for `kept`, and gives that one's new number.
    /// A timer that runs for an hour would otherwise leave a state for each step.
    pub fn forget(&mut self, known: usize, kept: StateId) -> StateId {
        let Self::Circuit(_, reached) = self else { return kept };
        let memory = reached[kept.index()].clone();
        reached.truncate(known);
        StateId(reached.insert_full(memory).0 as u32)
    }

    /// Whether it is plain that an output is off in a state, whatever the inputs are.
    pub fn is_surely_off(&self, state: StateId, output: Signal) -> bool {
        let is_steady = match self {
            Self::Listed(machine) => machine.output_functions(state).all(|(own, f)| own != output || f.is_constant()),
            Self::Circuit(circuit, _) => {
                let cone = circuit.aig.cone(circuit.output_functions().filter(|own| own.0 == output).map(|own| own.1));
                circuit.aig.leaves(&cone).all(|leaf| matches!(leaf, Leaf::Latch(_)))
            }
        };
        is_steady && !self.outputs(state).get(output)
    }

    /// The run on the inputs of a path.
    pub fn answered(&mut self, path: &Lasso) -> Lasso {
        unrolled(path, StateId::START, |&state, inputs| {
            let (values, target) = self.step(state, inputs);
            (Step { state, values }, target)
        })
    }

    /// The same path with this controller's states, unrolled until those repeat.
    pub fn numbered(&mut self, path: &Lasso) -> Lasso {
        unrolled(path, StateId::START, |&state, values| {
            (Step { state, values: values.clone() }, self.step(state, values).1)
        })
    }
}

/// The latches of lowered signals as gates, which step many times quicker than their formulas.
pub(crate) struct Latches {
    aig: Aig,
    next: Vec<(Signal, Literal)>,
    first: Valuation,
}

impl Latches {
    pub fn new(signals: &Signals) -> Self {
        let (mut aig, mut done) = (Aig::new(), FxHashMap::default());
        let mut atom = |aig: &mut Aig, atom: &Formula| aig.input(atom.as_atom().expect("a latch reads one step").0);
        let gates =
            |(signal, latch): (Signal, &Latch)| (signal, formula_gates(&mut aig, &latch.next, &mut done, &mut atom));
        let next = signals.latches().map(gates).collect();
        Self { aig, next, first: signals.first_latches() }
    }

    pub fn first(&self) -> Valuation {
        self.first.clone()
    }

    /// Those that are true after a step, which holds its inputs, outputs and latches.
    pub fn next(&self, step: &Valuation) -> Valuation {
        let values = self.aig.evaluate(|leaf| matches!(leaf, Leaf::Input(number) if step.get(Signal(number))));
        self.next.iter().filter(|&&(_, next)| values.value(next)).map(|&(signal, _)| signal).collect()
    }
}

/// The evaluator of logs, on steps in bits.
#[derive(Clone)]
pub(crate) struct Observer {
    pub evaluator: Evaluator,
    ports: Vec<Variable>,
}

impl Observer {
    /// The `probes` read the present and the past.
    pub fn new(specification: &Specification, probes: &[TypedFormula]) -> Self {
        let ports = ctlstar_runs::ports(&specification.signals);
        Self { evaluator: Evaluator::new(&Monitor::new(specification, probes)), ports }
    }

    /// Only a machine from a file can give a code that is no value. It counts as the nearest one.
    pub fn row(&self, step: &Valuation) -> Vec<i64> {
        let in_bounds = |(code, port): (i64, &Variable)| code.clamp(port.kind.bounds().0, port.kind.bounds().1);
        row_of(&self.ports, step).into_iter().zip(&self.ports).map(in_bounds).collect()
    }

    /// Takes so many steps with the same inputs and outputs. Returns whether more of them would change nothing.
    pub fn advance(&mut self, step: &Valuation, times: usize) -> bool {
        let row = self.row(step);
        (0..times).any(|_| !self.evaluator.step(&row))
    }
}

/// The same inputs and outputs with the latches of `signals`, unrolled until those repeat.
pub(crate) fn with_latches(path: &Lasso, signals: &Signals) -> Lasso {
    unrolled(path, signals.first_latches(), |latches, values| {
        let values = ports(values, signals).union(latches);
        let next = signals.next_latches(&values);
        (Step { state: StateId::START, values }, next)
    })
}

/// Without any latch.
pub(crate) fn ports(values: &Valuation, signals: &Signals) -> Valuation {
    values.iter().filter(|&signal| signals.is_input(signal) || signals.is_output(signal)).collect()
}

fn unrolled<S: Clone + Eq + std::hash::Hash>(
    path: &Lasso,
    mut state: S,
    mut advance: impl FnMut(&S, &Valuation) -> (Step, S),
) -> Lasso {
    let (mut seen, mut steps, mut at) = (IndexSet::new(), Vec::new(), 0);
    loop {
        ctlstar_budget::spend(16);
        if let (loop_start, false) = seen.insert_full((at, state.clone())) {
            return Lasso { steps, loop_start };
        }
        let step;
        (step, state) = advance(&state, &path.steps[at].values);
        steps.push(step);
        at = path.after(at);
    }
}
