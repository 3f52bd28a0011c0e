//! A Python 3.11 module with type annotations, which needs only the standard library.

use ctlstar_logic::{Role, Type};

use super::identifiers::{Identifiers, Rules, alphanumeric, is_among};
use super::netlist::{Netlist, Operators};
use super::ports::{EnumType, Enums, Port, identified, inputs_and_outputs};
use super::{Naming, camel_case, opening_comment};
use crate::circuit::Circuit;
use crate::write::file;

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except finally \
    for from global if import in is lambda nonlocal not or pass raise return try while with yield";
/// What a field or a class would hide from the code after it. `dataclass` takes a class's own `mro` for a field's default.
const USED: &str = "self bool int list mro Outputs Sequence StrEnum ValueError";
/// What a member of a `StrEnum` would hide.
const ATTRIBUTES: &str = "name value mro capitalize casefold center count encode endswith expandtabs find format \
    format_map index isalnum isalpha isascii isdecimal isdigit isidentifier islower isnumeric isprintable isspace \
    istitle isupper join ljust lower lstrip maketrans partition removeprefix removesuffix replace rfind rindex rjust \
    rpartition rsplit rstrip split splitlines startswith strip swapcase title translate upper zfill";

const RULES: Rules = Rules {
    spell: alphanumeric,
    is_reserved: |name| is_among(KEYWORDS, name) || is_among(USED, name),
    has_reserved_start: |name| name.starts_with("__"),
};
const MEMBER_RULES: Rules = Rules {
    spell: alphanumeric,
    is_reserved: |name| is_among(KEYWORDS, name) || is_among(ATTRIBUTES, name),
    has_reserved_start: |name| name.starts_with('_'),
};

const OPERATORS: Operators = Operators { constants: ["False", "True"], not: "not ", and: " and ", or: " or " };

const CHECKS: &str = r#"
def _boolean(name: str, value: object) -> bool:
    if not isinstance(value, int) or value not in (0, 1):
        raise ValueError(f"{name} is {value!r}, but must be True or False")
    return bool(value)


def _integer(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, int) or isinstance(value, bool) or not low <= value <= high:
        raise ValueError(f"{name} is {value!r}, but must be an integer from {low} to {high}")
    return value - low


def _position(name: str, value: object, names: Sequence[str]) -> int:
    if not isinstance(value, str) or value not in names:
        raise ValueError(f"{name} is {value!r}, but must be one of {', '.join(names)}")
    return names.index(value)


def _array(name: str, value: object, length: int) -> Sequence[object]:
    if not isinstance(value, Sequence) or len(value) != length:
        raise ValueError(f"{name} is {value!r}, but must be a sequence of {length} values")
    return value
"#;

fn declaration<'p>(port: &'p Port, enums: &Enums<'p>) -> String {
    let is_input = port.role == Role::Input;
    let element = match enums.of(port) {
        Some((_, class)) => format!("{}{}", class.identifier, if is_input { " | str" } else { "" }),
        None => if port.kind == Type::Boolean { "bool" } else { "int" }.to_owned(),
    };
    match (port.is_array, is_input) {
        (false, _) => format!("{}: {element}", port.identifier),
        (true, true) => format!("{}: Sequence[{element}]", port.identifier),
        (true, false) => format!("{}: list[{element}]", port.identifier),
    }
}

fn comment(port: &Port) -> String {
    let length = port.is_array.then(|| format!("{} values", port.elements.len()));
    let facts: Vec<_> = length.into_iter().chain(port.description()).collect();
    if facts.is_empty() { String::new() } else { format!("  # {}", facts.join("; ")) }
}

/// The port as an argument of `step`, with its lowest value.
fn example(port: &Port) -> String {
    let value = match &port.kind {
        Type::Boolean => "False".to_owned(),
        Type::Range { low, .. } => low.to_string(),
        Type::Enum(names) => quoted(&names.values[0]),
    };
    let value = if port.is_array { format!("[{value}] * {}", port.elements.len()) } else { value };
    format!("{}={value}", port.identifier)
}

/// JSON's strings are Python's too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(in crate::write) fn write(circuit: &Circuit, naming: &Naming) -> String {
    let ports = identified(Port::all(&circuit.signals), &mut Identifiers::new(RULES, []));
    let (inputs, outputs) = inputs_and_outputs(&ports);
    let controller = Identifiers::new(RULES, []).claim(&camel_case(&naming.name));
    let taken = ports.iter().map(|port| &port.identifier).chain([&controller]);
    let enums = Enums::new(&ports, &mut Identifiers::new(RULES, taken), MEMBER_RULES);

    let example: Vec<_> = inputs.iter().copied().map(example).collect();
    let usage = format!(
        "  machine = {controller}()  # machine.reset() starts again\n  out = machine.step({})\n\n\
         If an input is outside its type, the step raises a ValueError and changes nothing.",
        example.join(", ")
    );
    let mut lines = opening_comment("#", naming, circuit, &usage);
    lines.push("\nfrom collections.abc import Sequence\nfrom dataclasses import dataclass".into());
    lines.extend(enums.all().next().map(|_| "from enum import StrEnum".to_owned()));
    for (number, EnumType { identifier: class, values }) in enums.all().enumerate() {
        lines.push(format!("\n\nclass {class}(StrEnum):"));
        lines.extend(values.iter().map(|(member, value)| format!("    {member} = {}", quoted(value))));
        lines.push(format!("\n\n_VALUES{number} = list({class})"));
    }
    lines.push("\n\n@dataclass(frozen=True)\nclass Outputs:".into());
    lines.extend(outputs.iter().map(|port| format!("    {}{}", declaration(port, &enums), comment(port))));
    lines.extend(outputs.is_empty().then(|| "    pass".to_owned()));
    lines.push(format!("\n\nclass {controller}:\n    def __init__(self) -> None:\n        self.reset()\n"));
    lines.push(format!("    def reset(self) -> None:\n        self._latches = [False] * {}\n", circuit.latches.len()));
    lines.push("    def step(\n        self,".into());
    lines.extend(inputs.iter().map(|port| format!("        {},{}", declaration(port, &enums), comment(port))));
    let arguments: Vec<_> = inputs.iter().map(|port| port.identifier.as_str()).collect();
    lines.push(format!("    ) -> Outputs:\n        return self._step([{}])\n", arguments.join(", ")));
    // The gates are in a method of their own, where no argument that the user has named can hide one of our names.
    lines.push("    def _step(self, inputs: Sequence[object]) -> Outputs:".into());
    lines.extend(body(circuit, &inputs, &outputs, &enums).into_iter().map(|line| format!("        {line}")));
    lines.push(format!("\n{}", CHECKS.trim_end()));
    file(lines)
}

fn body<'p>(circuit: &Circuit, inputs: &[&'p Port], outputs: &[&'p Port], enums: &Enums<'p>) -> Vec<String> {
    let netlist = Netlist::new(circuit, &OPERATORS);
    let mut lines = Vec::new();
    for (number, port @ Port { identifier: name, .. }) in inputs.iter().enumerate() {
        let mut source = format!("inputs[{number}]");
        if port.is_array {
            lines.push(format!("array = _array(\"{name}\", {source}, {})", port.elements.len()));
            source = "array".into();
        }
        for (index, bits) in port.places() {
            let (arguments, (low, high)) = (format!("\"{name}{index}\", {source}{index}"), port.kind.bounds());
            lines.push(match enums.of(port) {
                _ if port.kind == Type::Boolean => format!("i{} = _boolean({arguments})", bits[0].0),
                Some((number, _)) => format!("code = _position({arguments}, _VALUES{number})"),
                None => format!("code = _integer({arguments}, {low}, {high})"),
            });
            let read = netlist.read(bits).filter(|_| port.kind != Type::Boolean);
            lines.extend(read.map(|(at, bit)| format!("{bit} = bool(code >> {at} & 1)")));
        }
    }
    lines.extend(netlist.latches.iter().map(|(name, latch)| format!("{name} = self._latches[{latch}]")));
    lines.extend(netlist.gates.iter().map(|(name, gate)| format!("{name} = {gate}")));
    if !netlist.next.is_empty() {
        lines.push("self._latches = [".into());
        lines.extend(netlist.next.iter().map(|next| format!("    {},", next.text)));
        lines.push("]".into());
    }
    lines.push("return Outputs(".into());
    for port @ Port { identifier: name, .. } in outputs {
        let value = |bits: &Vec<_>| {
            let place = |(at, bit)| format!("int({}) << {at}", netlist.outputs[bit].text);
            let code = || bits.iter().enumerate().map(place).collect::<Vec<_>>().join(" | ");
            match (enums.of(port), port.kind.bounds().0) {
                _ if port.kind == Type::Boolean => netlist.outputs[&bits[0]].text.clone(),
                (Some((number, _)), _) => format!("_VALUES{number}[{}]", code()),
                (None, 0) => code(),
                (None, low) => format!("{low} + ({})", code()),
            }
        };
        let values = port.elements.iter().map(value).collect::<Vec<_>>().join(", ");
        lines.push(if port.is_array { format!("    {name}=[{values}],") } else { format!("    {name}={values},") });
    }
    lines.push(")".into());
    lines
}
