//! The errors for a value of the wrong sort, with what was probably meant.

use ctlstar_logic::Type;
use ctlstar_syntax::{
    Code, Diagnostic, Expr, ExprKind, ItemKind, Language, Span, TextEdit, UnaryOp, earlier_value, quoted,
};

use super::comparisons::Side;
use super::{Bus, Expander, Failure, Value};
use crate::{edits, limits};

/// What a place takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Formula,
    /// A number that is known during expansion.
    Constant,
    Number,
    /// A side of `<`.
    Ordered,
    EnumValue,
    Bus,
    Set,
    /// An argument of `count`.
    Countable,
}

impl<'a> Expander<'a> {
    #[cold]
    pub(super) fn mismatch(&mut self, expr: Expr<'a>, wanted: Wanted, found: &Value) -> Failure {
        let expected = match wanted {
            Wanted::Formula => "a formula",
            Wanted::Constant if found.is_numeric() => "a constant",
            Wanted::Constant | Wanted::Number | Wanted::Ordered => "a number",
            Wanted::EnumValue => "an enum value",
            Wanted::Bus => "a bus",
            Wanted::Set => "a set",
            Wanted::Countable => "a formula or a bus",
        };
        let noun = match found {
            Value::Varying(varying) if wanted != Wanted::Constant && found.is_numeric() => {
                format!("a number in {}", varying.term.kind())
            }
            Value::Varying(varying) if wanted != Wanted::Constant => {
                format!("a value of {}", quoted(&varying.term.kind().to_string()))
            }
            _ => found.noun().to_owned(),
        };
        let (text, span) = (expr.text(), expr.span());
        let error =
            Diagnostic::new(Code::TypeMismatch, span, format!("expected {expected}, but {} is {noun}", quoted(text)));
        let error = match (wanted, found) {
            (Wanted::Formula, Value::Bus(_)) => error
                .with_help(format!("name one element, `{text}[0]`, or all, `&&[0 <= i < SIZEOF {text}] {text}[i]`")),
            (Wanted::Formula, &Value::Number(number @ (0 | 1))) => {
                let error = error.with_help("the truth values are `true` and `false`");
                if text == number.to_string() {
                    error.with_replacement(if number == 1 { "true" } else { "false" })
                } else {
                    error
                }
            }
            (Wanted::Formula, Value::Variant(_)) => error.with_help("compare a signal to it with `==`"),
            (Wanted::Formula, Value::Varying(varying)) => as_formula(error, expr, varying.term.kind()),
            (Wanted::Constant, Value::Varying(_)) => {
                error.with_help("sizes, bounds, steps and first values are fixed during expansion")
            }
            (Wanted::Number | Wanted::Ordered, &Value::Bus(bus)) => self.with_range_for(error, bus),
            (Wanted::Number, Value::Formula(_)) if self.is_ctls(span) => {
                error.with_help("`ite(p, 1, 0)` and `count(p)` are numbers")
            }
            (Wanted::Ordered, Value::Variant(_)) => error.with_help("bit patterns have only `==` and `!=`"),
            (_, Value::Instance(_)) => {
                error.with_help(format!("name one of its members, as in {}", quoted(&format!("{text}.…"))))
            }
            (Wanted::Countable, Value::Array(_)) => {
                error.with_help(format!("its sum is `+[0 <= i < SIZEOF {text}] {text}[i]`"))
            }
            _ => error,
        };
        self.fail(error)
    }

    pub(super) fn is_ctls(&self, span: Span) -> bool {
        self.sources.locate(span).0.tree.language() == Language::Ctls
    }

    /// The sides of `==` or `!=` are of different sorts, and one is a number or a value with a type.
    #[cold]
    pub(super) fn incomparable(&mut self, span: Span, mut sides: [Side<'_, 'a>; 2]) -> Failure {
        let noun = |value: &Value| match value {
            _ if value.is_numeric() => "a number",
            Value::Varying(_) => "a name",
            _ => value.noun(),
        };
        let message = format!("this compares {} with {}", noun(sides[0].1), noun(sides[1].1));
        let error = Diagnostic::new(Code::TypeMismatch, span, message);
        sides.sort_by_key(|(_, value)| value.is_numeric());
        let error = match sides {
            [(_, &Value::Bus(bus)), (_, number)] if number.is_numeric() => self.with_range_for(error, bus),
            [(expr, Value::Varying(varying)), (literal, number)] if let Some(names) = varying.term.names() => {
                let error = error.with_help(format!(
                    "the values of {} are {}",
                    quoted(expr.text()),
                    quoted(&names.values.join(", "))
                ));
                let position = number.as_number().filter(|_| matches!(literal.kind(), ExprKind::Number(_)));
                match position.and_then(|position| names.values.get(usize::try_from(position).ok()?)) {
                    Some(name) => {
                        error.with_fix(format!("Change to `{name}`"), [TextEdit::replace(literal.span(), name)])
                    }
                    None => error,
                }
            }
            [(expr, Value::Formula(_)), (literal, &Value::Number(number @ (0 | 1)))]
                if matches!(literal.kind(), ExprKind::Number(_)) =>
            {
                let meant = format!("{}{}", if number == 0 { "!" } else { "" }, expr.text());
                error.with_help(format!(
                    "a Boolean needs no comparison: {} says that it {}",
                    quoted(&meant),
                    if number == 0 { "is off" } else { "is on" }
                ))
            }
            _ => error,
        };
        self.fail(error)
    }

    /// A bus is no number, but its declaration could make it one.
    fn with_range_for(&self, error: Diagnostic, bus: Bus) -> Diagnostic {
        let symbol = self.symbols.get(bus.symbol);
        let ItemKind::Signal { mut sizes, declared: None, .. } = self.tree.item(symbol.item).kind() else {
            return error;
        };
        let (Some(width), None) = (sizes.next(), sizes.next()) else { return error };
        if !(1..=limits::VALUE_BITS).contains(&bus.width) || !self.is_ctls(symbol.span) {
            return error;
        }
        let declaration = format!("{}: 0..{}", symbol.name, (1_u64 << bus.width) - 1);
        let error = error
            .with_help(format!("a bus is a row of Booleans; for a number, declare a range: {}", quoted(&declaration)));
        let closer = width.item().tokens_from(width.span().end).find(|token| !token.kind.is_comment());
        match closer.filter(|_| self.sources.locate(symbol.span).0.start == self.sources.locate(error.span).0.start) {
            Some(closer) => error.with_fix(
                format!("Declare {}", quoted(&declaration)),
                [TextEdit::replace(symbol.span.join(closer.span), declaration)],
            ),
            None => error,
        }
    }
}

/// `G level`, or `(X floor) == floor`.
fn as_formula(error: Diagnostic, expr: Expr, kind: &Type) -> Diagnostic {
    let outer = std::iter::successors(edits::parent(expr), |&outer| edits::parent(outer));
    let mut outer = outer.take(8).filter(|outer| !matches!(outer.kind(), ExprKind::Group(_)));
    let is_for_values = |outer: Expr| matches!(outer.kind(), ExprKind::Binary { op, .. } if op.precedence() > UnaryOp::Not.precedence());
    let (parent, text) = (outer.next(), expr.ungrouped().text());
    match parent.map(|parent| (parent, parent.kind())) {
        Some((next, ExprKind::Unary { op: UnaryOp::Next, .. })) if outer.next().is_some_and(is_for_values) => {
            let meant = format!("next({text})");
            return error
                .with_help(format!("`X` goes before a formula; the value in the next step is {}", quoted(&meant)))
                .with_fix(format!("Change to {}", quoted(&meant)), [TextEdit::replace(next.span(), meant)]);
        }
        Some((_, ExprKind::Unary { op: UnaryOp::Yesterday, .. })) => {
            return error.with_help(earlier_value(text));
        }
        _ => {}
    }
    let meant = match kind {
        Type::Enum(names) => format!("({text} == {})", names.values[0]),
        Type::Boolean | Type::Range { .. } => format!("({text} != 0)"),
    };
    let error = error.with_help(format!("compare it, as in {}", quoted(&meant)));
    if matches!(kind, Type::Range { low: ..=0, high: 0.. }) { error.with_replacement(&meant) } else { error }
}
