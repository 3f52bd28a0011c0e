//! Where a property's source can take an exception, and the conditions that another property suggests for one.

use ctlstar_explain::Exception;
use ctlstar_logic::{Value, Variable, deeper};
use ctlstar_spec::{Analysis, Conjunct, one_line};
use ctlstar_syntax::{BigOp, BinaryOp, Expr, ExprKind, TextEdit, UnaryOp};

/// An expression of a property that can take an exception.
#[derive(Clone, Copy)]
enum Site<'a> {
    /// It gains `&& !condition`.
    Premise(Expr<'a>),
    /// It gains `|| condition`, and brackets unless it `stands_alone`.
    Demand { expr: Expr<'a>, stands_alone: bool },
}

/// The exceptions that might let a conjunct give way to another, the plainest first. `inputs` are those that make
/// the other's demand. Some may not fit the conjunct, which only an analysis of the edited text tells.
pub(crate) fn exceptions(
    analysis: &Analysis,
    [own, other]: [&Conjunct; 2],
    inputs: &[(Variable, Value)],
) -> Vec<Exception> {
    let mut conditions = Vec::new();
    for (input, value) in inputs {
        // A conflict names one index of many, and the repair must cover all.
        let indices =
            loop_variables(analysis, own).into_iter().filter(|_| input.index.is_some() && input.written.is_none());
        for name in indices.map(|index| format!("{}[{index}]", input.name)).chain([input.to_string()]) {
            conditions.push(match value {
                Value::Boolean(true) => [name.clone(), format!("!{name}")],
                Value::Boolean(false) => [format!("!{name}"), name],
                Value::Integer(_) | Value::Name(_) => [format!("{name} == {value}"), format!("{name} != {value}")],
            });
        }
    }
    if let Some([premise, conclusion]) = expressions_above(analysis, other).pop().and_then(implication) {
        // A demand for later steps is in force where its premise held that long ago.
        let ago = match conclusion.ungrouped().kind() {
            ExprKind::Unary { op: UnaryOp::Next | UnaryOp::StrongNext, .. } => Some("Y".to_owned()),
            ExprKind::Bounded { from, to: None, .. } => Some(format!("Y[{}]", one_line(from, &[]))),
            ExprKind::Bounded { from, to: Some(to), .. } => {
                Some(format!("O[{}:{}]", one_line(from, &[]), one_line(to, &[])))
            }
            _ => None,
        };
        conditions.push([operand(premise, BinaryOp::Or.precedence()), negation(premise)]);
        let earlier = ago.map(|ago| format!("{ago} {}", operand(premise, u16::MAX)));
        conditions.extend(earlier.map(|earlier| [earlier.clone(), format!("!{earlier}")]));
        let parts = match conclusion.ungrouped().kind() {
            ExprKind::Chain { op: BinaryOp::And, operands } => operands.rev().collect(),
            _ => Vec::new(),
        };
        let needs = parts.into_iter().chain([conclusion]).filter(|&part| !looks_ahead(part));
        conditions.extend(needs.map(|need| [negation(need), operand(need, BinaryOp::And.precedence())]));
    }
    let is_in_call = |site: &Site| {
        let (Site::Premise(expr) | Site::Demand { expr, .. }) = *site;
        let mut above = std::iter::successors(expr.item().roots().first().copied(), |outer| {
            outer.children().find(|child| child.span().contains(expr.span()))
        });
        above.any(|outer| outer.id() != expr.id() && matches!(outer.kind(), ExprKind::Call { .. }))
    };
    let sites = sites(analysis, own).iter().map(is_in_call).collect::<Vec<_>>().into_iter().enumerate();
    let at_each_site = |[condition, negation]: [String; 2]| {
        sites.clone().map(move |(site, is_in_call)| Exception {
            site,
            is_in_call,
            condition: condition.clone(),
            negation: negation.clone(),
        })
    };
    conditions.into_iter().flat_map(at_each_site).collect()
}

/// The edits that give a conjunct an exception, in the offsets of [`Analysis::whole`].
pub fn exception_edits(analysis: &Analysis, conjunct: &Conjunct, exception: &Exception) -> Option<Vec<TextEdit>> {
    let (expr, operator, added, stands_alone) = match *sites(analysis, conjunct).get(exception.site)? {
        Site::Premise(expr) => (expr, BinaryOp::And, format!(" && {}", exception.negation), true),
        Site::Demand { expr, stands_alone } => {
            (expr, BinaryOp::Or, format!(" || {}", exception.condition), stands_alone)
        }
    };
    let (inner, outer) = (usize::from(expr.precedence() < operator.precedence()), usize::from(!stands_alone));
    let opening = TextEdit::insert(expr.span().start, "(".repeat(inner + outer));
    let closing = TextEdit::insert(expr.span().end, format!("{}{added}{}", ")".repeat(inner), ")".repeat(outer)));
    Some((inner + outer > 0).then_some(opening).into_iter().chain([closing]).collect())
}

/// The expressions from a conjunct's property down to the conjunct. There are none in a file that nobody can edit.
fn expressions_above<'a>(analysis: &'a Analysis, conjunct: &Conjunct) -> Vec<Expr<'a>> {
    let is_editable = |_: &Expr| !analysis.sources().is_in_library(conjunct.span);
    let root = analysis.whole().item(conjunct.source).roots().first().copied().filter(is_editable);
    std::iter::successors(root, |expr| expr.children().find(|child| child.span().contains(conjunct.span))).collect()
}

fn loop_variables(analysis: &Analysis, conjunct: &Conjunct) -> Vec<String> {
    let binders = expressions_above(analysis, conjunct).into_iter().filter_map(|expr| match expr.kind() {
        ExprKind::Big { binders, .. } => Some(binders),
        _ => None,
    });
    binders.flatten().filter_map(Expr::as_binder).map(|binder| binder.variable.text().to_owned()).collect()
}

fn sites<'a>(analysis: &'a Analysis, conjunct: &Conjunct) -> Vec<Site<'a>> {
    let (mut found, above) = (Vec::new(), expressions_above(analysis, conjunct));
    let stands_alone = above.iter().nth_back(1).is_none_or(|parent| matches!(parent.kind(), ExprKind::Group(_)));
    above.last().into_iter().for_each(|&expr| collect(expr, stands_alone, &mut found));
    found
}

/// It descends only to where a weaker operand makes a weaker property, but for the arguments of a call.
fn collect<'a>(expr: Expr<'a>, stands_alone: bool, found: &mut Vec<Site<'a>>) {
    let mut descend = |operand, stands_alone| deeper(|| collect(operand, stands_alone, found));
    match expr.kind() {
        ExprKind::Group(inner) => descend(inner, true),
        ExprKind::Big { op: BigOp::And, body, .. } => descend(body, false),
        ExprKind::Unary { op, operand } | ExprKind::Bounded { op, operand, .. }
            if op.is_temporal() || op == UnaryOp::All =>
        {
            descend(operand, false);
        }
        ExprKind::Binary { op: BinaryOp::Implies, left, right } => {
            found.push(Site::Premise(left));
            if looks_ahead(right) {
                deeper(|| collect(right, true, found));
            }
        }
        ExprKind::Binary { op: BinaryOp::Until | BinaryOp::WeakUntil | BinaryOp::Release, .. }
        | ExprKind::Chain { .. }
            if looks_ahead(expr) =>
        {
            expr.children().rev().for_each(|operand| descend(operand, false));
        }
        ExprKind::Call { arguments, .. } => {
            for argument in arguments.filter(|argument| !matches!(argument.kind(), ExprKind::Number(_))) {
                found.extend([Site::Premise(argument), Site::Demand { expr: argument, stands_alone: true }]);
            }
            found.push(Site::Demand { expr, stands_alone });
        }
        _ => found.push(Site::Demand { expr, stands_alone }),
    }
}

/// The premise and the conclusion of an implication that must always hold.
fn implication(mut expr: Expr<'_>) -> Option<[Expr<'_>; 2]> {
    loop {
        expr = match expr.ungrouped().kind() {
            ExprKind::Unary { op: UnaryOp::Globally | UnaryOp::All, operand } => operand,
            ExprKind::Big { op: BigOp::And, body, .. } => body,
            ExprKind::Binary { op: BinaryOp::Implies, left, right } => return Some([left, right]),
            _ => return None,
        };
    }
}

/// Whether a future operator is written in it.
fn looks_ahead(expr: Expr) -> bool {
    match expr.kind() {
        ExprKind::Unary { op, .. } | ExprKind::Bounded { op, .. } if op.is_temporal() => true,
        ExprKind::Binary { op: BinaryOp::Until | BinaryOp::WeakUntil | BinaryOp::Release, .. }
        | ExprKind::BoundedBinary { op: BinaryOp::Until, .. } => true,
        _ => expr.children().any(|child| deeper(|| looks_ahead(child))),
    }
}

/// Its text, in brackets if it needs them beside an operator of this precedence.
fn operand(expr: Expr, precedence: u16) -> String {
    let expr = expr.ungrouped();
    if expr.precedence() < precedence { format!("({})", one_line(expr, &[])) } else { one_line(expr, &[]) }
}

/// It needs no brackets beside `&&` or `||`.
fn negation(expr: Expr) -> String {
    let (expr, text) = (expr.ungrouped(), |expr| one_line(expr, &[]));
    match expr.kind() {
        ExprKind::Unary { op: UnaryOp::Not, operand: inner } => operand(inner, BinaryOp::And.precedence()),
        ExprKind::Binary { op: BinaryOp::Equal, left, right } => format!("{} != {}", text(left), text(right)),
        ExprKind::Binary { .. } | ExprKind::BoundedBinary { .. } | ExprKind::Chain { .. } => {
            format!("!({})", text(expr))
        }
        _ => format!("!{}", text(expr)),
    }
}
