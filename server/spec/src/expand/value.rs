//! What an expression evaluates to.

use std::rc::Rc;

use ctlstar_logic::{self as logic, Role, Signal};

use super::InstanceId;
use super::node::{NodeId, Traits};
use crate::SymbolId;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(i64),
    Varying(Rc<Varying>),
    /// A single signal and the truth values are formulas too.
    Formula(NodeId),
    Bus(Bus),
    /// A list, an array with a type or with more dimensions, or a bus in another step. The elements are all of one sort.
    Array(Rc<Array>),
    /// A value of an enum.
    Variant(SymbolId),
    Set(Rc<Set>),
    Instance(Selection),
}

/// Which instance is meant.
#[derive(Clone, Debug)]
pub(crate) enum Selection {
    Fixed(InstanceId),
    /// The one among some that an index selects in each step.
    Indexed(Rc<(Value, Vec<Value>)>),
}

/// A number or an enum value that depends on the step.
#[derive(Clone, Debug)]
pub(crate) struct Varying {
    pub term: logic::Term,
    pub traits: Traits,
    /// Whether its names are those of a declared enum, and not just some that were written, as in `ite(p, RED, GREEN)`.
    pub is_declared: bool,
}

#[derive(Debug)]
pub(crate) struct Array {
    /// The declaration that gives its size; a list has none.
    pub symbol: Option<SymbolId>,
    pub elements: Vec<Value>,
    /// As that of a [`Set`].
    pub depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bus {
    pub symbol: SymbolId,
    pub role: Role,
    pub first: Signal,
    pub width: u32,
}

impl Bus {
    pub fn signals(self) -> impl Iterator<Item = Signal> {
        (0..self.width).map(move |index| Signal(self.first.0 + index))
    }
}

#[derive(Debug)]
pub(crate) struct Set {
    /// Distinct. Numbers are in ascending order, and other values in the order of writing.
    pub elements: Vec<Value>,
    /// How deep sets and arrays nest in it; 1 if it holds none.
    pub depth: usize,
}

impl Value {
    pub fn array(symbol: Option<SymbolId>, elements: Vec<Value>) -> Value {
        Value::Array(Rc::new(Array { symbol, depth: Value::depth_around(&elements), elements }))
    }

    /// The depth of a set or an array with these elements.
    pub fn depth_around(elements: &[Value]) -> usize {
        let depth = |element: &Value| match element {
            Value::Set(set) => set.depth,
            Value::Array(array) => array.depth,
            _ => 0,
        };
        1 + elements.iter().map(depth).max().unwrap_or(0)
    }

    /// What messages call its type.
    pub fn noun(&self) -> &'static str {
        match self {
            Value::Number(_) => "a number",
            Value::Varying(varying) if varying.term.range().is_some() => "a number that depends on signals",
            Value::Varying(_) => "an enum value that depends on signals",
            Value::Array(_) => "an array",
            Value::Formula(_) => "a formula",
            Value::Bus(_) => "a bus",
            Value::Variant(_) => "an enum value",
            Value::Set(_) => "a set",
            Value::Instance(_) => "an instance",
        }
    }

    /// Whether it is a number, constant or not.
    pub fn is_numeric(&self) -> bool {
        match self {
            Value::Number(_) => true,
            Value::Varying(varying) => varying.term.range().is_some(),
            Value::Formula(_)
            | Value::Bus(_)
            | Value::Array(_)
            | Value::Variant(_)
            | Value::Set(_)
            | Value::Instance(_) => false,
        }
    }

    pub fn as_number(&self) -> Option<i64> {
        if let Value::Number(number) = *self { Some(number) } else { None }
    }
}
