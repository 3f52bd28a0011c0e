//! The inputs and outputs as they were declared: with their types, and arrays as arrays.

use ctlstar_logic::{Role, Signal, Signals, Type, Variable};

#[derive(Clone, Debug)]
pub(super) struct Port {
    pub name: String,
    pub role: Role,
    pub kind: Type,
    pub is_array: bool,
    /// The bits of each element, the lowest first. What is no array has one element.
    pub elements: Vec<Vec<Signal>>,
}

impl Port {
    /// An enum of TLSF's stays a bus: its bits may say more than its names, and may match none of them.
    pub fn all(signals: &Signals) -> Vec<Self> {
        let mut ports: Vec<Self> = Vec::new();
        for Variable { name, index, role, kind, bits } in signals.variables() {
            match ports.last_mut() {
                _ if role == Role::Latch => {}
                _ if kind.patterns().is_some() => {
                    let elements = bits.into_iter().map(|bit| vec![bit]).collect();
                    ports.push(Self { name, role, kind: Type::Boolean, is_array: true, elements });
                }
                Some(last) if last.is_array && index.is_some() && last.name == name => last.elements.push(bits),
                _ => ports.push(Self { name, role, kind, is_array: index.is_some(), elements: vec![bits] }),
            }
        }
        ports
    }

    /// Each element's bits, with what follows the port's name to reach it: `[2]`, or nothing.
    pub fn places(&self) -> impl Iterator<Item = (String, &[Signal])> {
        let index = |position: usize| if self.is_array { format!("[{position}]") } else { String::new() };
        self.elements.iter().enumerate().map(move |(position, bits)| (index(position), bits.as_slice()))
    }

    /// The bits of the signed integers that hold it in C and Rust. They are roomy, so that a wrong value is noticed
    /// rather than cut down to a right one on its way in.
    pub fn integer_width(&self) -> u32 {
        let (low, high) = self.kind.bounds();
        if low > i32::MIN.into() && high < i32::MAX.into() { 32 } else { 64 }
    }

    /// Its type for a comment, with the declared name if the identifier is another.
    pub fn description(&self, identifier: &str) -> Option<String> {
        let kind = matches!(self.kind, Type::Range { .. }).then(|| self.kind.to_string());
        let name = (identifier != self.name).then(|| format!("{:?} in the specification", self.name));
        kind.into_iter().chain(name).reduce(|kind, name| format!("{kind}; {name}"))
    }
}

/// The name for an enum's type, which is its own or else its first port's, and its values.
type EnumType<'a> = (String, &'a [String]);

/// The distinct enums of the ports; and for each port that has an enum, the position of that.
pub(super) fn enum_types(ports: &[Port]) -> (Vec<EnumType<'_>>, Vec<Option<usize>>) {
    let mut types = indexmap::IndexSet::new();
    let positions = ports.iter().map(|port| {
        let Type::Enum(names) = &port.kind else { return None };
        Some(types.insert_full((names.name.as_ref().unwrap_or(&port.name), names.values.as_slice())).0)
    });
    let positions = positions.collect();
    (types.into_iter().map(|(name, values)| (super::camel_case(name), values)).collect(), positions)
}
