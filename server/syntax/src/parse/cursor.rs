//! Looks ahead from the start of an item, lexing no further than asked.

use crate::lexer::Lexer;
use crate::span::{Extent, has_line_break};
use crate::token::Lexeme;
use crate::{Language, Span, TokenKind, limits};

/// Positions count the tokens that are no comments.
pub(super) struct Cursor<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    code: Vec<Lexeme>,
    comments: Vec<Lexeme>,
}

/// The text and the tokens of one item.
pub(super) struct Piece<'a> {
    pub text: &'a str,
    pub code: Vec<Lexeme>,
    pub comments: Vec<Lexeme>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, language: Language) -> Cursor<'a> {
        Cursor { text, lexer: Lexer::new(text, language), code: Vec::new(), comments: Vec::new() }
    }

    pub fn kind(&mut self, position: usize) -> Option<TokenKind> {
        while self.code.len() <= position {
            // The whole file is refused then, so there is no need to see more of it.
            let is_within_limit = self.code.len() + self.comments.len() <= limits::TOKENS;
            let lexeme = self.lexer.next().filter(|_| is_within_limit)?;
            if lexeme.kind.is_comment() { &mut self.comments } else { &mut self.code }.push(lexeme);
        }
        Some(self.code[position].kind)
    }

    pub fn is(&mut self, position: usize, kind: TokenKind) -> bool {
        self.kind(position) == Some(kind)
    }

    /// The text of the token at `position`, if it is a name.
    pub fn name(&mut self, position: usize) -> Option<&'a str> {
        self.is(position, TokenKind::Name).then(|| self.code[position].extent.of(self.text))
    }

    /// The place of a token that has been looked at.
    pub fn span(&self, position: usize) -> Span {
        self.code[position].extent.span(0)
    }

    pub fn set_kind(&mut self, position: usize, kind: TokenKind) {
        self.code[position].kind = kind;
    }

    /// Whether a token that has been looked at, other than the first, is the first on its line.
    pub fn starts_line(&self, position: usize) -> bool {
        has_line_break(&self.text[self.span(position - 1).end..self.span(position).start])
    }

    pub fn reach(&self) -> usize {
        self.lexer.reach()
    }

    /// The first `count` tokens and the comments before them. No token stands for the rest of the text.
    pub fn take(mut self, count: usize) -> Piece<'a> {
        self.code.truncate(count);
        let whole = self.code.last().map_or(Extent::new(0, self.text.len()), |last| Extent { start: 0, ..last.extent });
        self.comments.retain(|comment| comment.extent.end <= whole.end);
        Piece { text: whole.of(self.text), code: self.code, comments: self.comments }
    }
}
