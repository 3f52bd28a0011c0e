//! Spectra's grammar. It reserves fewer words than Spectra does, since older files use the newer ones as names.

use chumsky::prelude::*;
use ctlstar_syntax::{BigOp, BinaryOp, Span};

use super::tree::*;
use crate::expr::{Expr, Kind, Regex};
use crate::tokens::*;

const RESERVED: [&str; 8] = ["true", "TRUE", "false", "FALSE", "next", "G", "GF", "alwEv"];

pub fn module<'a>() -> Rule<'a, Module> {
    let path = any().filter(|token: &Token| token.text.len() > 1 && token.text.starts_with(['"', '\'']));
    let path = path.map(|token: Token| Word { text: token.text[1..token.text.len() - 1].into(), span: token.span });
    let import = symbol("import").ignore_then(path.labelled("a path in quotes")).then_ignore(symbol(";").or_not());
    let header = import.repeated().collect::<Vec<Word>>().then_ignore(spelt(&["module", "spec"])).then(name());
    let body = declarations().repeated().collect::<Vec<_>>();
    let whole = placed(header).then(body.map(|lists: Vec<Vec<_>>| lists.concat()));
    whole.map(|(((imports, name), header), declarations)| Module { imports, name, header, declarations }).boxed()
}

fn placed<'a, T: 'a>(rule: impl Parser<'a, Tokens<'a>, T, Extra<'a>> + 'a) -> Rule<'a, (T, Span)> {
    rule.map_with(|value, place| (value, span_of(place))).boxed()
}

fn list<'a, T: 'a>(element: impl Parser<'a, Tokens<'a>, T, Extra<'a>> + 'a) -> Rule<'a, Vec<T>> {
    element.separated_by(symbol(",")).collect().boxed()
}

fn nonempty_list<'a, T: 'a>(element: impl Parser<'a, Tokens<'a>, T, Extra<'a>> + 'a) -> Rule<'a, Vec<T>> {
    element.separated_by(symbol(",")).at_least(1).collect().boxed()
}

fn name<'a>() -> Rule<'a, Word> {
    let word = any().filter(|token: &Token| token.is_word() && !RESERVED.contains(&token.text));
    word.map(|token: Token| Word { text: token.text.into(), span: token.span }).labelled("a name").boxed()
}

fn reference<'a>() -> Rule<'a, Expr> {
    name().map(|word| Expr::name(&word.text, word.span)).boxed()
}

fn constant<'a>() -> Rule<'a, Expr> {
    let value = one_of_these(&[(&["true", "TRUE"], true), (&["false", "FALSE"], false)]);
    value.map_with(|value, place| Expr::constant(value, span_of(place))).boxed()
}

/// A node over the operands that a rule reads.
fn node<'a>(kind: Kind, operands: impl Parser<'a, Tokens<'a>, Vec<Expr>, Extra<'a>> + 'a) -> Rule<'a, Expr> {
    operands.map_with(move |operands, place| Expr::new(kind.clone(), operands, span_of(place))).boxed()
}

/// One keyword starts one declaration, but for `define` and `regexp`, which may start several.
fn declarations<'a>() -> Rule<'a, Vec<(Declaration, Span)>> {
    let (expression, end) = (expression(), symbol(";"));
    let typed = typed(expression.clone());
    let owner = one_of_these(&[
        (&["env", "envvar", "input", "in"], Player::Environment),
        (&["sys", "sysvar", "output", "out", "aux", "auxvar"], Player::System),
    ]);
    let variable =
        owner.then(typed.clone()).then_ignore(end.clone()).map(|(owner, own)| Declaration::Variable(owner, own));
    let alias = symbol("type").ignore_then(name()).then_ignore(symbol("=")).then(kind(expression.clone()));
    let alias =
        alias.then_ignore(end.clone()).map(|(name, (values, sizes))| Declaration::Type(Typed { name, values, sizes }));
    let body =
        symbol(":").ignore_then(expression.clone()).then_ignore(end.clone()).or(between("{", expression.clone(), "}"));
    let predicate =
        symbol("predicate").ignore_then(name()).then(between("(", list(typed.clone()), ")")).then(body).map(
            |((name, parameters), body)| {
                Declaration::Definition(Definition { name, parameters: Some(parameters), body })
            },
        );
    let constraints = constraint(expression.clone()).then_ignore(end.clone()).repeated().collect::<Vec<_>>();
    let monitor = symbol("monitor").ignore_then(typed).then(between("{", constraints, "}"));
    let skipped = any().and_is(end.clone().not()).repeated().then(end.clone());
    let single = choice((
        variable,
        alias,
        predicate,
        monitor.map(|(own, constraints)| Declaration::Monitor(own, constraints)),
        pattern(expression.clone()),
        counter(expression.clone()),
        property(expression.clone()),
        symbol("weight").then(skipped.clone()).to(Declaration::Weight),
        symbol("regtest").then(skipped).to(Declaration::Test),
    ));

    let array = recursive(|array| node(Kind::List, between("{", nonempty_list(array.or(expression.clone())), "}")));
    let sizes = between("[", expression.clone(), "]").repeated();
    let define = name().then_ignore(sizes).then_ignore(symbol(":=")).then(array.or(expression.clone()));
    let define = define.map(|(name, body)| Declaration::Definition(Definition { name, parameters: None, body }));
    let regex =
        name().then_ignore(symbol(":=")).then(regex(expression)).map(|(name, own)| Declaration::Regex(name, own));
    let several = |keyword: &'static str, one: Rule<'a, Declaration>| {
        let all = placed(one.then_ignore(end.clone())).repeated().at_least(1).collect::<Vec<_>>();
        symbol(keyword).then(all).map(|(keyword, mut all)| {
            all[0].1 = keyword.join(all[0].1);
            all
        })
    };
    choice((placed(single).map(|one| vec![one]), several("define", define.boxed()), several("regexp", regex.boxed())))
        .labelled("a declaration")
        .boxed()
}

fn range<'a>(expression: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let bounds = expression.clone().then_ignore(symbol("..")).then(expression);
    node(Kind::Range, between("(", bounds.map(|(least, greatest)| vec![least, greatest]), ")"))
}

/// A type: its values, and the sizes of an array.
fn kind<'a>(expression: Rule<'a, Expr>) -> Rule<'a, (Expr, Vec<Expr>)> {
    let listed = node(Kind::Set, between("{", nonempty_list(reference().or(number())), "}"));
    let values = choice((symbol("Int").ignore_then(range(expression.clone())), listed, reference()));
    values.labelled("a type").then(between("[", expression, "]").repeated().collect()).boxed()
}

fn typed<'a>(expression: Rule<'a, Expr>) -> Rule<'a, Typed> {
    kind(expression).then(name()).map(|((values, sizes), name)| Typed { name, values, sizes }).boxed()
}

fn constraint<'a>(expression: Rule<'a, Expr>) -> Rule<'a, Constraint> {
    let when = one_of_these(&[
        (&["ini", "initially"], When::Initially),
        (&["G", "trans"], When::Transition),
        (&["alw", "always"], When::Invariant),
        (&["GF", "alwEv", "alwaysEventually"], When::Justice),
    ]);
    let whole = placed(when.or_not().then(expression).labelled("an expression"));
    whole.map(|((when, formula), span)| Constraint { when: when.unwrap_or(When::Initially), formula, span }).boxed()
}

fn pattern<'a>(expression: Rule<'a, Expr>) -> Rule<'a, Declaration> {
    let variable = placed(symbol("var").ignore_then(typed(expression.clone())).then_ignore(symbol(";")));
    let constraints = constraint(expression).then_ignore(symbol(";")).repeated().collect();
    let head = symbol("pattern").ignore_then(name()).then(between("(", list(name()), ")").or_not());
    let build = |((name, parameters), (variables, constraints)): ((Word, Option<Vec<Word>>), _)| {
        Declaration::Pattern(Pattern { name, parameters: parameters.unwrap_or_default(), variables, constraints })
    };
    head.then(between("{", variable.repeated().collect().then(constraints), "}")).map(build).boxed()
}

fn counter<'a>(expression: Rule<'a, Expr>) -> Rule<'a, Declaration> {
    let field = |word: &'static str| symbol(word).then(symbol(":"));
    let overflow = one_of_these(&[
        (&["false"], Overflow::Forbidden),
        (&["keep"], Overflow::Keep),
        (&["modulo"], Overflow::Modulo),
    ]);
    let rule = choice((
        field("inc").ignore_then(expression.clone()).map(CounterRule::Increment),
        field("dec").ignore_then(expression.clone()).map(CounterRule::Decrement),
        field("reset").ignore_then(expression.clone()).map(CounterRule::Reset),
        field("overflow").ignore_then(overflow.clone()).map(CounterRule::Overflow),
        field("underflow").ignore_then(overflow).map(CounterRule::Underflow),
        spelt(&["ini", "initially"]).or_not().ignore_then(expression.clone()).map(CounterRule::Initially),
    ));
    let rules = between("{", placed(rule).then_ignore(symbol(";")).repeated().collect(), "}");
    let head = symbol("counter").ignore_then(name()).then(range(expression));
    head.then(rules)
        .map(|((name, values), rules)| Declaration::Counter(Typed { name, values, sizes: Vec::new() }, rules))
        .boxed()
}

fn property<'a>(expression: Rule<'a, Expr>) -> Rule<'a, Declaration> {
    let player =
        one_of_these(&[(&["asm", "assumption"], Player::Environment), (&["gar", "guarantee"], Player::System)]);
    let parameters = between("{", list(typed(expression.clone())), "}").or_not().map(Option::unwrap_or_default);
    let head = name().then(parameters).then_ignore(symbol(":")).or_not().map(Option::unzip);
    let regex = regex(expression.clone());
    let trigger = symbol("trig").ignore_then(regex.clone()).then_ignore(symbol("|=>")).then(regex.clone());
    let existential =
        symbol("GE").then(nonempty_list(expression.clone())).ignored().or(symbol("GEF").then(regex).ignored());
    let body = choice((
        existential.to(None),
        trigger.map(|(cause, effect)| Some(Body::Trigger(cause, effect))),
        constraint(expression).map(|constraint| Some(Body::Constraint(constraint))),
    ));
    let whole = player.then(head).then(body.labelled("an expression")).then_ignore(symbol(";"));
    whole
        .map(|((player, (label, parameters)), body)| match body {
            Some(body) => {
                Declaration::Property(Property { player, label, parameters: parameters.unwrap_or_default(), body })
            }
            None => Declaration::Existential,
        })
        .boxed()
}

fn expression<'a>() -> Rule<'a, Expr> {
    use BinaryOp::*;
    let expression = recursive(|expression| {
        let expression: Rule<'a, Expr> = expression.boxed();
        let unary = one_of_these(&[
            (&["!"], Kind::Not),
            (&["-"], Kind::Negate),
            (&["Y", "PREV"], Kind::Yesterday),
            (&["O", "ONCE"], Kind::Once),
            (&["H", "HISTORICALLY"], Kind::Historically),
        ]);
        let unary = prefixed(unary, primary(expression.clone()));
        let past = left_chain(
            unary,
            &[(&["S", "SINCE"], Kind::Binary(Since)), (&["T", "TRIGGERED"], Kind::Binary(Triggered))],
        );
        let product = left_chain(past, &[(&["*"], Kind::Binary(Multiply)), (&["/"], Kind::Binary(Divide))]);
        let sum = left_chain(product, &[(&["+"], Kind::Binary(Add)), (&["-"], Kind::Binary(Subtract))]);
        let remainder = left_chain(sum, &[(&["mod", "%"], Kind::Binary(Modulo))]);
        let and = left_chain(comparisons(remainder), &[(&["&", "&&", "and"], Kind::And)]);
        let or = left_chain(and, &[(&["|", "||", "or"], Kind::Or), (&["xor"], Kind::Xor)]);
        let iff = left_chain(or, &[(&["<->", "iff"], Kind::Binary(Equivalent))]);
        let chain = iff.separated_by(spelt(&["->", "implies"]).labelled("an operator")).at_least(1).collect::<Vec<_>>();
        let implication = chain.map(|operands: Vec<Expr>| {
            let imply = |right: Expr, left: Expr| Expr::chain(left, vec![(Kind::Binary(Implies), right)]);
            operands.into_iter().rev().reduce(imply).expect("it has at least one")
        });
        quantified(expression, membership(implication.boxed()))
    });
    expression.boxed()
}

/// `x in {A, B}`, `x not in {0, 3-5}`
fn membership<'a>(operand: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let range = node(Kind::Range, number().then_ignore(symbol("-")).then(number()).map(|(from, to)| vec![from, to]));
    let set = node(Kind::Set, between("{", nonempty_list(choice((range, number(), constant(), reference()))), "}"));
    let test = symbol("not").or_not().then_ignore(symbol("in")).labelled("an operator").then(set);
    let apply = |(element, test): (Expr, Option<(Option<Span>, Expr)>)| {
        let Some((not, set)) = test else { return element };
        let holds = Expr::chain(element, vec![(Kind::Binary(BinaryOp::In), set)]);
        if not.is_some() { holds.under(Kind::Not) } else { holds }
    };
    operand.then(test.or_not()).map(apply).boxed()
}

fn quantified<'a>(expression: Rule<'a, Expr>, body: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let op = one_of_these(&[(&["forall"], BigOp::And), (&["exists"], BigOp::Or)]);
    let domain = kind(expression).map(|(values, _)| values);
    let binder = placed(op.then(name()).then_ignore(symbol("in")).then(domain).then_ignore(symbol(".")));
    let bind = |(((op, variable), domain), span): (((BigOp, Word), Expr), Span), body: Expr| {
        let span = span.join(body.span);
        Expr::new(Kind::Big(op, variable.text), [domain, body], span)
    };
    binder.repeated().foldr(body, bind).labelled("an expression").boxed()
}

fn primary<'a>(expression: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let inner = between("(", expression.clone(), ")");
    let group = inner.clone().map_with(|inner, place| inner.grouped(true).placed(span_of(place)));
    let next = node(Kind::Next, symbol("next").ignore_then(inner).map(|inner| vec![inner]));
    let matches = symbol("regexp").ignore_then(between("(", regex(expression.clone()), ")"));
    let matches = node(Kind::Regex(Regex::Match), matches.map(|inner| vec![inner]));
    // In a list of what may follow a name, each of these is only noise.
    let opening = |bracket: &'static str| symbol(bracket).labelled("an operator");
    let arguments = list(expression.clone()).delimited_by(opening("("), symbol(")"));
    let named = name().then(arguments.or_not()).map_with(|(name, arguments), place| match arguments {
        Some(arguments) => Expr::new(Kind::Call(name.text), arguments, span_of(place)),
        None => Expr::name(&name.text, name.span),
    });
    let index = expression.delimited_by(opening("["), symbol("]")).map(|index| (Kind::Index, Some(index)));
    let function = opening(".").ignore_then(name()).map(|name| (Kind::Member(name.text), None));
    let element = named.foldl_with(index.or(function).repeated(), |array, (kind, index), place| {
        Expr::new(kind, [array].into_iter().chain(index), span_of(place))
    });
    choice((constant(), number(), group, next, matches, element)).boxed()
}

fn regex<'a>(expression: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let regex = recursive(|regex| {
        let step = node(Kind::Regex(Regex::Step), between("[", expression, "]").or(constant()).map(|own| vec![own]));
        let empty = node(Kind::Regex(Regex::Empty), symbol("(").then(symbol(")")).to(Vec::new()));
        let primary = choice((step, empty, between("(", regex, ")"), reference())).boxed();
        let complement = prefixed(symbol("~").to(Kind::Regex(Regex::Complement)).boxed(), primary);
        let times = |bounds: &'static [i64]| {
            move |span: Span| Vec::from_iter(bounds.iter().map(|&bound| Expr::number(bound, span)))
        };
        let bound = number().or(reference());
        let counted =
            bound.clone().then(symbol(",").ignore_then(bound.or_not()).or_not()).map(|(least, most)| match most {
                None => vec![least.clone(), least],
                Some(most) => [least].into_iter().chain(most).collect(),
            });
        let repetition = choice((
            symbol("*").map(times(&[0])),
            symbol("+").map(times(&[1])),
            symbol("?").map(times(&[0, 1])),
            between("{", counted, "}"),
        ));
        let repeated = complement.foldl_with(repetition.repeated(), |inner, bounds, place| {
            Expr::new(Kind::Regex(Regex::Repeat), [inner].into_iter().chain(bounds), span_of(place))
        });
        // Spectra gives all three one precedence.
        let operator = one_of_these(&[(&["&"], Regex::Both), (&["|"], Regex::Either)]).or_not();
        let operator = operator.map(|operator| Kind::Regex(operator.unwrap_or(Regex::Sequence)));
        let rest = operator.then(repeated.clone()).repeated().collect::<Vec<_>>();
        repeated.then(rest).map(|(first, rest)| Expr::chain(first, rest))
    });
    regex.boxed()
}
