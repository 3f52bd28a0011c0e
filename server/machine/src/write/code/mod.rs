//! A circuit as one self-contained source file, in which a call is a step and signals have their types.

pub(super) mod c;
mod identifiers;
mod netlist;
mod ports;
pub(super) mod python;
pub(super) mod rust;
pub(super) mod verilog;

use ctlstar_logic::MachineKind;
use serde::{Deserialize, Serialize};

use crate::circuit::Circuit;

/// What generated code is called, and what it says of where it comes from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Naming {
    /// Of the module or the class, and the prefix in C. See [`Naming::is_valid`].
    pub name: String,
    /// Facts for the opening comment, as `("Title", "A lift")`. They may hold any text.
    pub origin: Vec<(String, String)>,
    /// Whether C is for a header, which several files of a program may include.
    pub header: bool,
}

impl Default for Naming {
    fn default() -> Self {
        Self { name: "controller".into(), origin: Vec::new(), header: false }
    }
}

impl Naming {
    /// Whether every language can make its names from this one.
    pub fn is_valid(name: &str) -> bool {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    }

    /// The lines of the opening comment, without their marks.
    ///
    /// A user's text stays on its line, between quotes, so no backslash joins the next line to it. It starts on the
    /// third line, since Python takes `coding:` in the first two for the file's encoding.
    fn opening(&self) -> Vec<String> {
        let made = format!("Made by ctlstar {}. To change it, change the specification.", env!("CARGO_PKG_VERSION"));
        let fact =
            |(label, text): &(String, String)| format!("{label}: \"{}\"", text.replace(may_escape_a_comment, " "));
        let gap = (!self.origin.is_empty()).then(String::new);
        [made].into_iter().chain(gap).chain(self.origin.iter().map(fact)).collect()
    }
}

/// Line ends, other control characters, and those that turn the direction of the text around.
fn may_escape_a_comment(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The opening comment: where the code comes from, and how to call it.
fn opening_comment(mark: &str, naming: &Naming, circuit: &Circuit, usage: &str) -> Vec<String> {
    let timing = match circuit.kind {
        MachineKind::Moore => {
            "One call is one step. It is a Moore machine: the outputs depend only on earlier steps' inputs."
        }
        MachineKind::Mealy => {
            "One call is one step. It is a Mealy machine: the outputs may depend on this step's inputs."
        }
    };
    let rest = ["", timing, ""].into_iter().chain(usage.lines()).map(str::to_owned);
    naming.opening().into_iter().chain(rest).map(|line| format!("{mark} {line}").trim_end().to_owned()).collect()
}

/// `lift_door` as `LiftDoor`.
fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| word[..1].to_ascii_uppercase() + &word[1..];
    name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).map(capitalised).collect()
}
