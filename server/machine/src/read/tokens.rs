//! The tokens of HOA.

use super::{ReadError, error};

const ABORT: &str = "--ABORT--";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    /// A name before a colon, without the colon.
    Header(&'t str),
    /// An identifier, an `@alias`, or a marker such as `--BODY--`.
    Word(&'t str),
    Number(u32),
    /// What stands between the quotes.
    Quoted(&'t str),
    Symbol(char),
    End,
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Header(name) => write!(out, "`{name}:`"),
            Self::Word(word) => write!(out, "`{word}`"),
            Self::Number(number) => write!(out, "`{number}`"),
            Self::Quoted(_) => out.write_str("a string"),
            Self::Symbol(symbol) => write!(out, "`{}`", symbol.escape_debug()),
            Self::End => out.write_str("the end of the file"),
        }
    }
}

#[derive(Clone)]
pub(super) struct Tokens<'t> {
    pub current: Token<'t>,
    /// The line of `current`.
    pub line: usize,
    rest: &'t str,
    line_of_rest: usize,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str, line: usize) -> Result<Self, ReadError> {
        let mut tokens = Self { current: Token::End, line, rest: text, line_of_rest: line };
        tokens.advance()?;
        Ok(tokens)
    }

    /// Moves past the automata that their writer gave up with `--ABORT--`.
    pub fn skip_aborted(&mut self) -> Result<(), ReadError> {
        let mut ahead = self.clone();
        while self.rest.contains(ABORT) {
            while !matches!(ahead.current, Token::Word(word) if word.ends_with(ABORT)) {
                // The parser meets the same fault, and says what it expected there.
                if ahead.advance().is_err() || ahead.current == Token::End {
                    return Ok(());
                }
            }
            ahead.advance()?;
            *self = ahead.clone();
        }
        Ok(())
    }

    /// Moves on, and returns the token that was current.
    pub fn advance(&mut self) -> Result<Token<'t>, ReadError> {
        ctlstar_budget::tick();
        self.skip_blanks()?;
        self.line = self.line_of_rest;
        let next = self.scan()?;
        Ok(std::mem::replace(&mut self.current, next))
    }

    pub fn eat(&mut self, token: Token<'_>) -> Result<bool, ReadError> {
        let found = self.current == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, token: Token<'_>) -> Result<(), ReadError> {
        if self.eat(token)? { Ok(()) } else { self.unexpected(&token.to_string()) }
    }

    pub fn number(&mut self, meaning: &str) -> Result<u32, ReadError> {
        let Token::Number(number) = self.current else { return self.unexpected(meaning) };
        self.advance()?;
        Ok(number)
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Result<T, ReadError> {
        error(self.line, format!("expected {wanted}, found {}", self.current))
    }

    fn take(&mut self, length: usize) -> &'t str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        self.line_of_rest += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'t str {
        self.take(self.rest.bytes().position(|byte| !belongs(byte)).unwrap_or(self.rest.len()))
    }

    fn skip_blanks(&mut self) -> Result<(), ReadError> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            if !self.rest.starts_with("/*") {
                return Ok(());
            }
            let (mut depth, mut at) = (1, 2);
            while depth > 0 {
                match self.rest.as_bytes().get(at..at + 2) {
                    Some(b"/*") => (depth, at) = (depth + 1, at + 2),
                    Some(b"*/") => (depth, at) = (depth - 1, at + 2),
                    Some(_) => at += 1,
                    None => return error(self.line_of_rest, "this comment is never closed"),
                }
            }
            self.take(at);
        }
    }

    fn scan(&mut self) -> Result<Token<'t>, ReadError> {
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        Ok(match first {
            '0'..='9' => match self.take_while(|byte| byte.is_ascii_digit()).parse() {
                Ok(number) => Token::Number(number),
                Err(_) => return error(self.line, "this number is too large"),
            },
            'a'..='z' | 'A'..='Z' | '_' | '-' | '@' => {
                let word = self.take_while(|byte| byte.is_ascii_alphanumeric() || b"_-@.".contains(&byte));
                if self.rest.starts_with(':') {
                    self.take(1);
                    Token::Header(word)
                } else {
                    Token::Word(word)
                }
            }
            '"' => {
                let mut escaped = true;
                let closes = |byte| {
                    let was_escaped = escaped;
                    escaped = !was_escaped && byte == b'\\';
                    !was_escaped && byte == b'"'
                };
                let Some(end) = self.rest.bytes().position(closes) else {
                    return error(self.line, "this string is never closed");
                };
                Token::Quoted(&self.take(end + 1)[1..end])
            }
            symbol => {
                self.take(symbol.len_utf8());
                Token::Symbol(symbol)
            }
        })
    }
}

/// The text of a [`Token::Quoted`].
pub(super) fn unescape(quoted: &str) -> String {
    let mut characters = quoted.chars();
    std::iter::from_fn(|| characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) })).collect()
}
