//! One synthesisable Verilog-2001 module, whose ports carry values in binary.

use ctlstar_logic::{MachineKind, Role, Signals, Type};

use super::Naming;
use super::identifiers::{Identifiers, Rules, is_among};
use super::netlist::{Netlist, Operators};
use super::ports::{Port, identified, inputs_and_outputs};
use crate::circuit::Circuit;
use crate::write::file;

/// The reserved words of IEEE 1364 and 1800, and those that Icarus Verilog adds. Each is a name if it is escaped.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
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

const RULES: Rules = Rules {
    spell: |name| name.replace(|c: char| !c.is_ascii_graphic() || c == '`', "_"),
    // Verilator refuses these even if they are escaped.
    is_reserved: |name| is_among("mailbox process semaphore super this", name),
    has_reserved_start: |_| false,
};

const OPERATORS: Operators = Operators { constants: ["1'b0", "1'b1"], not: "!", and: " & ", or: " | " };

/// An identifier as it stands in the file: escaped, unless it is a plain word.
fn escaped(identifier: &str) -> String {
    let is_plain = identifier.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && identifier.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !is_among(KEYWORDS, identifier);
    if is_plain { identifier.to_owned() } else { format!("\\{identifier} ") }
}

/// Verilog-2001 has no port that is an array, so an array of values has a port for each element. A bus is one port.
fn flattened(port: Port) -> Vec<Port> {
    if !port.is_array || port.kind == Type::Boolean {
        return vec![port];
    }
    let element =
        |(bits, index)| Port::new(format!("{}_{index}", port.name), port.role, port.kind.clone(), false, vec![bits]);
    port.elements.into_iter().zip(0..).map(element).collect()
}

pub(in crate::write) fn write(circuit: &Circuit, naming: &Naming) -> String {
    // Verilator takes no signal that is named as its module, so the two share a scope.
    let mut identifiers = Identifiers::new(RULES, []);
    let module = escaped(&identifiers.claim(&naming.name));
    let ports = identified(Port::all(&circuit.signals).into_iter().flat_map(flattened).collect(), &mut identifiers);
    let [clock, reset, state] = ["clk", "rst", "state"].map(|name| identifiers.claim(name));
    let netlist =
        Netlist::avoiding(circuit, &OPERATORS, ports.iter().map(|port| &port.identifier).chain([&naming.name]));

    let opening = naming.opening().into_iter().chain([String::new()]).filter(|_| !naming.origin.is_empty());
    let mut lines: Vec<_> = opening.map(|line| format!("// {line}").trim_end().to_owned()).collect();
    let kind = if circuit.kind == MachineKind::Moore { "Moore" } else { "Mealy" };
    let declarations: String = ports.iter().map(declaration).collect();
    lines.extend([
        // Verilator would warn of each name that is a word of C++, although it copes with those.
        "/* verilator lint_off SYMRSVDWORD */".to_owned(),
        format!(
            "// A {kind} machine. It steps on each rising edge of {clock}; {reset} is synchronous and active high."
        ),
        format!("module {module} (\n  input wire {clock},\n  input wire {reset}{declarations}\n);"),
    ]);
    lines.extend(constants(&circuit.signals, &mut identifiers));

    let (inputs, outputs) = inputs_and_outputs(&ports);
    lines.extend(inputs.into_iter().flat_map(|port| input_wires(port, &netlist, &mut identifiers)));
    let bits = circuit.latches.len();
    lines.extend((bits > 0).then(|| format!("  reg [{}:0] {state} = {bits}'b0;", bits - 1)));
    lines.extend(netlist.latches.iter().map(|(name, latch)| format!("  wire {name} = {state}[{latch}];")));
    lines.extend(netlist.gates.iter().map(|(name, gate)| format!("  wire {name} = {gate};")));
    lines.extend(outputs.into_iter().flat_map(|port| assignments(port, &netlist)));
    if bits > 0 {
        lines.push(format!("\n  always @(posedge {clock})\n    if ({reset}) {state} <= {bits}'b0;\n    else begin"));
        lines.extend(netlist.next.iter().zip(0..).map(|(next, bit)| format!("      {state}[{bit}] <= {};", next.text)));
        lines.push("    end".into());
    }
    lines.push("endmodule\n/* verilator lint_on SYMRSVDWORD */".into());
    file(lines)
}

fn declaration(port: &Port) -> String {
    let direction = if port.role == Role::Input { "input" } else { "output" };
    let sign = if port.kind.bounds().0 < 0 { "signed " } else { "" };
    let range = match port.kind {
        Type::Boolean if !port.is_array => String::new(),
        Type::Boolean => format!("[{}:0] ", port.elements.len() - 1),
        Type::Range { .. } | Type::Enum(_) => format!("[{}:0] ", port.kind.binary_width() - 1),
    };
    let comment = port.description().map(|text| format!(" /* {text} */")).unwrap_or_default();
    format!(",\n  {direction} wire {sign}{range}{}{comment}", escaped(&port.identifier))
}

fn constants(signals: &Signals, identifiers: &mut Identifiers) -> Vec<String> {
    let mut lines = Vec::new();
    for port in Port::all(signals) {
        let Type::Enum(names) = &port.kind else { continue };
        for (position, value) in names.values.iter().enumerate() {
            let name = escaped(&identifiers.claim(&format!("{}_{value}", port.name).to_ascii_uppercase()));
            let bits = port.kind.binary_width();
            lines.push(format!("  localparam [{}:0] {name} = {bits}'d{position};", bits - 1));
        }
    }
    lines
}

/// Adds a constant to a number of the port's width. It wraps, so signs need no care.
fn moved(port: &Port, number: &str, distance: i128) -> String {
    match distance {
        0 => number.to_owned(),
        _ => format!(
            "{number} {} {}'d{}",
            if distance < 0 { '-' } else { '+' },
            port.kind.binary_width(),
            distance.abs()
        ),
    }
}

/// A wire for each of the input's bits that the gates read.
fn input_wires(port: &Port, netlist: &Netlist, identifiers: &mut Identifiers) -> Vec<String> {
    let name = &escaped(&port.identifier);
    if port.kind == Type::Boolean {
        let read = port.places().filter_map(|(index, bits)| Some((netlist.read(bits).next()?.1, index)));
        return read.map(|(wire, index)| format!("  wire {wire} = {name}{index};")).collect();
    }
    let code = escaped(&identifiers.claim(&format!("{}_code", port.name)));
    let mut lines = vec![format!("  wire [{}:0] {code} = {};", port.kind.binary_width() - 1, nearest_code(port, name))];
    lines.extend(netlist.read(&port.elements[0]).map(|(at, wire)| format!("  wire {wire} = {code}[{at}];")));
    lines
}

/// An input's value minus its lowest. A number outside its type counts as the nearest, and an enum as its first.
fn nearest_code(port: &Port, name: &str) -> String {
    let (bits, (low, high)) = (port.kind.binary_width(), port.kind.bounds());
    let (least, greatest): (i128, i128) =
        if low < 0 { (-1 << (bits - 1), (1 << (bits - 1)) - 1) } else { (0, (1 << bits) - 1) };
    let literal = |value: i64| {
        format!(
            "{}{bits}'{}d{}",
            if value < 0 { "-" } else { "" },
            if low < 0 { "s" } else { "" },
            value.unsigned_abs()
        )
    };
    let if_above = if let Type::Enum(_) = port.kind { 0 } else { high.abs_diff(low) };
    // Linters object to a comparison that the port's width decides.
    let below = (least < low.into()).then(|| format!("{name} < {} ? {bits}'d0 : ", literal(low)));
    let above = (greatest > high.into()).then(|| format!("{name} > {} ? {bits}'d{if_above} : ", literal(high)));
    below.into_iter().chain(above).chain([moved(port, name, -i128::from(low))]).collect()
}

fn assignments(port: &Port, netlist: &Netlist) -> Vec<String> {
    let name = escaped(&port.identifier);
    let assignment = |(index, bits): (String, &[_])| {
        let mut parts: Vec<_> = bits.iter().rev().map(|bit| netlist.outputs[bit].text.clone()).collect();
        if port.kind == Type::Boolean {
            return format!("  assign {name}{index} = {};", parts[0]);
        }
        if let spare @ 1.. = port.kind.binary_width() - bits.len() {
            parts.insert(0, format!("{spare}'b0"));
        }
        format!("  assign {name} = {};", moved(port, &format!("{{{}}}", parts.join(", ")), port.kind.bounds().0.into()))
    };
    port.places().map(assignment).collect()
}
