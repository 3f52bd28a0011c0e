//! One synthesisable Verilog-2001 module.

use ctlstar_aig::{Leaf, Literal, Node};
use ctlstar_bdd::Bdd;
use ctlstar_logic::{MachineKind, Role, Signal, Signals};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::expression::{Expressions, Syntax};
use super::file;
use crate::circuit::Circuit;
use crate::machine::{Machine, StateId};

/// The reserved words of IEEE 1364 and 1800, and those that Icarus Verilog adds.
const RESERVED: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class \
    clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign default \
    defparam design disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction \
    endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram endproperty endsequence \
    endspecify endtable endtask enum event eventually expect export extends extern final first_match for force \
    foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int integer \
    interconnect interface intersect join join_any join_none large let liblist library local localparam logic \
    longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor noshowcancelled not \
    notif0 notif1 null or output package packed parameter pmos posedge primitive priority program property \
    protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase \
    randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 \
    rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal \
    showcancelled signed small soft solve specify specparam static string strong strong0 strong1 struct super \
    supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit \
    tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard \
    wire with within wone wor wreal xnor xor";

/// A plain signal, or a whole bus.
struct Port {
    identifier: String,
    role: Role,
    width: Option<u32>,
}

/// Hands out distinct identifiers.
#[derive(Default)]
struct Identifiers(FxHashSet<String>);

impl Identifiers {
    /// The name itself where it is free, as an escaped identifier where Verilog would refuse it.
    fn claim(&mut self, wanted: &str) -> String {
        let mut name: String = wanted.chars().map(|c| if c.is_ascii_graphic() && c != '`' { c } else { '_' }).collect();
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        let simple = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !RESERVED.split(' ').any(|word| word == name);
        if simple { name } else { format!("\\{name} ") }
    }

    /// A prefix that no identifier so far starts with.
    fn prefix(&self, wanted: &str) -> String {
        let mut prefix = wanted.to_owned();
        while self.0.iter().any(|name| name.starts_with(&prefix)) {
            prefix.push('_');
        }
        prefix
    }
}

/// The ports, and what each signal is called in an expression.
fn ports(signals: &Signals, identifiers: &mut Identifiers) -> (Vec<Port>, Vec<String>) {
    let mut ports = IndexMap::new();
    let mut names = Vec::new();
    for info in signals.all().filter_map(|signal| signals.get(signal)) {
        let name = info.bus.as_ref().map_or(&info.name, |bit| &bit.bus);
        let port = || Port { identifier: identifiers.claim(name), role: info.role, width: None };
        let port = ports.entry((name, info.bus.is_some())).or_insert_with(port);
        port.width = port.width.max(info.bus.as_ref().map(|bit| bit.index + 1));
        let index = info.bus.as_ref().map(|bit| format!("[{}]", bit.index));
        names.push(port.identifier.clone() + &index.unwrap_or_default());
    }
    (ports.into_values().collect(), names)
}

/// The lines up to the end of the ports. `driver` is the outputs' kind of net.
fn header(kind: MachineKind, ports: &[Port], [clock, reset]: [&str; 2], driver: &str) -> Vec<String> {
    let declaration = |port: &Port| {
        let direction = if port.role == Role::Input { "input wire".into() } else { format!("output {driver}") };
        let range = port.width.map(|width| format!("[{}:0] ", width - 1)).unwrap_or_default();
        format!(",\n  {direction} {range}{}", port.identifier)
    };
    let kind = if kind == MachineKind::Moore { "Moore" } else { "Mealy" };
    vec![
        format!(
            "// A {kind} machine. It steps on each rising edge of {clock}; {reset} is synchronous and active high."
        ),
        "module controller (".into(),
        format!("  input wire {clock},\n  input wire {reset}{}", ports.iter().map(declaration).collect::<String>()),
        ");".into(),
    ]
}

/// A wire for each gate.
pub(super) fn write_circuit(circuit: &Circuit) -> String {
    let mut identifiers = Identifiers::default();
    let (ports, names) = ports(&circuit.signals, &mut identifiers);
    let [clock, reset, state] = ["clk", "rst", "state"].map(|name| identifiers.claim(name));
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
    let mut lines = header(circuit.kind, &ports, [&clock, &reset], "wire");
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
        lines.push(format!("\n  always @(posedge {clock})\n    if ({reset}) {state} <= {bits}'b0;\n    else begin"));
        lines.extend(
            circuit.latches.iter().zip(0..).map(|(&next, bit)| format!("      {state}[{bit}] <= {};", text(next))),
        );
        lines.push("    end".into());
    }
    lines.push("endmodule".into());
    file(lines)
}

pub(super) fn write(machine: &Machine) -> String {
    let mut identifiers = Identifiers::default();
    let (ports, names) = ports(&machine.signals, &mut identifiers);
    let [clock, reset, state, next] = ["clk", "rst", "state", "next_state"].map(|name| identifiers.claim(name));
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

    let mut lines = header(machine.kind, &ports, [&clock, &reset], "reg");
    lines.push(format!("  reg [{0}:0] {state}, {next};", bits - 1));
    lines.extend(expressions.definitions.iter().map(|wire| format!("  wire {} = {};", wire.name, wire.text)));
    lines.push(format!("\n  always @(posedge {clock}) {state} <= {reset} ? {start} : {next};\n\n  always @* begin"));
    let outputs = ports.iter().filter(|port| port.role == Role::Output);
    lines.extend(outputs.map(|port| format!("    {} = {}'b0;", port.identifier, port.width.unwrap_or(1))));
    lines.push(format!("    case ({state})"));
    lines.extend(cases);
    lines.push(format!("      default: {next} = {start};\n    endcase\n  end"));
    // In SystemVerilog a declaration's initial value makes no event, so `always @*` would not run at the start.
    lines.push(format!("\n  initial {state} = {start};\nendmodule"));
    file(lines)
}
