//! The result as a list of items, each with the place in the source that it comes from.

use std::rc::Rc;

use ctlstar_syntax::{SectionKind, Span};

use crate::Dialect;
use crate::expr::{Expr, Kind, Name};

pub struct Document {
    pub items: Vec<Item>,
    /// Those of the source, in order.
    pub comments: Vec<Span>,
    pub remarks: Vec<String>,
}

#[derive(Clone)]
pub struct Item {
    pub content: Content,
    pub span: Span,
    /// The comments that start before this offset are printed above the item, and later ones within it.
    pub lead: usize,
    /// A comment of ours.
    pub note: Option<String>,
    /// It gets an empty line above it and its comments, whatever the source has there.
    pub is_apart: bool,
}

#[derive(Clone)]
pub enum Content {
    /// `INFO`, and the comment that allows sabotage.
    Header {
        dialect: Dialect,
        title: Option<Name>,
    },
    /// Nothing but the comments before it, and its note.
    Comment,
    Parameter {
        name: Name,
        value: Expr,
    },
    Enum {
        name: Name,
        values: Rc<[Name]>,
    },
    Definition {
        name: Name,
        parameters: Vec<Name>,
        body: Expr,
    },
    Signal {
        section: SectionKind,
        variable: Variable,
    },
    Register {
        variable: Variable,
        first: Expr,
        later: Expr,
    },
    /// `indices` has each index of an array of instances, with its number of values.
    Instance {
        name: Name,
        indices: Vec<(Name, Expr)>,
        call: Expr,
    },
    Property {
        section: SectionKind,
        label: Option<Name>,
        formula: Expr,
    },
    Module {
        name: Name,
        parameters: Vec<Name>,
        items: Vec<Item>,
    },
}

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub domain: Domain,
    /// Those of an array.
    pub sizes: Vec<Expr>,
}

/// The values of a variable, or of each element of an array.
#[derive(Clone)]
pub enum Domain {
    Boolean,
    Range(Expr, Expr),
    Numbers(Vec<Expr>),
    Enum { name: Option<Name>, values: Rc<[Name]> },
}

impl Domain {
    /// As a big operator ranges over it.
    pub fn values(&self, span: Span) -> Expr {
        match self {
            Domain::Boolean => Expr::new(Kind::Set, [false, true].map(|value| Expr::constant(value, span)), span),
            Domain::Range(least, greatest) => Expr::new(Kind::Range, [least.clone(), greatest.clone()], span),
            Domain::Numbers(numbers) => Expr::new(Kind::Set, numbers.clone(), span),
            Domain::Enum { values, .. } => Expr::new(Kind::Set, values.iter().map(|name| Expr::name(name, span)), span),
        }
    }
}

impl Content {
    pub fn at(self, span: Span) -> Item {
        let lead = match &self {
            Content::Property { formula, .. } | Content::Instance { call: formula, .. } => formula.span.start,
            _ => span.start,
        };
        Item { content: self, span, lead: lead.clamp(span.start, span.end), note: None, is_apart: false }
    }

    pub fn section(&self) -> Option<SectionKind> {
        match self {
            Content::Header { .. } | Content::Comment | Content::Module { .. } => None,
            Content::Parameter { .. } => Some(SectionKind::Parameters),
            Content::Enum { .. } | Content::Definition { .. } => Some(SectionKind::Definitions),
            Content::Register { .. } => Some(SectionKind::Registers),
            Content::Instance { .. } => Some(SectionKind::Instances),
            Content::Signal { section, .. } | Content::Property { section, .. } => Some(*section),
        }
    }
}

impl Item {
    pub fn with_note(self, note: impl Into<String>) -> Item {
        Item { note: Some(note.into()), ..self }
    }

    pub fn set_apart(self) -> Item {
        Item { is_apart: true, ..self }
    }

    /// For an item that is not in the order of its source, so that the comments there all go above it.
    pub fn rearranged(self) -> Item {
        Item { lead: self.span.end, ..self }
    }
}
