//! The inputs and outputs as they were declared: with their types, and arrays as arrays.

use ctlstar_logic::{Role, Signal, Signals, Type, Variable};
use indexmap::{IndexMap, IndexSet};

use super::identifiers::{Identifiers, Rules};

#[derive(Clone, Debug)]
pub(super) struct Port {
    pub name: String,
    /// What the language at hand calls it, once [`identified`] has decided that.
    pub identifier: String,
    pub role: Role,
    pub kind: Type,
    pub is_array: bool,
    /// The bits of each element, the lowest first. What is no array has one element.
    pub elements: Vec<Vec<Signal>>,
}

impl Port {
    pub fn new(name: String, role: Role, kind: Type, is_array: bool, elements: Vec<Vec<Signal>>) -> Self {
        Self { identifier: name.clone(), name, role, kind, is_array, elements }
    }

    /// An enum of TLSF's stays a bus: its bits may say more than its names, and may match none of them.
    pub fn all(signals: &Signals) -> Vec<Self> {
        let mut arrays: IndexMap<String, Vec<Variable>> = IndexMap::new();
        for variable in signals.variables().into_iter().filter(|variable| variable.role != Role::Latch) {
            arrays.entry(variable.name.clone()).or_default().push(variable);
        }
        let mut ports = Vec::new();
        for (name, mut elements) in arrays {
            elements.sort_by_key(|element| element.index);
            let is_alike =
                |(element, index): (&Variable, u32)| element.index == Some(index) && element.kind == elements[0].kind;
            if elements.iter().zip(0..).all(is_alike) {
                let (role, kind) = (elements[0].role, elements[0].kind.clone());
                ports.push(Self::new(
                    name,
                    role,
                    kind,
                    true,
                    elements.into_iter().map(|element| element.bits).collect(),
                ));
            } else {
                // Instances in an array may give one member different types.
                ports.extend(elements.into_iter().map(Self::single));
            }
        }
        ports
    }

    fn single(variable: Variable) -> Self {
        let (name, Variable { role, kind, bits, .. }) = (variable.stem(), variable);
        match kind.patterns() {
            Some(_) => Self::new(name, role, Type::Boolean, true, bits.into_iter().map(|bit| vec![bit]).collect()),
            None => Self::new(name, role, kind, false, vec![bits]),
        }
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
    pub fn description(&self) -> Option<String> {
        let kind = matches!(self.kind, Type::Range { .. }).then(|| self.kind.to_string());
        let name = (self.identifier != self.name).then(|| format!("{:?} in the specification", self.name));
        kind.into_iter().chain(name).reduce(|kind, name| format!("{kind}; {name}"))
    }
}

/// Gives each port its identifier.
pub(super) fn identified(ports: Vec<Port>, identifiers: &mut Identifiers) -> Vec<Port> {
    let claimed = identifiers.claim_all(ports.iter().map(|port| &port.name));
    ports.into_iter().zip(claimed).map(|(port, identifier)| Port { identifier, ..port }).collect()
}

pub(super) fn inputs_and_outputs(ports: &[Port]) -> (Vec<&Port>, Vec<&Port>) {
    ports.iter().partition(|port| port.role == Role::Input)
}

/// The distinct enums of some ports, for a language that has a type for each.
pub(super) struct Enums<'p>(IndexMap<EnumKey<'p>, EnumType>);

/// An enum's own name or else its port's, and its values.
type EnumKey<'p> = (&'p str, &'p [String]);

pub(super) struct EnumType {
    pub identifier: String,
    /// Each value's identifier, and its name in the specification.
    pub values: Vec<(String, String)>,
}

impl<'p> Enums<'p> {
    pub fn new(ports: &'p [Port], types: &mut Identifiers, value_rules: Rules) -> Self {
        let keys: IndexSet<_> = ports.iter().filter_map(enum_key).collect();
        let names: Vec<_> = keys.iter().map(|(name, _)| super::camel_case(name)).collect();
        let entry = |(key, identifier): (EnumKey<'p>, String)| {
            let values = Identifiers::new(value_rules, []).claim_all(key.1).into_iter().zip(key.1.to_vec()).collect();
            (key, EnumType { identifier, values })
        };
        Self(keys.into_iter().zip(types.claim_all(&names)).map(entry).collect())
    }

    pub fn all(&self) -> impl Iterator<Item = &EnumType> {
        self.0.values()
    }

    /// The position and the type of a port's enum, if it has one.
    pub fn of(&self, port: &'p Port) -> Option<(usize, &EnumType)> {
        self.0.get_full(&enum_key(port)?).map(|(position, _, own)| (position, own))
    }
}

fn enum_key(port: &Port) -> Option<EnumKey<'_>> {
    let Type::Enum(names) = &port.kind else { return None };
    Some((names.name.as_ref().unwrap_or(&port.name), &names.values))
}
