//! Operators that TLSF groups otherwise than textbooks, Spot or programming languages do.

use ctlstar_logic::Type;
use ctlstar_syntax::{
    BinaryOp, Code, Diagnostic, Expr, ExprKind, Item, Span, SyntaxTree, TextEdit, Token, TokenKind, UnaryOp,
    earlier_value, quoted,
};

use crate::Analysis;
use crate::edits::parenthesise;

pub(super) fn check(analysis: &Analysis, items: &[Item]) -> impl Iterator<Item = Diagnostic> {
    let Analysis { tree, sources, .. } = analysis;
    let items = items.iter().copied().filter(|item| !item.is_broken() && !sources.is_in_library(item.span()));
    items.flat_map(Item::exprs).filter_map(|expr| match expr.kind() {
        ExprKind::Binary { op, left, right } | ExprKind::BoundedBinary { op, left, right, .. } => {
            warning(tree, expr, op, left, right)
        }
        ExprKind::Unary { op: op @ (UnaryOp::Next | UnaryOp::Yesterday), operand } => {
            shifted_comparison(analysis, expr, op, operand)
        }
        _ => None,
    })
}

/// `X floor == floor + 1`, where the `X` moves both sides. With a constant on the right, either reading is the same.
fn shifted_comparison(analysis: &Analysis, expr: Expr, op: UnaryOp, operand: Expr) -> Option<Diagnostic> {
    let ExprKind::Binary { op: comparison, right, .. } = operand.kind() else { return None };
    let tokens = || expr.item().tokens_from(right.span().start).take_while(|token| token.span.start < right.span().end);
    let varies = |token: Token| {
        let kind = analysis
            .symbols
            .find_from(expr.item().module(), token.text)
            .and_then(|symbol| analysis.symbol_type(symbol));
        kind.is_some_and(|kind| kind != Type::Boolean && kind.patterns().is_none())
    };
    (comparison.is_comparison() && tokens().any(varies)).then_some(())?;
    let first = |expr: &Expr<'_>| {
        matches!(expr.kind(), ExprKind::Binary { .. }).then(|| expr.children().next().map(Expr::id)).flatten()
    };
    let value = std::iter::successors(Some(operand), |outer| Some(analysis.tree.expr(first(outer)?))).last()?;
    let letter = expr.operator()?;
    let (word, step) = (letter.text, if op == UnaryOp::Next { "next" } else { "previous" });
    let message = format!("`{word}` covers the whole comparison, so both sides are read in the {step} step");
    let mut warning = Diagnostic::new(Code::SurprisingPrecedence, letter.span, message)
        .with_label(operand.span(), format!("all of this is the operand of `{word}`"));
    if op == UnaryOp::Next {
        let meant = format!("next({})", value.ungrouped().text());
        // The `X` may end a word such as `GX`.
        let gap = if analysis.tree.text()[..letter.span.start].ends_with(char::is_alphabetic) { " " } else { "" };
        let edit = TextEdit::replace(letter.span.join(value.span()), format!("{gap}{meant}"));
        warning = warning
            .with_help(format!("the value in the next step is {}", quoted(&meant)))
            .with_fix(format!("Change to {}, which changes the meaning", quoted(&meant)), [edit]);
    } else {
        warning = warning.with_help(earlier_value(value.ungrouped().text()));
    }
    Some(warning.with_fix("Add brackets that keep the meaning", parenthesise(operand.span())))
}

fn operator(expr: Expr) -> Option<BinaryOp> {
    match expr.kind() {
        ExprKind::Binary { op, .. } | ExprKind::BoundedBinary { op, .. } | ExprKind::Chain { op, .. } => Some(op),
        _ => None,
    }
}

/// Whether a reader may expect `outer` to bind tighter than the operator of its operand.
fn surprises(outer: BinaryOp, operand: Expr, is_right: bool) -> bool {
    use BinaryOp::*;
    match (outer, operator(operand)) {
        (Until | WeakUntil | Release | Since | Triggered, Some(And | Or | Implies | Equivalent)) => true,
        (Until | WeakUntil | Release, Some(inner)) => inner.is_temporal() && !is_right,
        (Since | Triggered, Some(inner)) => inner.is_temporal() || (inner.is_past() && inner != outer),
        (Implies, Some(Equivalent)) | (Divide | Modulo, Some(Divide | Modulo | Multiply)) => is_right,
        _ => false,
    }
}

/// `E idle U done`, where the quantifier ends before the `U`, so that it governs no temporal operator.
fn quantified_left(expr: Expr, op: BinaryOp, left: Expr) -> Option<Diagnostic> {
    let (mut quantified, mut operand) = (None, left);
    while let ExprKind::Unary { op: prefix, operand: inner } = operand.kind() {
        quantified =
            if prefix.is_quantifier() { Some((operand, inner)) } else { quantified.filter(|_| !prefix.is_temporal()) };
        operand = inner;
    }
    let (quantified, body) = quantified
        .filter(|_| op.is_temporal() && !matches!(operand.kind(), ExprKind::Bounded { .. } | ExprKind::Call { .. }))?;
    let mut inside =
        expr.item().tokens_from(operand.span().start).take_while(|token| token.span.start < operand.span().end);
    let looks_ahead = inside.any(|token| match token.kind {
        TokenKind::Unary(op) => op.is_temporal(),
        TokenKind::Binary(op) => op.is_temporal(),
        _ => false,
    });
    let (token, letter) = (expr.operator().filter(|_| !looks_ahead)?, quantified.operator()?.text);
    let word = token.text;
    let message = format!("`{letter}` binds tighter than `{word}`: `{letter} a {word} b` is `({letter} a) {word} b`");
    Some(
        Diagnostic::new(Code::SurprisingPrecedence, token.span, message)
            .with_label(quantified.span(), format!("`{letter}` covers only this"))
            .with_help(format!("to say it of the whole `{word}`, write `{letter} (a {word} b)`"))
            .with_fix(
                format!("Change to `{letter} (… {word} …)`, which changes the meaning"),
                parenthesise(Span::new(body.span().start, expr.span().end)),
            )
            .with_fix("Add brackets that keep the meaning", parenthesise(left.span())),
    )
}

fn warning(tree: &SyntaxTree, expr: Expr, op: BinaryOp, left: Expr, right: Expr) -> Option<Diagnostic> {
    let (on_left, on_right) = (surprises(op, left, false), surprises(op, right, true));
    if !on_left
        && op.is_temporal()
        && let Some(warning) = quantified_left(expr, op, left)
    {
        return Some(warning);
    }
    let inner = if on_left { left } else { on_right.then_some(right)? };
    // In `A[p && q U r]`, as in CTL, the `U` divides the brackets.
    if op.is_temporal() && tree.text()[..expr.span().start].trim_end().ends_with('[') {
        return None;
    }
    let (token, inner_word) = (expr.operator()?, inner.operator()?.text);
    let word = token.text;
    let (message, example) = match on_left {
        true => (
            format!("`{inner_word}` binds tighter than `{word}`"),
            format!("`a {inner_word} b {word} c` is `(a {inner_word} b) {word} c`"),
        ),
        false => (
            format!("`{inner_word}` is applied before `{word}`"),
            format!("`a {word} b {inner_word} c` is `a {word} (b {inner_word} c)`"),
        ),
    };
    let surprising = [(left, on_left), (right, on_right)].into_iter().filter(|&(_, surprises)| surprises);
    let nearest = |operand, is_right| {
        let closer = |operand: &Expr<'_>| {
            if is_right {
                operand.children().next().map(Expr::id)
            } else {
                operand.children().next_back().map(Expr::id)
            }
        };
        let mut operand: Expr = operand;
        while surprises(op, operand, is_right) {
            operand = tree.expr(closer(&operand)?);
        }
        Some(operand.span())
    };
    let regrouped: Span = nearest(left, false)?.join(nearest(right, true)?);
    Some(
        Diagnostic::new(Code::SurprisingPrecedence, token.span, format!("{message}: {example}"))
            .with_label(inner.span(), format!("all of this is an operand of `{word}`"))
            .with_help("add brackets to say which you mean")
            .with_fix(
                "Add brackets that keep the meaning",
                surprising.flat_map(|(operand, _)| parenthesise(operand.span())),
            )
            .with_fix(format!("Apply `{word}` first, which changes the meaning"), parenthesise(regrouped)),
    )
}
