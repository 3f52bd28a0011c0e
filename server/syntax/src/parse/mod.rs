//! Parses one item. The result depends only on the text from the item's start on, on the open sections and on
//! whether the file defines a function such as `Y`, which is what lets a tree reparse an item alone.

mod brackets;
mod builder;
mod classify;
mod cursor;
mod expression;
mod foreign;
mod item;
mod nesting;
mod past;
mod scopes;
mod spelling;
mod split;
mod statement;

use std::hash::BuildHasher;

use chumsky::Parser;
use chumsky::inspector::SimpleState;
use rustc_hash::FxBuildHasher;

use crate::span::Extent;
use crate::tree::data::{ItemData, Names, Node, Shape};
use crate::{Code, Diagnostic, Language, SectionKind, Span, TokenKind, limits};
use builder::Builder;
use cursor::{Cursor, Piece};
pub(crate) use past::PastWords;

/// The sections that are open at a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Context {
    pub wrapper: Option<SectionKind>,
    pub section: Option<SectionKind>,
}

pub(crate) struct Parsed {
    pub data: ItemData,
    /// How many bytes of the text had a say in the item.
    pub reach: usize,
    /// The context of the next item, if there is one.
    pub next: Option<Context>,
}

/// What the grammar makes of an item's tokens.
struct Structure {
    shape: Shape,
    nodes: Vec<Node>,
    names: Names,
}

impl Structure {
    fn plain(shape: Shape) -> Structure {
        Structure { shape, nodes: Vec::new(), names: Names::default() }
    }
}

/// Parses the item at the start of `text`.
pub(crate) fn next_item(text: &str, language: Language, functions: PastWords, context: Context) -> Parsed {
    let mut errors = Vec::new();
    let mut cursor = Cursor::new(text, language);
    let cut = split::cut(&mut cursor, context, &mut errors);
    let reach = cursor.reach();
    let mut piece = cursor.take(cut.length);
    let structure = match (cut.shape, cut.section) {
        (Some(Shape::Open(kind @ (SectionKind::Module | SectionKind::Scenario))), _) => {
            let header = structure(&piece, kind, &mut errors);
            // Whatever is amiss in it, it opens the section.
            if matches!(header.shape, Shape::Module { .. } | Shape::Scenario { .. }) {
                header
            } else {
                Structure::plain(Shape::Open(kind))
            }
        }
        (None, Some(section)) if piece.code.len() <= limits::TOKENS => {
            classify::classify(&mut piece, section, language, functions, &mut errors);
            let earlier_errors = errors.len();
            let structure = structure(&piece, section, &mut errors);
            if errors.len() > earlier_errors
                && let habits @ [_, ..] = &foreign::habits(&piece, section, language)[..]
            {
                errors.splice(earlier_errors.., habits.iter().cloned());
            }
            structure
        }
        (shape, _) => Structure::plain(shape.unwrap_or(Shape::Invalid)),
    };
    spelling::check(&piece, &structure.shape, &structure.nodes, language, &mut errors);
    Parsed { data: assemble(piece, cut.section, structure, errors), reach, next: cut.next }
}

/// The only item of a file that is too large to read.
pub(crate) fn oversized() -> ItemData {
    let (mebibytes, items, tokens) = (limits::FILE_BYTES >> 20, limits::ITEMS, limits::TOKENS);
    let message = format!("the file is too large: the limits are {mebibytes} MiB, {items} items and {tokens} tokens");
    let piece = Piece { text: "", code: Vec::new(), comments: Vec::new() };
    assemble(piece, None, Structure::plain(Shape::Invalid), vec![Diagnostic::new(Code::Limit, Span::at(0), message)])
}

fn structure(piece: &Piece, section: SectionKind, errors: &mut Vec<Diagnostic>) -> Structure {
    let takes_comma = section.holds_signals() || section.holds_definitions();
    let is_header = piece.code.first().is_some_and(|first| matches!(first.kind, TokenKind::Section(_)));
    let body = match piece.code.split_last() {
        Some((last, body)) if last.kind == TokenKind::Semicolon || (takes_comma && last.kind == TokenKind::Comma) => {
            body
        }
        Some((last, body)) if is_header && last.kind == TokenKind::Open(crate::Bracket::Curly) => body,
        _ => &piece.code,
    };
    if body.is_empty() {
        return Structure::plain(Shape::Empty);
    }
    let earlier_errors = errors.len();
    let tokens = match brackets::balance(body, errors) {
        Some(tokens) if !tokens.is_empty() => tokens,
        _ => return Structure::plain(Shape::Invalid),
    };
    let was_balanced = errors.len() == earlier_errors;

    let mut names =
        if section == SectionKind::Info { Names::default() } else { scopes::list_names(piece.text, &tokens) };
    let kinds: Vec<TokenKind> = tokens.iter().map(|token| token.kind).collect();
    let builder = Builder {
        text: piece.text,
        tokens: &tokens,
        names: &names,
        nodes: Vec::new(),
        errors: Vec::new(),
        last_error: None,
    };
    let mut state = SimpleState(builder);
    let shape = item::item(section).parse_with_state(&kinds, &mut state).into_output();
    let Builder { nodes, errors: mut found, .. } = state.0;
    // With a bracket astray, what the grammar finds after its first error is most likely an effect of that.
    found.truncate(if was_balanced { limits::ERRORS_PER_ITEM } else { 1 });
    errors.append(&mut found);
    let Some(shape) = shape else {
        if errors.is_empty() {
            errors.push(Diagnostic::new(Code::Syntax, tokens[0].extent.span(0), "this item cannot be read"));
        }
        return Structure::plain(Shape::Invalid);
    };
    scopes::bind(&mut names, &shape, &nodes, piece.text.len() as u32);
    Structure { shape, nodes, names }
}

fn assemble(piece: Piece, section: Option<SectionKind>, structure: Structure, mut errors: Vec<Diagnostic>) -> ItemData {
    let Piece { text, code: mut tokens, mut comments } = piece;
    let code = Extent::new(tokens.first().map_or(text.len(), |first| first.extent.start as usize), text.len());
    if !comments.is_empty() {
        tokens.append(&mut comments);
        tokens.sort_by_key(|token| token.extent.start);
    }
    errors.sort_by_key(|error| error.span.start);
    ItemData {
        text: text.into(),
        code,
        code_hash: FxBuildHasher.hash_one(code.of(text)),
        section,
        tokens: tokens.into(),
        shape: structure.shape,
        nodes: structure.nodes.into(),
        names: structure.names,
        errors: errors.into(),
    }
}
