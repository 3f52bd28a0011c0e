//! A module's ports, which carry values, and the wires between those and the machine's bits.

use ctlstar_logic::{MachineKind, Role, Signals, Type};

use super::identifiers::Identifiers;
use crate::write::Naming;
use crate::write::code::ports::Port;

/// All of a module that does not depend on how the machine is written.
pub(super) struct Interface {
    /// The lines from the start of the file up to the machine's own declarations.
    pub head: Vec<String>,
    /// What each input and output bit is called in an expression.
    pub names: Vec<String>,
    /// What the machine drives, each with its width.
    pub driven: Vec<(String, usize)>,
    pub clock: String,
    pub reset: String,
    /// A wire that is on if each input has a value of its type, unless they always do.
    pub in_type: Option<String>,
    pub identifiers: Identifiers,
}

/// Verilog-2001 has no port that is an array, so an array of values has a port for each element. A bus is one port.
fn flat_ports(signals: &Signals) -> Vec<Port> {
    let flatten = |port: Port| match port.is_array && port.kind != Type::Boolean {
        true => {
            let element = |(index, bits): (usize, &Vec<_>)| Port {
                name: format!("{}_{index}", port.name),
                role: port.role,
                kind: port.kind.clone(),
                is_array: false,
                elements: vec![bits.clone()],
            };
            port.elements.iter().enumerate().map(element).collect()
        }
        false => vec![port],
    };
    Port::all(signals).into_iter().flat_map(flatten).collect()
}

/// The bits that hold the port's values: in two's complement, if one is negative.
fn width(port: &Port) -> usize {
    let bits = |value: i64| (i64::BITS - value.leading_zeros()) as usize;
    match port.bounds() {
        _ if port.kind == Type::Boolean => port.elements.len(),
        (low @ ..0, high) => bits(!low).max(bits(high.max(0))) + 1,
        (_, high) => bits(high).max(1),
    }
}

/// `driver` is the kind of net that the machine needs for its outputs.
fn declaration(port: &Port, identifier: &str, driver: &str) -> String {
    let is_boolean = port.kind == Type::Boolean;
    let direction = if port.role == Role::Input { "input" } else { "output" };
    let net = if port.role == Role::Output && is_boolean { driver } else { "wire" };
    let sign = if port.bounds().0 < 0 { "signed " } else { "" };
    let range = if is_boolean && !port.is_array { String::new() } else { format!("[{}:0] ", width(port) - 1) };
    let comment = if let Type::Range { .. } = port.kind { format!(" /* {} */", port.kind) } else { String::new() };
    format!(",\n  {direction} {net} {sign}{range}{identifier}{comment}")
}

impl Interface {
    pub fn new(signals: &Signals, kind: MachineKind, naming: &Naming, driver: &str) -> Self {
        let mut identifiers = Identifiers::default();
        let ports = flat_ports(signals);
        let ports: Vec<_> = ports.iter().map(|port| (port, identifiers.claim(&port.name))).collect();
        let [clock, reset] = ["clk", "rst"].map(|name| identifiers.claim(name));
        let kind = if kind == MachineKind::Moore { "Moore" } else { "Mealy" };
        let declarations: String = ports.iter().map(|(port, name)| declaration(port, name, driver)).collect();
        let opening = naming.opening().into_iter().chain([String::new()]).filter(|_| !naming.origin.is_empty());
        let mut head: Vec<_> = opening.map(|line| format!("// {line}").trim_end().to_owned()).collect();
        head.extend([
            format!(
                "// A {kind} machine. It steps on each rising edge of {clock}; {reset} is synchronous and active high."
            ),
            format!("module {} (", Identifiers::default().claim(&naming.name)),
            format!("  input wire {clock},\n  input wire {reset}{declarations}\n);"),
        ]);
        let names = vec![String::new(); signals.len()];
        let mut interface = Self { head, names, driven: Vec::new(), clock, reset, in_type: None, identifiers };
        interface.add_constants(signals);
        let checks: Vec<_> = ports.iter().filter_map(|(port, name)| interface.connect(port, name, driver)).collect();
        if !checks.is_empty() {
            let in_type = interface.identifiers.claim("in_type");
            interface.head.push("  // While an input is outside its type, the state stays as it is.".into());
            interface.head.push(format!("  wire {in_type} = {};", checks.join(" && ")));
            interface.in_type = Some(in_type);
        }
        interface
    }

    fn add_constants(&mut self, signals: &Signals) {
        for port in Port::all(signals) {
            let Type::Enum(names) = &port.kind else { continue };
            for (position, value) in names.values.iter().enumerate() {
                let name = self.identifiers.claim(&format!("{}_{value}", port.name).to_ascii_uppercase());
                let bits = width(&port);
                self.head.push(format!("  localparam [{}:0] {name} = {bits}'d{position};", bits - 1));
            }
        }
    }

    /// Names a port's bits. For an input with spare values, gives the condition that it holds none.
    fn connect(&mut self, port: &Port, identifier: &str, driver: &str) -> Option<String> {
        if port.kind == Type::Boolean {
            port.places().for_each(|(index, bits)| self.names[bits[0].index()] = format!("{identifier}{index}"));
            self.driven.extend((port.role == Role::Output).then(|| (identifier.to_owned(), width(port))));
            return None;
        }
        let (code, bits, (low, high)) =
            (self.identifiers.claim(&format!("{}_code", port.name)), width(port), port.bounds());
        let own = &port.elements[0];
        own.iter().enumerate().for_each(|(at, bit)| self.names[bit.index()] = format!("{code}[{at}]"));
        // The arithmetic wraps at the port's width, so a value below the type gives a code above it.
        let moved = |from: &str, is_up: bool| match low {
            0 => from.to_owned(),
            _ => format!("{from} {} {bits}'d{}", if is_up == (low > 0) { '+' } else { '-' }, low.unsigned_abs()),
        };
        if port.role == Role::Input {
            self.head.push(format!("  wire [{}:0] {code} = {};", bits - 1, moved(identifier, false)));
            return (port.kind.count() < 1 << bits).then(|| format!("{code} <= {bits}'d{}", high.abs_diff(low)));
        }
        let spare = bits - own.len();
        let widened = if spare > 0 { format!("{{{spare}'b0, {code}}}") } else { code.clone() };
        self.head.push(format!(
            "  {driver} [{}:0] {code};\n  assign {identifier} = {};",
            own.len() - 1,
            moved(&widened, true)
        ));
        self.driven.push((code, own.len()));
        None
    }
}
