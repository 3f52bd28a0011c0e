//! The ports of a hardware module, which Yosys writes to AIGER as single wires: `level[0]`, `level[1]` and so on.
//!
//! A port for an integer holds its value in binary, in any width. Our own bits hold the value minus the lowest, in the
//! fewest bits. So gates convert between the two, and watch for an output that our bits cannot hold.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_logic::{Role, Signal, Signals, Variable};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Port;
use super::{ReadError, error};
use crate::circuit::Circuit;

/// What the wires' names do not say of a port.
#[derive(Clone, Copy)]
pub(super) struct Declaration {
    /// As `[0:3]`. Yosys numbers the wires from the right all the same.
    is_ascending: bool,
    is_signed: bool,
    /// It resets a register without waiting for the clock.
    pub is_async: bool,
}

/// Reads the lines of Yosys's `dump`, as `wire width 4 upto input 2 \r`. The manual's recipe adds those as comments.
pub(super) fn declarations(lines: impl Iterator<Item = String>) -> FxHashMap<String, Declaration> {
    let (mut declarations, mut is_async) = (FxHashMap::default(), false);
    for line in lines {
        is_async |= line == "attribute \\async 1";
        if let Some((words, name)) = line.strip_prefix("wire ").and_then(|rest| rest.split_once('\\')) {
            let (is_ascending, is_signed) = (words.contains("upto"), words.contains("signed"));
            declarations.insert(name.into(), Declaration { is_ascending, is_signed, is_async });
            is_async = false;
        }
    }
    declarations
}

/// A Moore machine shows its outputs right after the clock's edge, when an asynchronous reset still has the value of
/// the step before. This makes the outputs read that value. Before the first step it is the open choice `first`.
pub(super) fn delay_reset_for_outputs(circuit: &mut Circuit, reset: Signal, first: Signal) {
    let (aig, number) = (&mut circuit.aig, circuit.latches.len() as u32);
    let (has_started, earlier, first) = (aig.latch(number), aig.latch(number + 1), aig.input(first.0));
    circuit.latches.extend([Literal::TRUE, aig.input(reset.0)]);
    let seen = aig.ite(has_started, earlier, first);
    let delayed = |aig: &mut Aig, leaf| if leaf == Leaf::Input(reset.0) { seen } else { aig.leaf(leaf) };
    circuit.outputs = aig.import(&aig.clone(), &circuit.outputs, delayed);
}

/// A port for an integer or an enum.
pub(super) struct ValuePort<'s> {
    pub variable: &'s Variable,
    /// The position of each wire among the file's ports, with the number of the value's bit that it carries.
    pub wires: Vec<(usize, usize)>,
    is_signed: bool,
}

/// `level[2]` as `level` and 2. A port of one wire has no index.
fn stem_and_index(name: &str) -> (&str, i64) {
    let indexed = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    indexed.and_then(|(stem, index)| Some((stem, index.parse::<i32>().ok()?.into()))).unwrap_or((name, 0))
}

/// Finds the ports that hold values, and gives the wires of each other port the names of their signals.
pub(super) fn match_ports<'s>(
    wires: &mut [Port],
    declarations: &FxHashMap<String, Declaration>,
    signals: &'s Signals,
) -> Result<Vec<ValuePort<'s>>, ReadError> {
    let typed = signals.typed_variables().filter(|own| own.role != Role::Latch && own.kind.patterns().is_none());
    let values: FxHashMap<_, _> = typed.map(|own| (own.stem(), own)).collect();
    let (mut buses, mut singles) = (FxHashMap::<&str, Vec<&str>>::default(), FxHashSet::default());
    for info in signals.inputs().chain(signals.outputs()).filter_map(|signal| signals.get(signal)) {
        singles.insert(info.name.as_str());
        info.bus.iter().for_each(|bit| buses.entry(&bit.bus).or_default().push(&info.name));
    }
    let mut ports = IndexMap::<(String, Option<Role>), Vec<(i64, usize)>>::new();
    for (position, wire) in wires.iter().enumerate() {
        let is_single = singles.contains(wire.name.as_str()) && !values.contains_key(&wire.name);
        let (stem, index) = if is_single { (wire.name.as_str(), 0) } else { stem_and_index(&wire.name) };
        ports.entry((stem.to_owned(), wire.role)).or_default().push((index, position));
    }
    let in_file: FxHashSet<_> = ports.keys().map(|(stem, _)| stem.clone()).collect();
    let is_declared = |name: &str| values.contains_key(name) || buses.contains_key(name) || singles.contains(name);

    let mut found = Vec::new();
    for ((stem, role), mut own) in ports {
        // Our Verilog adds `_` to a name that a tool would refuse.
        let mut shorter = std::iter::successors(stem.strip_suffix('_'), |name| name.strip_suffix('_'));
        let original = shorter.find(|&name| is_declared(name) && !in_file.contains(name));
        let name = original.filter(|_| !is_declared(&stem)).unwrap_or(&stem);
        let declaration = declarations.get(&stem);
        own.sort_unstable();
        // A port may count from any index, as `[4:1]` does. But a file that has too few wires may have left some out.
        let start = |width: usize| if own.len() >= width { own[0].0 } else { own[0].0.min(0) };
        if let Some(&variable) = values.get(name) {
            let (width, line) = (variable.kind.binary_width(), wires[own[0].1].line);
            let bits: Vec<_> = own.iter().map(|&(index, wire)| (wire, (index - start(width)) as usize)).collect();
            if role == Some(Role::Output) && bits.iter().enumerate().any(|(expected, &(_, bit))| bit != expected) {
                return error(line, format!("the output `{stem}` lacks a bit, or has one twice"));
            }
            // With room for a sign, a port holds two's complement, however it is declared.
            let may_be_negative = variable.kind.bounds().0 < 0;
            let is_signed =
                may_be_negative && own.len() >= width || declaration.map_or(may_be_negative, |own| own.is_signed);
            found.push(ValuePort { variable, wires: bits, is_signed });
        } else if let Some(elements) = buses.get(name) {
            let is_ascending = declaration.is_some_and(|own| own.is_ascending);
            for &(index, wire) in &own {
                let element = if is_ascending { own[own.len() - 1].0 - index } else { index - start(elements.len()) };
                wires[wire].name = format!("{name}[{element}]");
            }
        } else if name != stem && own.len() == 1 {
            wires[own[0].1].name = name.to_owned();
        }
    }
    Ok(found)
}

impl ValuePort<'_> {
    /// What an input's wires carry, from the lowest bit to the sign.
    pub fn input_value(&self, aig: &mut Aig) -> Vec<Literal> {
        let mut code: Vec<_> = self.variable.bits.iter().map(|bit| aig.input(bit.0)).collect();
        code.resize(EXACT_BITS, Literal::FALSE);
        plus(aig, &code, self.variable.kind.bounds().0.into())
    }

    /// From what an output's wires carry: the variable's bits, and the condition that those cannot hold the value.
    pub fn output_code(&self, aig: &mut Aig, mut value: Vec<Literal>) -> (Vec<Literal>, Literal) {
        let sign = if self.is_signed { value[value.len() - 1] } else { Literal::FALSE };
        value.resize(EXACT_BITS.max(value.len() + 2), sign);
        let mut code = plus(aig, &value, -i128::from(self.variable.kind.bounds().0));
        let overflow = aig.or_all(code.split_off(self.variable.bits.len()));
        (code, overflow)
    }
}

/// Enough for the sum of two numbers of 64 bits, and its sign.
const EXACT_BITS: usize = 66;

/// A ripple-carry adder for a constant. The lowest bit comes first.
fn plus(aig: &mut Aig, number: &[Literal], constant: i128) -> Vec<Literal> {
    let mut carry = Literal::FALSE;
    let add = |(position, &bit): (usize, &Literal)| {
        let has_one = constant >> position.min(127) & 1 == 1;
        let sum = aig.xor(bit, carry).negated_if(has_one);
        carry = if has_one { aig.or(bit, carry) } else { aig.and(bit, carry) };
        sum
    };
    number.iter().enumerate().map(add).collect()
}
