//! Moving source text to another place, with brackets only where they are needed.

use ctlstar_syntax::{BinaryOp, Expr, ExprId, ExprKind, Name, Span, SyntaxTree, TextEdit, apply_edits};

/// The source of an expression, and how tightly its outermost operator binds.
#[derive(Clone)]
pub(super) struct Fragment {
    pub text: String,
    pub precedence: u16,
}

impl Fragment {
    pub fn atom(text: impl Into<String>) -> Self {
        Self { text: text.into(), precedence: u16::MAX }
    }

    /// `expr`, with each name that `replace` gives a fragment for replaced.
    pub fn of(tree: &SyntaxTree, expr: Expr, mut replace: impl FnMut(Name) -> Option<Fragment>) -> Self {
        let span = expr.span();
        let mut edits = Vec::new();
        for name in expr.item().names().filter(|name| span.contains(name.span())) {
            ctlstar_budget::tick();
            let Some(fragment) = replace(name) else { continue };
            if name.span() == span {
                return fragment;
            }
            let within = Span::new(name.span().start - span.start, name.span().end - span.start);
            let place = tree.exprs_around(name.span()).pop().filter(|place| place.span() == name.span());
            edits
                .push(TextEdit::replace(within, place.map_or(fragment.text.clone(), |place| fragment.at(tree, place))));
        }
        Self { text: apply_edits(expr.text(), &edits), precedence: expr.precedence() }
    }

    /// Its text as the operand of an operator that binds this tightly.
    pub fn under(&self, precedence: u16) -> String {
        if self.precedence < precedence { format!("({})", self.text) } else { self.text.clone() }
    }

    /// Its text in place of `place`.
    pub fn at(&self, tree: &SyntaxTree, place: Expr) -> String {
        let Some(parent) = parent(tree, place) else { return self.text.clone() };
        let is_operand = |operand: Expr| operand.id() == place.id();
        self.under(match parent.kind() {
            ExprKind::Chain { op, .. } => op.precedence(),
            // The grouping of `a -> b U c` surprises readers, so it gets brackets that it does not need.
            ExprKind::Binary { op, .. } if op.is_temporal() || op.is_past() => BinaryOp::And.precedence() + 1,
            ExprKind::BoundedBinary { left, right, .. } if is_operand(left) || is_operand(right) => {
                BinaryOp::And.precedence() + 1
            }
            ExprKind::Element { array: whole, .. } | ExprKind::Member { instance: whole, .. } if is_operand(whole) => {
                u16::MAX
            }
            ExprKind::Binary { op, .. } => op.precedence() + 1,
            ExprKind::Unary { .. } => parent.precedence(),
            ExprKind::Bounded { operand, .. }
            | ExprKind::Big { body: operand, .. }
            | ExprKind::Coalition { body: operand, .. }
                if is_operand(operand) =>
            {
                parent.precedence()
            }
            _ => 0,
        })
    }
}

fn parent<'a>(tree: &'a SyntaxTree, expr: Expr) -> Option<Expr<'a>> {
    ancestors(tree, expr.id()).pop()
}

/// Outermost first.
pub(super) fn ancestors(tree: &SyntaxTree, id: ExprId) -> Vec<Expr<'_>> {
    tree.exprs_around(tree.expr(id).span()).into_iter().take_while(|outer| outer.id() != id).collect()
}
