//! The values that `-p` and the editor's settings give to parameters.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use ctlstar_logic::duration_text;
use ctlstar_syntax::parse_duration;
use serde::{Deserialize, Serialize};

/// Values that replace those of the file's parameters. A name that is no parameter is an error.
pub type Overrides = BTreeMap<String, ParameterValue>;

/// In JSON, a number or a string such as `"45s"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Written", try_from = "Written")]
pub enum ParameterValue {
    Number(i64),
    /// It stands for a number of steps, by the file's `TICK`.
    Duration(Duration),
}

impl From<i64> for ParameterValue {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl FromStr for ParameterValue {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let value = text.parse().ok().map(Self::Number).or_else(|| parse_duration(text).map(Self::Duration));
        value.ok_or("expected a whole number or a duration")
    }
}

impl fmt::Display for ParameterValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(number) => number.fmt(out),
            Self::Duration(duration) => duration_text(duration).fmt(out),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Written {
    Number(i64),
    Text(String),
}

impl From<ParameterValue> for Written {
    fn from(value: ParameterValue) -> Self {
        match value {
            ParameterValue::Number(number) => Self::Number(number),
            ParameterValue::Duration(_) => Self::Text(value.to_string()),
        }
    }
}

impl TryFrom<Written> for ParameterValue {
    type Error = &'static str;

    fn try_from(written: Written) -> Result<Self, Self::Error> {
        match written {
            Written::Number(number) => Ok(Self::Number(number)),
            Written::Text(text) => parse_duration(&text).map(Self::Duration).ok_or("expected a duration"),
        }
    }
}
