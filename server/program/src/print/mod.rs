//! A program as one self-contained source file, in which a call is a step and signals have their types.
//!
//! `language` writes the statements and the expressions, and each language's file the declarations around them.

mod c;
mod identifiers;
mod language;
mod layout;
mod python;
mod rust;
mod structured_text;
mod verilog;

use ctlstar_logic::MachineKind;
use ctlstar_machine::{Checked, Controller, Format};
use serde::{Deserialize, Serialize};

use crate::program::Program;

/// So many characters of a user's text go on one line of the opening comment.
const LONGEST_QUOTE: usize = 70;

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
}

/// The controller as a file of any format, which ends in a line break. Code has its gates.
pub fn export(controller: &Checked<Controller>, format: Format, naming: &Naming) -> String {
    controller.export(format).unwrap_or_else(|| Program::of_circuit(&controller.circuit()).print(format, naming))
}

impl Program {
    /// The source file, which ends in a line break. The format must be [code](Format::is_code).
    pub fn print(&self, format: Format, naming: &Naming) -> String {
        let lines = match format {
            Format::C => c::write(self, naming),
            Format::Python => python::write(self, naming),
            Format::Rust => rust::write(self, naming),
            Format::Verilog => verilog::write(self, naming),
            Format::St => structured_text::write(self, naming),
            Format::Hoa | Format::Aiger | Format::Dot | Format::Json => panic!("{} is no language", format.name()),
        };
        lines.join("\n") + "\n"
    }

    /// The opening comment: where the code comes from, what it is, and how to call it.
    ///
    /// A user's text stays between quotes on each line, so no backslash joins the next line to it. It starts on the third
    /// line, since Python takes `coding:` in the first two for the file's encoding.
    fn opening(&self, naming: &Naming, step: &str, usage: &str) -> Vec<String> {
        let version = env!("CARGO_PKG_VERSION");
        let mut lines =
            vec![format!("Made by ctlstar {version}. To change it, change the specification."), String::new()];
        for (label, text) in &naming.origin {
            let text: Vec<_> = text.replace(may_escape_a_comment, " ").chars().collect();
            let mut pieces = text.chunks(LONGEST_QUOTE).map(String::from_iter);
            lines.push(format!("{label}: \"{}\"", pieces.next().unwrap_or_default()));
            lines.extend(pieces.map(|piece| format!("  \"{piece}\"")));
        }
        lines.extend((!naming.origin.is_empty()).then(String::new));
        let what = match self.kind {
            _ if self.is_monitor => "a monitor: it reads a step's inputs and outputs, and only watches them",
            MachineKind::Moore => "a Moore machine: the outputs depend only on earlier steps' inputs",
            MachineKind::Mealy => "a Mealy machine: the outputs may depend on this step's inputs",
        };
        lines.extend([format!("{step} is one step. It is {what}."), String::new()]);
        lines.extend(usage.lines().map(str::to_owned));
        lines
    }
}

/// Line ends, other control characters, and those that turn the direction of the text around.
fn may_escape_a_comment(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Each line after the mark of a comment.
fn marked(mark: &str, lines: Vec<String>) -> Vec<String> {
    lines.into_iter().map(|line| format!("{mark} {line}").trim_end().to_owned()).collect()
}

/// `lift_door` as `LiftDoor`.
fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| word[..1].to_ascii_uppercase() + &word[1..];
    name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).map(capitalised).collect()
}
