//! The grammar of AIGER 1.9, ASCII and binary, without its sections for properties.

use ctlstar_aig::{Leaf, Literal};
use ctlstar_logic::{MachineKind, Problem, Role, Signal, deeper};
use rustc_hash::FxHashMap;

use super::{Names, ReadError, error};
use crate::circuit::Circuit;

/// A binary file takes no room for its inputs, so its length does not bound them.
const MOST_INPUTS: u32 = 1 << 20;

/// A literal of the file, and the line that uses it.
#[derive(Clone, Copy)]
struct Use {
    literal: u32,
    line: usize,
}

enum Definition {
    Input(usize),
    Latch(usize),
    Gate([Use; 2]),
}

#[derive(Default)]
struct Netlist {
    /// By variable.
    definitions: indexmap::IndexMap<u32, Definition, rustc_hash::FxBuildHasher>,
    inputs: usize,
    latches: Vec<(Use, bool)>,
    outputs: Vec<Use>,
}

pub(super) fn read(file: &[u8], first_line: usize, problem: &Problem) -> Result<Circuit, ReadError> {
    let mut reader = Reader { rest: file, line: first_line - 1 };
    let netlist = reader.netlist()?;
    let [inputs, outputs] = reader.symbols(&netlist, problem, first_line)?;

    let mut circuit = Circuit::new(problem.signals.clone(), MachineKind::Mealy);
    circuit.order = problem.formula.signals().into_iter().map(|signal| Leaf::Input(signal.0)).collect();
    let built = vec![Progress::Untouched; netlist.definitions.len()];
    let mut builder = Builder { netlist: &netlist, inputs: &inputs, circuit, built };
    for definition in netlist.definitions.values() {
        if let Definition::Gate(operands) = *definition {
            operands.into_iter().try_for_each(|operand| builder.literal(operand).map(drop))?;
        }
    }
    for &(next, starts_on) in &netlist.latches {
        let next = builder.literal(next)?.negated_if(starts_on);
        builder.circuit.latches.push(next);
    }
    let driven: FxHashMap<_, _> = outputs.into_iter().zip(&netlist.outputs).collect();
    for (position, output) in problem.signals.outputs().enumerate() {
        builder.circuit.outputs[position] = match driven.get(&output) {
            Some(&&used) => builder.literal(used)?,
            None => builder.circuit.aig.input(output.0),
        };
    }
    Ok(builder.circuit)
}

#[derive(Clone, Copy)]
enum Progress {
    Untouched,
    Started,
    Done(Literal),
}

/// Copies the gates, which a file may list in any order.
struct Builder<'n> {
    netlist: &'n Netlist,
    inputs: &'n [Signal],
    circuit: Circuit,
    /// By definition.
    built: Vec<Progress>,
}

impl Builder<'_> {
    fn literal(&mut self, used: Use) -> Result<Literal, ReadError> {
        if used.literal < 2 {
            return Ok(Literal::constant(used.literal == 1));
        }
        let Some((index, _, definition)) = self.netlist.definitions.get_full(&(used.literal / 2)) else {
            return error(used.line, format!("no input, latch or gate defines the literal {}", used.literal));
        };
        let literal = match (std::mem::replace(&mut self.built[index], Progress::Started), definition) {
            (Progress::Done(literal), _) => literal,
            (Progress::Started, _) => return error(used.line, "this gate depends on itself"),
            (Progress::Untouched, &Definition::Input(position)) => self.circuit.aig.input(self.inputs[position].0),
            // A latch that starts on is kept negated.
            (Progress::Untouched, &Definition::Latch(position)) => {
                self.circuit.aig.latch(position as u32).negated_if(self.netlist.latches[position].1)
            }
            (Progress::Untouched, &Definition::Gate([left, right])) => {
                let (left, right) = (deeper(|| self.literal(left))?, deeper(|| self.literal(right))?);
                self.circuit.aig.and(left, right)
            }
        };
        self.built[index] = Progress::Done(literal);
        Ok(literal.negated_if(used.literal % 2 == 1))
    }
}

struct Reader<'f> {
    rest: &'f [u8],
    /// The last line that was read.
    line: usize,
}

impl Reader<'_> {
    fn next_line(&mut self) -> Option<String> {
        ctlstar_budget::tick();
        self.line += 1;
        let line = self.rest.split_inclusive(|&byte| byte == b'\n').next()?;
        self.rest = &self.rest[line.len()..];
        Some(String::from_utf8_lossy(line.trim_ascii()).into_owned())
    }

    fn numbers(&mut self, counts: std::ops::RangeInclusive<usize>, meaning: &str) -> Result<Vec<u32>, ReadError> {
        let Some(line) = self.next_line() else { return error(self.line, format!("the file ends before {meaning}")) };
        let numbers: Option<Vec<u32>> = line.split_ascii_whitespace().map(|field| field.parse().ok()).collect();
        numbers
            .filter(|numbers| counts.contains(&numbers.len()))
            .map_or_else(|| error(self.line, format!("expected {meaning}")), Ok)
    }

    fn netlist(&mut self) -> Result<Netlist, ReadError> {
        let binary = self.rest.trim_ascii_start().starts_with(b"aig");
        self.rest = &self.rest.trim_ascii_start()[3..];
        let counts = self.numbers(5..=9, "the five counts of the header")?;
        let [_, inputs, latches, outputs, gates] = [0, 1, 2, 3, 4].map(|position| counts[position]);
        if counts[5..].iter().any(|&count| count > 0) {
            return error(self.line, "expected a controller alone, without bad states, constraints or fairness");
        }
        if inputs > MOST_INPUTS {
            return error(self.line, format!("a circuit may have at most {MOST_INPUTS} inputs"));
        }
        let mut netlist = Netlist { inputs: inputs as usize, ..Netlist::default() };
        let implicit = |netlist: &Netlist| 2 * (netlist.definitions.len() as u32 + 1);
        for position in 0..inputs as usize {
            let literal = if binary { implicit(&netlist) } else { self.numbers(1..=1, "the literal of an input")?[0] };
            self.define(&mut netlist, literal, Definition::Input(position))?;
        }
        for position in 0..latches as usize {
            let fields = match binary {
                true => [vec![implicit(&netlist)], self.numbers(1..=2, "the next value of a latch")?].concat(),
                false => self.numbers(2..=3, "the literal of a latch and its next value")?,
            };
            if fields.get(2).is_some_and(|&initial| initial > 1) {
                return error(self.line, "a latch must start at 0 or 1, since a machine has one start state");
            }
            netlist.latches.push((Use { literal: fields[1], line: self.line }, fields.get(2) == Some(&1)));
            self.define(&mut netlist, fields[0], Definition::Latch(position))?;
        }
        for _ in 0..outputs {
            let literal = self.numbers(1..=1, "the literal of an output")?[0];
            netlist.outputs.push(Use { literal, line: self.line });
        }
        for _ in 0..gates {
            let fields = match binary {
                true => self.packed_gate(implicit(&netlist))?,
                false => self.numbers(3..=3, "the three literals of a gate")?,
            };
            let operands = [fields[1], fields[2]].map(|literal| Use { literal, line: self.line });
            self.define(&mut netlist, fields[0], Definition::Gate(operands))?;
        }
        Ok(netlist)
    }

    fn define(&self, netlist: &mut Netlist, literal: u32, definition: Definition) -> Result<(), ReadError> {
        if literal < 2 || literal % 2 == 1 {
            return error(self.line, format!("only an even literal from 2 on can be defined, and this is {literal}"));
        }
        match netlist.definitions.insert(literal / 2, definition) {
            Some(_) => error(self.line, format!("the literal {literal} is defined twice")),
            None => Ok(()),
        }
    }

    /// A binary gate stores two differences, each in groups of seven bits.
    fn packed_gate(&mut self, literal: u32) -> Result<Vec<u32>, ReadError> {
        let mut literals = vec![literal];
        for position in 0..2 {
            let length = self.rest.iter().take(5).position(|byte| byte & 0x80 == 0).map_or(0, |last| last + 1);
            let groups;
            (groups, self.rest) = self.rest.split_at(length);
            let difference = groups.iter().rev().fold(0, |value, group| value << 7 | u64::from(group & 0x7f));
            match u64::from(literals[position]).checked_sub(difference).filter(|_| length > 0) {
                Some(operand) => literals.push(operand as u32),
                None => return error(self.line + 1, format!("the binary gate {literal} is cut off or malformed")),
            }
        }
        Ok(literals)
    }

    /// The signal of each input, and of each output. A file without names has them in the declared order.
    fn symbols(&mut self, netlist: &Netlist, problem: &Problem, header: usize) -> Result<[Vec<Signal>; 2], ReadError> {
        let mut names = Names::new(&problem.signals);
        let mut named = FxHashMap::default();
        let count = |role| if role == Role::Input { netlist.inputs } else { netlist.outputs.len() };
        while let Some(line) = self.next_line().filter(|line| line != "c") {
            let role = match line.bytes().next() {
                None | Some(b'l') => continue,
                Some(b'i') => Role::Input,
                Some(b'o') => Role::Output,
                Some(_) => return error(self.line, "expected a name such as `i0 r`, or `c` before comments"),
            };
            let entry = line[1..].split_once(' ').and_then(|(number, name)| Some((number.parse().ok()?, name)));
            let Some((position, name)) = entry.filter(|&(at, _)| at < count(role) && !named.contains_key(&(role, at)))
            else {
                return error(self.line, "expected the number of an input or output that has no name yet, and a name");
            };
            let signal = names.claim(name, self.line)?;
            names.expect_role(signal, role, self.line)?;
            named.insert((role, position), signal);
        }
        let signals = |role, kind: &str, declared: Vec<Signal>| {
            if named.is_empty() && declared.len() == count(role) {
                return Ok(declared);
            }
            let signal = |at| {
                named.get(&(role, at)).map_or_else(|| error(header, format!("{kind} {at} has no name")), |&s| Ok(s))
            };
            (0..count(role)).map(signal).collect()
        };
        let inputs = signals(Role::Input, "input", problem.signals.inputs().collect())?;
        Ok([inputs, signals(Role::Output, "output", problem.signals.outputs().collect())?])
    }
}
