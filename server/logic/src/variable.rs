//! What a person sees of the signals: variables with types, and their values.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::signal::{Role, Signal, Valuation};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    Boolean,
    /// The integers from `low` to `high`, both included. The bits hold the value minus `low`.
    Range {
        low: i64,
        high: i64,
    },
    Enum(Arc<Enum>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Enum {
    pub name: Option<String>,
    /// Never empty. Without `patterns`, the bits hold a name's position.
    pub values: Vec<String>,
    /// For TLSF's enums, each value's patterns of `0`, `1` and `*`, whose first character is for the first bit.
    pub patterns: Vec<Vec<String>>,
}

/// In JSON, a Boolean, a number or a string.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    Boolean(bool),
    Integer(i64),
    Name(String),
}

/// An input, an output or a register; or one element of a bus or an array of those.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    /// The place in the bus or array `name`.
    pub index: Option<u32>,
    /// [`Role::Latch`] for a register.
    pub role: Role,
    pub kind: Type,
    /// The lowest first.
    pub bits: Vec<Signal>,
    /// What the specification calls it, where that is not `name[index]`: `drain[2].coil`, or `inside[1][2]`.
    pub written: Option<String>,
    /// The only numbers of its range that it takes, in ascending order. The codes of the others are spare.
    pub members: Option<Arc<[i64]>>,
}

/// The bits that the numbers from 0 to `largest` need.
pub(crate) fn bits_for(largest: i128) -> usize {
    (i128::BITS - largest.leading_zeros()) as usize
}

impl Type {
    /// An enum without a name of its own.
    pub fn names(values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Enum(Arc::new(Enum { values: values.into_iter().map(Into::into).collect(), ..Enum::default() }))
    }

    /// How many values there are.
    pub fn count(&self) -> u128 {
        match self {
            Self::Boolean => 2,
            Self::Range { low, high } => u128::from(high.abs_diff(*low)) + 1,
            Self::Enum(names) => names.values.len() as u128,
        }
    }

    /// How many bits a variable has.
    pub fn width(&self) -> usize {
        match self.patterns() {
            Some(patterns) => patterns[0][0].len(),
            None => bits_for(self.count() as i128 - 1).max(1),
        }
    }

    /// The numbers that stand for the lowest and the highest value. An enum's are its positions.
    pub fn bounds(&self) -> (i64, i64) {
        match *self {
            Self::Range { low, high } => (low, high),
            Self::Boolean | Self::Enum(_) => (0, self.count() as i64 - 1),
        }
    }

    /// How many bits those numbers need on a hardware port: in two's complement, if one is negative.
    pub fn binary_width(&self) -> usize {
        match self.bounds() {
            (low @ ..0, high) => bits_for((!low).max(high).into()) + 1,
            (_, high) => bits_for(high.into()).max(1),
        }
    }

    /// The smallest type that holds all values of some ranges, or of some enums. The longest enum's names come first,
    /// and so keep their codes.
    pub fn union(types: &[&Self]) -> Option<Self> {
        let range = |kind: &&Self| if let Self::Range { low, high } = **kind { Some((low, high)) } else { None };
        if let Some(ranges) = types.iter().map(range).collect::<Option<Vec<_>>>() {
            let (low, high) = ranges.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
            return Some(Self::Range { low, high });
        }
        let enums = types.iter().map(|kind| if let Self::Enum(names) = kind { Some(names) } else { None });
        let enums = enums.collect::<Option<Vec<_>>>()?;
        let longest = *enums.iter().rev().max_by_key(|names| names.values.len())?;
        let others = enums.iter().filter(|&&names| names != longest).flat_map(|names| &names.values);
        let mut known: rustc_hash::FxHashSet<_> = longest.values.iter().collect();
        ctlstar_budget::spend(known.len() as u64);
        let further: Vec<_> = others.filter(|&name| known.insert(name)).collect();
        Some(match further.is_empty() {
            true => Self::Enum(longest.clone()),
            false => Self::names(longest.values.iter().chain(further)),
        })
    }

    /// Each value's bit patterns, if this is one of TLSF's enums.
    pub fn patterns(&self) -> Option<&[Vec<String>]> {
        match self {
            Self::Enum(names) if !names.patterns.is_empty() => Some(&names.patterns),
            Self::Boolean | Self::Range { .. } | Self::Enum(_) => None,
        }
    }

    /// The value at a position, counted from the lowest.
    pub fn value(&self, position: u64) -> Option<Value> {
        (u128::from(position) < self.count()).then(|| match self {
            Self::Boolean => Value::Boolean(position == 1),
            Self::Range { low, .. } => Value::Integer(low.wrapping_add_unsigned(position)),
            Self::Enum(names) => Value::Name(names.values[position as usize].clone()),
        })
    }

    /// The inverse of [`Self::value`]; nothing for a value of another type.
    pub fn position(&self, value: &Value) -> Option<u64> {
        match (self, value) {
            (Self::Boolean, Value::Boolean(value)) => Some(u64::from(*value)),
            (Self::Range { low, high }, Value::Integer(value)) => {
                (low..=high).contains(&value).then(|| value.abs_diff(*low))
            }
            (Self::Enum(names), Value::Name(name)) => {
                names.values.iter().position(|own| own == name).map(|at| at as u64)
            }
            _ => None,
        }
    }

    pub fn lowest(&self) -> Value {
        self.value(0).expect("no type is empty")
    }

    /// The value that a person has written, if it is of this type. A Boolean may be `0` or `1` too.
    pub fn parse(&self, text: &str) -> Option<Value> {
        let value = match (self, text) {
            (Self::Boolean, "true" | "1") => Value::Boolean(true),
            (Self::Boolean, "false" | "0") => Value::Boolean(false),
            (Self::Range { .. }, _) => Value::Integer(text.parse().ok()?),
            (Self::Boolean | Self::Enum(_), _) => Value::Name(text.to_owned()),
        };
        self.position(&value).map(|_| value)
    }

    /// The bits of a value of this type, the lowest first. A `*` of a pattern is off.
    pub fn encode(&self, value: &Value) -> Option<Vec<bool>> {
        let position = self.position(value)?;
        Some(match self.patterns() {
            Some(patterns) => patterns[position as usize][0].bytes().map(|bit| bit == b'1').collect(),
            None => (0..self.width()).map(|bit| position >> bit & 1 == 1).collect(),
        })
    }

    /// The value that bits hold; nothing for a spare code.
    pub fn decode(&self, bits: &[bool]) -> Option<Value> {
        let fits = |pattern: &String| pattern.bytes().zip(bits).all(|(own, &bit)| own == b'*' || (own == b'1') == bit);
        self.value(match self.patterns() {
            Some(patterns) => patterns.iter().position(|patterns| patterns.iter().any(fits))? as u64,
            None => bits.iter().rev().fold(0, |code, &bit| code << 1 | u64::from(bit)),
        })
    }
}

impl Variable {
    /// One that has no bits yet. See [`crate::Signals::add_like`].
    pub fn new(name: &str, index: Option<u32>, role: Role, kind: Type) -> Self {
        Self { name: name.to_owned(), index, role, kind, bits: Vec::new(), written: None, members: None }
    }

    /// Whether a value is of its type.
    pub fn takes(&self, value: &Value) -> bool {
        match (&self.members, value) {
            (Some(members), Value::Integer(number)) => members.binary_search(number).is_ok(),
            _ => self.kind.position(value).is_some(),
        }
    }

    /// Its type as it is written.
    pub fn type_text(&self) -> String {
        let Some(members) = &self.members else { return self.kind.to_string() };
        format!("{{{}}}", members.iter().map(i64::to_string).collect::<Vec<_>>().join(", "))
    }

    /// `floor`, or `load_2` in an array: what its bits and its hardware port are named after.
    pub fn stem(&self) -> String {
        self.index.map_or_else(|| self.name.clone(), |index| format!("{}_{index}", self.name))
    }

    /// The variable's value in a step; nothing for a spare code.
    pub fn decode(&self, step: &Valuation) -> Option<Value> {
        let value = self.kind.decode(&self.bits.iter().map(|&bit| step.get(bit)).collect::<Vec<_>>());
        value.filter(|value| self.members.is_none() || self.takes(value))
    }

    /// Sets the variable's bits. Gives `false`, and sets nothing, for a value outside its type.
    pub fn encode(&self, value: &Value, step: &mut Valuation) -> bool {
        let Some(code) = self.kind.encode(value).filter(|_| self.takes(value)) else { return false };
        self.bits.iter().zip(code).for_each(|(&bit, value)| step.set(bit, value));
        true
    }
}

/// `floor` or `load[2]`.
impl fmt::Display for Variable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(written) = &self.written {
            return out.write_str(written);
        }
        out.write_str(&self.name)?;
        self.index.map_or(Ok(()), |index| write!(out, "[{index}]"))
    }
}

/// `Boolean`, `0..5`, `colour` or `{RED, GREEN}`.
impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean => out.write_str("Boolean"),
            Self::Range { low, high } => write!(out, "{low}..{high}"),
            Self::Enum(names) => match &names.name {
                Some(name) => out.write_str(name),
                None => write!(out, "{{{}}}", names.values.join(", ")),
            },
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => value.fmt(out),
            Self::Integer(value) => value.fmt(out),
            Self::Name(name) => name.fmt(out),
        }
    }
}
