//! The words of a file, which expansion otherwise forgets: which definition or constant gave which expression.
//! Generated code is written in them.

use std::fmt;

use ctlstar_logic::{Expression, Operator, Signal, TypedFormula};
use ctlstar_syntax::{ItemKind, LineIndex, Span};
use serde::{Deserialize, Serialize};

use crate::Analysis;
use crate::expand::Tracing;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Vocabulary {
    /// Those that speak only of the present and the past, each after those that it uses.
    pub definitions: Vec<Definition>,
    /// Those that read no later step, in the order of expansion.
    pub comparisons: Vec<TypedFormula>,
    pub presets: Vec<PresetUse>,
    /// One for each item of the specification.
    pub properties: Vec<Cited>,
    /// The first bit of each register, and where that is declared.
    pub registers: Vec<(Signal, String)>,
}

/// A definition with its arguments, or an argument of an instance, whose value depends on signals.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Definition {
    /// As the specification would refer to it: `fuel(2)`, or `drain[1].in_place`.
    pub written: String,
    /// In generated code: `fuel`, or `drain_in_place`.
    pub name: String,
    /// Its place among those of the same name. Several indices count row by row.
    pub index: Option<u32>,
    pub expression: Expression,
    /// `valve.ctls:7`, if it is from a file.
    pub place: Option<String>,
}

/// A number that is an operand of an expression, or a bound of its window.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PresetUse {
    pub user: Expression,
    pub value: i64,
    pub preset: Preset,
}

/// How a number was written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Preset {
    Number(i64),
    /// A parameter, a definition, an argument of an instance, an element of a named list, or a duration.
    Named {
        written: String,
        name: String,
        index: Option<u32>,
        value: i64,
    },
    /// A sum, a difference or a product.
    Computed(Operator, Box<[Preset; 2]>),
}

/// A property, as a comment refers to it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cited {
    /// Without the instance that it is in, so equal parts get equal comments.
    pub name: Option<String>,
    /// `valve.ctls:11`
    pub place: String,
}

/// `drives (valve.ctls:11)`
impl fmt::Display for Cited {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(out, "{name} ({})", self.place),
            None => out.write_str(&self.place),
        }
    }
}

impl Analysis {
    /// Expands the file again. `file_name` is what the places call the first file.
    pub fn vocabulary(&self, file_name: &str) -> Vocabulary {
        let lines = LineIndex::new(self.tree.text());
        let place = |span: Span| {
            let (file, line) = self.file_and_line(&lines, span);
            format!("{}:{line}", file.as_deref().unwrap_or(file_name))
        };
        let mut expander = self.expander(Tracing::Off);
        expander.words = Some(Default::default());
        let registers = expander.registers();
        for origin in self.origins.iter().chain(self.wishes.iter().map(|(origin, _)| origin)) {
            if let ItemKind::Property { formula, .. } = self.tree.item(origin.item).kind() {
                // It has expanded before.
                let _ = expander.inside(origin.instance, |expander| expander.property(formula));
            }
        }
        let cited = |(item, _): (ctlstar_syntax::Item, _)| {
            let label = if let ItemKind::Property { label, .. } = item.kind() { label } else { None };
            Cited { name: label.map(|label| label.text().to_owned()), place: place(item.span()) }
        };
        Vocabulary {
            properties: self.items().map(cited).collect(),
            registers: registers.iter().map(|(register, span)| (register.variable.bits[0], place(*span))).collect(),
            ..expander.words.take().unwrap_or_default().into_vocabulary(&place)
        }
    }
}
