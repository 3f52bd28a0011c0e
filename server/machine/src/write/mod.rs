//! Machines as text, in each format that we export.

mod aiger;
mod dot;
mod expression;
mod hoa;
mod json;
mod verilog;

use std::str::FromStr;

use ctlstar_bdd::{Bdd, Bdds};
use serde::{Deserialize, Serialize};

pub use self::dot::{DOT_STYLE, dot_string};
pub use self::expression::short_condition;
use crate::machine::Machine;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    #[default]
    Hoa,
    Aiger,
    Verilog,
    Dot,
    Json,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Hoa, Self::Aiger, Self::Verilog, Self::Dot, Self::Json];

    pub fn name(self) -> &'static str {
        match self {
            Self::Hoa => "hoa",
            Self::Aiger => "aiger",
            Self::Verilog => "verilog",
            Self::Dot => "dot",
            Self::Json => "json",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Aiger => "aag",
            Self::Verilog => "v",
            _ => self.name(),
        }
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Self::ALL.into_iter().find(|format| format.name() == name);
        known.ok_or_else(|| format!("`{name}` is not one of {}", Self::ALL.map(Self::name).join(", ")))
    }
}

impl Machine {
    /// The machine as a file, which ends in a line break.
    pub fn export(&self, format: Format) -> String {
        match format {
            Format::Hoa => hoa::write(self),
            Format::Aiger => aiger::write(self),
            Format::Verilog => verilog::write(self),
            Format::Dot => dot::write(self),
            Format::Json => format!("{:#}\n", self.to_json()),
        }
    }
}

/// An output's function on one edge: a constant if the guard settles it.
fn under_guard(bdds: &mut Bdds, function: Bdd, guard: Bdd) -> Bdd {
    if !bdds.intersects(guard, function) {
        Bdd::FALSE
    } else if bdds.implies(guard, function) {
        Bdd::TRUE
    } else {
        bdds.simplify(function, guard)
    }
}

/// Lines as a file.
fn file(lines: Vec<String>) -> String {
    lines.join("\n") + "\n"
}
