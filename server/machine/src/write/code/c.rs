//! C99 that is C++ too, with no allocation and no branch but the check of the inputs.

use ctlstar_logic::Type;

use super::identifiers::{Identifiers, Rules, alphanumeric, is_among};
use super::netlist::{Netlist, Operators};
use super::ports::{Port, identified, inputs_and_outputs};
use super::{Naming, opening_comment};
use crate::circuit::Circuit;
use crate::write::file;

/// The keywords of C23 and C++23, the types that we use, and the macros of common headers and compilers.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t \
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue \
    decltype default delete do double dynamic_cast else enum explicit export extern false float for friend goto if \
    inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public \
    register reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct \
    switch template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned \
    using virtual void volatile wchar_t while xor xor_eq int32_t int64_t EOF NULL errno i386 linux stderr stdin stdout unix";

const RULES: Rules = Rules {
    spell: alphanumeric,
    is_reserved: |name| is_among(RESERVED, name) || is_limit_macro(name),
    has_reserved_start: |name| {
        name.strip_prefix('_').is_some_and(|rest| rest.starts_with(|c: char| c == '_' || c.is_ascii_uppercase()))
    },
};

/// Only the lowest bit of a value counts, which saves a mask at each gate.
const OPERATORS: Operators = Operators { constants: ["0u", "1u"], not: "~", and: " & ", or: " | " };

/// As `INT8_MAX`, from `stdint.h`.
fn is_limit_macro(name: &str) -> bool {
    ["INT", "UINT", "SIZE_", "PTRDIFF_", "SIG_ATOMIC_", "WCHAR_", "WINT_"].iter().any(|start| name.starts_with(start))
        && ["_MIN", "_MAX", "_WIDTH"].iter().any(|end| name.ends_with(end))
}

pub(in crate::write) fn write(circuit: &Circuit, naming: &Naming) -> String {
    let (name, upper) = (&naming.name, naming.name.to_ascii_uppercase());
    let macros = ["INCLUDED", "DECLARATIONS_ONLY", "DEFINED", "FUNCTION"].map(|word| format!("{upper}_{word}"));
    let [included, declarations_only, defined, function] = &macros;
    let ports = identified(Port::all(&circuit.signals), &mut Identifiers::new(RULES, &macros));
    let (inputs, outputs) = inputs_and_outputs(&ports);

    let linking = match naming.header {
        true => "Include this header wherever you need it.".to_owned(),
        false => format!(
            "Include this file in one file of your program. Or compile it on its own, and\n\
             define {declarations_only} wherever you include it."
        ),
    };
    let usage = format!(
        "  {name}_state state;\n  {name}_reset(&state);\n  {name}_inputs in;   // set each field before each step\n  \
         {name}_outputs out;\n  bool in_type = {name}_step(&state, &in, &out);\n\n\
         A number outside its type is read as the nearest value, and an enum as its first.\n\
         The step is taken all the same, and gives false.\n{linking}"
    );
    let mut lines = opening_comment("//", naming, circuit, &usage);
    lines.push(format!("\n#ifndef {included}\n#define {included}\n\n#include <stdbool.h>\n#include <stdint.h>\n"));
    lines.extend(constants(&ports, &upper, Identifiers::new(RULES, &macros)));
    lines.extend(structure(&format!("{name}_inputs"), &inputs));
    lines.extend(structure(&format!("{name}_outputs"), &outputs));
    lines.push(format!("typedef struct {{\n    bool latches[{}];\n}} {name}_state;\n", circuit.latches.len().max(1)));

    let reset = format!("void {name}_reset({name}_state *state)");
    let step = format!("bool {name}_step({name}_state *state, const {name}_inputs *in, {name}_outputs *out)");
    let linkage = if naming.header { format!("{function} ") } else { String::new() };
    lines.push(match naming.header {
        true => format!(
            "#ifdef __GNUC__\n#define {function} __attribute__((unused)) static inline\n#else\n\
             #define {function} static inline\n#endif\n"
        ),
        false => format!(
            "#ifdef __cplusplus\nextern \"C\" {{\n#endif\n{reset};\n{step};\n#ifdef __cplusplus\n}}\n#endif\n\n#endif\n\n\
             #if !defined({declarations_only}) && !defined({defined})\n#define {defined}\n"
        ),
    });
    lines.push(format!("{linkage}{reset}\n{{"));
    lines.push("    for (uint32_t latch = 0; latch < sizeof state->latches / sizeof(bool); latch++)".into());
    lines.push(format!("        state->latches[latch] = false;\n}}\n\n{linkage}{step}\n{{"));
    lines.extend(body(circuit, &inputs, &outputs).into_iter().map(|line| format!("    {line}")));
    lines.push("}\n\n#endif".into());
    file(lines)
}

/// The values of each enum. Its field is a plain integer, since the size of a C `enum` varies, and a wrong value in one
/// is undefined behaviour in C++.
fn constants(ports: &[Port], prefix: &str, mut identifiers: Identifiers) -> Vec<String> {
    let mut lines = Vec::new();
    for port in ports {
        let Type::Enum(names) = &port.kind else { continue };
        lines.push(format!("// The values of {}.\nenum {{", port.identifier));
        for (position, value) in names.values.iter().enumerate() {
            let wanted = alphanumeric(&format!("{prefix}_{}_{value}", port.name));
            let comma = if position + 1 < names.values.len() { "," } else { "" };
            lines.push(format!("    {} = {position}{comma}", identifiers.claim(&wanted.to_ascii_uppercase())));
        }
        lines.push("};\n".into());
    }
    lines
}

fn structure(name: &str, ports: &[&Port]) -> Vec<String> {
    let field = |port: &&Port| {
        let kind = if port.kind == Type::Boolean { "bool".into() } else { format!("int{}_t", port.integer_width()) };
        let length = if port.is_array { format!("[{}]", port.elements.len()) } else { String::new() };
        let comment = port.description().map(|text| format!(" // {text}")).unwrap_or_default();
        format!("    {kind} {}{length};{comment}", port.identifier)
    };
    let filler = ports.is_empty().then(|| "    bool unused; // C has no empty structure".to_owned());
    ["typedef struct {".to_owned()]
        .into_iter()
        .chain(ports.iter().map(field))
        .chain(filler)
        .chain([format!("}} {name};\n")])
        .collect()
}

/// Moves an unsigned number by `distance`. It wraps, so even the ends of 64 bits need no special case.
fn moved(number: &str, distance: i128) -> String {
    match distance {
        0 => number.to_owned(),
        _ => format!("{number} {} {}u", if distance < 0 { '-' } else { '+' }, distance.abs()),
    }
}

fn body(circuit: &Circuit, inputs: &[&Port], outputs: &[&Port]) -> Vec<String> {
    let netlist = Netlist::new(circuit, &OPERATORS);
    let (mut lines, mut reads) =
        (vec!["(void)state, (void)in, (void)out;".to_owned(), "bool in_type = true;".to_owned()], Vec::new());
    for port @ Port { identifier: field, .. } in inputs {
        let ((low, high), width) = (port.kind.bounds(), port.integer_width());
        for (index, bits) in port.places() {
            if port.kind == Type::Boolean {
                reads.extend(netlist.read(bits).map(|(_, bit)| format!("const unsigned {bit} = in->{field}{index};")));
                continue;
            }
            let code = format!("code{}", bits[0].0);
            let value = moved(&format!("(uint{width}_t)in->{field}{index}"), -i128::from(low));
            lines.push(format!("uint{width}_t {code} = {value};"));
            let largest = high.abs_diff(low);
            let nearest = match port.kind {
                Type::Range { low: i64::MIN, .. } => format!("{largest}u"),
                Type::Range { .. } if largest > 0 => format!("in->{field}{index} < {low} ? 0u : {largest}u"),
                _ => "0u".to_owned(),
            };
            lines.push(match largest {
                u64::MAX => format!("(void){code};"),
                _ => format!("if ({code} > {largest}u) {{ {code} = {nearest}; in_type = false; }}"),
            });
            reads.extend(
                netlist.read(bits).map(|(at, bit)| format!("const unsigned {bit} = (unsigned)({code} >> {at});")),
            );
        }
    }
    lines.push("// From here on, only the lowest bit of each value counts.".into());
    lines.extend(reads);
    lines.extend(
        netlist.latches.iter().map(|(name, latch)| format!("const unsigned {name} = state->latches[{latch}];")),
    );
    lines.extend(netlist.gates.iter().map(|(name, gate)| format!("const unsigned {name} = {gate};")));
    for port @ Port { identifier: field, .. } in outputs {
        for (index, bits) in port.places() {
            let mut bits = bits.iter().map(|bit| netlist.outputs[bit].bracketed());
            let width = port.integer_width();
            let value = match port.kind {
                Type::Boolean => format!("{} & 1u", bits.next().unwrap_or_default()),
                Type::Range { .. } | Type::Enum(_) => {
                    let bits: Vec<_> =
                        bits.enumerate().map(|(at, bit)| format!("(uint{width}_t)({bit} & 1u) << {at}")).collect();
                    let code = format!("({})", bits.join("\n        | "));
                    format!("(int{width}_t)({})", moved(&code, port.kind.bounds().0.into()))
                }
            };
            lines.push(format!("out->{field}{index} = {value};"));
        }
    }
    let update = |(latch, next): (usize, &super::netlist::Expression)| {
        format!("state->latches[{latch}] = {} & 1u;", next.bracketed())
    };
    lines.extend(netlist.next.iter().enumerate().map(update));
    lines.push("return in_type;".into());
    lines
}
