//! `<` and its kin between enum values, which go by the order of their declaration.

use ctlstar_logic::{Comparison, Operator};
use ctlstar_syntax::{BinaryOp, Code, Diagnostic, ItemKind, Name, Span, TypeSyntax};

use super::comparisons::Side;
use super::mismatches::Wanted;
use super::{Expander, Failure, NodeId, Outcome, Value};

impl<'a> Expander<'a> {
    /// A comparison of two sides that are not both numbers.
    pub(super) fn compare_names(
        &mut self,
        span: Span,
        comparison: Comparison,
        sides: [Side<'_, 'a>; 2],
    ) -> Outcome<NodeId> {
        let [(left, one), (right, other)] = sides;
        let names = |value: &Value| self.varying(value).filter(|_| !value.is_numeric());
        let (first, second) = match (names(one), names(other)) {
            (Some(first), Some(second)) => (first, second),
            (Some(_), None) | (None, Some(_)) if one.is_numeric() || other.is_numeric() => {
                return Err(self.incomparable(span, sides));
            }
            _ => {
                let (side, value) = if one.is_numeric() || names(one).is_some() { sides[1] } else { sides[0] };
                return Err(self.mismatch(side, Wanted::Ordered, value));
            }
        };
        self.check_names(span, [(left, &first), (right, &second)])?;
        let [own, others] =
            [&first, &second].map(|side| side.term.names().map(|names| names.values.clone()).unwrap_or_default());
        let order = match (first.is_declared, second.is_declared) {
            (true, true) if own != others => {
                return Err(self.fail_at(
                    span,
                    Code::TypeMismatch,
                    "the types of these list their values in different orders",
                ));
            }
            (true, _) => own,
            (false, true) => others,
            (false, false) => self.declared_order(span, &[own, others].concat())?,
        };
        self.spend(order.len(), span)?;
        let variant = |name: &String| self.symbols.find(name).map(|symbol| Value::Variant(symbol.id)).ok_or(Failure);
        let order = order.iter().map(variant).collect::<Outcome<Vec<_>>>()?;
        let place = |value: &Value| {
            order
                .iter()
                .position(|own| matches!((own, value), (Value::Variant(own), Value::Variant(name)) if own == name))
        };
        // Beside a name, it is enough to list the values that pass.
        let (value, passes): (_, Box<dyn Fn(usize) -> bool>) = match (place(one), place(other)) {
            (_, Some(bound)) => (one, Box::new(move |own| comparison.holds(own, bound))),
            (Some(bound), None) => (other, Box::new(move |own| comparison.holds(bound, own))),
            (None, None) => {
                let (one, other) = (self.position(span, one, &order)?, self.position(span, other, &order)?);
                return self.compare(span, comparison, &one, &other);
            }
        };
        let passing = order.iter().enumerate().filter(|&(own, _)| passes(own));
        let cases =
            passing.map(|(_, name)| self.compare(span, Comparison::Equal, value, name)).collect::<Outcome<Vec<_>>>()?;
        self.chain(BinaryOp::Or, &cases, span)
    }

    /// The number of names before a value's.
    fn position(&mut self, span: Span, value: &Value, order: &[Value]) -> Outcome<Value> {
        (1..order.len()).try_fold(Value::Number(0), |earlier, place| {
            let is_here = self.compare(span, Comparison::Equal, value, &order[place])?;
            self.apply(span, Operator::Ite, &[Value::Number(place as i64), earlier], &[is_here])
        })
    }

    /// These names in the order of the types that have them all.
    fn declared_order(&mut self, span: Span, names: &[String]) -> Outcome<Vec<String>> {
        self.has_searched_enums = true;
        self.spend(self.tree.items().len() / 16, span)?;
        let types = self.tree.items().filter_map(|item| match (item.kind(), item.declared_type()) {
            (ItemKind::Enum { values, .. }, _) => Some(values.iter().map(|value| value.name).collect()),
            (_, Some(TypeSyntax::Names(values))) => Some(values),
            _ => None,
        });
        let shared = |values: Vec<Name>| -> Vec<String> {
            values.iter().map(|value| value.text().to_owned()).filter(|value| names.contains(value)).collect()
        };
        let mut orders: Vec<_> =
            types.map(shared).filter(|order| names.iter().all(|name| order.contains(name))).collect();
        orders.dedup();
        let message = match orders.len() {
            1 => return Ok(orders.remove(0)),
            0 => "no type has all of these values, so they have no order",
            _ => "the types that have these values list them in different orders",
        };
        Err(self.fail(Diagnostic::new(Code::TypeMismatch, span, message)))
    }
}
