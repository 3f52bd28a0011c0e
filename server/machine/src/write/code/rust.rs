//! A Rust module that needs only `core`, and no `unsafe`. It has no inner attribute, so `include!` takes it too.

use ctlstar_logic::{Signal, Type};

use super::identifiers::{Identifiers, Rules, alphanumeric, is_among};
use super::netlist::{Netlist, Operators};
use super::ports::{EnumType, Enums, Port, identified, inputs_and_outputs};
use super::{Naming, camel_case, opening_comment};
use crate::circuit::Circuit;
use crate::write::file;

/// The keywords of every edition.
const KEYWORDS: &str = "_ Self abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static \
    struct super trait true try type typeof unsafe unsized use virtual where while yield";

const RULES: Rules =
    Rules { spell: alphanumeric, is_reserved: |name| is_among(KEYWORDS, name), has_reserved_start: |_| false };
const TYPE_RULES: Rules = Rules { is_reserved: |name| is_among("Self Inputs Outputs OutOfRange", name), ..RULES };

const OPERATORS: Operators = Operators { constants: ["false", "true"], not: "!", and: " & ", or: " | " };

/// Signals keep their names, whatever their case, and a program need not use them all.
const ATTRIBUTES: &str =
    "#[allow(dead_code, nonstandard_style, clippy::all)]\n#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

const OUT_OF_RANGE: &str = r#"pub struct OutOfRange {
    /// As `floor` or `load[2]`.
    pub input: &'static str,
}

impl core::fmt::Display for OutOfRange {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(out, "the input {} is outside its type", self.input)
    }
}

impl core::error::Error for OutOfRange {}
"#;

/// A type or a value for one element, as one for the port.
fn repeated(port: &Port, element: String) -> String {
    if port.is_array { format!("[{element}; {}]", port.elements.len()) } else { element }
}

fn declaration<'p>(port: &'p Port, enums: &Enums<'p>) -> String {
    let element = match enums.of(port) {
        Some((_, kind)) => kind.identifier.clone(),
        None if port.kind == Type::Boolean => "bool".into(),
        None => format!("i{}", port.integer_width()),
    };
    let comment = port.description().map(|text| format!("    /// {text}\n")).unwrap_or_default();
    format!("{comment}    pub {}: {},", port.identifier, repeated(port, element))
}

fn lowest<'p>(port: &'p Port, enums: &Enums<'p>) -> String {
    let first = enums.of(port).map(|(_, kind)| format!("{}::{}", kind.identifier, kind.values[0].0));
    format!("            {}: {},", port.identifier, repeated(port, first.unwrap_or(port.kind.lowest().to_string())))
}

pub(in crate::write) fn write(circuit: &Circuit, naming: &Naming) -> String {
    let ports = identified(Port::all(&circuit.signals), &mut Identifiers::new(RULES, []));
    let (inputs, outputs) = inputs_and_outputs(&ports);
    let mut types = Identifiers::new(TYPE_RULES, []);
    let controller = types.claim(&camel_case(&naming.name));
    let enums = Enums::new(&ports, &mut types, RULES);

    let usage = format!(
        "  let mut machine = {controller}::new();\n  let outputs = machine.step(Inputs {{ /* each field */ }})?;\n\n\
         If an input is outside its type, the step gives `OutOfRange` and changes nothing.\n\
         Declare this file with `mod`. It needs only `core`, so it suits a `no_std` crate."
    );
    let mut lines = opening_comment("//", naming, circuit, &usage);
    for EnumType { identifier: kind, values } in enums.all() {
        lines.push(format!("\n{ATTRIBUTES}\npub enum {kind} {{"));
        lines.extend(values.iter().map(|(variant, _)| format!("    {variant},")).chain(["}".to_owned()]));
    }
    for (kind, fields) in [("Inputs", &inputs), ("Outputs", &outputs)] {
        lines.push(format!("\n{ATTRIBUTES}\npub struct {kind} {{"));
        lines.extend(fields.iter().map(|port| declaration(port, &enums)).chain(["}".to_owned()]));
    }
    lines.push(
        "\n/// Each input at its lowest value.\n#[allow(clippy::all)]\nimpl core::default::Default for Inputs {".into(),
    );
    lines.push("    fn default() -> Self {\n        Self {".into());
    lines.extend(inputs.iter().map(|port| lowest(port, &enums)));
    lines.push(format!("        }}\n    }}\n}}\n\n/// An input was outside its type.\n{ATTRIBUTES}\n{OUT_OF_RANGE}"));
    let latches = circuit.latches.len();
    lines.push(format!(
        "{ATTRIBUTES}\npub struct {controller} {{\n    latches: [bool; {latches}],\n}}\n\n\
         impl core::default::Default for {controller} {{\n    fn default() -> Self {{\n        Self::new()\n    }}\n}}\n\n\
         #[allow(dead_code, unused_variables, clippy::all)]\nimpl {controller} {{\n    \
         pub const fn new() -> Self {{\n        Self {{ latches: [false; {latches}] }}\n    }}\n\n    \
         pub fn reset(&mut self) {{\n        *self = Self::new();\n    }}\n\n    \
         pub fn step(&mut self, inputs: Inputs) -> core::result::Result<Outputs, OutOfRange> {{"
    ));
    lines.extend(body(circuit, &inputs, &outputs, &enums).into_iter().map(|line| format!("        {line}")));
    lines.push("    }\n}".into());
    file(lines)
}

fn body<'p>(circuit: &Circuit, inputs: &[&'p Port], outputs: &[&'p Port], enums: &Enums<'p>) -> Vec<String> {
    let netlist = Netlist::new(circuit, &OPERATORS);
    let mut lines = Vec::new();
    for port @ Port { identifier: name, .. } in inputs {
        for (index, bits) in port.places() {
            let value = format!("inputs.{name}{index}");
            match port.kind {
                Type::Boolean => {
                    lines.extend(netlist.read(bits).map(|(_, bit)| format!("let {bit} = {value};")));
                    continue;
                }
                Type::Enum(_) => lines.push(format!("let code = {value} as u32;")),
                Type::Range { low, high } => {
                    let refusal = format!("return Err(OutOfRange {{ input: \"{name}{index}\" }});");
                    lines.push(format!("if !({low}..={high}).contains(&{value}) {{ {refusal} }}"));
                    lines.push(format!("let code = {value}.abs_diff({low});"));
                }
            }
            lines.extend(netlist.read(bits).map(|(at, bit)| format!("let {bit} = (code >> {at}) & 1 == 1;")));
        }
    }
    lines.extend(netlist.latches.iter().map(|(name, latch)| format!("let {name} = self.latches[{latch}];")));
    lines.extend(netlist.gates.iter().map(|(name, gate)| format!("let {name} = {gate};")));
    lines
        .extend(netlist.next.iter().enumerate().map(|(latch, next)| format!("self.latches[{latch}] = {};", next.text)));
    lines.push("Ok(Outputs {".into());
    for port @ Port { identifier: name, .. } in outputs {
        let values: Vec<_> = port.elements.iter().map(|bits| output(port, bits, &netlist, enums)).collect();
        let values = values.join(", ");
        lines.push(if port.is_array { format!("    {name}: [{values}],") } else { format!("    {name}: {values},") });
    }
    lines.push("})".into());
    lines
}

fn output<'p>(port: &'p Port, bits: &[Signal], netlist: &Netlist, enums: &Enums<'p>) -> String {
    let width = port.integer_width();
    let place = |(at, bit)| format!("u{width}::from({}) << {at}", netlist.outputs[bit].text);
    let code = || bits.iter().enumerate().map(place).collect::<Vec<_>>().join(" | ");
    match enums.of(port) {
        None if port.kind == Type::Boolean => netlist.outputs[&bits[0]].text.clone(),
        None => format!("i{width}::wrapping_add_unsigned({}, {})", port.kind.bounds().0, code()),
        Some((_, EnumType { identifier: kind, values: all })) => {
            let pattern = |at: usize| if at + 1 < all.len() { at.to_string() } else { "_".to_owned() };
            let arms: Vec<_> = all
                .iter()
                .enumerate()
                .map(|(at, (variant, _))| format!("{} => {kind}::{variant}", pattern(at)))
                .collect();
            format!("match {} {{ {} }}", code(), arms.join(", "))
        }
    }
}
