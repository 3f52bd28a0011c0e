//! Sets: of numbers mostly, but of any one type.

use std::hash::BuildHasher;
use std::mem::discriminant;
use std::rc::Rc;

use ctlstar_logic::TypedFormula;
use ctlstar_syntax::{BinaryOp, Code, Expr, Exprs, Span};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::mismatches::Wanted;
use super::value::{Selection, Set};
use super::{Bus, Expander, Outcome, Value};
use crate::{SymbolId, limits};

/// Equal values have equal keys.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Number(i64),
    Varying(ctlstar_logic::Term),
    Array(Vec<Key>),
    Formula(TypedFormula),
    Bus(Bus),
    EnumValue(SymbolId),
    Instance(super::InstanceId),
    Set(Vec<Key>),
}

impl<'a> Expander<'a> {
    pub(super) fn set(&mut self, expr: Expr<'a>) -> Outcome<Rc<Set>> {
        match self.evaluate(expr)? {
            Value::Set(set) => Ok(set),
            other => Err(self.mismatch(expr, Wanted::Set, &other)),
        }
    }

    pub(super) fn listed_set(&mut self, span: Span, elements: Exprs<'a>) -> Outcome<Value> {
        let elements = elements.map(|element| self.evaluate(element)).collect::<Outcome<_>>()?;
        self.set_of(span, elements).map(Value::Set)
    }

    /// `{first, second .. last}`
    pub(super) fn range(&mut self, span: Span, first: Expr<'a>, second: Expr<'a>, last: Expr<'a>) -> Outcome<Value> {
        let [first, second, last] = [self.number(first)?, self.number(second)?, self.number(last)?].map(i128::from);
        let step = second - first;
        if step == 0 {
            return Err(self.fail_at(
                span,
                Code::OutOfRange,
                format!("this range starts with {first} twice, so it never ends"),
            ));
        }
        let count = if (last - first).signum() == -step.signum() { 0 } else { (last - first) / step + 1 };
        let indices = 0..count.min(limits::SET_SIZE as i128 + 1);
        self.set_of(span, indices.map(|index| Value::Number((first + index * step) as i64)).collect()).map(Value::Set)
    }

    pub(super) fn combine(&mut self, span: Span, op: BinaryOp, left: &Set, right: &Set) -> Outcome<Rc<Set>> {
        if op == BinaryOp::Union {
            return self.set_of(span, [&left.elements[..], &right.elements[..]].concat());
        }
        let others = right.elements.iter().map(|element| self.key(span, element)).collect::<Outcome<FxHashSet<_>>>()?;
        let mut kept = Vec::new();
        for element in &left.elements {
            if others.contains(&self.key(span, element)?) == (op == BinaryOp::Intersection) {
                kept.push(element.clone());
            }
        }
        self.set_of(span, kept)
    }

    pub(super) fn contains(&mut self, span: Span, set: &Set, value: &Value) -> Outcome<bool> {
        if let Some(first) = set.elements.first().filter(|&first| discriminant(first) != discriminant(value)) {
            let message = format!("this looks for {} in a set that holds {}", value.noun(), first.noun());
            return Err(self.fail_at(span, Code::TypeMismatch, message));
        }
        if let Value::Number(number) = *value {
            return Ok(set.elements.binary_search_by_key(&Some(number), Value::as_number).is_ok());
        }
        set.elements.iter().try_fold(false, |found, element| Ok(found || self.same(span, element, value)?))
    }

    pub(super) fn same(&mut self, span: Span, left: &Value, right: &Value) -> Outcome<bool> {
        Ok(self.key(span, left)? == self.key(span, right)?)
    }

    pub(super) fn set_of(&mut self, span: Span, mut elements: Vec<Value>) -> Outcome<Rc<Set>> {
        self.spend(elements.len(), span)?;
        if let Some([one, other]) =
            elements.array_windows().find(|[one, other]| discriminant(one) != discriminant(other))
        {
            return Err(self.fail_at(
                span,
                Code::TypeMismatch,
                format!("this set mixes {} and {}", one.noun(), other.noun()),
            ));
        }
        if matches!(elements.first(), Some(Value::Number(_))) {
            elements.sort_by_key(Value::as_number);
            elements.dedup_by_key(|element| element.as_number());
        } else {
            let mut seen = FxHashSet::default();
            for element in std::mem::take(&mut elements) {
                if seen.insert(self.key(span, &element)?) {
                    elements.push(element);
                }
            }
        }
        let depth = Value::depth_around(&elements);
        if elements.len() > limits::SET_SIZE {
            return Err(self.fail_at(
                span,
                Code::Limit,
                format!("this set has more than {} elements", limits::SET_SIZE),
            ));
        }
        self.check_depth(span, depth)?;
        Ok(Rc::new(Set { elements, depth }))
    }

    fn key(&mut self, span: Span, value: &Value) -> Outcome<Key> {
        self.spend(1, span)?;
        Ok(match *value {
            Value::Number(number) => Key::Number(number),
            Value::Formula(term) => Key::Formula(self.formula_of(term, span)?),
            Value::Varying(ref varying) => Key::Varying(varying.term.clone()),
            Value::Array(ref array) => {
                Key::Array(array.elements.iter().map(|element| self.key(span, element)).collect::<Outcome<_>>()?)
            }
            Value::Instance(Selection::Fixed(instance)) => Key::Instance(instance),
            Value::Instance(Selection::Indexed(_)) => {
                return Err(self.fail_at(span, Code::TypeMismatch, "an instance here needs a constant index"));
            }
            Value::Bus(bus) => Key::Bus(bus),
            Value::Variant(symbol) => Key::EnumValue(symbol),
            Value::Set(ref set) => {
                let mut keys =
                    set.elements.iter().map(|element| self.key(span, element)).collect::<Outcome<Vec<_>>>()?;
                keys.sort_by_cached_key(|key| FxBuildHasher.hash_one(key));
                Key::Set(keys)
            }
        })
    }
}
