//! The grammar of each kind of item, without the `;` that ends it. Like that of expressions, it accepts anything.

use chumsky::input::MapExtra;
use chumsky::prelude::*;

use super::builder::{Extra, OPERATOR, Tokens, missing, name};
use super::expression::{Expression, expression, set_of_elements, up_to};
use crate::tree::data::{
    CaseData, DefinitionData, EnumValueData, NameId, NodeId, NodeKind, RegisterData, Shape, TypeData,
};
use crate::{BinaryOp, Bracket, Code, Diagnostic, SectionKind, TokenKind};

pub(super) type Grammar<'a> = Boxed<'a, 'a, Tokens<'a>, Shape, Extra<'a>>;
pub(super) type Place<'a, 'b> = MapExtra<'a, 'b, Tokens<'a>, Extra<'a>>;

pub(super) fn item<'a>(section: SectionKind) -> Grammar<'a> {
    let (known, what) = match section {
        SectionKind::Info => (field(), "a field such as `TITLE`"),
        SectionKind::Parameters => (definition(expression()), "the name of a parameter"),
        SectionKind::Definitions => (enumeration().or(definition(expression())).boxed(), "the name of a definition"),
        SectionKind::Inputs | SectionKind::Outputs => (signal(expression()), "the name of a signal"),
        SectionKind::Registers => (register(expression()), "the name of a register"),
        SectionKind::Instances => (instance(expression()), "the name of an instance"),
        SectionKind::Module => return module_header(),
        SectionKind::Scenario => return super::statement::header_or_statement(),
        _ => return property(expression()),
    };
    let rest = any().repeated();
    let surplus =
        end().or(missing(if section == SectionKind::Info { "the next field" } else { "`;`" }).then_ignore(rest));
    known.then_ignore(surplus).or(no_name(what).then(rest).to(Shape::Invalid)).boxed()
}

/// Reports that a name is missing, and why an operator will not do.
pub(super) fn no_name<'a>(what: &'static str) -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Clone {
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

pub(super) fn expect<'a>(kind: TokenKind, what: &'static str) -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Clone {
    just(kind).ignored().or(missing(what))
}

fn field<'a>() -> Grammar<'a> {
    let value = one_of([TokenKind::Name, TokenKind::String, TokenKind::Number, TokenKind::Duration]);
    let more = just(TokenKind::Comma).then(value.ignored().or(missing("a value"))).repeated();
    just(TokenKind::Name).then(expect(TokenKind::Colon, "`:`")).then(value.then(more).or_not()).to(Shape::Field).boxed()
}

/// What stands in the square brackets of each dimension.
fn subscripts<'a>(expression: Expression<'a>) -> impl Parser<'a, Tokens<'a>, Vec<NodeId>, Extra<'a>> + Clone {
    let [open, close] = [TokenKind::Open(Bracket::Square), TokenKind::Close(Bracket::Square)].map(just);
    up_to(expression, &[]).delimited_by(open, close).repeated().collect()
}

/// The names of an enum's values, between commas.
fn value_names<'a>() -> impl Parser<'a, Tokens<'a>, Vec<NameId>, Extra<'a>> + Clone {
    let value = name().map(Some).or(no_name("the name of a value").to(None));
    value.separated_by(just(TokenKind::Comma)).collect::<Vec<_>>().map(|names| names.into_iter().flatten().collect())
}

/// `:` and a type, if they are there.
fn declared_type<'a>(expression: Expression<'a>) -> impl Parser<'a, Tokens<'a>, Option<TypeData>, Extra<'a>> + Clone {
    let close = just(TokenKind::Close(Bracket::Curly));
    let skipped = none_of([TokenKind::Close(Bracket::Curly)]).repeated();
    let rest = close.ignored().or(missing("`,` or `}`").then_ignore(skipped).then_ignore(close));
    let names = just(TokenKind::Open(Bracket::Curly)).ignore_then(value_names()).then_ignore(rest);
    let named = name().then_ignore(end().or(just(TokenKind::Equals).ignored().rewind()));
    let is_absent = end().or(just(TokenKind::Equals).ignored().rewind());
    let absent = is_absent.ignore_then(missing("a type such as `0..9` or `{RED, GREEN}`")).to(None);
    // A list with a number in it declares no names.
    let is_number = |kind: &TokenKind| matches!(kind, TokenKind::Number | TokenKind::Duration);
    let other = any().filter(move |kind| !is_number(kind) && *kind != TokenKind::Close(Bracket::Curly));
    let has_number = just(TokenKind::Open(Bracket::Curly)).then(other.repeated()).then(any().filter(is_number));
    let numbers = has_number.rewind().ignore_then(set_of_elements(expression.clone())).map(TypeData::Numbers);
    let range = expression.clone().then_ignore(expect(TokenKind::DotDot, "`..` and an upper bound")).then(expression);
    let range = range.map(|(low, high)| TypeData::Range { low, high });
    let declared =
        absent.or(choice((numbers, names.map(TypeData::Names), named.map(TypeData::Named), range)).map(Some));
    just(TokenKind::Colon).ignore_then(declared).or_not().map(Option::flatten)
}

fn signal<'a>(expression: Expression<'a>) -> Grammar<'a> {
    let sizes = subscripts(expression.clone());
    let after_enum = name().then(name()).then(sizes.clone()).map(|((enum_type, name), sizes)| Shape::Signal {
        name,
        sizes,
        declared: Some(TypeData::Named(enum_type)),
    });
    let plain = name().then(sizes).then(declared_type(expression));
    after_enum.or(plain.map(|((name, sizes), declared)| Shape::Signal { name, sizes, declared })).boxed()
}

fn instance<'a>(expression: Expression<'a>) -> Grammar<'a> {
    let call = up_to(expression.clone(), &[]).map_with(|call, place: &mut Place| {
        let position = place.span().start;
        let builder = place.state();
        if !matches!(builder.nodes[call.0 as usize].kind, NodeKind::Name(_) | NodeKind::Call(_))
            && builder.last_error.is_none()
        {
            builder.expected("a module and its arguments, as in `valve(fill, 30s)`", position);
        }
        call
    });
    name()
        .then(subscripts(expression))
        .then_ignore(expect(TokenKind::Equals, "`=` and a module"))
        .then(call)
        .map(|((name, indices), call)| Shape::Instance { name, indices, call })
        .boxed()
}

/// `MODULE name(arguments)`, without its `{`.
fn module_header<'a>() -> Grammar<'a> {
    let rest = end().or(missing("`{`").then_ignore(any().repeated()));
    let named =
        name().then(argument_names()).then_ignore(rest).map(|(name, arguments)| Shape::Module { name, arguments });
    let unnamed = no_name("the name of the module").then(any().repeated()).to(Shape::Open(SectionKind::Module));
    any().ignore_then(named.or(unnamed)).boxed()
}

fn register<'a>(expression: Expression<'a>) -> Grammar<'a> {
    name()
        .then(subscripts(expression.clone()))
        .then(declared_type(expression.clone()))
        .then_ignore(expect(TokenKind::Equals, "`=` and the first value"))
        .then(expression.clone())
        .then_ignore(expect(TokenKind::Then, "`then` and the value in the next step"))
        .then(up_to(expression, &[]))
        .map(|((((name, indices), declared), first), later)| {
            Shape::Register(RegisterData { name, indices, declared, first, later })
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
    let has_patterns = just(TokenKind::Name).then(none_of([TokenKind::Comma])).rewind();
    let plain =
        value_names().map(|names| names.into_iter().map(|name| EnumValueData { name, patterns: Vec::new() }).collect());
    let values = has_patterns.ignore_then(value.repeated().collect::<Vec<_>>()).or(plain);
    let named = name()
        .then_ignore(expect(TokenKind::Equals, "`=`"))
        .then(values)
        .map(|(name, values)| Shape::Enum { name, values });
    just(TokenKind::Enum).ignore_then(named.or(no_name("the name of the enum").to(Shape::Invalid))).boxed()
}

/// Names between round brackets, if those are there.
fn argument_names<'a>() -> impl Parser<'a, Tokens<'a>, Vec<NameId>, Extra<'a>> + Clone {
    let close = just(TokenKind::Close(Bracket::Round));
    let not_close = none_of([TokenKind::Close(Bracket::Round)]);
    let argument = name().map(Some).or(no_name("the name of an argument").to(None));
    let names = argument.separated_by(just(TokenKind::Comma)).collect::<Vec<_>>();
    let rest = close.ignored().or(missing("`,` or `)`").then_ignore(not_close.repeated()).then_ignore(close));
    let arguments = just(TokenKind::Open(Bracket::Round)).ignore_then(close.to(Vec::new()).or(names.then_ignore(rest)));

    arguments.or_not().map(|arguments| arguments.into_iter().flatten().flatten().collect())
}

fn definition<'a>(expression: Expression<'a>) -> Grammar<'a> {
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
        .then(argument_names())
        .then_ignore(expect(TokenKind::Equals, "`=`"))
        .then(cases)
        .map(|((name, arguments), cases)| Shape::Definition(DefinitionData { name, arguments, cases }))
        .boxed()
}
