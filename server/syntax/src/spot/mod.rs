//! Reads one formula as Spot writes it, with `A`, `E` and past operators besides, and writes it as `.ctls` does.

mod lexer;

use chumsky::input::MapExtra;
use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;

use crate::{Code, Diagnostic, Language, Span, is_valid_name, limits, quoted};
use lexer::{Infix, Lexer, Token};

/// The names that the user has listed. They settle whether `A` or `EFg` is a name.
pub struct Declared<'a> {
    pub has: &'a dyn Fn(&str) -> bool,
    /// Whether every signal must be among them.
    pub is_complete: bool,
}

#[derive(Debug)]
pub struct Converted {
    /// In `.ctls`, with brackets wherever its precedence might differ, and each name as its [`stand_in`].
    pub formula: String,
    /// Each name once, with the place of its first use.
    pub names: Vec<(String, Span)>,
}

/// The name itself, if a `.ctls` file can declare it, and otherwise one that stands for it alone.
pub fn stand_in(name: &str) -> String {
    // Spot's names have no `@`.
    if is_valid_name(name, Language::Ctls) && !matches!(name, "Y" | "O" | "H" | "S" | "T") {
        name.to_owned()
    } else {
        format!("@{}", name.replace('.', "@d").replace('[', "@o").replace(']', "@c"))
    }
}

/// Whether a machine's port can have this name.
pub fn is_port_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_.[]".contains(c))
}

pub fn convert(text: &str, declared: &Declared) -> Result<Converted, Box<Diagnostic>> {
    let (tokens, spans): (Vec<Token>, Vec<Span>) = Lexer::new(text, declared).tokens()?.into_iter().unzip();
    let error = |span, message: String| Box::new(Diagnostic::new(Code::Syntax, span, message));
    let formula = formula().parse(&tokens).into_result().map_err(|errors| {
        let position = errors[0].span().start;
        match (spans.get(position), position.checked_sub(1).map(|previous| spans[previous])) {
            (Some(&span), Some(previous))
                if text[previous.end..span.start].contains('\n') && tokens[position].starts_operand() =>
            {
                error(span, "a second formula starts here; join the two with `&`, or give each its own run".to_owned())
            }
            (Some(&span), _) => error(span, format!("{} cannot stand here", quoted(&text[span.range()]))),
            (None, Some(last)) => error(last, "the formula is not complete after this".to_owned()),
            (None, None) => error(Span::at(0), "the formula is empty".to_owned()),
        }
    })?;
    if formula.depth > limits::NESTING {
        let message = format!("operators nest more than {} deep in this formula", limits::NESTING);
        return Err(Box::new(Diagnostic::new(Code::Limit, spans[0], message)));
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let names = tokens.iter().zip(spans).filter_map(|(token, span)| match token {
        Token::Name(name) if seen.insert(*name) => Some(((*name).to_owned(), span)),
        _ => None,
    });
    Ok(Converted { formula: formula.text, names: names.collect() })
}

/// A part of the formula as `.ctls` writes it. Past the limit on nesting it has no text, since copying that is quadratic.
#[derive(Clone)]
struct Written {
    text: String,
    /// Its outermost operator, if that is between operands.
    infix: Option<Infix>,
    depth: usize,
}

impl Written {
    fn new(text: String, infix: Option<Infix>, depth: usize) -> Written {
        Written { text: if depth > limits::NESTING { String::new() } else { text }, infix, depth }
    }

    fn operand(self) -> String {
        if self.infix.is_some() { format!("({})", self.text) } else { self.text }
    }

    fn after(self, operator: &str) -> Written {
        let depth = self.depth + 1;
        Written::new(format!("{operator}{}", self.operand()), None, depth)
    }

    fn join(self, op: Infix, right: Written) -> Written {
        let symbol = match op {
            Infix::ExclusiveOr => return self.join(Infix::Equivalent, right).after("!"),
            Infix::StrongRelease => return self.after("!").join(Infix::WeakUntil, right.after("!")).after("!"),
            Infix::And => "&&",
            Infix::Or => "||",
            Infix::Implies => "->",
            Infix::Equivalent => "<->",
            Infix::Until => "U",
            Infix::WeakUntil => "W",
            Infix::Release => "R",
            Infix::Since => "S",
            Infix::Triggered => "T",
        };
        let extends_chain = matches!(op, Infix::And | Infix::Or) && self.infix == Some(op);
        let depth = (self.depth + usize::from(!extends_chain)).max(right.depth + 1);
        let start = if extends_chain { self.text } else { self.operand() };
        Written::new(start + " " + symbol + " " + &right.operand(), Some(op), depth)
    }
}

const TEMPORAL: &[Infix] =
    &[Infix::Until, Infix::WeakUntil, Infix::Release, Infix::StrongRelease, Infix::Since, Infix::Triggered];

type Extra = extra::Err<Cheap>;

fn join<'a>(left: Written, op: Infix, right: Written, _: &mut MapExtra<'a, '_, &'a [Token<'a>], Extra>) -> Written {
    left.join(op, right)
}

fn formula<'a>() -> impl Parser<'a, &'a [Token<'a>], Written, Extra> {
    recursive(|formula| {
        let plain = select! { Token::Name(name) => stand_in(name), Token::Constant(value) => value.to_string() };
        let atom = plain.map(|text| Written::new(text, None, 0));
        let compared = select! { Token::Is(value) => value }.or_not();
        let atom = atom.then(compared).map(|(atom, value)| if value == Some(false) { atom.after("!") } else { atom });
        let level = |operators: &'static [Infix]| select! { Token::Infix(op) if operators.contains(&op) => op };
        atom.or(formula.delimited_by(just(Token::Open), just(Token::Close))).pratt((
            prefix(6, select! { Token::Prefix(text) => text }, |text: String, operand: Written, _| {
                operand.after(&text)
            }),
            infix(right(5), level(TEMPORAL), join),
            infix(left(4), level(&[Infix::And]), join),
            infix(left(3), level(&[Infix::ExclusiveOr]), join),
            infix(left(2), level(&[Infix::Or]), join),
            infix(right(1), level(&[Infix::Implies, Infix::Equivalent]), join),
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_read_as_spot_reads_them() {
        for (spot, ctls) in [
            ("G(r -> g U d)", "G (r -> (g U d))"),
            ("a & b U c | d", "(a && (b U c)) || d"),
            ("a U b W c V d", "a U (b W (c R d))"),
            ("a -> b <=> c --> d", "a -> (b <-> (c -> d))"),
            ("a | b xor c & e -> d", "(a || !(b <-> (c && e))) -> d"),
            ("a M b", "!(!a W !b)"),
            ("GFa*Xb+~c", "(G F a && X b) || !c"),
            ("[]<>a /\\ ()b /\\ TRUE \\/ 0", "(G F a && X b && true) || false"),
            ("aUb & (a)Ub & X0 & Enable", "aUb && (a U b) && X0 && Enable"),
            ("X[2]a & X[!]a & F[1..3]a & G[2:]a", "X[2] a && X[!] a && F[1:3] a && X[2] G a"),
            ("!a=0 /* note */ U \"Fa\"", "!!a U Fa"),
            ("X[2!]a & F[1:3!]a & G[2:!]a", "X[!2] a && F[!1:3] a && X[!2] G a"),
            ("GY a & YO(a) & H[1:2]!a S b T Hb", "G Y a && Y O a && (H[1:2] !a S (b T Hb))"),
            ("Y U O & H & S S T", "(@Y U @O) && @H && (@S S @T)"),
            ("AG EF(a)", "A G E F a"),
        ] {
            assert_eq!(convert(spot, &Declared { has: &|_| false, is_complete: false }).unwrap().formula, ctls);
        }
    }
}
