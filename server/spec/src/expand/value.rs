//! What an expression evaluates to.

use std::rc::Rc;

use ctlstar_logic::{Role, Signal};

use super::term::TermId;
use crate::SymbolId;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(i64),
    /// A single signal and the truth values are formulas too.
    Formula(TermId),
    Bus(Bus),
    /// A value of an enum.
    Variant(SymbolId),
    Set(Rc<Set>),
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
            Value::Formula(_) => "a formula",
            Value::Bus(_) => "a bus",
            Value::Variant(_) => "an enum value",
            Value::Set(_) => "a set",
        }
    }

    pub fn as_number(&self) -> Option<i64> {
        if let Value::Number(number) = *self { Some(number) } else { None }
    }
}
