//! Formulas about buses: their elements, and their comparison with each other and with enum values.

use ctlstar_syntax::{BinaryOp, Code, Diagnostic, Expr, ItemKind, Name, Span, UnaryOp, quoted};

use super::{Expander, Failure, Outcome, Term, TermId, Value};
use crate::{Symbol, enums};

impl<'a> Expander<'a> {
    /// `bus[index]`
    pub(super) fn element(&mut self, span: Span, name: Name<'a>, index: Expr<'a>) -> Outcome<TermId> {
        let bus = match self.name(name)? {
            Value::Bus(bus) => bus,
            other => {
                let is_signal =
                    matches!(other, Value::Formula(term) if matches!(self.terms.bare(term), Term::Atom(..)));
                let noun = if is_signal { "a single signal" } else { other.noun() };
                let message = format!("expected a bus, but {} is {noun}", quoted(name.text()));
                return Err(self.fail(Diagnostic::new(Code::TypeMismatch, name.span(), message)));
            }
        };
        let index = self.number(index)?;
        match u32::try_from(index).ok().filter(|&index| index < bus.width) {
            Some(index) => self.build(Term::Atom(ctlstar_logic::Signal(bus.first.0 + index), bus.role), span),
            None => {
                let symbol = self.symbols.get(bus.symbol);
                let elements = match bus.width {
                    0 => "it has no elements".to_owned(),
                    width => format!("its indices are 0 to {}", width - 1),
                };
                let message = format!("index {index} is out of range for {}", quoted(&symbol.name));
                Err(self.fail(Diagnostic::new(Code::OutOfRange, span, message).with_label(symbol.span, elements)))
            }
        }
    }

    /// The formula for `left == right`, where each is a bus, a signal or an enum value.
    pub(super) fn equal_bits(&mut self, span: Span, left: &Value, right: &Value) -> Outcome<TermId> {
        let (left_bits, right_bits) = (self.bits(span, left)?, self.bits(span, right)?);
        match (left, right, left_bits, right_bits) {
            (Value::Variant(value), _, _, Some(bits)) | (_, Value::Variant(value), Some(bits), _) => {
                let patterns = self.patterns.get(value).cloned().ok_or(Failure)?;
                self.check_widths(span, bits.len(), patterns.first().map_or(0, |pattern| pattern.len()))?;
                self.matches_any(span, &bits, &patterns)
            }
            (Value::Formula(_), Value::Formula(_), ..) => {
                let error = Diagnostic::new(Code::TypeMismatch, span, "this compares two formulas");
                Err(self.fail(error.with_help("`a <-> b` says that they agree, and `!(a <-> b)` that they differ")))
            }
            (_, _, Some(left), Some(right)) => {
                self.check_widths(span, left.len(), right.len())?;
                let agree = |(left, right)| self.build(Term::Binary(BinaryOp::Equivalent, left, right), span);
                let pairs = left.into_iter().zip(right).map(agree).collect::<Outcome<Vec<_>>>()?;
                self.chain(BinaryOp::And, &pairs, span)
            }
            _ => Err(self.fail_at(
                span,
                Code::TypeMismatch,
                format!("this compares {} with {}", left.noun(), right.noun()),
            )),
        }
    }

    /// That a bus of an enum type has one of the enum's values, unless that goes without saying.
    pub fn enum_constraint(&mut self, symbol: &'a Symbol) -> Option<TermId> {
        let ItemKind::Signal { declared: Some(ctlstar_syntax::TypeSyntax::Named(enum_type)), .. } =
            self.tree.item(symbol.item).kind()
        else {
            return None;
        };
        let bus = self.constant(symbol).ok()?;
        let patterns = self.enum_patterns(enum_type).ok()?;
        let bits = self.bits(symbol.span, &bus).ok()??;
        let Some(unlisted) = enums::few_unlisted(&patterns) else {
            return self.matches_any(symbol.span, &bits, &patterns).ok();
        };
        let unlisted: Vec<&str> = unlisted.iter().map(String::as_str).collect();
        let is_unlisted = self.matches_any(symbol.span, &bits, (!unlisted.is_empty()).then_some(&unlisted)?).ok()?;
        self.build(Term::Unary(UnaryOp::Not, is_unlisted), symbol.span).ok()
    }

    /// The signals of a bus, or a single signal as a bus of one.
    fn bits(&mut self, span: Span, value: &Value) -> Outcome<Option<Vec<TermId>>> {
        match *value {
            Value::Bus(bus) => {
                self.spend(bus.width as usize, span)?;
                bus.signals()
                    .map(|signal| self.build(Term::Atom(signal, bus.role), span))
                    .collect::<Outcome<_>>()
                    .map(Some)
            }
            Value::Formula(term) if matches!(self.terms.bare(term), Term::Atom(..)) => Ok(Some(vec![term])),
            _ => Ok(None),
        }
    }

    fn check_widths(&mut self, span: Span, left: usize, right: usize) -> Outcome<()> {
        if left == right {
            return Ok(());
        }
        Err(self.fail_at(span, Code::TypeMismatch, format!("this compares a width of {left} with a width of {right}")))
    }

    fn matches_any(&mut self, span: Span, bits: &[TermId], patterns: &[&str]) -> Outcome<TermId> {
        self.spend(bits.len() * patterns.len(), span)?;
        let mut cubes = Vec::new();
        for pattern in patterns {
            let fixed = bits.iter().zip(pattern.bytes()).filter(|&(_, value)| value != b'*');
            let literal =
                |(&bit, value)| if value == b'1' { Ok(bit) } else { self.build(Term::Unary(UnaryOp::Not, bit), span) };
            let literals = fixed.map(literal).collect::<Outcome<Vec<_>>>()?;
            cubes.push(self.chain(BinaryOp::And, &literals, span)?);
        }
        self.chain(BinaryOp::Or, &cubes, span)
    }
}
