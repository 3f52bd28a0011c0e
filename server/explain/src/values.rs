//! Steps as people read them: in values, and not in bits.

use std::fmt;

use ctlstar_logic::{Role, Signal, Signals, Type, Valuation, Value, Variable};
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

impl From<Option<Value>> for ShownValue {
    /// Only a machine from a file can give a code that is no value.
    fn from(value: Option<Value>) -> Self {
        match value {
            Some(Value::Boolean(on)) => Self::Boolean(on),
            Some(Value::Integer(number)) => Self::Number(number),
            Some(Value::Name(name)) => Self::Name(name),
            None => Self::Name("?".into()),
        }
    }
}

impl Values {
    pub(crate) fn new(step: &Valuation, signals: &Signals, is_chosen: impl Fn(&Variable) -> bool) -> Self {
        Self::of(step, signals.variables().iter().filter(|variable| is_chosen(variable)))
    }

    pub(crate) fn of<'a>(step: &Valuation, variables: impl IntoIterator<Item = &'a Variable>) -> Self {
        Self(variables.into_iter().map(|variable| (variable.to_string(), variable.decode(step).into())).collect())
    }

    /// Those of the variables that have this role.
    pub fn with_role(&self, role: VariableRole, variables: &[VariableReport]) -> Self {
        let names = variables.iter().filter(|variable| variable.role == role).map(|variable| &variable.name);
        Self(names.filter_map(|name| Some((name.clone(), self.0.get(name)?.clone()))).collect())
    }

    /// `floor=2 button[1]=1 beam=0`
    pub fn spelt_out(&self) -> String {
        self.0.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
    }
}

/// `floor=2 button[1]`, without the Booleans that are off; or a dash.
impl fmt::Display for Values {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |(name, value): (&String, &ShownValue)| match value {
            ShownValue::Boolean(on) => on.then(|| name.clone()),
            ShownValue::Number(_) | ShownValue::Name(_) => Some(format!("{name}={value}")),
        };
        let words: Vec<_> = self.0.iter().filter_map(word).collect();
        if words.is_empty() { out.write_str("-") } else { out.write_str(&words.join(" ")) }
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
    /// `variables` are those of the signals.
    pub(crate) fn new(step: &Step, signals: &Signals, variables: &[Variable]) -> Self {
        Self {
            state: step.state.0,
            inputs: NamedBits::new(&step.values, signals.inputs(), signals),
            outputs: NamedBits::new(&step.values, signals.outputs(), signals),
            values: Values::of(&step.values, variables),
        }
    }

    pub(crate) fn all(steps: &[Step], signals: &Signals) -> Vec<Self> {
        let variables = signals.variables();
        steps.iter().map(|step| Self::new(step, signals, &variables)).collect()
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

impl VariableReport {
    pub(crate) fn new(variable: &Variable) -> Self {
        let role = match variable.role {
            Role::Input => VariableRole::Input,
            Role::Output => VariableRole::Output,
            Role::Latch => VariableRole::Register,
        };
        let kind = match variable.kind {
            Type::Boolean => TypeReport::Boolean,
            Type::Range { low, high } => TypeReport::Range { low, high },
            Type::Enum(ref names) => TypeReport::Enum { names: names.values.clone() },
        };
        Self { name: variable.to_string(), role, kind }
    }
}

pub fn variables(signals: &Signals) -> Vec<VariableReport> {
    signals.variables().iter().map(VariableReport::new).collect()
}
