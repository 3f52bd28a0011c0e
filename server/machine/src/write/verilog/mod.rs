//! One synthesisable Verilog-2001 module.

mod identifiers;
mod ports;

use ctlstar_aig::{Leaf, Literal, Node};
use ctlstar_bdd::Bdd;
use ctlstar_logic::Signal;

use self::ports::Interface;
use super::expression::{Expressions, Syntax};
use super::{Naming, file};
use crate::circuit::Circuit;
use crate::controller::Controller;
use crate::machine::{Machine, StateId};

pub(super) fn write(controller: &Controller, naming: &Naming) -> String {
    match controller.listed() {
        Some(machine) => write_states(machine, naming),
        None => write_gates(&controller.circuit(), naming),
    }
}

/// A wire for each gate.
fn write_gates(circuit: &Circuit, naming: &Naming) -> String {
    let Interface { head: mut lines, names, clock, reset, in_type, mut identifiers, .. } =
        Interface::new(&circuit.signals, circuit.kind, naming, "wire");
    let state = identifiers.claim("state");
    let gate = identifiers.prefix("gate");
    let text = |literal: Literal| {
        let sign = if literal.is_negated() { "!" } else { "" };
        match circuit.aig.node(literal) {
            Node::False => format!("1'b{}", literal.code()),
            Node::Leaf(Leaf::Input(number)) => format!("{sign}{}", names[number as usize]),
            Node::Leaf(Leaf::Latch(number)) => format!("{sign}{state}[{number}]"),
            Node::And(_) => format!("{sign}{gate}{}", literal.node()),
        }
    };
    let bits = circuit.latches.len();
    lines.extend((bits > 0).then(|| format!("  reg [{}:0] {state} = {bits}'b0;", bits - 1)));
    for node in circuit.aig.cone(circuit.roots()) {
        if let Node::And([left, right]) = circuit.aig.nodes()[node] {
            lines.push(format!("  wire {gate}{node} = {} & {};", text(left), text(right)));
        }
    }
    let assignment =
        |(output, function): (Signal, _)| format!("  assign {} = {};", names[output.index()], text(function));
    lines.extend(circuit.output_functions().map(assignment));
    if bits > 0 {
        let guard = in_type.map(|in_type| format!("if ({in_type}) ")).unwrap_or_default();
        lines.push(format!(
            "\n  always @(posedge {clock})\n    if ({reset}) {state} <= {bits}'b0;\n    else {guard}begin"
        ));
        lines.extend(
            circuit.latches.iter().zip(0..).map(|(&next, bit)| format!("      {state}[{bit}] <= {};", text(next))),
        );
        lines.push("    end".into());
    }
    lines.push("endmodule".into());
    file(lines)
}

/// A case for each state.
fn write_states(machine: &Machine, naming: &Naming) -> String {
    let Interface { head: mut lines, names, driven, clock, reset, in_type, mut identifiers } =
        Interface::new(&machine.signals, machine.kind, naming, "reg");
    let [state, next] = ["state", "next_state"].map(|name| identifiers.claim(name));
    let syntax = Syntax { constants: ["1'b0", "1'b1"], and: " & ", names: names.clone() };
    let mut expressions = Expressions::new(machine.bdds.clone(), syntax, identifiers.prefix("term"));
    let bits = machine.states.len().next_power_of_two().trailing_zeros().max(1);
    let code = |state: StateId| format!("{bits}'d{state}");
    let start = code(StateId::START);

    let mut cases = Vec::new();
    for id in machine.state_ids() {
        cases.push(format!("      {}: begin", code(id)));
        for (output, function) in machine.output_functions(id).filter(|&(_, function)| function != Bdd::FALSE) {
            cases.push(format!("        {} = {};", names[output.index()], expressions.text(function)));
        }
        let mut edges: Vec<_> = machine.state(id).edges.iter().map(|e| (expressions.text(e.guard), e.target)).collect();
        edges.sort_by_key(|(guard, _)| guard.len());
        for (position, (guard, target)) in edges.iter().enumerate() {
            let otherwise = if position > 0 { "else " } else { "" };
            let condition = if position + 1 < edges.len() { format!("if ({guard}) ") } else { String::new() };
            cases.push(format!("        {otherwise}{condition}{next} = {};", code(*target)));
        }
        cases.push("      end".into());
    }

    lines.push(format!("  reg [{0}:0] {state}, {next};", bits - 1));
    lines.extend(expressions.definitions.iter().map(|wire| format!("  wire {} = {};", wire.name, wire.text)));
    let taken = in_type.map_or(next.clone(), |in_type| format!("{in_type} ? {next} : {state}"));
    lines.push(format!("\n  always @(posedge {clock}) {state} <= {reset} ? {start} : {taken};\n\n  always @* begin"));
    lines.extend(driven.iter().map(|(name, width)| format!("    {name} = {width}'b0;")));
    lines.push(format!("    case ({state})"));
    lines.extend(cases);
    lines.push(format!("      default: {next} = {start};\n    endcase\n  end"));
    // In SystemVerilog a declaration's initial value makes no event, so `always @*` would not run at the start.
    lines.push(format!("\n  initial {state} = {start};\nendmodule"));
    file(lines)
}
