//! The layout of expressions. Each operator with its operands is a group, so a long formula breaks at its loosest
//! operator first. The operator starts the new line.

use super::layout::Piece;
use super::writer::Writer;
use crate::{BigOp, BinaryOp, Expr, ExprKind, Exprs, Language, Token, TokenKind, UnaryOp};

impl<'a> Writer<'a> {
    /// An expression within a line of something else, so that its own further lines are indented.
    pub fn operand(&mut self, expr: Expr<'a>) {
        if matches!(expr.kind(), ExprKind::Binary { .. } | ExprKind::BoundedBinary { .. } | ExprKind::Chain { .. }) {
            self.comments();
            self.indented(|writer| writer.expression(expr));
        } else {
            self.expression(expr);
        }
    }

    pub fn expression(&mut self, expr: Expr<'a>) {
        deeper(|| match expr.kind() {
            ExprKind::Index { index, .. } => {
                self.token();
                self.subscript(|writer| writer.operand(index));
            }
            ExprKind::Call { arguments, .. } => {
                self.token();
                self.block(arguments);
            }
            ExprKind::Element { array, index } => {
                self.expression(array);
                self.subscript(|writer| writer.operand(index));
            }
            ExprKind::Member { instance, arguments, .. } => {
                self.expression(instance);
                self.tokens(2);
                arguments.into_iter().for_each(|arguments| self.block(arguments));
            }
            ExprKind::BoundedBinary { left, from, to, right, .. } => self.group(|writer| {
                writer.operand(left);
                writer.put(Piece::Break);
                writer.token();
                writer.subscript(|writer| {
                    writer.operand(from);
                    writer.token();
                    writer.operand(to);
                });
                writer.put(Piece::Space);
                writer.operand(right);
            }),
            ExprKind::Group(_) | ExprKind::Set(_) | ExprKind::List(_) => self.block(expr.children()),
            ExprKind::Range { first, second, last } => self.subscript(|writer| {
                writer.operand(first);
                writer.token();
                writer.put(Piece::Space);
                writer.operand(second);
                writer.infix(Piece::Space);
                writer.operand(last);
            }),
            ExprKind::Unary { operand, .. } if expr.text().starts_with('|') => {
                self.subscript(|writer| writer.operand(operand))
            }
            ExprKind::Unary { op: UnaryOp::StrongNext, operand } => {
                self.token();
                self.subscript(Self::token);
                self.put(Piece::Space);
                self.operand(operand);
            }
            ExprKind::Unary { op, operand } => {
                self.token();
                if !self.is_glued(expr, op, operand) {
                    self.put(Piece::Space);
                }
                self.operand(operand);
            }
            ExprKind::Bounded { strong, from, to, operand, .. } => {
                let mut after_steps = expr.item().tokens_from(to.unwrap_or(from).span().end);
                let trails = after_steps.find(|token| !token.kind.is_comment()).map(|token| token.kind)
                    == Some(TokenKind::TrailingStrong);
                self.token();
                self.subscript(|writer| {
                    if strong && !trails {
                        writer.token();
                    }
                    writer.keep_operators_apart();
                    writer.operand(from);
                    to.into_iter().for_each(|to| {
                        writer.token();
                        writer.keep_operators_apart();
                        writer.operand(to);
                    });
                    if trails {
                        writer.token();
                    }
                });
                self.put(Piece::Space);
                self.operand(operand);
            }
            ExprKind::Big { binders, body, .. } => self.big(binders, body),
            ExprKind::Coalition { members, body } => {
                self.subscript(|writer| writer.separated(members, || Piece::Space, Self::operand));
                self.put(Piece::Space);
                self.operand(body);
            }
            ExprKind::Binary { op, .. } => self.group(|writer| writer.run(expr, op)),
            ExprKind::Chain { operands, .. } => self.group(|writer| writer.chain(operands)),
            _ => self.token(),
        });
    }

    /// Whether no space follows a prefix operator: `!p`, `A[p U q]`, and within a word such as `AG`.
    fn is_glued(&self, expr: Expr, op: UnaryOp, operand: Expr) -> bool {
        let is_letter = |op: UnaryOp| op.is_temporal() || op.is_quantifier();
        match operand.kind() {
            _ if op == UnaryOp::Not => !expr.text().starts_with("NOT"),
            _ if op == UnaryOp::Negate => !operand.text().starts_with('-'),
            ExprKind::Group(_) => operand.text().starts_with('['),
            ExprKind::Unary { op: inner, .. } | ExprKind::Bounded { op: inner, .. } => {
                let is_one_word = is_letter(op) && is_letter(inner) && operand.span().start == expr.span().start + 1;
                is_one_word && self.tree.language() == Language::Ctls
            }
            _ => false,
        }
    }

    /// syfco reads `X[`, `&&[` and `:` as operators, and takes any punctuation right after one for a part of it.
    fn keep_operators_apart(&mut self) {
        let starts_with_punctuation = |token: Token| token.text.starts_with(['(', '|', '+', '*', '!', '&', '-']);
        if self.tree.language() == Language::Tlsf && self.peek().is_some_and(starts_with_punctuation) {
            self.put(Piece::Space);
        }
    }

    fn infix(&mut self, before: Piece<'a>) {
        self.put(before);
        self.token();
        self.put(Piece::Space);
    }

    /// Operators of one precedence break together: `a -> b -> c`, `0 <= i < n`.
    fn run(&mut self, expr: Expr<'a>, op: BinaryOp) {
        for (position, side) in expr.children().enumerate() {
            if position > 0 {
                self.infix(Piece::Break);
            }
            if side.precedence() == op.precedence() && matches!(side.kind(), ExprKind::Binary { .. }) {
                deeper(|| self.run(side, op));
            } else {
                self.operand(side);
            }
        }
    }

    /// Signals and their negations fill their lines, and anything longer gets a line each.
    fn chain(&mut self, operands: Exprs<'a>) {
        let fills = operands.clone().all(is_literal);
        for (position, operand) in operands.enumerate() {
            if position > 0 {
                self.infix(if fills { Piece::FillBreak } else { Piece::Break });
            }
            self.operand(operand);
        }
    }

    fn big(&mut self, binders: Exprs<'a>, body: Expr<'a>) {
        self.group(|writer| {
            writer.token();
            writer.subscript(|writer| {
                writer.keep_operators_apart();
                writer.separated(binders, || Piece::Space, Self::operand);
            });
            if matches!(body.kind(), ExprKind::Group(_)) {
                writer.put(Piece::Space);
                writer.operand(body);
            } else {
                writer.indented(|writer| {
                    writer.put(Piece::Break);
                    writer.operand(body);
                });
            }
        });
    }

    /// Brackets that stay on the lines of what they hold.
    pub fn subscript(&mut self, inside: impl FnOnce(&mut Self)) {
        self.token();
        inside(self);
        self.token();
    }

    /// Brackets around elements, which go on indented lines if they do not fit on one.
    fn block(&mut self, elements: Exprs<'a>) {
        let fills = elements.clone().all(is_literal);
        let stays_on_line = fills && elements.len() < 2;
        self.group(|writer| {
            writer.token();
            // syfco takes `(+` and `(*` for the start of a set operator.
            let is_taken = |kind| matches!(kind, TokenKind::Big(BigOp::Sum | BigOp::Product));
            let needs_space = writer.peek().is_some_and(|next| is_taken(next.kind) && next.text.len() == 1);
            writer.indented(|writer| {
                if !stays_on_line {
                    writer.put(if needs_space { Piece::Break } else { Piece::TightBreak });
                }
                writer.separated(elements, || if fills { Piece::FillBreak } else { Piece::Break }, Self::expression);
                writer.comments();
            });
            let follows_comment = matches!(writer.pieces[..], [.., Piece::NewLine, Piece::Outdent]);
            if !stays_on_line || follows_comment {
                writer.put(Piece::TightBreak);
            }
            writer.token();
        });
    }

    fn separated(&mut self, elements: Exprs<'a>, after_comma: impl Fn() -> Piece<'a>, write: fn(&mut Self, Expr<'a>)) {
        for (position, element) in elements.enumerate() {
            if position > 0 {
                self.token();
                self.put(after_comma());
            }
            write(self, element);
        }
    }
}

/// A name, a number or an element of a bus, perhaps under `!`, `X` and brackets.
fn is_literal(mut expr: Expr) -> bool {
    // Looking no deeper keeps formatting linear.
    for _ in 0..4 {
        match expr.kind() {
            ExprKind::Unary {
                op: UnaryOp::Not | UnaryOp::Next | UnaryOp::StrongNext | UnaryOp::Yesterday | UnaryOp::Negate,
                operand,
            }
            | ExprKind::Group(operand) => expr = operand,
            ExprKind::Index { index, .. } => expr = index,
            ExprKind::Member { instance, arguments: None, .. } => expr = instance,
            _ => return expr.children().len() == 0,
        }
    }
    false
}

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
fn deeper(work: impl FnOnce()) {
    stacker::maybe_grow(128 << 10, 4 << 20, work);
}
