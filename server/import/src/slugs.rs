//! Structured Slugs: sections of lines, each with one variable or one formula.
//!
//! A formula is infix, or else in the prefix notation of plain Slugs, such as `| ! up' ! down'`.

use chumsky::prelude::*;
use ctlstar_syntax::{BinaryOp, Code, Diagnostic, SectionKind, Span, nearest, quoted};
use rustc_hash::FxHashMap;

use crate::document::{Content, Document, Domain, Item, Variable};
use crate::expr::{Expr, Kind, Name};
use crate::names::{Names, Namespace};
use crate::tokens::*;
use crate::{Dialect, File};

const SECTIONS: [(&str, SectionKind); 8] = [
    ("INPUT", SectionKind::Inputs),
    ("OUTPUT", SectionKind::Outputs),
    ("ENV_INIT", SectionKind::Initially),
    ("SYS_INIT", SectionKind::Preset),
    ("ENV_TRANS", SectionKind::Require),
    ("SYS_TRANS", SectionKind::Assert),
    ("ENV_LIVENESS", SectionKind::Assume),
    ("SYS_LIVENESS", SectionKind::Guarantee),
];

pub fn translate(file: &File) -> Result<Document, Vec<Diagnostic>> {
    let Lexed { tokens, comments } = lex(file, Dialect::Slugs)?;
    let (mut items, mut errors) = (read_lines(&tokens)?, Vec::new());
    let mut names = Names::default();
    let mut signals: FxHashMap<Name, (Name, SectionKind)> = FxHashMap::default();
    for item in &items {
        if let Content::Signal { variable: Variable { name, domain: Domain::Range(..), .. }, .. } = &item.content {
            names.add_stem(name);
        }
    }
    for item in &mut items {
        if let Content::Signal { section, variable } = &mut item.content {
            let name = names.of(Namespace::Global, &variable.name);
            signals.insert(std::mem::replace(&mut variable.name, name.clone()), (name, *section));
        }
    }
    for item in &mut items {
        if let Content::Property { section, formula, .. } = &mut item.content {
            *formula = Resolver { signals: &signals, section: *section, errors: &mut errors }.resolve(formula, false);
            if matches!(section, SectionKind::Assume | SectionKind::Guarantee) {
                *formula = formula.under(Kind::InfinitelyOften);
            }
        }
    }
    items.insert(0, Content::Header { dialect: Dialect::Slugs, title: None }.at(Span::at(0)));
    if errors.is_empty() {
        Ok(Document { items, comments, remarks: Vec::from_iter(names.remark()) })
    } else {
        Err(errors)
    }
}

fn read_lines<'a>(tokens: Tokens<'a>) -> Result<Vec<Item>, Vec<Diagnostic>> {
    let (declaration, infix, prefix) = (declaration(), infix_formula(), prefix_formula());
    let (mut items, mut errors, mut section) = (Vec::<Item>::new(), Vec::new(), None);
    // The place of a section's first item starts at the heading, so that it gets the empty line above that.
    let mut heading: Option<Span> = None;
    for line in tokens.split(|token| token.ends_line()).filter(|line| !line.is_empty()) {
        let span = line[0].span.join(line[line.len() - 1].span);
        if let [Token { text: "[", .. }, word, Token { text: "]", .. }] = line {
            (section, heading) = (Some(section_of(*word)?), Some(span));
            continue;
        }
        let Some(section) = section else {
            return Err(vec![Diagnostic::new(Code::Syntax, span, "expected a section, such as `[INPUT]`")]);
        };
        let content = match section {
            SectionKind::Inputs | SectionKind::Outputs => {
                parse(&declaration, line, "line").map(|variable| Content::Signal { section, variable })
            }
            _ => parse(&prefix, line, "line")
                .or_else(|_| parse(&infix, line, "line"))
                .map(|formula| Content::Property { section, label: None, formula }),
        };
        match content {
            Ok(content) => {
                items.push(Item { lead: span.start, ..content.at(heading.take().unwrap_or(span).join(span)) })
            }
            Err(more) => errors.extend(more),
        }
    }
    if errors.is_empty() { Ok(items) } else { Err(errors) }
}

fn section_of(word: Token) -> Result<SectionKind, Vec<Diagnostic>> {
    SECTIONS.iter().find(|(own, _)| *own == word.text).map(|&(_, section)| section).ok_or_else(|| {
        let known = SECTIONS.map(|(word, _)| word).join(", ");
        let error = Diagnostic::new(Code::Syntax, word.span, format!("a section {word} cannot be imported"));
        vec![error.with_help(format!("the sections are {known}"))]
    })
}

fn word<'a>() -> Rule<'a, Token<'a>> {
    any().filter(|token: &Token| token.is_word()).labelled("a name").boxed()
}

fn declaration<'a>() -> Rule<'a, Variable> {
    let name = any().filter(|token: &Token| token.is_word() && !token.text.contains('\'')).labelled("a name");
    let bound = prefixed(symbol("-").to(Kind::Negate).boxed(), number());
    let range = symbol(":").ignore_then(bound.clone()).then_ignore(symbol("...")).then(bound);
    let variable = |(name, range): (Token, Option<(Expr, Expr)>)| Variable {
        name: name.text.into(),
        domain: range.map_or(Domain::Boolean, |(least, greatest)| Domain::Range(least, greatest)),
        sizes: Vec::new(),
    };
    name.then(range.or_not()).map(variable).boxed()
}

/// A name, with a `Next` for each prime, or a constant.
fn atom<'a>() -> Rule<'a, Expr> {
    let read = |token: Token| {
        let name = token.text.trim_end_matches('\'');
        let atom = match name {
            "TRUE" | "FALSE" => Expr::constant(name == "TRUE", token.span),
            _ => Expr::name(&name.into(), token.span),
        };
        (name.len()..token.text.len()).fold(atom, |atom, _| atom.under(Kind::Next))
    };
    word().map(read).boxed()
}

/// It is read from the right with a stack, so that a long one needs no recursion.
fn prefix_formula<'a>() -> Rule<'a, Expr> {
    let bit =
        one_of_these(&[(&["0"], false), (&["1"], true)]).map_with(|bit, place| Expr::constant(bit, span_of(place)));
    let operator = one_of_these(&[(&["!"], Kind::Not), (&["&"], Kind::And), (&["|"], Kind::Or), (&["^"], Kind::Xor)]);
    let piece = atom().or(bit).map(Ok).or(operator.map_with(|kind, place| Err((kind, span_of(place)))));
    let build = |pieces: Vec<Result<Expr, (Kind, Span)>>| {
        let mut stack: Vec<Expr> = Vec::new();
        for piece in pieces.into_iter().rev() {
            let expr = match piece {
                Ok(atom) => atom,
                Err((kind, span)) => {
                    let operands = stack.split_off(stack.len().checked_sub(if kind == Kind::Not { 1 } else { 2 })?);
                    let (span, operands) = (span.join(operands[0].span), operands.into_iter().rev());
                    match kind {
                        Kind::And => Expr::all(operands, span),
                        Kind::Or => Expr::any(operands, span),
                        _ => Expr::new(kind, operands, span),
                    }
                }
            };
            stack.push(expr);
        }
        stack.pop().filter(|_| stack.is_empty())
    };
    let pieces = piece.repeated().collect::<Vec<_>>();
    pieces.try_map(move |pieces, span| build(pieces).ok_or_else(|| Rich::custom(span, "no prefix formula"))).boxed()
}

fn infix_formula<'a>() -> Rule<'a, Expr> {
    use BinaryOp::*;
    let formula = recursive(|formula| {
        let group = between("(", formula.clone(), ")").or(between("[", formula, "]"));
        let group = group.map_with(|inner: Expr, place| inner.grouped(true).placed(span_of(place)));
        let operand = choice((number(), atom(), group)).labelled("an expression").boxed();
        let product = left_chain(operand, &[(&["*"], Kind::Binary(Multiply))]);
        let sum = left_chain(product, &[(&["+"], Kind::Binary(Add)), (&["-"], Kind::Binary(Subtract))]);
        let comparison = comparisons(sum);
        let next = spelt(&["X", "next"]).or(symbol("(").then_ignore(symbol(")"))).to(Kind::Next);
        let unary = prefixed(spelt(&["!", "~"]).to(Kind::Not).or(next).boxed(), comparison);
        let and = left_chain(unary, &[(&["&", "&&", "/\\"], Kind::And)]);
        let or = left_chain(and, &[(&["|", "||", "\\/"], Kind::Or)]);
        let xor = left_chain(or, &[(&["^"], Kind::Xor)]);
        // Slugs groups even implications to the left.
        let implication = left_chain(xor, &[(&["->", "-->"], Kind::Binary(Implies))]);
        left_chain(implication, &[(&["<->", "<-->"], Kind::Binary(Equivalent))])
    });
    formula.boxed()
}

struct Resolver<'a> {
    /// For each name of the source, the signal's name and its section.
    signals: &'a FxHashMap<Name, (Name, SectionKind)>,
    section: SectionKind,
    errors: &'a mut Vec<Diagnostic>,
}

impl Resolver<'_> {
    fn resolve(&mut self, expr: &Expr, is_next: bool) -> Expr {
        let is_initial = matches!(self.section, SectionKind::Initially | SectionKind::Preset);
        let mut refuse = |code: Code, message: &str| self.errors.push(Diagnostic::new(code, expr.span, message));
        match &expr.kind {
            Kind::TooDeep => self.errors.push(too_deep(expr.span)),
            Kind::Next if is_next => refuse(Code::MisplacedFuture, "Slugs looks only one step ahead"),
            Kind::Next if is_initial => refuse(Code::MisplacedFuture, "an initial condition cannot look ahead"),
            Kind::Name(source) => {
                let Some((name, section)) = self.signals.get(source) else {
                    let error =
                        Diagnostic::new(Code::UnknownName, expr.span, format!("{} is not declared", quoted(source)));
                    self.errors.push(error.with_suggestion(nearest(source, self.signals.keys().map(|name| &**name))));
                    return expr.clone();
                };
                let is_unset =
                    self.section == SectionKind::Initially || (self.section == SectionKind::Require && is_next);
                if is_unset && *section == SectionKind::Outputs {
                    refuse(Code::MisplacedFuture, "the environment moves first, so it cannot know this output yet");
                }
                return Expr::name(name, expr.span);
            }
            _ => {}
        }
        expr.map(|operand| self.resolve(operand, is_next || expr.kind == Kind::Next))
    }
}
