//! Errors that single tokens show: what is not closed, what is too large, and what TLSF spells otherwise.

use super::cursor::Piece;
use crate::diagnostic::quoted;
use crate::lexer::{block_comment_length, string_length};
use crate::token::{Lexeme, standard_spelling};
use crate::tree::data::Shape;
use crate::{Code, Diagnostic, Language, Span, TextEdit, TokenKind, limits};

pub(super) fn check(piece: &Piece, shape: &Shape, language: Language, errors: &mut Vec<Diagnostic>) {
    let tokens = piece.comments.iter().chain(&piece.code);
    errors.extend(tokens.filter_map(|&token| malformed(token, piece.text, shape)).take(limits::ERRORS_PER_ITEM));
    if language == Language::Tlsf {
        errors.extend(piece.code.iter().filter_map(|&token| foreign(token, piece.text)).take(limits::ERRORS_PER_ITEM));
        errors.extend(foreign_punctuation(piece, shape));
    }
}

fn malformed(token: Lexeme, text: &str, shape: &Shape) -> Option<Diagnostic> {
    let (word, span) = (token.extent.of(text), token.extent.span(0));
    match token.kind {
        TokenKind::BlockComment if block_comment_length(word).is_none() => Some(
            Diagnostic::new(Code::Syntax, Span::new(span.start, span.start + 2), "this comment is never closed")
                .with_help("end it with `*/`; block comments nest, so each `/*` inside it needs its own"),
        ),
        TokenKind::String if string_length(word).is_none() => Some(
            Diagnostic::new(Code::Syntax, span, "this string is never closed")
                .with_fix("Insert `\"`", [TextEdit::insert(span.end, "\"")]),
        ),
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
        (Shape::Field, TokenKind::Semicolon) => Some(
            error(span, "TLSF has no `;` after a field".to_owned())
                .with_fix("Remove `;`", [TextEdit::replace(span, "")]),
        ),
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

const HELP: &str = "other tools would refuse this file; a `.ctls` file may say it this way";
