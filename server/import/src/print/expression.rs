//! Writes expressions, with their author's parentheses and those that our precedence needs.

use ctlstar_syntax::{BigOp, BinaryOp, Span};

use super::Printer;
use crate::expr::{Expr, Kind};

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Since,
    Implication,
    Or,
    And,
    Comparison,
    Sum,
    Quotient,
    Product,
    Prefix,
    Atom,
}

/// An operator's spelling, its level, and the least levels of its operands. Those are high enough that no reader, and
/// no lint, could take the grouping for another.
fn infix(op: BinaryOp) -> (&'static str, Level, [Level; 2]) {
    let comparison = |spelling: &'static str| (spelling, Level::Comparison, [Level::Sum; 2]);
    match op {
        BinaryOp::Since => ("S", Level::Since, [Level::Prefix; 2]),
        BinaryOp::Implies => ("->", Level::Implication, [Level::Or; 2]),
        BinaryOp::Equivalent => ("<->", Level::Implication, [Level::Or; 2]),
        BinaryOp::Equal => comparison("=="),
        BinaryOp::NotEqual => comparison("!="),
        BinaryOp::Less => comparison("<"),
        BinaryOp::LessOrEqual => comparison("<="),
        BinaryOp::Greater => comparison(">"),
        BinaryOp::GreaterOrEqual => comparison(">="),
        BinaryOp::In => comparison("IN"),
        BinaryOp::Add => ("+", Level::Sum, [Level::Sum, Level::Quotient]),
        BinaryOp::Subtract => ("-", Level::Sum, [Level::Sum, Level::Quotient]),
        BinaryOp::Multiply => ("*", Level::Product, [Level::Product, Level::Prefix]),
        BinaryOp::Divide => ("/", Level::Quotient, [Level::Prefix; 2]),
        BinaryOp::Modulo => ("%", Level::Quotient, [Level::Prefix; 2]),
        _ => unreachable!("no dialect has {op:?}"),
    }
}

fn level(expr: &Expr) -> Level {
    match expr.kind {
        Kind::Binary(op) => infix(op).1,
        Kind::Or => Level::Or,
        Kind::And => Level::And,
        Kind::Big(BigOp::Sum | BigOp::Product, _) => Level::Comparison,
        Kind::Not | Kind::Negate | Kind::Xor | Kind::InfinitelyOften | Kind::Big(..) => Level::Prefix,
        Kind::Yesterday | Kind::Once | Kind::Historically => Level::Prefix,
        _ => Level::Atom,
    }
}

impl Printer<'_> {
    /// An expression that stands alone, and so needs no parentheses.
    pub(super) fn whole(&mut self, expr: &Expr) {
        self.operand(&expr.grouped(false), Level::Since);
    }

    /// One end of a range.
    pub(super) fn bound(&mut self, expr: &Expr) {
        self.operand(&expr.grouped(false), Level::Sum);
    }

    fn operand(&mut self, expr: &Expr, least: Level) {
        self.inner_comments(expr.span.start);
        let (start, own) = (self.text.len(), level(expr));
        let is_grouped = own < least || (expr.is_grouped && own < Level::Prefix);
        self.put(if is_grouped { "(" } else { "" });
        self.expression(expr);
        self.put(if is_grouped { ")" } else { "" });
        self.origins.push((Span::new(start, self.text.len()), expr.span));
    }

    fn expression(&mut self, expr: &Expr) {
        let operands = &expr.operands[..];
        match &expr.kind {
            Kind::Constant(value) => self.put(&value.to_string()),
            Kind::Number(value) => self.put(&value.to_string()),
            Kind::Name(name) => self.put(name),
            Kind::Call(name) => self.list(&format!("{name}("), operands, ")"),
            Kind::Next => self.list("next(", operands, ")"),
            Kind::Ite => self.list("ite(", operands, ")"),
            Kind::List => self.list("[", operands, "]"),
            Kind::Set => self.list("{", operands, "}"),
            Kind::Index => {
                self.operand(&operands[0], Level::Atom);
                self.list("[", &operands[1..], "]");
            }
            Kind::Member(name) => {
                self.operand(&operands[0], Level::Atom);
                self.put(&format!(".{name}"));
            }
            Kind::Range => {
                self.bound(&operands[0]);
                self.put("..");
                self.bound(&operands[1]);
            }
            Kind::Negate => {
                self.put("-");
                self.operand(&operands[0], Level::Atom);
            }
            Kind::Not => self.prefix("!", &operands[0]),
            Kind::Yesterday => self.prefix("Y ", &operands[0]),
            Kind::Once => self.prefix("O ", &operands[0]),
            Kind::Historically => self.prefix("H ", &operands[0]),
            Kind::InfinitelyOften => self.prefix("GF ", &operands[0]),
            Kind::Xor => self.prefix("!", &operands[0].binary(BinaryOp::Equivalent, &operands[1])),
            Kind::And => self.junction(" && ", operands, Level::Comparison),
            Kind::Or => self.junction(" || ", operands, Level::And),
            Kind::Binary(op) => {
                let (spelling, _, [left, right]) = infix(*op);
                self.operand(&operands[0], left);
                self.put(&format!(" {spelling} "));
                self.operand(&operands[1], right);
            }
            Kind::Big(op, variable) => self.big(*op, variable, &operands[0], &operands[1]),
            // A definition that is unfolded in a deep place can be too deep. The analysis reports this as an error.
            Kind::TooDeep | Kind::Regex(_) => self.put("()"),
        }
    }

    fn prefix(&mut self, spelling: &str, operand: &Expr) {
        self.put(spelling);
        self.operand(operand, Level::Prefix);
    }

    fn list(&mut self, open: &str, elements: &[Expr], close: &str) {
        self.put(open);
        for (position, element) in elements.iter().enumerate() {
            self.put(if position > 0 { ", " } else { "" });
            self.whole(element);
        }
        self.put(close);
    }

    fn junction(&mut self, spelling: &str, operands: &[Expr], least: Level) {
        for (position, operand) in operands.iter().enumerate() {
            if position > 0 {
                // The formatter breaks a line before an operator, so a comment at the end of one goes there too.
                self.inner_comments(operand.span.start);
                self.put(spelling);
            }
            self.operand(operand, least);
        }
    }

    fn big(&mut self, op: BigOp, variable: &str, domain: &Expr, body: &Expr) {
        self.put(match op {
            BigOp::And => "&&[",
            BigOp::Or => "||[",
            BigOp::Sum => "+[",
            _ => "*[",
        });
        if let (Kind::Range, [least, greatest]) = (&domain.kind, &domain.operands[..]) {
            let is_one_less =
                greatest.kind == Kind::Binary(BinaryOp::Subtract) && greatest.operands[1].kind == Kind::Number(1);
            self.bound(least);
            self.put(&format!(" <= {variable} {} ", if is_one_less { "<" } else { "<=" }));
            self.bound(if is_one_less { &greatest.operands[0] } else { greatest });
        } else {
            self.put(&format!("{variable} IN "));
            self.whole(domain);
        }
        self.prefix("] ", body);
    }
}
