//! Cuts a source into tokens and comments, and has what both grammars need for reading those.

use std::fmt;

use chumsky::error::{RichPattern, RichReason};
use chumsky::input::MapExtra;
use chumsky::prelude::*;
use ctlstar_syntax::{BinaryOp, Code, Diagnostic, Span, limits, quoted};

use crate::expr::{Expr, Kind};
use crate::{Dialect, File, NESTING};

/// The symbols of both dialects, each before those that it starts with.
const SYMBOLS: [&str; 16] =
    ["<-->", "-->", "<->", "|=>", "...", "->", "..", ":=", "!=", "<=", ">=", "&&", "||", "/\\", "\\/", "<>"];

/// A word, a number, a string, a symbol, or in Slugs the end of a line. Tokens with one text are equal.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is_word(self) -> bool {
        self.text.starts_with(starts_word)
    }

    pub fn ends_line(self) -> bool {
        self.text.starts_with(['\n', '\r'])
    }
}

impl PartialEq for Token<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&quoted(self.text))
    }
}

pub struct Lexed<'a> {
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Span>,
}

fn starts_word(first: char) -> bool {
    first.is_ascii_alphabetic() || first == '_'
}

pub fn lex(file: &File, dialect: Dialect) -> Result<Lexed<'_>, Vec<Diagnostic>> {
    let is_slugs = dialect == Dialect::Slugs;
    let rest_of_line = none_of::<_, &str, extra::Default>("\n\r").repeated();
    let block = just("/*").then(any().and_is(just("*/").not()).repeated()).then(just("*/").or_not());
    let comment = match dialect {
        Dialect::Spectra => just("//").or(just("--")).ignore_then(rest_of_line).or(block.ignored()).boxed(),
        Dialect::Slugs => just('#').ignore_then(rest_of_line).boxed(),
    };
    let continues_word = move |c: &char| starts_word(*c) || c.is_ascii_digit() || (is_slugs && ".@'".contains(*c));
    let word = any().filter(|first: &char| starts_word(*first)).then(any().filter(continues_word).repeated());
    let string = |quote: char| just(quote).then(none_of([quote, '\n', '\r']).repeated()).then(just(quote)).ignored();
    let token = choice((
        word.ignored(),
        text::digits(10),
        string('"'),
        string('\''),
        choice(SYMBOLS.map(just)).ignored(),
        any().ignored(),
    ));
    let is_space = move |c: &char| (c.is_whitespace() || *c == '\u{feff}') && !(is_slugs && matches!(c, '\n' | '\r'));
    let space = any().filter(is_space).repeated();
    let piece = comment.to(true).or(token.to(false)).map_with(|is_comment, place| {
        let range: SimpleSpan = place.span();
        (is_comment, Token { text: place.slice(), span: Span::new(file.start + range.start, file.start + range.end) })
    });
    let pieces = space.ignore_then(piece.then_ignore(space).repeated().collect::<Vec<(bool, Token)>>());
    let pieces = pieces.parse(&file.text).into_output().expect("any character is a token");

    let (mut lexed, mut depth) = (Lexed { tokens: Vec::new(), comments: Vec::new() }, 0_usize);
    for (position, (is_comment, token)) in pieces.into_iter().enumerate() {
        let refuse = |code: Code, span: Span, message: String| Err(vec![Diagnostic::new(code, span, message)]);
        if token.text.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/")) {
            let opener = Span::new(token.span.start, token.span.start + 2);
            return refuse(Code::Syntax, opener, "this comment is never closed".into());
        }
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > NESTING {
            return Err(vec![too_deep(token.span)]);
        }
        if position == limits::TOKENS {
            return refuse(Code::Limit, token.span, format!("this file has more than {} tokens", limits::TOKENS));
        }
        if is_comment { lexed.comments.push(token.span) } else { lexed.tokens.push(token) }
    }
    Ok(lexed)
}

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, format!("this nests more than {NESTING} levels deep"))
}

pub type Tokens<'a> = &'a [Token<'a>];
pub type Extra<'a> = extra::Err<Rich<'a, Token<'a>>>;
pub type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;
pub type Place<'a, 'b> = MapExtra<'a, 'b, Tokens<'a>, Extra<'a>>;

/// The place of the tokens that a rule has read.
pub fn span_of(place: &mut Place) -> Span {
    let tokens = place.slice();
    tokens.first().zip(tokens.last()).map_or_else(Span::default, |(first, last)| first.span.join(last.span))
}

pub fn symbol<'a>(text: &'static str) -> Rule<'a, Span> {
    just(Token { text, span: Span::default() }).map_with(|_, place| span_of(place)).boxed()
}

/// Any of several spellings of one thing.
pub fn spelt<'a>(spellings: &[&'static str]) -> Rule<'a, Span> {
    choice(Vec::from_iter(spellings.iter().copied().map(symbol))).boxed()
}

/// One of several things, each with its spellings.
pub fn one_of_these<'a, T: Clone + 'a>(table: &[(&[&'static str], T)]) -> Rule<'a, T> {
    choice(Vec::from_iter(table.iter().map(|(spellings, meaning)| spelt(spellings).to(meaning.clone())))).boxed()
}

pub fn between<'a, T: 'a>(
    open: &'static str,
    inner: impl Parser<'a, Tokens<'a>, T, Extra<'a>> + 'a,
    close: &'static str,
) -> Rule<'a, T> {
    inner.delimited_by(symbol(open), symbol(close)).boxed()
}

pub fn number<'a>() -> Rule<'a, Expr> {
    let digits = any().filter(|token: &Token| token.text.starts_with(|first: char| first.is_ascii_digit()));
    let read = digits.labelled("a number").validate(|token: Token, place, errors| {
        let value = token.text.parse().unwrap_or_else(|_| {
            errors.emit(Rich::custom(place.span(), format!("this number is larger than {}", i64::MAX)));
            0
        });
        Expr::new(Kind::Number(value), [], token.span)
    });
    read.boxed()
}

/// Operands with operators of one precedence between them, grouped to the left.
pub fn left_chain<'a>(operand: Rule<'a, Expr>, operators: &[(&[&'static str], Kind)]) -> Rule<'a, Expr> {
    let more = one_of_these(operators).labelled("an operator").then(operand.clone()).repeated().collect::<Vec<_>>();
    operand.then(more).map(|(first, rest)| Expr::chain(first, rest)).boxed()
}

pub fn comparisons<'a>(operand: Rule<'a, Expr>) -> Rule<'a, Expr> {
    use BinaryOp::*;
    let operators: [(&[&str], Kind); 6] = [
        (&["="], Kind::Binary(Equal)),
        (&["!="], Kind::Binary(NotEqual)),
        (&["<"], Kind::Binary(Less)),
        (&["<="], Kind::Binary(LessOrEqual)),
        (&[">"], Kind::Binary(Greater)),
        (&[">="], Kind::Binary(GreaterOrEqual)),
    ];
    let more = one_of_these(&operators).labelled("an operator").then(operand.clone()).or_not();
    operand.then(more).map(|(left, more)| Expr::chain(left, Vec::from_iter(more))).boxed()
}

/// An operand after any number of these operators.
pub fn prefixed<'a>(operators: Rule<'a, Kind>, operand: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let operator = operators.map_with(|kind, place| (kind, span_of(place)));
    let apply = |(kind, span): (Kind, Span), operand: Expr| {
        let span = span.join(operand.span);
        Expr::new(kind, [operand], span)
    };
    operator.repeated().foldr(operand, apply).labelled("an expression").boxed()
}

/// Reads all of `tokens`. `whole` says what they are, for an error at their end.
pub fn parse<'a, T>(rule: &Rule<'a, T>, tokens: Tokens<'a>, whole: &str) -> Result<T, Vec<Diagnostic>> {
    let describe = |error: Rich<Token>| {
        let found = tokens.get(error.span().start);
        let end = || tokens.last().map_or_else(Span::default, |last| Span::at(last.span.end));
        let span = found.map_or_else(end, |token| token.span);
        if let RichReason::Custom(message) = error.reason() {
            return Diagnostic::new(Code::Syntax, span, message);
        }
        let expected = error.expected().filter_map(|pattern| match pattern {
            RichPattern::Token(token) => Some(token.to_string()),
            RichPattern::Label(label) => Some(label.to_string()),
            RichPattern::EndOfInput => Some(format!("the end of the {whole}")),
            _ => None,
        });
        let mut expected: Vec<String> = expected.collect();
        expected.sort();
        expected.dedup();
        let found = found.map_or_else(|| format!("the end of the {whole}"), Token::to_string);
        let message = match &expected[..] {
            [] => format!("{found} cannot stand here"),
            [only] => format!("expected {only}, but found {found}"),
            [others @ .., last] => format!("expected {} or {last}, but found {found}", others.join(", ")),
        };
        Diagnostic::new(Code::Syntax, span, message)
    };
    rule.parse(tokens).into_result().map_err(|errors| errors.into_iter().map(describe).collect())
}
