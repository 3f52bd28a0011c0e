//! Steps as people read them: in values, and not in bits.

use std::fmt;

use ctlstar_logic::{Dialect, Formula, Signal, Signals, Valuation};
use ctlstar_machine::Step;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(untagged)]
pub enum ShownValue {
    Boolean(bool),
    Number(#[ts(type = "number")] i64),
    Name(String),
}

impl fmt::Display for ShownValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(on) => u8::from(*on).fmt(out),
            Self::Number(number) => number.fmt(out),
            Self::Name(name) => name.fmt(out),
        }
    }
}

/// By the name in the source, such as `button[1]`, in the order of the declarations.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Values(#[ts(as = "std::collections::BTreeMap<String, ShownValue>")] pub IndexMap<String, ShownValue>);

/// By the name in HOA and AIGER, such as `floor_0`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, TS)]
pub struct NamedBits(#[ts(as = "std::collections::BTreeMap<String, bool>")] pub IndexMap<String, bool>);

impl NamedBits {
    pub(crate) fn new(values: &Valuation, chosen: impl Iterator<Item = Signal>, signals: &Signals) -> Self {
        Self(chosen.map(|signal| (signals.name(signal).to_owned(), values.get(signal))).collect())
    }
}

impl Values {
    pub(crate) fn new(values: &Valuation, chosen: impl Iterator<Item = Signal>, signals: &Signals) -> Self {
        let name = |signal| Formula::atom(signal).print(signals, Dialect::Ctls).to_string();
        Self(chosen.map(|signal| (name(signal), ShownValue::Boolean(values.get(signal)))).collect())
    }
}

/// A step as reports show it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct NamedStep {
    /// The state that the step leaves.
    pub state: u32,
    pub inputs: NamedBits,
    pub outputs: NamedBits,
    /// The inputs, the outputs and the registers.
    pub values: Values,
}

impl NamedStep {
    pub(crate) fn new(step: &Step, signals: &Signals) -> Self {
        Self {
            state: step.state.0,
            inputs: NamedBits::new(&step.values, signals.inputs(), signals),
            outputs: NamedBits::new(&step.values, signals.outputs(), signals),
            values: Values::new(&step.values, signals.all(), signals),
        }
    }

    pub(crate) fn all(steps: &[Step], signals: &Signals) -> Vec<Self> {
        steps.iter().map(|step| Self::new(step, signals)).collect()
    }

    /// The names of the values that are true, or a dash.
    pub fn on(values: &NamedBits) -> String {
        let names: Vec<_> = values.0.iter().filter(|(_, on)| **on).map(|(name, _)| name.as_str()).collect();
        if names.is_empty() { "-".into() } else { names.join(" ") }
    }
}

/// An input, an output or a register, as a display offers it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
pub struct VariableReport {
    /// Its key in a step's `values`.
    pub name: String,
    pub role: VariableRole,
    #[serde(flatten)]
    pub kind: TypeReport,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum VariableRole {
    Input,
    Output,
    Register,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum TypeReport {
    Boolean,
    Range {
        #[ts(type = "number")]
        low: i64,
        #[ts(type = "number")]
        high: i64,
    },
    Enum {
        names: Vec<String>,
    },
}

pub fn variables(signals: &Signals) -> Vec<VariableReport> {
    let report = |signal| VariableReport {
        name: Formula::atom(signal).print(signals, Dialect::Ctls).to_string(),
        role: if signals.is_input(signal) { VariableRole::Input } else { VariableRole::Output },
        kind: TypeReport::Boolean,
    };
    signals.all().map(report).collect()
}
