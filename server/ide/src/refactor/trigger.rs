//! Adding the guarantee that the premise of an implication can come true, so that it does not hold vacuously.

use ctlstar_syntax::{BigOp, BinaryOp, Expr, ExprKind, ItemKind, Language, SectionKind, Span, UnaryOp};

use super::substitute::{Fragment, ancestors};
use super::{Refactoring, RefactoringKind, fresh_name, insert};
use crate::File;
use crate::markup::quote;
use crate::source::{expr_line, one_line};

pub(super) fn trigger(file: &File, selection: Span) -> Option<Refactoring> {
    let tree = file.tree();
    let (implication, premise) = tree.exprs_around(selection).into_iter().rev().find_map(|expr| match expr.kind() {
        ExprKind::Binary { op: BinaryOp::Implies, left, .. } => Some((expr, left.ungrouped())),
        _ => None,
    })?;
    let item = implication.item();
    let ItemKind::Property { label, .. } = item.kind() else { return None };
    if tree.language() != Language::Ctls || file.analysis.specification().signals.is_finite() {
        return None;
    }
    let around = ancestors(tree, implication.id());
    let loops: String = around.iter().filter_map(|&outer| loop_header(outer)).collect();
    let mut reached =
        around.iter().rfold(on_one_line(premise), |inner, &outer| reached_through(outer, implication, inner));
    if matches!(item.section(), Some(SectionKind::Require | SectionKind::Assert)) {
        reached = prefixed('F', reached);
    }
    let formula = prefixed('E', reached).text;

    let is_taken = |new: &str| {
        file.analysis
            .specification()
            .items
            .iter()
            .any(|item| item.name.as_deref().and_then(|name| name.rsplit('.').next()) == Some(new))
    };
    let name = label.map(|label| fresh_name(&format!("{}_triggered", label.text()), is_taken) + ": ");
    let guarantee = format!("{}{loops}{formula};", name.unwrap_or_default());
    Some(Refactoring {
        title: format!("Guarantee that it can be triggered: {}", quote(&formula)),
        kind: RefactoringKind::Strengthen,
        edits: vec![insert::add_item(tree, item.module(), SectionKind::Guarantee, &guarantee)],
    })
}

fn on_one_line(expr: Expr) -> Fragment {
    let expr = expr.ungrouped();
    Fragment { text: expr_line(expr), precedence: expr.precedence() }
}

/// Moves a condition outwards by one operator: if `inner` must hold at the implication, this must hold at `outer`.
fn reached_through(outer: Expr, implication: Expr, inner: Fragment) -> Fragment {
    match outer.kind() {
        ExprKind::Binary { op: BinaryOp::Implies, left, right } if right.span().contains(implication.span()) => {
            let precedence = BinaryOp::And.precedence();
            let text = format!("{} && {}", on_one_line(left).under(precedence), inner.under(precedence));
            Fragment { text, precedence }
        }
        ExprKind::Unary { op: UnaryOp::Next, .. } => prefixed('X', inner),
        ExprKind::Unary { op, .. } | ExprKind::Bounded { op, .. } if op.is_temporal() => prefixed('F', inner),
        ExprKind::Binary { op, .. } | ExprKind::BoundedBinary { op, .. } if op.is_temporal() => prefixed('F', inner),
        _ => inner,
    }
}

/// Operators run together, as in `EFX g`, and `F` does not repeat.
fn prefixed(operator: char, operand: Fragment) -> Fragment {
    let precedence = UnaryOp::Exists.precedence();
    let text = operand.under(precedence);
    let is_chain = text.split_once(' ').is_some_and(|(word, _)| word.chars().all(|letter| "XFG".contains(letter)));
    let text = match is_chain {
        true if operator == 'F' && text.starts_with('F') => text,
        true => format!("{operator}{text}"),
        false => format!("{operator} {text}"),
    };
    Fragment { text, precedence }
}

fn loop_header(expr: Expr) -> Option<String> {
    let ExprKind::Big { op, binders, .. } = expr.kind() else { return None };
    let symbol = if op == BigOp::Or { "||" } else { "&&" };
    Some(format!("{symbol}[{}] ", one_line(expr.item(), binders.map(Expr::span).reduce(Span::join)?)))
}
