//! Copies a file's tokens into a layout, one by one, so that none is lost and each comment stays between its two.

use std::borrow::Cow;
use std::iter::Peekable;

use super::layout::Piece;
use crate::lexer::{CURLY_PRIME, is_quote};
use crate::span::has_line_break;
use crate::token::standard_spelling;
use crate::{Bracket, Item, ItemKind, SyntaxTree, Token, TokenKind};

pub(super) struct Writer<'a> {
    pub tree: &'a SyntaxTree,
    pub pieces: Vec<Piece<'a>>,
    tokens: Peekable<Box<dyn Iterator<Item = Token<'a>> + 'a>>,
    previous: Option<Token<'a>>,
}

impl<'a> Writer<'a> {
    pub fn new(tree: &'a SyntaxTree) -> Writer<'a> {
        let tokens: Box<dyn Iterator<Item = Token<'a>>> = Box::new(tree.items().flat_map(without_terminator));
        Writer { tree, pieces: Vec::new(), tokens: tokens.peekable(), previous: None }
    }

    /// The next token, which may be a comment.
    pub fn peek(&mut self) -> Option<Token<'a>> {
        self.tokens.peek().copied()
    }

    /// Writes the next token that is no comment, in its standard spelling.
    pub fn token(&mut self) {
        self.comments();
        let Some(token) = self.tokens.next() else { return };
        let text = standard_text(token);
        // Two bars would read as `||`.
        if text.starts_with('|')
            && matches!(
                self.previous,
                Some(Token { kind: TokenKind::Open(Bracket::Bars) | TokenKind::Close(Bracket::Bars), .. })
            )
        {
            self.pieces.push(Piece::Space);
        }
        self.pieces.push(Piece::Text(text));
        self.previous = Some(token);
    }

    /// Writes an item as it is.
    pub fn verbatim(&mut self, item: Item<'a>) {
        self.comments();
        self.pieces.push(Piece::Text(item.text().into()));
        while let Some(token) = self.tokens.next_if(|token| token.span.end <= item.span().end) {
            self.previous = Some(token);
        }
    }

    /// Writes white space or a break, after the comments that end the line of the last token.
    pub fn put(&mut self, piece: Piece<'a>) {
        while self.peek().is_some_and(|token| token.kind.is_comment() && !self.starts_line(token)) {
            self.comment();
        }
        self.pieces.push(piece);
    }

    pub fn group(&mut self, write: impl FnOnce(&mut Self)) {
        self.comments();
        self.pieces.push(Piece::BeginGroup);
        write(self);
        self.pieces.push(Piece::EndGroup);
    }

    pub fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Indent);
        write(self);
        self.pieces.push(Piece::Outdent);
    }

    /// Writes the comments before the next token.
    pub fn comments(&mut self) {
        while self.peek().is_some_and(|token| token.kind.is_comment()) {
            self.comment();
        }
    }

    /// Keeps an empty line before the next token, except at the start of a section.
    pub fn keep_blank_line(&mut self) {
        let opens_section = self.previous.is_some_and(|token| token.kind == TokenKind::Open(Bracket::Curly));
        let gap = self.peek().map_or("", |token| self.gap_before(token));
        if !opens_section && gap.matches('\n').count().max(gap.matches('\r').count()) > 1 {
            self.pieces.push(Piece::BlankLine);
        }
    }

    fn comment(&mut self) {
        let Some(comment) = self.peek() else { return };
        let starts_line = self.starts_line(comment);
        self.keep_blank_line();
        self.pieces.push(if starts_line { Piece::NewLine } else { Piece::Space });
        self.pieces.push(Piece::Comment(comment.text.trim_end().into()));
        self.previous = self.tokens.next();
        let ends_line = starts_line && self.peek().is_some_and(|next| self.starts_line(next));
        self.pieces.push(if comment.kind == TokenKind::LineComment || ends_line {
            Piece::NewLine
        } else {
            Piece::Space
        });
    }

    fn gap_before(&self, token: Token) -> &'a str {
        &self.tree.text()[self.previous.map_or(0, |previous| previous.span.end)..token.span.start]
    }

    fn starts_line(&self, token: Token) -> bool {
        self.previous.is_none() || has_line_break(self.gap_before(token))
    }
}

/// The formatter ends each item itself.
fn without_terminator(item: Item<'_>) -> impl Iterator<Item = Token<'_>> {
    let is_rewritten = !item.is_broken() && !matches!(item.kind(), ItemKind::Open(_) | ItemKind::Close);
    let is_terminator = move |token: &Token| {
        is_rewritten
            && token.span.end == item.span().end
            && matches!(token.kind, TokenKind::Semicolon | TokenKind::Comma)
    };
    item.tokens().filter(move |token| !is_terminator(token))
}

fn standard_text(token: Token<'_>) -> Cow<'_, str> {
    match token.kind {
        TokenKind::Name if token.text.contains(CURLY_PRIME) => token.text.replace(CURLY_PRIME, "'").into(),
        TokenKind::String if !token.text.starts_with('"') => {
            let inside = token.text.strip_prefix(is_quote).and_then(|rest| rest.strip_suffix(is_quote));
            format!("\"{}\"", inside.unwrap_or_default()).into()
        }
        kind => standard_spelling(kind, token.text).unwrap_or(token.text).into(),
    }
}
