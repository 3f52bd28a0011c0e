//! Text to tokens to a tree, and back: decoding, parsing, reparsing and formatting.
//!
//! Parsing never fails. A [`SyntaxTree`] is a flat list of [`Item`]s that tile the text. An item stores offsets
//! relative to its own start, so trees share the items that an edit leaves alone; every [`Span`] that leaves this
//! crate is in bytes from the start of the file.

mod code;
mod diagnostic;
mod duration;
mod encoding;
mod format;
mod habits;
mod language;
mod lexer;
pub mod limits;
mod operator;
mod parse;
mod section;
mod span;
pub mod spot;
mod token;
mod tree;

pub use code::{Code, Severity};
pub use diagnostic::{Diagnostic, Fix, Label, TextEdit, apply_edits, nearest, quoted};
pub use duration::parse_duration;
pub use encoding::{DecodeError, Decoded, Encoding, decode};
pub use format::format;
pub use habits::{Habit, earlier_value, is_foreign_word, prefix_habit};
pub use language::Language;
pub use lexer::{colour_code_length, is_valid_name};
pub use operator::{BigOp, BinaryOp, UnaryOp};
pub use section::{INFO_FIELDS, SectionKind};
pub use span::{LineIndex, Span};
pub use token::{Bracket, Token, TokenKind, Verb};
pub use tree::{
    Assignment, Binder, Case, Definition, Domain, EnumValue, Expr, ExprId, ExprKind, Exprs, Instance, Item,
    ItemContent, ItemId, ItemKind, Local, LocalKind, ModuleHeader, Name, NameRole, Reading, Register, Section,
    Statement, SyntaxTree, TypeSyntax,
};
