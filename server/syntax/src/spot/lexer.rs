//! Spot's tokens. A word that starts with `F`, `G` or `X` is that operator and the rest, unless a digit follows.
//!
//! Spot has no past operators, so `Y`, `O`, `H`, `S` and `T` stay names wherever they can be.

use super::{Declared, is_port_name};
use crate::{Code, Diagnostic, Span, limits, quoted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    Constant(bool),
    /// `=0` or `=1` after a name.
    Is(bool),
    /// As `.ctls` writes it, ready for its operand.
    Prefix(String),
    Infix(Infix),
    Open,
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    And,
    Or,
    ExclusiveOr,
    Implies,
    Equivalent,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
    Since,
    Triggered,
}

impl Token<'_> {
    pub fn starts_operand(&self) -> bool {
        matches!(self, Token::Name(_) | Token::Constant(_) | Token::Prefix(_) | Token::Open)
    }
}

/// A spelling comes before those that it starts with.
const INFIXES: &[(&[&str], Infix)] = &[
    (&["<-->", "<->", "<=>", "↔", "⇔"], Infix::Equivalent),
    (&["-->", "->", "=>", "→", "⟶", "⇒", "⟹"], Infix::Implies),
    (&["&&", "&", "/\\", "*", "∧", "∩"], Infix::And),
    (&["||", "|", "\\/", "+", "∨", "∪"], Infix::Or),
    (&["^", "⊕"], Infix::ExclusiveOr),
];

const PREFIXES: &[(&[&str], &str)] = &[
    (&["!", "~", "¬"], "!"),
    (&["[]", "□", "⬜", "◻"], "G "),
    (&["<>", "◇", "⋄", "♢"], "F "),
    (&["()", "○", "◯"], "X "),
];

/// A token and its length; or the length of what is wrong, and why.
type Step<'a> = Result<(Token<'a>, usize), (usize, String)>;

pub(super) struct Lexer<'a, 'd> {
    text: &'a str,
    declared: &'d Declared<'d>,
    tokens: Vec<(Token<'a>, Span)>,
    /// The end of a word whose first letters are operators.
    word_end: usize,
}

impl<'a, 'd> Lexer<'a, 'd> {
    pub fn new(text: &'a str, declared: &'d Declared<'d>) -> Self {
        Lexer { text, declared, tokens: Vec::new(), word_end: 0 }
    }

    pub fn tokens(mut self) -> Result<Vec<(Token<'a>, Span)>, Box<Diagnostic>> {
        let (mut rest, mut depth) = (self.text.trim_start(), 0_usize);
        while !rest.is_empty() {
            let start = self.text.len() - rest.len();
            if let Some((_, after)) = rest.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
                rest = after.trim_start();
                continue;
            }
            let error =
                |code, length, message| Box::new(Diagnostic::new(code, Span::new(start, start + length), message));
            let (token, length) =
                self.token(rest, start).map_err(|(length, message)| error(Code::Syntax, length, message))?;
            depth = (depth + usize::from(token == Token::Open)).saturating_sub(usize::from(token == Token::Close));
            if depth > limits::NESTING || self.tokens.len() == limits::TOKENS {
                let message =
                    format!("the limits are {} levels of brackets and {} tokens", limits::NESTING, limits::TOKENS);
                return Err(error(Code::Limit, length, message));
            }
            self.tokens.push((token, Span::new(start, start + length)));
            rest = rest[length..].trim_start();
        }
        Ok(self.tokens)
    }

    fn token(&mut self, rest: &'a str, start: usize) -> Step<'a> {
        let spelt = |spellings: &[&str]| {
            spellings.iter().find(|&spelling| rest.starts_with(spelling)).map(|spelling| spelling.len())
        };
        if let Some(found) = INFIXES.iter().find_map(|&(spellings, op)| Some((Token::Infix(op), spelt(spellings)?))) {
            return Ok(found);
        }
        if let Some((text, length)) = PREFIXES.iter().find_map(|&(spellings, text)| Some((text, spelt(spellings)?))) {
            return Ok((Token::Prefix(text.to_owned()), length));
        }
        let first = rest.chars().next().unwrap_or_default();
        match first {
            '(' => Ok((Token::Open, 1)),
            ')' => Ok((Token::Close, 1)),
            '=' if rest[1..].starts_with(['0', '1']) => Ok((Token::Is(rest[1..].starts_with('1')), 2)),
            '0' | '1' => Ok((Token::Constant(first == '1'), 1)),
            '"' => match rest[1..].split_once('"') {
                Some((name, _)) if is_port_name(name) => Ok((Token::Name(name), name.len() + 2)),
                Some((name, _)) => {
                    Err((name.len() + 2, "a name is made of letters, digits, `_`, `.`, `[` and `]`".to_owned()))
                }
                None => Err((1, "this name is never closed".to_owned())),
            },
            '{' => Err((1, "the regular expressions of PSL are not supported".to_owned())),
            _ if first.is_ascii_alphabetic() || first == '_' || first == '.' => self.word(rest, start),
            _ => {
                Err((first.len_utf8(), format!("{} means nothing in Spot's syntax", quoted(&rest[..first.len_utf8()]))))
            }
        }
    }

    fn word(&mut self, rest: &'a str, start: usize) -> Step<'a> {
        let is_whole = start >= self.word_end;
        if is_whole {
            self.word_end = start + rest.find(|c| !is_in_word(c)).unwrap_or(rest.len());
        }
        let word = &rest[..self.word_end - start];
        let follows_operand =
            matches!(self.tokens.last(), Some((Token::Name(_) | Token::Constant(_) | Token::Is(_) | Token::Close, _)));
        let infix = |op| Ok((Token::Infix(op), 1));
        match word.as_bytes() {
            b"xor" => Ok((Token::Infix(Infix::ExclusiveOr), 3)),
            [b'U', ..] if follows_operand => infix(Infix::Until),
            [b'W', ..] if follows_operand => infix(Infix::WeakUntil),
            [b'R' | b'V', ..] if follows_operand => infix(Infix::Release),
            [b'M', ..] if follows_operand => infix(Infix::StrongRelease),
            b"S" if follows_operand => infix(Infix::Since),
            b"T" if follows_operand => infix(Infix::Triggered),
            [b'Y' | b'O' | b'H', ..] if self.starts_with_past(word, &rest[word.len()..])? => temporal(rest),
            _ if word.eq_ignore_ascii_case("true") => Ok((Token::Constant(true), 4)),
            _ if word.eq_ignore_ascii_case("false") => Ok((Token::Constant(false), 5)),
            [b'F' | b'G' | b'X', b'0'..=b'9', ..] => Ok((Token::Name(word), word.len())),
            [b'F' | b'G' | b'X', _, ..] if is_whole && self.is_misread(word) => Err((
                word.len(),
                format!(
                    "Spot reads {} as `{} {}`; put the name in double quotes",
                    quoted(word),
                    &word[..1],
                    &word[1..]
                ),
            )),
            [b'F' | b'G' | b'X', ..] => temporal(rest),
            [b'A' | b'E', ..] if self.starts_with_quantifier(word)? => {
                Ok((Token::Prefix(format!("{} ", &word[..1])), 1))
            }
            _ => Ok((Token::Name(word), word.len())),
        }
    }

    /// Whether the word is a listed name, and what Spot makes of it is none.
    fn is_misread(&self, word: &str) -> bool {
        let rest = word.trim_start_matches(['F', 'G', 'X']);
        !rest.is_empty() && (self.declared.has)(word) && !(self.declared.has)(rest)
    }

    /// Whether a word is made of the operators `Y`, `O` and `H`, which shows in the operand or the steps `after` it.
    fn starts_with_past(&self, word: &str, after: &str) -> Result<bool, (usize, String)> {
        let (rest, has) = (word.trim_start_matches(['Y', 'O', 'H']), self.declared.has);
        if word.len() - rest.len() > limits::NESTING {
            return Ok(false);
        }
        if !rest.is_empty() && has(rest) && !has(word) {
            let operators = &word[..word.len() - rest.len()];
            return Err((
                word.len(),
                format!("write `{operators} {rest}` for the operator, or `\"{word}\"` for a name"),
            ));
        }
        let after = after.trim_start();
        let next_word = &after[..after.find(|c| !is_in_word(c)).unwrap_or(after.len())];
        let has_operand = match next_word {
            "" => after.starts_with(['(', '[', '!', '~', '¬', '"']),
            "U" | "W" | "R" | "V" | "M" | "S" | "T" | "xor" => false,
            // Spot reads `Y Ub` as `Y U b`.
            _ => !has(word) || !next_word.starts_with(['U', 'W', 'R', 'V', 'M']) || has(next_word),
        };
        Ok(rest.is_empty() && has_operand)
    }

    /// `Enable` is a name, as in Spot, and so is every word that is listed.
    fn starts_with_quantifier(&self, word: &str) -> Result<bool, (usize, String)> {
        let rest = word.trim_start_matches(['A', 'E', 'X', 'F', 'G']);
        let (operators, has) = (&word[..word.len() - rest.len()], self.declared.has);
        match rest.chars().next() {
            _ if operators.len() > limits::NESTING || has(word) => Ok(false),
            None => Ok(true),
            Some(_) if !operators.ends_with(['X', 'F', 'G']) => Ok(false),
            Some(_) if has(rest) => Ok(true),
            Some(first) if first.is_ascii_lowercase() && !self.declared.is_complete => {
                Err((word.len(), format!("write `{operators} {rest}` for the operators, or `\"{word}\"` for a name")))
            }
            Some(_) => Ok(false),
        }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '.'
}

/// `X`, `F`, `G` or its twin in the past, with its steps if it has any: `X[2]`, `X[!]`, `F[1:3]`, `F[1..3!]` or `G[2:]`.
fn temporal(rest: &str) -> Step<'_> {
    let letter = &rest[..1];
    let Some(inside) = rest[1..].strip_prefix('[').filter(|inside| !inside.starts_with(']')) else {
        return Ok((Token::Prefix(format!("{letter} ")), 1));
    };
    let inside = inside.split_once(']').ok_or((2, "this `[` is never closed".to_owned()))?.0;
    let steps = inside.trim().trim_end_matches('!');
    let strong = if inside.trim().ends_with('!') { "!" } else { "" };
    let step = if matches!(letter, "Y" | "O" | "H") { "Y" } else { "X" };
    let bounds = ["..", ":", ",", "to"].into_iter().find_map(|separator| steps.split_once(separator));
    let number = |text: &str| text.trim().parse::<u32>().ok();
    let text = match (letter, bounds) {
        _ if step == "Y" && !strong.is_empty() => None,
        ("X", None) if steps.is_empty() => Some(if strong.is_empty() { "X " } else { "X[!] " }.to_owned()),
        (_, None) => number(steps).map(|count| format!("{step}[{strong}{count}] ")),
        ("X" | "Y", Some(_)) => None,
        (_, Some((first, last))) => {
            match (if first.trim().is_empty() { Some(0) } else { number(first) }, last.trim()) {
                (Some(first), "" | "$" | "inf") => Some(format!("{step}[{strong}{first}] {letter} ")),
                (first, last) => first
                    .zip(number(last))
                    .map(|(first, last)| format!("{letter}[{strong}{}:{}] ", first.min(last), first.max(last))),
            }
        }
    };
    let length = inside.len() + 3;
    text.map(|text| (Token::Prefix(text), length))
        .ok_or((length, "the steps are written as in `X[2]` and `F[1:3]`".to_owned()))
}
