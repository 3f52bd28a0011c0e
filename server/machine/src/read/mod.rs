//! Machines that other tools wrote, in HOA or AIGER.

mod aiger;
mod hoa;
mod relation;
#[cfg(test)]
mod tests;
mod tokens;

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_logic::{MachineKind, Problem, Role, Signal, Signals};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::circuit::{Circuit, Memory};
use crate::machine::{Machine, StateId};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct ReadError {
    /// Counts from 1.
    pub line: usize,
    pub message: String,
}

fn error<T>(line: usize, message: impl Into<String>) -> Result<T, ReadError> {
    Err(ReadError { line, message: message.into() })
}

/// A machine from a file, over the signals of a problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Imported {
    /// Where the file leaves an output free, the output's function reads the output's own variable.
    /// The model checker tries every value of that, and a step takes it to be false.
    pub machine: Machine,
    /// What the file calls each state. A circuit's states are numbered as they are reached.
    pub numbers: Vec<u32>,
}

/// What a file holds.
enum Contents {
    Circuit(Circuit),
    States(Imported),
}

/// Reads HOA, or ASCII or binary AIGER, after the verdict line that synthesis tools print.
fn read(file: &[u8], problem: &Problem) -> Result<Contents, ReadError> {
    let mut rest = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
    let mut line = 1;
    loop {
        let end = rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |at| at + 1);
        match rest[..end].trim_ascii() {
            _ if rest.is_empty() => return error(line, "the file holds no machine"),
            b"" | b"REALIZABLE" => (rest, line) = (&rest[end..], line + 1),
            b"UNREALIZABLE" | b"UNKNOWN" => return error(line, "the file holds a verdict, and no machine"),
            [b'a', b'a' | b'i', b'g', ..] => return aiger::read(rest, line, problem).map(Contents::Circuit),
            [b'H', b'O', b'A', ..] | [b'/', b'*', ..] => {
                return hoa::read(&String::from_utf8_lossy(rest), line, problem).map(Contents::States);
            }
            _ => return error(line, "expected `HOA: v1`, or an AIGER header such as `aag 3 1 1 1 1`"),
        }
    }
}

/// A controller from a file, over the signals of a problem. Reading it lists no states.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ImportedCircuit {
    /// Where the file leaves an output free, the output's function reads the output's own signal.
    /// The model checker tries every value of that, and a step takes it to be false.
    pub circuit: Circuit,
    /// What the file calls each state, if it lists them.
    numbers: Option<Vec<u32>>,
    /// What a person should know about how the file was read, in one sentence each.
    pub notes: Vec<String>,
}

impl ImportedCircuit {
    pub fn read(file: &[u8], problem: &Problem) -> Result<Self, ReadError> {
        let (circuit, numbers) = match read(file, problem)? {
            Contents::Circuit(circuit) => (circuit, None),
            Contents::States(listed) => (Circuit::numbering(&listed.machine), Some(listed.numbers)),
        };
        Ok(Self { circuit, numbers, notes: Vec::new() })
    }

    /// How many states the file lists, if it does.
    pub fn listed_states(&self) -> Option<usize> {
        self.numbers.as_ref().map(Vec::len)
    }

    /// What the file calls a state, if it lists them.
    pub fn number(&self, state: &Memory) -> Option<u32> {
        let numbers = self.numbers.as_ref()?;
        numbers.get(state.0.iter().rev().fold(0, |index, &bit| 2 * index + usize::from(bit))).copied()
    }

    /// The outputs that the file leaves free somewhere.
    pub fn free_outputs(&self) -> Vec<Signal> {
        let mut free = self.circuit.choices();
        free.retain(|&signal| self.circuit.signals.is_output(signal));
        free.sort_unstable();
        free
    }

    /// Makes each output false wherever it may be, and takes the first of several successors.
    pub fn settle_choices(&mut self) {
        let (circuit, mut aig) = (&mut self.circuit, Aig::new());
        let mut outputs = aig.import(&circuit.aig, &circuit.roots(), |aig, leaf| match leaf {
            Leaf::Input(number) if !circuit.signals.is_input(Signal(number)) => Literal::FALSE,
            Leaf::Input(_) | Leaf::Latch(_) => aig.leaf(leaf),
        });
        circuit.latches = outputs.split_off(circuit.outputs.len());
        (circuit.aig, circuit.outputs) = (aig, outputs);
    }
}

impl Imported {
    /// Reads a file as [`ImportedCircuit::read`] does, and lists its states.
    pub fn read(file: &[u8], problem: &Problem) -> Result<Self, ReadError> {
        Ok(match read(file, problem)? {
            Contents::States(listed) => listed,
            Contents::Circuit(circuit) => {
                let machine = circuit.to_machine(usize::MAX).expect("no list is too long");
                Self { numbers: machine.state_ids().map(|state| state.0).collect(), machine }
            }
        })
    }

    /// The outputs that some reachable state leaves free.
    pub fn free_outputs(&self) -> Vec<Signal> {
        let reachable = self.machine.trimmed();
        let functions: rustc_hash::FxHashSet<_> = reachable.states.iter().flat_map(|state| &state.outputs).collect();
        let read = functions.into_iter().flat_map(|&function| reachable.bdds.support(function));
        let free: std::collections::BTreeSet<_> = read.filter(|&signal| reachable.signals.is_output(signal)).collect();
        free.into_iter().collect()
    }

    /// Makes each output false wherever it may be.
    pub fn settle_free_outputs(&mut self) {
        let Machine { signals, bdds, states, .. } = &mut self.machine;
        let (off, mut memo) = (|signal| signals.is_output(signal).then_some(Bdd::FALSE), Memo::default());
        for function in states.iter_mut().flat_map(|state| &mut state.outputs) {
            *function = bdds.compose(*function, &off, &mut memo);
        }
    }

    /// A reachable state and an output that depends on the inputs there, however the free outputs are chosen.
    pub fn mealy_output(&self) -> Option<(StateId, Signal)> {
        let machine = &self.machine;
        let mut bdds = machine.bdds.clone();
        let inputs = bdds.signal_set(machine.signals.inputs());
        machine.approaches().into_keys().find_map(|state| {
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
}

/// A machine without states, whose order keeps together the signals that the formula does.
fn empty_machine(problem: &Problem) -> Machine {
    let bdds = Bdds::with_order(problem.formula.signals());
    Machine { signals: problem.signals.clone(), kind: MachineKind::Mealy, bdds, states: Vec::new() }
}

/// Matches a file's names with the declared signals, each at most once.
struct Names<'s> {
    signals: &'s Signals,
    declared: FxHashMap<String, Signal>,
    taken: Vec<bool>,
}

impl<'s> Names<'s> {
    fn new(signals: &'s Signals) -> Self {
        let mut declared = FxHashMap::default();
        for signal in signals.all() {
            let bus = signals.get(signal).and_then(|info| info.bus.as_ref());
            declared.extend(bus.map(|bit| (format!("{}[{}]", bit.bus, bit.index), signal)));
            declared.insert(signals.name(signal).to_owned(), signal);
        }
        Self { signals, declared, taken: vec![false; signals.len()] }
    }

    fn claim(&mut self, name: &str, line: usize) -> Result<Signal, ReadError> {
        let Some(&signal) = self.declared.get(name) else {
            return error(line, format!("the specification declares no signal `{}`", name.escape_debug()));
        };
        if std::mem::replace(&mut self.taken[signal.index()], true) {
            return error(line, format!("the signal `{name}` is named twice"));
        }
        Ok(signal)
    }

    fn expect_role(&self, signal: Signal, role: Role, line: usize) -> Result<(), ReadError> {
        let name = self.signals.name(signal);
        match (role, self.signals.is_input(signal)) {
            (Role::Input, false) => error(line, format!("the machine reads `{name}`, which is declared as an output")),
            (Role::Output, true) => error(line, format!("the machine sets `{name}`, which is declared as an input")),
            _ => Ok(()),
        }
    }
}
