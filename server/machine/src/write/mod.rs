//! Machines as text, in each format that we export.

mod aiger;
mod dot;
mod expression;
mod hoa;
mod json;
mod values;

use ctlstar_bdd::{Bdd, Bdds};
use serde::{Deserialize, Serialize};

pub use self::aiger::binary_aiger;
pub use self::dot::{DOT_STYLE, dot_string};
pub use self::expression::short_condition;
use crate::checked::Checked;
use crate::controller::Controller;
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
    C,
    Python,
    Rust,
    /// Structured Text.
    St,
}

impl Format {
    pub const ALL: [Self; 9] =
        [Self::Hoa, Self::Aiger, Self::Verilog, Self::Dot, Self::Json, Self::C, Self::Python, Self::Rust, Self::St];

    pub fn name(self) -> &'static str {
        match self {
            Self::Hoa => "hoa",
            Self::Aiger => "aiger",
            Self::Verilog => "verilog",
            Self::Dot => "dot",
            Self::Json => "json",
            Self::C => "c",
            Self::Python => "python",
            Self::Rust => "rust",
            Self::St => "st",
        }
    }

    /// Whether the format lists the states. The others grow only with the gates.
    pub fn lists_states(self) -> bool {
        match self {
            Self::Hoa | Self::Dot | Self::Json => true,
            Self::Aiger | Self::Verilog | Self::C | Self::Python | Self::Rust | Self::St => false,
        }
    }

    /// Whether it is a programming language, which the crate `program` prints.
    pub fn is_code(self) -> bool {
        match self {
            Self::Verilog | Self::C | Self::Python | Self::Rust | Self::St => true,
            Self::Hoa | Self::Aiger | Self::Dot | Self::Json => false,
        }
    }

    /// The extensions of its files, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Hoa => &["hoa"],
            Self::Aiger => &["aag", "aig"],
            Self::Verilog => &["v", "sv"],
            Self::Dot => &["dot", "gv"],
            Self::Json => &["json"],
            Self::C => &["c", "h"],
            Self::Python => &["py"],
            Self::Rust => &["rs"],
            Self::St => &["st"],
        }
    }
}

impl Machine {
    /// A drawing for Graphviz. It is only to look at, so the machine may be anybody's.
    pub fn drawing(&self) -> String {
        dot::write(self)
    }
}

impl Checked<Controller> {
    /// The controller as a file, which ends in a line break. See [`Format::lists_states`] for what it may cost.
    /// Nothing for [code](Format::is_code).
    pub fn export(&self, format: Format) -> Option<String> {
        let list = || self.machine(usize::MAX).expect("no list is too long");
        Some(match format {
            Format::Aiger => aiger::write(&self.circuit()),
            Format::Hoa => hoa::write(&list()),
            Format::Dot => dot::write(&list()),
            Format::Json => json::write(&list()),
            Format::Verilog | Format::C | Format::Python | Format::Rust | Format::St => return None,
        })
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
