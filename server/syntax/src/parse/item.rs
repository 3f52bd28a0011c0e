//! The grammar of each kind of item, without the `;` that ends it. Like that of expressions, it accepts anything.

use chumsky::input::MapExtra;
use chumsky::prelude::*;

use super::builder::{Extra, OPERATOR, Tokens, missing, name};
use super::expression::{Expression, expression, up_to};
use crate::tree::data::{CaseData, DefinitionData, EnumValueData, Shape};
use crate::{BinaryOp, Bracket, Code, Diagnostic, SectionKind, TokenKind};

type Grammar<'a> = Boxed<'a, 'a, Tokens<'a>, Shape, Extra<'a>>;
type Place<'a, 'b> = MapExtra<'a, 'b, Tokens<'a>, Extra<'a>>;

pub(super) fn item<'a>(section: SectionKind) -> Grammar<'a> {
    let (known, what) = match section {
        SectionKind::Info => (field(), "a field such as `TITLE`"),
        SectionKind::Parameters => (definition(expression()), "the name of a parameter"),
        SectionKind::Definitions => (enumeration().or(definition(expression())).boxed(), "the name of a definition"),
        SectionKind::Inputs | SectionKind::Outputs => (signal(expression()), "the name of a signal"),
        _ => return property(expression()),
    };
    let rest = any().repeated();
    let surplus =
        end().or(missing(if section == SectionKind::Info { "the next field" } else { "`;`" }).then_ignore(rest));
    known.then_ignore(surplus).or(no_name(what).then(rest).to(Shape::Invalid)).boxed()
}

/// Reports that a name is missing, and why an operator will not do.
fn no_name<'a>(what: &'static str) -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Clone {
    let letters = select! { TokenKind::Unary(op) if op.is_quantifier() || op.is_temporal() => () };
    let operator_word = letters.repeated().at_least(1).validate(|(), place: &mut Place, _| {
        let tokens = place.span();
        place.state().report(tokens.end, |builder| {
            let extent = builder.extent(tokens.into_range());
            let message = format!(
                "{} is an operator, so it cannot be a name",
                crate::diagnostic::quoted(extent.of(builder.text))
            );
            Diagnostic::new(Code::Syntax, extent.span(0), message)
                .with_help("choose another name, such as a lower-case one")
        });
    });
    operator_word.or(missing(what))
}

fn expect<'a>(kind: TokenKind, what: &'static str) -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Clone {
    just(kind).ignored().or(missing(what))
}

fn field<'a>() -> Grammar<'a> {
    let value = one_of([TokenKind::Name, TokenKind::String]);
    let more = just(TokenKind::Comma).then(value.ignored().or(missing("a value"))).repeated();
    just(TokenKind::Name).then(expect(TokenKind::Colon, "`:`")).then(value.then(more).or_not()).to(Shape::Field).boxed()
}

fn signal<'a>(expression: Expression<'a>) -> Grammar<'a> {
    let width = up_to(expression, &[])
        .delimited_by(just(TokenKind::Open(Bracket::Square)), just(TokenKind::Close(Bracket::Square)));
    name()
        .then(name().or_not())
        .then(width.or_not())
        .map(|((first, second), width)| match second {
            Some(name) => Shape::Signal { name, width, enum_type: Some(first) },
            None => Shape::Signal { name: first, width, enum_type: None },
        })
        .boxed()
}

fn property<'a>(expression: Expression<'a>) -> Grammar<'a> {
    let label = name().then_ignore(just(TokenKind::Colon));
    label.or_not().then(up_to(expression, &[])).map(|(label, formula)| Shape::Property { label, formula }).boxed()
}

fn enumeration<'a>() -> Grammar<'a> {
    let bits = one_of([TokenKind::Number, TokenKind::Binary(BinaryOp::Multiply)]).repeated().at_least(1);
    let pattern = bits.or(missing("a pattern of `0`, `1` and `*`")).map_with(|(), place: &mut Place| {
        let tokens = place.span();
        place.state().extent(tokens.into_range())
    });
    let value = name()
        .then_ignore(expect(TokenKind::Colon, "`:`"))
        .then(pattern.separated_by(just(TokenKind::Comma)).collect())
        .map(|(name, patterns)| EnumValueData { name, patterns });
    let values = value.repeated().at_least(1).collect().or(missing("a value such as `IDLE: 00`").to(Vec::new()));
    let named = name()
        .then_ignore(expect(TokenKind::Equals, "`=`"))
        .then(values)
        .map(|(name, values)| Shape::Enum { name, values });
    just(TokenKind::Enum).ignore_then(named.or(no_name("the name of the enum").to(Shape::Invalid))).boxed()
}

fn definition<'a>(expression: Expression<'a>) -> Grammar<'a> {
    let close = just(TokenKind::Close(Bracket::Round));
    let not_close = none_of([TokenKind::Close(Bracket::Round)]);
    let argument = name().map(Some).or(no_name("the name of an argument").to(None));
    let names = argument.separated_by(just(TokenKind::Comma)).collect::<Vec<_>>();
    let rest = close.ignored().or(missing("`,` or `)`").then_ignore(not_close.repeated()).then_ignore(close));
    let arguments = just(TokenKind::Open(Bracket::Round)).ignore_then(close.to(Vec::new()).or(names.then_ignore(rest)));

    let value = just(TokenKind::Colon).ignore_then(expression.clone());
    let case = expression.then(value.or_not()).map_with(|(first, value), place: &mut Place| match value {
        Some(value) => (CaseData { guard: Some(first), value }, place.span()),
        None => (CaseData { guard: None, value: first }, place.span()),
    });
    let stray = missing(OPERATOR).then(none_of([]));
    let operand = any().filter(|kind: &TokenKind| kind.starts_operand()).rewind();
    let next_case = operand.ignored().or(any().rewind().ignore_then(stray).ignored()).ignore_then(case.clone());
    let cases =
        case.then(next_case.repeated().collect::<Vec<_>>()).map_with(|(first, mut cases), place: &mut Place| {
            cases.insert(0, first);
            let unguarded = cases.iter().position(|(case, _)| case.guard.is_none()).filter(|_| cases.len() > 1);
            if let (Some(index), None) = (unguarded, place.state().last_error) {
                place.state().expected("an operator, or a guard and `:`", cases[index.max(1)].1.start);
            }
            cases.into_iter().map(|(case, _)| case).collect()
        });
    name()
        .then(arguments.or_not())
        .then_ignore(expect(TokenKind::Equals, "`=`"))
        .then(cases)
        .map(|((name, arguments), cases)| {
            let arguments = arguments.into_iter().flatten().flatten().collect();
            Shape::Definition(DefinitionData { name, arguments, cases })
        })
        .boxed()
}
