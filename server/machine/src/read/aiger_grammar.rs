//! The grammar of AIGER 1.9, ASCII and binary, without its sections for properties.

use ctlstar_aig::{Aig, Literal};
use ctlstar_logic::{Role, Signals, deeper};
use rustc_hash::FxHashMap;

use super::names::{BAD_STATE_FLAG, Names, Port};
use super::{ReadError, error};

/// A binary file takes no room for its inputs, so its length does not bound them.
const MOST_INPUTS: u32 = 1 << 20;

/// A literal of the file, and the line that uses it.
#[derive(Clone, Copy)]
pub(super) struct Use {
    literal: u32,
    line: usize,
}

enum Definition {
    Input(usize),
    Latch(usize),
    Gate([Use; 2]),
}

#[derive(Default)]
pub(super) struct Netlist {
    /// By variable.
    definitions: indexmap::IndexMap<u32, Definition, rustc_hash::FxBuildHasher>,
    pub inputs: usize,
    latches: Vec<(Use, bool)>,
    pub outputs: Vec<Use>,
}

/// What Yosys's `-zinit` puts before the name of a register without a first value, for the input that gives it one.
pub(super) const FIRST_VALUE: &str = "init:";

impl Netlist {
    /// Builds the gates on these inputs. Gives the next values of the latches, and the outputs.
    pub fn copy(&self, inputs: Vec<Literal>, aig: &mut Aig) -> Result<(Vec<Literal>, Vec<Literal>), ReadError> {
        let mut builder =
            Builder { netlist: self, inputs, aig, built: vec![Progress::Untouched; self.definitions.len()] };
        for definition in self.definitions.values() {
            if let Definition::Gate(operands) = *definition {
                operands.into_iter().try_for_each(|operand| builder.literal(operand).map(drop))?;
            }
        }
        let latches = self.latches.iter().map(|&(next, starts_on)| Ok(builder.literal(next)?.negated_if(starts_on)));
        let latches = latches.collect::<Result<_, _>>()?;
        Ok((latches, self.outputs.iter().map(|&output| builder.literal(output)).collect::<Result<_, _>>()?))
    }
}

/// Whether ABC has made the name up, as it does `pi0` and `po07`.
fn is_made_up(name: &str) -> bool {
    let number = name.strip_prefix("pi").or_else(|| name.strip_prefix("po"));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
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
    inputs: Vec<Literal>,
    aig: &'n mut Aig,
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
            (Progress::Untouched, &Definition::Input(position)) => self.inputs[position],
            // A latch that starts on is kept negated.
            (Progress::Untouched, &Definition::Latch(position)) => {
                self.aig.latch(position as u32).negated_if(self.netlist.latches[position].1)
            }
            (Progress::Untouched, &Definition::Gate([left, right])) => {
                let (left, right) = (deeper(|| self.literal(left))?, deeper(|| self.literal(right))?);
                self.aig.and(left, right)
            }
        };
        self.built[index] = Progress::Done(literal);
        Ok(literal.negated_if(used.literal % 2 == 1))
    }
}

pub(super) struct Reader<'f> {
    pub rest: &'f [u8],
    /// The last line that was read.
    pub line: usize,
}

impl Reader<'_> {
    pub fn next_line(&mut self) -> Option<String> {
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

    pub fn netlist(&mut self) -> Result<Netlist, ReadError> {
        let binary = self.rest.trim_ascii_start().starts_with(b"aig");
        self.rest = &self.rest.trim_ascii_start()[3..];
        let counts = self.numbers(5..=9, "the five counts of the header")?;
        let [_, inputs, latches, outputs, gates] = [0, 1, 2, 3, 4].map(|position| counts[position]);
        if counts[5..].iter().any(|&count| count > 0) {
            let fault = "expected a controller alone, without bad states, constraints or fairness";
            return error(self.line, format!("{fault}; this seems to be a circuit for a model checker"));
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
                return error(self.line, "a latch must start at 0 or 1; Yosys's `write_aiger -zinit` sees to that");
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

    /// The inputs, then the outputs. A file without names has the specification's, in the declared order.
    pub fn symbols(
        &mut self,
        netlist: &Netlist,
        signals: &Signals,
        names: &Names,
        header: usize,
    ) -> Result<Vec<Port>, ReadError> {
        let mut named = FxHashMap::default();
        let count = |role| if role == Role::Input { netlist.inputs } else { netlist.outputs.len() };
        // ABC puts its own data right after the `c` of the comments, and the competition a second circuit after this word.
        while let Some(line) = self.next_line().filter(|line| !line.starts_with('c') && line != "WINNING_REGION") {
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
            named.insert((role, position), Port { name: name.into(), role: Some(role), line: self.line });
        }
        let is_nameless = named.values().all(|port| is_made_up(&port.name) && !names.knows(&port.name));
        // Yosys names every port, but not the input for the first value of a register that has no name.
        if !is_nameless && self.rest.starts_with(b"Generated by Yosys") {
            for at in 0..netlist.inputs {
                let first_value = Port { name: FIRST_VALUE.into(), role: Some(Role::Input), line: header };
                named.entry((Role::Input, at)).or_insert(first_value);
            }
        }
        let is_game = named.values().any(|port| port.name.starts_with("controllable_") && !names.knows(&port.name));
        let has_flag = count(Role::Output) == 1 && (is_game || !named.contains_key(&(Role::Output, 0)));
        let guess = if has_flag && (is_game || signals.outputs().count() != 1) { BAD_STATE_FLAG } else { "" };
        if is_game && has_flag {
            return error(header, format!("the circuit has `controllable_` inputs{guess}"));
        }
        let mut ports = Vec::new();
        for (role, kind) in [(Role::Input, "input"), (Role::Output, "output")] {
            let declared: Vec<_> =
                if role == Role::Input { signals.inputs().collect() } else { signals.outputs().collect() };
            let is_in_order = is_nameless && declared.len() == count(role);
            for at in 0..count(role) {
                let in_order = declared.get(at).filter(|_| is_in_order);
                let in_order =
                    in_order.map(|&own| Port { name: signals.name(own).into(), role: Some(role), line: header });
                let Some(port) = in_order.or_else(|| named.remove(&(role, at))) else {
                    return error(header, format!("{kind} {at} has no name{guess}"));
                };
                ports.push(port);
            }
        }
        Ok(ports)
    }
}
