//! Adding the guarantee that the premise of an implication can come true, so that it does not hold for nothing.

use ctlstar_syntax::{BinaryOp, Expr, ExprKind, ItemKind, Language, SectionKind, Span, UnaryOp};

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
    if tree.language() != Language::Ctls {
        return None;
    }
    let around = ancestors(tree, implication.id());
    let loops: String = around.iter().filter_map(|&outer| loop_header(outer)).collect();
    let looks_ahead = |outer: &Expr| match outer.kind() {
        ExprKind::Unary { op, .. } | ExprKind::Bounded { op, .. } => op.is_temporal(),
        ExprKind::Binary { op, .. } => op.is_temporal(),
        _ => false,
    };
    let is_invariant = matches!(item.section(), Some(SectionKind::Require | SectionKind::Assert));
    let reach = if is_invariant || around.iter().any(looks_ahead) { "EF" } else { "E" };
    let premise = Fragment { text: expr_line(premise), precedence: premise.precedence() };
    let formula = format!("{reach} {}", premise.under(UnaryOp::Exists.precedence()));

    let is_taken = |new: &str| file.analysis.specification().items.iter().any(|item| item.name.as_deref() == Some(new));
    let name = label.map(|label| fresh_name(&format!("{}_triggered", label.text()), is_taken) + ": ");
    let guarantee = format!("{}{loops}{formula};", name.unwrap_or_default());
    Some(Refactoring {
        title: format!("Guarantee that it can be triggered: {}", quote(&formula)),
        kind: RefactoringKind::Strengthen,
        edits: vec![insert::add_item(tree, SectionKind::Guarantee, &guarantee)],
    })
}

fn loop_header(expr: Expr) -> Option<String> {
    let ExprKind::Big { binders, .. } = expr.kind() else { return None };
    Some(format!("&&[{}] ", one_line(expr.item(), binders.map(Expr::span).reduce(Span::join)?)))
}
