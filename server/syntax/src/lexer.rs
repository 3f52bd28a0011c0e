//! Cuts text into tokens. What a token means in its place is settled later, in `parse::classify`.

use crate::duration::is_unit;
use crate::span::Extent;
use crate::token::Lexeme;
use crate::{BinaryOp, Bracket, Language, TokenKind, UnaryOp};

/// How many bytes past the end of a token the lexer may have looked.
const LOOKAHEAD: usize = 8;

pub(crate) struct Lexer<'a> {
    text: &'a str,
    language: Language,
    position: usize,
    /// The end of a word such as `AGF`, while its letters are handed out.
    chain_end: usize,
    /// Whether the search for the end of a string ran through the whole text.
    saw_everything: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, language: Language) -> Lexer<'a> {
        Lexer { text, language, position: 0, chain_end: 0, saw_everything: false }
    }

    /// No byte from this offset on had a say in the tokens so far.
    pub fn reach(&self) -> usize {
        LOOKAHEAD + if self.saw_everything { self.text.len() } else { self.position.max(self.chain_end) }
    }

    fn token(&mut self, rest: &str, first: char) -> (TokenKind, usize) {
        let letter = || UnaryOp::from_letter(rest.as_bytes()[0]).map_or(TokenKind::Unknown, TokenKind::Unary);
        if self.position < self.chain_end {
            (letter(), 1)
        } else if starts_name(first) {
            let word = &rest[..length_while(rest, continues_name)];
            if self.language == Language::Ctls && is_operator_chain(word) {
                self.chain_end = self.position + word.len();
                return (letter(), 1);
            }
            (keyword(word).unwrap_or(TokenKind::Name), word.len())
        } else if starts_foreign_comment(rest.as_bytes()) {
            (TokenKind::LineComment, rest_of_line(rest))
        } else if let Some(found) = punctuation(rest.as_bytes()).or_else(|| mathematical(first)) {
            found
        } else if first.is_ascii_digit() {
            let digits = length_while(rest, |c| c.is_ascii_digit());
            match duration_length(rest, digits).filter(|_| self.language == Language::Ctls) {
                Some(length) => (TokenKind::Duration, length),
                None => (TokenKind::Number, digits),
            }
        } else if first == '.' && self.language == Language::Ctls {
            (TokenKind::Dot, 1)
        } else if rest.starts_with("//") {
            (TokenKind::LineComment, rest_of_line(rest))
        } else if rest.starts_with("/*") {
            (TokenKind::BlockComment, block_comment_length(rest).unwrap_or(rest.len()))
        } else if let Some(length) = colour_code_length(rest) {
            (TokenKind::BlockComment, length)
        } else if is_quote(first) {
            let length = string_length(rest);
            self.saw_everything |= length.is_none();
            (TokenKind::String, length.unwrap_or_else(|| rest_of_line(rest)))
        } else {
            (TokenKind::Unknown, first.len_utf8())
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        self.position += length_while(&self.text[self.position..], is_space);
        let (start, rest) = (self.position, &self.text[self.position..]);
        let (kind, length) = self.token(rest, rest.chars().next()?);
        self.position += length;
        Some(Lexeme { kind, extent: Extent::new(start, self.position) })
    }
}

/// Whether `text` can name a signal, a parameter or a definition: it is one word, and no operator or keyword.
pub fn is_valid_name(text: &str, language: Language) -> bool {
    let whole = Lexeme { kind: TokenKind::Name, extent: Extent::new(0, text.len()) };
    Lexer::new(text, language).next() == Some(whole) && !matches!(text, "enum" | "SUM" | "PROD" | "FORALL" | "EXISTS")
}

/// Whether a word is made of the letters `A E X F G` alone.
pub(crate) fn is_operator_chain(word: &str) -> bool {
    word.bytes().all(|letter| UnaryOp::from_letter(letter).is_some())
}

fn length_while(text: &str, accepts: impl Fn(char) -> bool) -> usize {
    text.find(|c| !accepts(c)).unwrap_or(text.len())
}

/// The length of the duration whose first `digits` start `text`. A fraction without a unit is read as one, and reported.
fn duration_length(text: &str, digits: usize) -> Option<usize> {
    let fraction = text[digits..].strip_prefix('.').map_or(0, |rest| length_while(rest, |c| c.is_ascii_digit()));
    let number = if fraction > 0 { digits + 1 + fraction } else { digits };
    // No unit is longer, so this stays within the lookahead.
    let letters = text[number..].bytes().take(3).take_while(u8::is_ascii_alphabetic).count();
    let has_unit = is_unit(&text[number..number + letters]) && !text[number + letters..].starts_with(continues_name);
    if has_unit { Some(number + letters) } else { (fraction > 0).then_some(number) }
}

fn rest_of_line(text: &str) -> usize {
    length_while(text, |c| c != '\n' && c != '\r')
}

/// Pasted text brings zero-width spaces and byte-order marks, and DOS ended files with Ctrl-Z.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{1a}')
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_' || c == '@'
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || c == '\'' || c == CURLY_PRIME
}

/// What a word processor makes of the `'` in a name.
pub(crate) const CURLY_PRIME: char = '’';

pub(crate) fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„')
}

/// The length of the string at the start of `text`, if it ends. A curly quote ends only a string that one began.
pub(crate) fn string_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let is_curly = characters.next()?.1 != '"';
    while let Some((at, c)) = characters.next() {
        if c == '\\' {
            characters.next();
        } else if c == '"' || (is_curly && is_quote(c)) {
            return Some(at + c.len_utf8());
        }
    }
    None
}

/// The length of the block comment at the start of `text`, if it ends. Block comments nest.
pub(crate) fn block_comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// Whether `#` or `--` starts a comment here, as in other tools. It is read as one, and reported.
fn starts_foreign_comment(text: &[u8]) -> bool {
    match text {
        [b'-', b'-', b'>' | b'(' | b'0'..=b'9', ..] => false,
        [b'#', ..] | [b'-', b'-', ..] => true,
        _ => false,
    }
}

/// The length of the terminal's escape sequence at the start of `text`. It is read as a comment, and reported.
pub fn colour_code_length(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("\u{1b}[")?;
    let numbers = length_while(rest, |c| c.is_ascii_digit() || c == ';');
    Some(2 + numbers + usize::from(rest[numbers..].starts_with(|c: char| c.is_ascii_alphabetic())))
}

fn keyword(word: &str) -> Option<TokenKind> {
    use {BinaryOp::*, TokenKind::*, UnaryOp::*};
    Some(match word {
        "true" | "True" | "TRUE" => True,
        "false" | "False" | "FALSE" => False,
        "otherwise" => Otherwise,
        "_" => Wildcard,
        "NOT" => Unary(Not),
        "X" => Unary(Next),
        "F" => Unary(Finally),
        "G" => Unary(Globally),
        "SIZEOF" => Unary(SizeOf),
        "SIZE" => Unary(Size),
        "MIN" => Unary(Min),
        "MAX" => Unary(Max),
        "MUL" => Binary(Multiply),
        "DIV" => Binary(Divide),
        "MOD" => Binary(Modulo),
        "PLUS" => Binary(Add),
        "MINUS" => Binary(Subtract),
        "SETMINUS" => Binary(Difference),
        "CAP" => Binary(Intersection),
        "CUP" => Binary(Union),
        "EQ" => Binary(Equal),
        "NEQ" => Binary(NotEqual),
        "LE" => Binary(Less),
        "LEQ" => Binary(LessOrEqual),
        "GE" => Binary(Greater),
        "GEQ" => Binary(GreaterOrEqual),
        "IN" | "ELEM" => Binary(In),
        "AND" => Binary(And),
        "OR" => Binary(Or),
        "IMPLIES" => Binary(Implies),
        "EQUIV" => Binary(Equivalent),
        "W" => Binary(WeakUntil),
        "U" => Binary(Until),
        "R" => Binary(Release),
        _ => return None,
    })
}

fn punctuation(text: &[u8]) -> Option<(TokenKind, usize)> {
    use {BinaryOp::*, TokenKind::*};
    Some(match text {
        [b'/', b'/' | b'*', ..] => return None,
        [b'(', b'+', b')', ..] => (Binary(Union), 3),
        [b'(', b'*', b')', ..] => (Binary(Intersection), 3),
        [b'(', b'-' | b'\\', b')', ..] => (Binary(Difference), 3),
        [b'<', b'-' | b'=', b'>', ..] => (Binary(Equivalent), 3),
        [b'-' | b'=', b'>', ..] => (Binary(Implies), 2),
        [b'<', b'<', ..] => (Open(Bracket::Angles), 2),
        [b'>', b'>', ..] => (Close(Bracket::Angles), 2),
        [b'&', b'&', ..] => (Binary(And), 2),
        [b'|', b'|', ..] => (Binary(Or), 2),
        [b'=', b'=', ..] => (Binary(Equal), 2),
        [b'!' | b'/', b'=', ..] => (Binary(NotEqual), 2),
        [b'<', b'=', ..] => (Binary(LessOrEqual), 2),
        [b'>', b'=', ..] => (Binary(GreaterOrEqual), 2),
        [b'<', b'-', ..] => (Binary(In), 2),
        [b'.', b'.', ..] => (DotDot, 2),
        [b'&', ..] => (Binary(And), 1),
        [b'|', ..] => (Binary(Or), 1),
        [b'<', ..] => (Binary(Less), 1),
        [b'>', ..] => (Binary(Greater), 1),
        [b'+', ..] => (Binary(Add), 1),
        [b'-', ..] => (Binary(Subtract), 1),
        [b'*', ..] => (Binary(Multiply), 1),
        [b'/', ..] => (Binary(Divide), 1),
        [b'%', ..] => (Binary(Modulo), 1),
        [b'~', ..] => (Binary(Matches), 1),
        [b'!', ..] => (Unary(UnaryOp::Not), 1),
        [b'(', ..] => (Open(Bracket::Round), 1),
        [b')', ..] => (Close(Bracket::Round), 1),
        [b'[', ..] => (Open(Bracket::Square), 1),
        [b']', ..] => (Close(Bracket::Square), 1),
        [b'{', ..] => (Open(Bracket::Curly), 1),
        [b'}', ..] => (Close(Bracket::Curly), 1),
        [b';', ..] => (Semicolon, 1),
        [b',', ..] => (Comma, 1),
        [b':', ..] => (Colon, 1),
        [b'=', ..] => (Equals, 1),
        _ => return None,
    })
}

fn mathematical(sign: char) -> Option<(TokenKind, usize)> {
    let kind = match sign {
        '¬' => TokenKind::Unary(UnaryOp::Not),
        '∧' => TokenKind::Binary(BinaryOp::And),
        '∨' => TokenKind::Binary(BinaryOp::Or),
        '→' => TokenKind::Binary(BinaryOp::Implies),
        '↔' => TokenKind::Binary(BinaryOp::Equivalent),
        _ => return None,
    };
    Some((kind, sign.len_utf8()))
}
