//! Buses and arrays: their elements, and the comparison of buses with each other and with bit patterns.

use ctlstar_logic::{Signal, Type};
use ctlstar_syntax::{BinaryOp, Code, Diagnostic, Expr, Span, TypeSyntax, UnaryOp, quoted};

use super::varying::Allowed;
use super::{Expander, Failure, Node, NodeId, Outcome, Value};
use crate::{Symbol, enums};

impl<'a> Expander<'a> {
    /// `whole[index]`, where `whole` is written at `place`.
    pub(super) fn element(&mut self, span: Span, whole: &Value, place: Span, index: Expr<'a>) -> Outcome<Value> {
        let written = &self.tree.text()[place.range()];
        let (symbol, size) = match whole {
            Value::Bus(bus) => (Some(bus.symbol), bus.width as usize),
            Value::Array(array) => (array.symbol, array.elements.len()),
            other => {
                let is_signal =
                    matches!(*other, Value::Formula(node) if matches!(self.nodes.bare(node), Node::Atom(..)));
                let noun = if is_signal { "a single signal" } else { other.noun() };
                return Err(self.fail_at(
                    place,
                    Code::TypeMismatch,
                    format!("expected a bus, but {} is {noun}", quoted(written)),
                ));
            }
        };
        let symbol = symbol.map(|symbol| self.symbols.get(symbol));
        // An argument goes by the name of the bus that it stands for.
        let name = || quoted(symbol.filter(|_| !written.contains(['.', '['])).map_or(written, |symbol| &symbol.name));
        let with_indices = |error: Diagnostic| match (size, symbol.map_or(place, |symbol| symbol.span)) {
            (0, declared) => error.with_label(declared, "it has no elements"),
            (_, declared) => error.with_label(declared, format!("its indices are 0 to {}", size - 1)),
        };
        let out_of_range = |message| with_indices(Diagnostic::new(Code::OutOfRange, span, message));
        match (self.numeric(index)?, whole) {
            (Value::Number(at), _) if !(0..size as i64).contains(&at) => {
                Err(self.fail(out_of_range(format!("index {at} is out of range for {}", name()))))
            }
            (Value::Number(at), Value::Bus(bus)) => {
                self.build(Node::Atom(Signal(bus.first.0 + at as u32), bus.role), span).map(Value::Formula)
            }
            (Value::Number(at), Value::Array(array)) => Ok(array.elements[at as usize].clone()),
            _ if size == 0 => Err(self.fail(out_of_range(format!("every index is out of range for {}", name())))),
            (position, _) => {
                let (indices, bounds) =
                    (Allowed::Type(Type::Range { low: 0, high: size as i64 - 1 }), format!("the range of {}", name()));
                self.check_fit(index, &position, &indices, "this index", &bounds, with_indices)?;
                let elements = self.elements(span, whole)?.ok_or(Failure)?;
                self.select(span, position, elements)
            }
        }
    }

    /// The elements of a bus or an array.
    pub(super) fn elements(&mut self, span: Span, value: &Value) -> Outcome<Option<Vec<Value>>> {
        match value {
            Value::Array(array) => self.spend(array.elements.len(), span).map(|()| Some(array.elements.clone())),
            Value::Bus(_) => Ok(self.bits(span, value)?.map(|bits| bits.into_iter().map(Value::Formula).collect())),
            _ => Ok(None),
        }
    }

    /// The formula for `left == right`, where each is a bus, a signal or an enum value.
    pub(super) fn equal_bits(&mut self, span: Span, left: &Value, right: &Value) -> Outcome<NodeId> {
        let (left_bits, right_bits) = (self.bits(span, left)?, self.bits(span, right)?);
        match (left, right, left_bits, right_bits) {
            (Value::Variant(value), _, _, Some(bits)) | (_, Value::Variant(value), Some(bits), _)
                if !self.symbols.get(*value).is_plain_value =>
            {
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
                let agree = |(left, right)| self.build(Node::Binary(BinaryOp::Equivalent, left, right), span);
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
    pub fn enum_constraint(&mut self, symbol: &'a Symbol) -> Option<NodeId> {
        let Some(TypeSyntax::Named(enum_type)) = self.tree.item(symbol.item).declared_type() else { return None };
        let bus = self.constant(symbol).ok()?;
        let patterns = self.patterns.get(&self.symbols.resolve(enum_type)?.id)?.clone();
        let bits = self.bits(symbol.span, &bus).ok()??;
        let Some(unlisted) = enums::few_unlisted(&patterns) else {
            return self.matches_any(symbol.span, &bits, &patterns).ok();
        };
        let unlisted: Vec<&str> = unlisted.iter().map(String::as_str).collect();
        let is_unlisted = self.matches_any(symbol.span, &bits, (!unlisted.is_empty()).then_some(&unlisted)?).ok()?;
        self.build(Node::Unary(UnaryOp::Not, is_unlisted), symbol.span).ok()
    }

    /// The signals of a bus, or a single signal as a bus of one.
    fn bits(&mut self, span: Span, value: &Value) -> Outcome<Option<Vec<NodeId>>> {
        match *value {
            Value::Bus(bus) => {
                self.spend(bus.width as usize, span)?;
                bus.signals()
                    .map(|signal| self.build(Node::Atom(signal, bus.role), span))
                    .collect::<Outcome<_>>()
                    .map(Some)
            }
            Value::Array(ref array) => {
                self.spend(array.elements.len(), span)?;
                Ok(array
                    .elements
                    .iter()
                    .map(|element| if let Value::Formula(term) = *element { Some(term) } else { None })
                    .collect())
            }
            Value::Formula(term) if matches!(self.nodes.bare(term), Node::Atom(..)) => Ok(Some(vec![term])),
            _ => Ok(None),
        }
    }

    pub(super) fn check_widths(&mut self, span: Span, left: usize, right: usize) -> Outcome<()> {
        if left == right {
            return Ok(());
        }
        Err(self.fail_at(span, Code::TypeMismatch, format!("this compares a width of {left} with a width of {right}")))
    }

    fn matches_any(&mut self, span: Span, bits: &[NodeId], patterns: &[&str]) -> Outcome<NodeId> {
        self.spend(bits.len() * patterns.len(), span)?;
        let mut cubes = Vec::new();
        for pattern in patterns {
            let fixed = bits.iter().zip(pattern.bytes()).filter(|&(_, value)| value != b'*');
            let literal =
                |(&bit, value)| if value == b'1' { Ok(bit) } else { self.build(Node::Unary(UnaryOp::Not, bit), span) };
            let literals = fixed.map(literal).collect::<Outcome<Vec<_>>>()?;
            cubes.push(self.chain(BinaryOp::And, &literals, span)?);
        }
        self.chain(BinaryOp::Or, &cubes, span)
    }
}
