//! The grammar of a scenario's header and of its statements. Like that of other items, it accepts anything.

use chumsky::prelude::*;

use super::builder::{Builder, missing, name};
use super::expression::{Expression, expression, up_to};
use super::item::{Grammar, Place, expect, no_name};
use crate::tree::data::{Shape, StatementData};
use crate::{Code, Diagnostic, SectionKind, TokenKind, Verb, nearest};

const EXPECT: TokenKind = TokenKind::Verb(Verb::Expect);

pub(super) fn header_or_statement<'a>() -> Grammar<'a> {
    let unknown = any().repeated().validate(|(), place: &mut Place, _| {
        place.state().report(0, no_statement);
        Shape::Invalid
    });
    choice((header(), assignments(expression()), steps(expression()), unknown)).boxed()
}

/// `SCENARIO name`, without its `{`.
fn header<'a>() -> Grammar<'a> {
    let rest = end().or(missing("`{`").then_ignore(any().repeated()));
    let named = name().then_ignore(rest).map(|name| Shape::Scenario { name });
    let unnamed = no_name("the name of the scenario").then(any().repeated()).to(Shape::Open(SectionKind::Scenario));
    just(TokenKind::Section(SectionKind::Scenario)).ignore_then(named.or(unnamed)).boxed()
}

fn assignments(expression: Expression<'_>) -> Grammar<'_> {
    let value = just(TokenKind::Equals).ignore_then(up_to(expression.clone(), &[TokenKind::Comma]));
    let assignment = up_to(expression, &[TokenKind::Comma, TokenKind::Equals]).then(value.or_not());
    let all = assignment.separated_by(just(TokenKind::Comma)).collect();
    just(TokenKind::Verb(Verb::Set)).ignore_then(all).map(|all| Shape::Statement(StatementData::Set(all))).boxed()
}

/// The statements that take steps.
fn steps(expression: Expression<'_>) -> Grammar<'_> {
    let formula = up_to(expression.clone(), &[]);
    let is_absent = end().or(just(EXPECT).ignored().rewind());
    let count = is_absent
        .ignore_then(missing("a number of steps or a duration"))
        .or_not()
        .ignore_then(up_to(expression, &[EXPECT]));
    let expectation = just(EXPECT).ignore_then(formula.clone());
    let holding = just(TokenKind::Verb(Verb::For))
        .ignore_then(count.clone())
        .then(expectation.clone().or_not())
        .map(|(steps, expectation)| StatementData::For { steps, expectation });
    let waiting = just(TokenKind::Verb(Verb::Within))
        .ignore_then(count)
        .then_ignore(expect(EXPECT, "`expect` and what to wait for"))
        .then(formula)
        .map(|(steps, expectation)| StatementData::Within { steps, expectation });
    choice((holding, waiting, expectation.map(StatementData::Expect))).map(Shape::Statement).boxed()
}

fn no_statement(builder: &Builder) -> Diagnostic {
    let (span, word) = (builder.span(0), builder.tokens[0].extent.of(builder.text));
    let message = format!("expected `set`, `for`, `within` or `expect`, found {}", builder.quoted(0));
    let error = Diagnostic::new(Code::Syntax, span, message);
    match word {
        "until" | "while" | "wait" | "await" | "forever" => {
            error.with_help("a scenario must end, so each wait has a bound: `for 5s;`, or `within 5s expect p;`")
        }
        _ => error.with_suggestion(nearest(word, Verb::ALL.map(Verb::word))),
    }
}
