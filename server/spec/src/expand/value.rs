//! What an expression evaluates to.

use std::rc::Rc;

use ctlstar_logic::{self as logic, Role, Signal};

use super::node::{NodeId, Traits};
use crate::SymbolId;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(i64),
    Varying(Rc<Varying>),
    /// A single signal and the truth values are formulas too.
    Formula(NodeId),
    Bus(Bus),
    /// The elements of an array with a type, or of a bus in a later step. They are all of one sort.
    Array(Rc<Array>),
    /// A value of an enum.
    Variant(SymbolId),
    Set(Rc<Set>),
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
    pub symbol: SymbolId,
    pub elements: Vec<Value>,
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
    /// How deep sets nest in it; 1 if it holds none.
    pub depth: usize,
}

impl Value {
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
        }
    }

    /// Whether it is a number, constant or not.
    pub fn is_numeric(&self) -> bool {
        match self {
            Value::Number(_) => true,
            Value::Varying(varying) => varying.term.range().is_some(),
            Value::Formula(_) | Value::Bus(_) | Value::Array(_) | Value::Variant(_) | Value::Set(_) => false,
        }
    }

    pub fn as_number(&self) -> Option<i64> {
        if let Value::Number(number) = *self { Some(number) } else { None }
    }
}
