//! Errors that single tokens show: what is not closed, what is too large, and what TLSF spells otherwise.

use super::cursor::Piece;
use crate::diagnostic::quoted;
use crate::duration::{UNITS_HELP, parse_duration};
use crate::lexer::{block_comment_length, colour_code_length, string_length};
use crate::token::{Lexeme, standard_spelling};
use crate::tree::data::{Node, NodeKind, Shape};
use crate::{Code, Diagnostic, Language, Span, TextEdit, TokenKind, UnaryOp, limits};

pub(super) fn check(piece: &Piece, shape: &Shape, nodes: &[Node], language: Language, errors: &mut Vec<Diagnostic>) {
    let tokens = piece.comments.iter().chain(&piece.code);
    errors.extend(tokens.filter_map(|&token| malformed(token, piece.text, shape)).take(limits::ERRORS_PER_ITEM));
    if language == Language::Tlsf {
        errors.extend(piece.code.iter().filter_map(|&token| foreign(token, piece.text)).take(limits::ERRORS_PER_ITEM));
        errors.extend(foreign_punctuation(piece, shape));
        errors.extend(extension(piece, shape).or_else(|| nodes.iter().find_map(extended_expression)));
    }
}

fn malformed(token: Lexeme, text: &str, shape: &Shape) -> Option<Diagnostic> {
    let (word, span) = (token.extent.of(text), token.extent.span(0));
    match token.kind {
        TokenKind::BlockComment if colour_code_length(word).is_some() => Some(
            Diagnostic::new(Code::Syntax, span, "this is a terminal's colour code, which came along with pasted text")
                .with_fix("Remove it", [TextEdit::replace(span, "")]),
        ),
        TokenKind::LineComment if !word.starts_with("//") => {
            let (mark, tools) = if word.starts_with('#') { ("#", "Slugs") } else { ("--", "NuSMV and Spectra") };
            let message = format!("`{mark}` starts a comment in {tools}; here `//` does");
            let span = Span::new(span.start, span.start + mark.len());
            Some(Diagnostic::new(Code::ForeignSpelling, span, message).with_replacement("//"))
        }
        TokenKind::BlockComment if block_comment_length(word).is_none() => Some(
            Diagnostic::new(Code::Syntax, Span::new(span.start, span.start + 2), "this comment is never closed")
                .with_help("end it with `*/`; block comments nest, so each `/*` inside it needs its own"),
        ),
        TokenKind::String if string_length(word).is_none() => Some(
            Diagnostic::new(Code::Syntax, span, "this string is never closed")
                .with_fix("Insert `\"`", [TextEdit::insert(span.end, "\"")]),
        ),
        TokenKind::Duration if word.ends_with(|last: char| last.is_ascii_digit()) => Some(
            Diagnostic::new(
                Code::InvalidDuration,
                span,
                "numbers are whole; only a duration such as `2.5s` has a fraction",
            )
            .with_help(UNITS_HELP),
        ),
        TokenKind::Duration if parse_duration(word).is_none() => Some(Diagnostic::new(
            Code::InvalidDuration,
            span,
            "a duration is a whole number of nanoseconds, and shorter than 500 years",
        )),
        TokenKind::Number if word.parse::<i64>().is_err() && !matches!(shape, Shape::Enum { .. }) => {
            Some(Diagnostic::new(Code::Limit, span, format!("this number is larger than {}", i64::MAX)))
        }
        _ => None,
    }
}

fn foreign(token: Lexeme, text: &str) -> Option<Diagnostic> {
    let word = token.extent.of(text);
    let standard = standard_spelling(token.kind, word)?;
    let message = format!("TLSF writes `{standard}` for `{word}`");
    Some(
        Diagnostic::new(Code::ForeignSpelling, token.extent.span(0), message)
            .with_help(HELP)
            .with_replacement(standard),
    )
}

fn foreign_punctuation(piece: &Piece, shape: &Shape) -> Option<Diagnostic> {
    let last = piece.code.last()?;
    let error = |span, message| Diagnostic::new(Code::ForeignSpelling, span, message).with_help(HELP);
    let span = last.extent.span(0);
    match (shape, last.kind) {
        (Shape::Signal { .. } | Shape::Definition(_), TokenKind::Comma) => {
            Some(error(span, "TLSF ends a declaration with `;`".to_owned()).with_replacement(";"))
        }
        (Shape::Property { label: Some(_), .. }, _) => {
            let (name, colon) = (piece.code[0].extent, piece.code[1].extent);
            let (word, span) = (name.of(piece.text), name.span(0).join(colon.span(0)));
            let edits =
                [TextEdit::replace(name.span(0), format!("/* {word} */")), TextEdit::replace(colon.span(0), "")];
            let message = format!("TLSF has no names for properties, such as {}", quoted(word));
            Some(error(span, message).with_fix("Turn the name into a comment", edits))
        }
        _ => None,
    }
}

/// What `.ctls` adds to the declarations and the numbers of TLSF.
fn extension(piece: &Piece, shape: &Shape) -> Option<Diagnostic> {
    let find = |kind| piece.code.iter().find(|token| token.kind == kind);
    let (token, what) = match shape {
        Shape::Import => (piece.code.first()?, "imports"),
        Shape::Open(kind) if kind.extends_tlsf() => (piece.code.first()?, "such section"),
        Shape::Scenario { .. } => (piece.code.first()?, "scenarios"),
        Shape::Module { .. } => (piece.code.first()?, "modules"),
        Shape::Signal { sizes, .. } if sizes.len() > 1 => (piece.code.first()?, "arrays of more dimensions"),
        Shape::Signal { declared: Some(_), .. } => (find(TokenKind::Colon)?, "types after a `:`"),
        Shape::Enum { values, .. } if values.first().is_some_and(|value| value.patterns.is_empty()) => {
            (piece.code.first()?, "enums without bit patterns")
        }
        _ => (find(TokenKind::Unary(UnaryOp::Negate))?, "unary minus: write `0 - n`"),
    };
    Some(Diagnostic::new(Code::ForeignSpelling, token.extent.span(0), format!("TLSF has no {what}")).with_help(HELP))
}

/// What `.ctls` adds to the expressions of TLSF.
fn extended_expression(node: &Node) -> Option<Diagnostic> {
    let what = match node.kind {
        NodeKind::List if !node.children.is_empty() => "lists",
        NodeKind::Element => "arrays of more dimensions",
        NodeKind::BoundedBinary(_) => "steps after `U` or `S`",
        _ => return None,
    };
    Some(Diagnostic::new(Code::ForeignSpelling, node.extent.span(0), format!("TLSF has no {what}")).with_help(HELP))
}

const HELP: &str = "other tools would refuse this file; a `.ctls` file may say it this way";
