//! Machines that other tools wrote, in HOA or AIGER.

mod aiger;
mod hardware;
mod hoa;
mod names;
mod relation;
#[cfg(test)]
mod tests;
mod tokens;

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_logic::{MachineKind, Problem, Signal};
use serde::{Deserialize, Serialize};

use crate::circuit::Circuit;
use crate::machine::{Machine, State, StateId};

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
    /// Where it offers several successors, their guards read fresh signals.
    /// The model checker tries every value of those, and a step takes them to be false.
    pub machine: Machine,
    /// What the file calls each state. A circuit's states are numbered as they are reached.
    pub numbers: Vec<u32>,
    /// What a person should know about how the file was read, in one sentence each.
    pub notes: Vec<String>,
}

/// How a note on a file's open choices ends, and the note that takes its place once they are settled.
const EVERY_CHOICE: &str = "every choice is checked";
const FIRST_CHOICE: &str = "where the file leaves a choice, the first successor is taken and a latch starts at 0";

/// What a file holds, over the signals of a problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ImportedFile {
    Circuit(ImportedCircuit),
    States(Imported),
}

impl ImportedFile {
    /// Reads HOA, or ASCII or binary AIGER, between the verdicts that synthesis tools print.
    pub fn read(file: &[u8], problem: &Problem) -> Result<Self, ReadError> {
        read(file, problem, Player::System)
    }

    /// The same for a machine that plays the environment, over the signals of a dual problem.
    pub fn read_counter_strategy(file: &[u8], dual: &Problem) -> Result<Self, ReadError> {
        read(file, dual, Player::Environment)
    }
}

/// Whose part a file should play.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Player {
    System,
    Environment,
}

/// Replaces the notes that promise to check every choice.
fn note_first_choice(notes: &mut Vec<String>) {
    if notes.extract_if(.., |note| note.ends_with(EVERY_CHOICE)).count() > 0 {
        notes.push(FIRST_CHOICE.into());
    }
}

/// The verdict that a line gives, as synthesis tools print it: `REALIZABLE`, or `result: realizable`.
fn verdict(line: &[u8]) -> Option<&'static str> {
    let line = String::from_utf8_lossy(line.get(..64).unwrap_or(line)).to_ascii_lowercase();
    let word = line.trim().trim_start_matches("result:").trim_start();
    ["realizable", "unrealizable", "unknown"].into_iter().find(|known| *known == word)
}

/// The text of a file in UTF-16, which is what `>` writes in Windows PowerShell.
fn from_utf16(file: &[u8]) -> Option<String> {
    let (units, _) = file.strip_prefix(b"\xff\xfe")?.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(u16::from_le_bytes));
    Some(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn read(file: &[u8], problem: &Problem, player: Player) -> Result<ImportedFile, ReadError> {
    let recoded = from_utf16(file);
    let file = recoded.as_ref().map_or(file, String::as_bytes);
    let mut rest = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
    let last_line = rest.trim_ascii_end().iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let mut claimed = verdict(&rest[last_line..]);
    if claimed.is_some() {
        rest = &rest[..last_line];
    }
    let mut line = 1;
    loop {
        let end = rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |at| at + 1);
        claimed = verdict(&rest[..end]).or(claimed);
        match rest[..end].trim_ascii() {
            _ if rest.is_empty() && claimed.is_some() => return error(1, "the file holds a verdict, and no machine"),
            _ if rest.is_empty() => return error(line, "the file holds no machine"),
            text if text.is_empty() || verdict(text).is_some() => (rest, line) = (&rest[end..], line + 1),
            _ if claimed == Some("unrealizable") && player == Player::System => {
                return error(
                    line,
                    "the file says that the specification is unrealisable, so this seems to be a counter-strategy, which `verify --counter-strategy` checks",
                );
            }
            [b'a', b'a' | b'i', b'g', ..] => {
                return aiger::read(rest, line, problem, player).map(ImportedFile::Circuit);
            }
            [b'H', b'O', b'A', ..] | [b'/', b'*', ..] => {
                let text = String::from_utf8_lossy(rest);
                return hoa::read(&text, line, problem, player).map(ImportedFile::States);
            }
            _ => return error(line, "expected `HOA: v1`, or an AIGER header such as `aag 3 1 1 1 1`"),
        }
    }
}

/// A circuit from a file. Reading it lists no states.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ImportedCircuit {
    /// An output that the file leaves out reads its own signal, and a latch without a first value reads a fresh one.
    /// The model checker tries every value of those, and a step takes them to be false.
    pub circuit: Circuit,
    pub overflows: Option<Overflows>,
    /// What a person should know about how the file was read, in one sentence each.
    pub notes: Vec<String>,
}

/// Tells when an output port holds a number that its variable's bits cannot. They then have only its lowest bits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Overflows {
    /// The file's circuit, with a further output for each such port, which is on in those steps.
    pub circuit: Circuit,
    /// Each of those outputs, with the first bit of its variable.
    pub flags: Vec<(Signal, Signal)>,
}

impl ImportedCircuit {
    /// The outputs that the file leaves free somewhere.
    pub fn free_outputs(&self) -> Vec<Signal> {
        let mut free = self.circuit.choices();
        free.retain(|&signal| self.circuit.signals.is_output(signal));
        free.sort_unstable();
        free
    }

    /// Makes each free output false, and starts at 0 each latch without a first value.
    pub fn settle_choices(&mut self) {
        note_first_choice(&mut self.notes);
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
    /// Reads a file as [`ImportedFile::read`] does, and lists its states.
    pub fn read(file: &[u8], problem: &Problem) -> Result<Self, ReadError> {
        Ok(match read(file, problem, Player::System)? {
            ImportedFile::States(listed) => listed,
            ImportedFile::Circuit(ImportedCircuit { circuit, notes, .. }) => {
                let machine = circuit.to_machine(usize::MAX).expect("no list is too long");
                Self { numbers: machine.state_ids().map(|state| state.0).collect(), machine, notes }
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

    /// Makes each output false wherever it may be, and takes the first of several successors.
    pub fn settle_free_outputs(&mut self) {
        note_first_choice(&mut self.notes);
        let Machine { signals, bdds, states, .. } = &mut self.machine;
        let (off, mut memo) = (|signal| (!signals.is_input(signal)).then_some(Bdd::FALSE), Memo::default());
        for State { outputs, edges } in states {
            for function in outputs.iter_mut().chain(edges.iter_mut().map(|edge| &mut edge.guard)) {
                *function = bdds.compose(*function, &off, &mut memo);
            }
            edges.retain(|edge| edge.guard != Bdd::FALSE);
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
