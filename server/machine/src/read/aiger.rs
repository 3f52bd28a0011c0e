//! An AIGER file as a circuit over the specification's signals.

use ctlstar_aig::{Leaf, Literal};
use ctlstar_logic::{MachineKind, Problem, Role, Signal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::aiger_grammar::{FIRST_VALUE, Reader};
use super::hardware::{ValuePort, declarations, delay_reset_for_outputs, match_ports};
use super::names::{BAD_STATE_FLAG, Names, Port};
use super::{Imported, Overflows, Player, ReadError};
use crate::circuit::Circuit;

pub(super) fn read(file: &[u8], first_line: usize, problem: &Problem, player: Player) -> Result<Imported, ReadError> {
    let mut reader = Reader { rest: file, line: first_line - 1 };
    let netlist = reader.netlist()?;
    let mut names = Names::new(&problem.signals, player);
    let mut ports = reader.symbols(&netlist, &problem.signals, &names, first_line)?;
    let declarations = declarations(std::iter::from_fn(|| reader.next_line()));
    let values = match_ports(&mut ports, &declarations, &problem.signals)?;
    let (inputs, outputs): (Vec<_>, Vec<_>) =
        claim(&ports, &values, &mut names)?.into_iter().partition(|&(position, _)| position < netlist.inputs);
    for &(position, _) in outputs.iter().filter(|(_, signal)| signal.is_none()) {
        if netlist.outputs.len() == 1 && names.sets_no_output() && is_flag(&ports[position].name) {
            return names.unknown(&ports[position], BAD_STATE_FLAG);
        }
        names.ignore_output(&ports[position])?;
    }

    let mut circuit = Circuit::new(problem.signals.clone(), MachineKind::Mealy);
    circuit.order = problem.formula.signals().into_iter().map(|signal| Leaf::Input(signal.0)).collect();
    // An input that the specification lacks gets a signal past its own, and past one for each port that may overflow.
    let extra = |position: usize| (problem.signals.len() + values.len() + position) as u32;
    let mut wires = vec![Literal::FALSE; netlist.inputs];
    for &(position, signal) in &inputs {
        wires[position] = circuit.aig.input(signal.map_or(extra(position), |signal| signal.0));
    }
    let (input_values, output_values): (Vec<_>, Vec<_>) =
        values.iter().partition(|own| own.variable.role == Role::Input);
    for port in input_values {
        let value = port.input_value(&mut circuit.aig);
        port.wires.iter().for_each(|&(position, bit)| wires[position] = value[bit.min(value.len() - 1)]);
    }
    let results;
    (circuit.latches, results) = netlist.copy(wires, &mut circuit.aig)?;

    let result = |position: usize| results[position - netlist.inputs];
    let mut driven: FxHashMap<_, _> = outputs.iter().filter_map(|&(at, signal)| Some((signal?, result(at)))).collect();
    let mut overflows = Vec::new();
    for port in output_values {
        let (code, overflow) = port.output_code(&mut circuit.aig, port.wires.iter().map(|own| result(own.0)).collect());
        driven.extend(port.variable.bits.iter().copied().zip(code));
        if overflow != Literal::FALSE {
            let flag = circuit.signals.add(format!("{} overflows", port.variable), Role::Output);
            driven.insert(flag, overflow);
            overflows.push((flag, port.variable.bits[0]));
        }
    }
    let function = |output: Signal| driven.get(&output).copied().unwrap_or_else(|| circuit.aig.input(output.0));
    circuit.outputs = circuit.signals.outputs().map(function).collect();
    for &(position, signal) in inputs.iter().filter(|_| problem.kind == MachineKind::Moore) {
        if let Some(reset) = signal.filter(|_| declarations.get(&ports[position].name).is_some_and(|own| own.is_async))
        {
            delay_reset_for_outputs(&mut circuit, reset, Signal(extra(position)));
        }
    }

    let undeclared = inputs.iter().filter(|(_, signal)| signal.is_none()).map(|&(at, _)| (&ports[at], extra(at)));
    let open_choice = accept_undeclared(&mut circuit, undeclared, &mut names)?;
    let overflows = (!overflows.is_empty()).then(|| Overflows { circuit: circuit.clone(), flags: overflows });
    let controller = if overflows.is_some() { circuit.hide_helpers(&problem.signals) } else { circuit }.into();
    Ok(Imported { controller, numbers: None, overflows, notes: names.notes, open_choice, is_settled: false })
}

/// The position and the signal of each port that is no wire of a value. A value takes all of its variable's bits.
fn claim(ports: &[Port], values: &[ValuePort], names: &mut Names) -> Result<Vec<(usize, Option<Signal>)>, ReadError> {
    let wires: FxHashSet<_> = values.iter().flat_map(|port| &port.wires).map(|&(position, _)| position).collect();
    let plain: Vec<_> = (0..ports.len()).filter(|position| !wires.contains(position)).collect();
    let mut claims: Vec<_> = plain.iter().map(|&position| ports[position].clone()).collect();
    for ValuePort { variable, wires, .. } in values {
        let bit = |&bit: &Signal| Port { name: names.signals.name(bit).into(), ..ports[wires[0].0] };
        claims.extend(variable.bits.iter().map(bit));
    }
    Ok(plain.into_iter().zip(names.claim_all(&claims)?).collect())
}

/// Accepts the inputs that the specification lacks, if no output depends on them or they give first values.
/// Those of the second kind are an open choice.
fn accept_undeclared<'p>(
    circuit: &mut Circuit,
    undeclared: impl Iterator<Item = (&'p Port, u32)>,
    names: &mut Names,
) -> Result<Option<String>, ReadError> {
    let trimmed = circuit.trimmed();
    let choices: FxHashSet<_> = trimmed.choices().into_iter().collect();
    let (read, mut unread): (Vec<_>, Vec<_>) = undeclared.partition(|&(_, input)| choices.contains(&Signal(input)));
    if let Some((port, _)) = read.iter().find(|(port, _)| !port.name.starts_with(FIRST_VALUE)) {
        return names.unknown(port, ", but the outputs depend on it; tie a reset to its idle value first");
    }
    unread.retain(|(port, _)| !port.name.starts_with(FIRST_VALUE));
    if let Some((first, _)) = unread.first() {
        let others = if unread.len() > 1 { format!(" and {} more", unread.len() - 1) } else { String::new() };
        let ignored = format!("`{}`{others}", first.name.escape_debug());
        names
            .notes
            .push(format!("inputs that the specification lacks and no output depends on are ignored: {ignored}"));
        // They may still feed latches that no output reads.
        *circuit = trimmed;
    }
    Ok((!read.is_empty()).then(|| "some registers have no first value".into()))
}

/// Whether an output is named as the one that flags a bad state in a circuit for a model checker.
fn is_flag(name: &str) -> bool {
    let name = name.to_lowercase();
    name.is_empty() || ["bad", "err", "fail", "violat", "unsafe", "assert"].iter().any(|sign| name.contains(sign))
}
