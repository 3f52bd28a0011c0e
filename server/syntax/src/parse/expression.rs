//! The grammar of expressions. It accepts any balanced tokens: a missing operand or operator becomes an error and an
//! invalid node, and parsing goes on after it. No alternatives share a prefix, so it takes linear time.

use chumsky::input::MapExtra;
use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;

use super::builder::{Builder, Extra, OPERAND, OPERATOR, Tokens, missing, name};
use crate::operator::{FORMULA_PREFIX, NUMBER_PREFIX, SET_PREFIX};
use crate::tree::data::{BinderData, NodeId, NodeKind};
use crate::{BinaryOp, Bracket, Code, Diagnostic, TokenKind, UnaryOp};

pub(super) type Expression<'a> = Boxed<'a, 'a, Tokens<'a>, NodeId, Extra<'a>>;
type Place<'a, 'b> = MapExtra<'a, 'b, Tokens<'a>, Extra<'a>>;

/// A prefix operator and what stands in its square brackets.
struct Prefix {
    kind: NodeKind,
    bounds: Vec<NodeId>,
}

/// The longest expression at this place.
pub(super) fn expression<'a>() -> Expression<'a> {
    recursive(|expression| {
        let expression: Expression<'a> = expression.boxed();
        let prefix_operator = prefix_operator(expression.clone());
        let prefixes = |precedence| {
            let starts = any().filter(move |kind| match *kind {
                TokenKind::Unary(op) => op.precedence() == precedence,
                TokenKind::Big(op) => op.precedence() == precedence,
                TokenKind::Open(Bracket::Angles) => precedence == FORMULA_PREFIX,
                _ => false,
            });
            prefix(precedence, starts.rewind().ignore_then(prefix_operator.clone()), apply_prefix)
        };
        let level = |example: BinaryOp| {
            let precedence = example.precedence();
            let operator = select! { TokenKind::Binary(op) if op.precedence() == precedence => op };
            infix(if example.groups_right() { right(precedence) } else { left(precedence) }, operator, apply_infix)
        };
        use BinaryOp::*;
        let levels = [
            And,
            Or,
            Implies,
            Until,
            WeakUntil,
            Release,
            Equal,
            Add,
            Multiply,
            Divide,
            In,
            Union,
            Intersection,
            Difference,
            Matches,
            Since,
            Triggered,
        ];
        // An infix operator may be read more than once, so its steps are read as the start of its right operand.
        let steps = [Until, Since].map(|op| prefix(op.precedence(), infix_steps(op, expression.clone()), apply_prefix));
        let prefixes = [FORMULA_PREFIX, SET_PREFIX, NUMBER_PREFIX].map(prefixes);
        atom(expression).pratt((Vec::from(prefixes), Vec::from(steps), Vec::from(levels.map(level))))
    })
    .boxed()
}

/// An expression and whatever follows it, up to a closing bracket or one of `stops`.
pub(super) fn up_to<'a>(expression: Expression<'a>, stops: &'static [TokenKind]) -> Expression<'a> {
    let surplus = any().filter(move |kind| !matches!(kind, TokenKind::Close(_)) && !stops.contains(kind));
    let skipped = any().filter(|kind: &TokenKind| !kind.starts_operand()).or_not();
    let more = surplus.rewind().ignore_then(missing(OPERATOR)).ignore_then(skipped).ignore_then(expression.clone());
    expression
        .foldl_with(more.repeated(), |left, right, place: &mut Place| {
            let tokens = place.span();
            place.state().chain(NodeKind::Invalid, tokens, left, right)
        })
        .boxed()
}

fn node(place: &mut Place, kind: NodeKind, children: Vec<NodeId>) -> NodeId {
    let tokens = place.span();
    place.state().node(kind, tokens, children)
}

fn within<'a, T>(
    bracket: Bracket,
    inner: impl Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone,
) -> impl Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone {
    inner.delimited_by(just(TokenKind::Open(bracket)), just(TokenKind::Close(bracket)))
}

/// Elements between commas; none, right before a closing bracket.
fn list<'a>(element: Expression<'a>) -> impl Parser<'a, Tokens<'a>, Vec<NodeId>, Extra<'a>> + Clone {
    let none = select! { TokenKind::Close(_) => Vec::new() }.rewind();
    none.or(element.separated_by(just(TokenKind::Comma)).collect())
}

fn atom<'a>(expression: Expression<'a>) -> Expression<'a> {
    let whole = up_to(expression.clone(), &[]);
    let index = within(Bracket::Square, whole.clone()).map(|index| (Bracket::Square, vec![index]));
    let arguments = within(Bracket::Round, list(up_to(expression.clone(), &[TokenKind::Comma])));
    let suffix = index.or(arguments.map(|arguments| (Bracket::Round, arguments)));
    let named = name().then(suffix.or_not()).map_with(|(name, suffix), place| match suffix {
        None => node(place, NodeKind::Name(name), Vec::new()),
        Some((Bracket::Square, index)) => node(place, NodeKind::Index(name), index),
        Some((_, arguments)) => node(place, NodeKind::Call(name), arguments),
    });
    let around =
        |bracket, kind| within(bracket, whole.clone()).map_with(move |inner, place| node(place, kind, vec![inner]));
    let squared = within(Bracket::Square, list(up_to(expression.clone(), &[TokenKind::Comma]))).map_with(list_or_group);
    let selected = named.or(squared).foldl_with(
        selector(expression.clone()).repeated(),
        |whole, (kind, mut children), place: &mut Place| {
            children.insert(0, whole);
            node(place, kind, children)
        },
    );
    let constant = select! {
            TokenKind::Number => NodeKind::Number,
    TokenKind::Duration => NodeKind::Duration,
            TokenKind::True => NodeKind::Bool(true),
            TokenKind::False => NodeKind::Bool(false),
            TokenKind::Wildcard => NodeKind::Wildcard,
            TokenKind::Otherwise => NodeKind::Otherwise,
        };
    choice((
        selected,
        around(Bracket::Round, NodeKind::Group),
        constant.map_with(|kind, place| node(place, kind, Vec::new())),
        around(Bracket::Bars, NodeKind::Unary(UnaryOp::Size)),
        set_of_elements(expression),
        missing(OPERAND).map_with(|(), place| node(place, NodeKind::Invalid, Vec::new())),
    ))
    .boxed()
}

/// `[index]`, `.member` or `.member(arguments)`, with the children that follow what it selects from.
fn selector<'a>(expression: Expression<'a>) -> impl Parser<'a, Tokens<'a>, (NodeKind, Vec<NodeId>), Extra<'a>> + Clone {
    let index = within(Bracket::Square, up_to(expression.clone(), &[])).map(|index| (NodeKind::Element, vec![index]));
    let arguments = within(Bracket::Round, list(up_to(expression, &[TokenKind::Comma])));
    let member = name().then(arguments.or_not()).map(|(name, arguments)| {
        (NodeKind::Member { name, is_call: arguments.is_some() }, arguments.unwrap_or_default())
    });
    let nothing = missing("the name of a member").to((NodeKind::Invalid, Vec::new()));
    index.or(just(TokenKind::Dot).ignore_then(member.or(nothing)))
}

/// Square brackets hold a list, but for those of `A[p U q]`.
fn list_or_group(elements: Vec<NodeId>, place: &mut Place) -> NodeId {
    let position = place.span().start;
    let previous = position.checked_sub(1).and_then(|previous| place.state().kind(previous));
    let is_quantified =
        previous.is_some_and(|kind| kind.starts_quantifier() || kind == TokenKind::Close(Bracket::Angles));
    if elements.is_empty() {
        place.state().expected(OPERAND, position + 1);
    }
    node(place, if is_quantified && elements.len() == 1 { NodeKind::Group } else { NodeKind::List }, elements)
}

/// `{a, b, c}` or `{first, second .. last}`.
pub(super) fn set_of_elements<'a>(expression: Expression<'a>) -> Expression<'a> {
    let last = just(TokenKind::DotDot).ignore_then(up_to(expression.clone(), &[]));
    let elements = list(up_to(expression, &[TokenKind::Comma, TokenKind::DotDot]));
    within(Bracket::Curly, elements.then(last.or_not())).map_with(set).boxed()
}

/// The `[a:b]` right after `op`.
fn infix_steps<'a>(op: BinaryOp, expression: Expression<'a>) -> Boxed<'a, 'a, Tokens<'a>, Prefix, Extra<'a>> {
    let follows_operator = just(TokenKind::Open(Bracket::Square)).try_map_with(move |_, place: &mut Place| {
        let previous = place.span().start.checked_sub(1).and_then(|previous| place.state().kind(previous));
        if previous == Some(TokenKind::Binary(op)) { Ok(()) } else { Err(EmptyErr::default()) }
    });
    let bounds = up_to(expression, &[TokenKind::Colon]).separated_by(just(TokenKind::Colon)).collect::<Vec<_>>();
    let steps = within(Bracket::Square, bounds).map_with(move |bounds, place: &mut Place| {
        if bounds.len() != 2 {
            report(place, |span| {
                Diagnostic::new(Code::Syntax, span, "`U` and `S` take a first and a last step, as in `p U[1:3] q`")
            });
        }
        Prefix { kind: if bounds.len() == 2 { NodeKind::BoundedBinary(op) } else { NodeKind::Invalid }, bounds }
    });
    follows_operator.rewind().ignore_then(steps).boxed()
}

fn set((mut elements, last): (Vec<NodeId>, Option<NodeId>), place: &mut Place) -> NodeId {
    let Some(last) = last else { return node(place, NodeKind::Set, elements) };
    elements.push(last);
    if elements.len() != 3 {
        let help = "the first two elements give the step, as in `{0, 1 .. n}`";
        report(place, |span| {
            Diagnostic::new(Code::Syntax, span, "a range needs two elements before `..`").with_help(help)
        });
    }
    node(place, NodeKind::Range, elements)
}

fn report(place: &mut Place, error: impl FnOnce(crate::Span) -> Diagnostic) {
    let tokens = place.span();
    place.state().report(tokens.end - 1, |builder| error(builder.extent(tokens.into_range()).span(0)));
}

fn prefix_operator<'a>(expression: Expression<'a>) -> Boxed<'a, 'a, Tokens<'a>, Prefix, Extra<'a>> {
    let bound = up_to(expression.clone(), &[TokenKind::Colon, TokenKind::TrailingStrong]);
    let bounds = bound.separated_by(just(TokenKind::Colon)).collect::<Vec<_>>();
    let none = just(TokenKind::Close(Bracket::Square)).rewind().to(Vec::new());
    let strong = just(TokenKind::Unary(UnaryOp::Not)).ignore_then(none.or(bounds.clone()));
    let bounds = strong.map(|bounds| (true, bounds)).or(bounds.map(|bounds| (false, bounds)));
    let bounds = bounds.then(just(TokenKind::TrailingStrong).or_not()).map_with(|((leads, bounds), trails), place| {
        if leads && trails.is_some() {
            report(place, |span| Diagnostic::new(Code::Syntax, span, "the `!` goes before the steps or after them"));
        }
        (leads || trails.is_some(), bounds)
    });
    let temporal = select! { TokenKind::Unary(op) if op.takes_steps() => op }
        .then(within(Bracket::Square, bounds).or_not())
        .map_with(|(op, bounds), place| match bounds {
            None => Prefix { kind: NodeKind::Unary(op), bounds: Vec::new() },
            Some((strong, bounds)) => bounded(op, strong, bounds, place),
        });
    let plain = select! { TokenKind::Unary(op) => Prefix { kind: NodeKind::Unary(op), bounds: Vec::new() } };
    let coalition = within(Bracket::Angles, list(up_to(expression.clone(), &[TokenKind::Comma])))
        .map(|members| Prefix { kind: NodeKind::Coalition, bounds: members });
    let big = select! { TokenKind::Big(op) => op }
        .then(within(Bracket::Square, list(up_to(expression, &[TokenKind::Comma]))))
        .map_with(|(op, binders), place: &mut Place| {
            let tokens = place.span();
            check_binders(place.state(), tokens, &binders);
            Prefix { kind: NodeKind::Big(op), bounds: binders }
        });
    choice((temporal, plain, coalition, big)).boxed()
}

fn bounded(op: UnaryOp, strong: bool, bounds: Vec<NodeId>, place: &mut Place) -> Prefix {
    let message = match (op, bounds.len()) {
        _ if strong && op.is_past() => "only `X`, `F` and `G` have a strong form with `!`",
        (UnaryOp::Next, 0) if strong => return Prefix { kind: NodeKind::Unary(UnaryOp::StrongNext), bounds },
        (UnaryOp::Next | UnaryOp::Yesterday, 1)
        | (UnaryOp::Finally | UnaryOp::Globally | UnaryOp::Once | UnaryOp::Historically, 2) => {
            return Prefix { kind: NodeKind::Bounded { op, strong }, bounds };
        }
        (UnaryOp::Next, _) => "`X` takes one number of steps, as in `X[2]`",
        (UnaryOp::Yesterday, _) => "`Y` takes one number of steps, as in `Y[2]`",
        _ if op.is_past() => "`O` and `H` take a first and a last step, as in `O[1:3]`",
        _ => "`F` and `G` take a first and a last step, as in `F[1:3]`",
    };
    report(place, |span| Diagnostic::new(Code::Syntax, span, message));
    Prefix { kind: NodeKind::Invalid, bounds }
}

fn check_binders(builder: &mut Builder, tokens: SimpleSpan, binders: &[NodeId]) {
    if builder.last_error.is_some_and(|position| position > tokens.start) {
        return;
    }
    if let Some(binder) = binders.iter().find(|&&binder| BinderData::read(&builder.nodes, binder).is_none()) {
        let span = builder.nodes[binder.0 as usize].extent.span(0);
        let error = Diagnostic::new(Code::Syntax, span, "expected a loop variable and its values");
        builder.report(tokens.end - 1, |_| error.with_help("write `0 <= i < n`, or `i <- set`"));
    }
}

fn apply_prefix(Prefix { kind, mut bounds }: Prefix, operand: NodeId, place: &mut Place) -> NodeId {
    bounds.reserve_exact(1);
    bounds.push(operand);
    node(place, kind, bounds)
}

fn apply_infix(left: NodeId, op: BinaryOp, right: NodeId, place: &mut Place) -> NodeId {
    let tokens = place.span();
    match op {
        BinaryOp::And | BinaryOp::Or => place.state().chain(NodeKind::Chain(op), tokens, left, right),
        _ => {
            let extent = place.state().extent(tokens.into_range());
            let steps = &mut place.state().nodes[right.0 as usize];
            // The steps and the right operand are a node already, which lacks only the left one.
            if steps.kind != NodeKind::BoundedBinary(op) || steps.children.len() != 3 {
                return node(place, NodeKind::Binary(op), vec![left, right]);
            }
            steps.children.insert(0, left);
            steps.extent = extent;
            right
        }
    }
}
