//! Lists, and the element that a value selects.

use ctlstar_logic::{Operator, TypedFormula, deeper};
use ctlstar_syntax::{Code, Exprs, Span};

use super::value::Selection;
use super::{Expander, Failure, Node, Outcome, Value};
use crate::limits;

impl<'a> Expander<'a> {
    /// `[a, b, c]`
    pub(super) fn list(&mut self, span: Span, elements: Exprs<'a>) -> Outcome<Value> {
        let elements = elements.map(|element| self.evaluate(element)).collect::<Outcome<Vec<_>>>()?;
        if let Some([one, other]) = elements.array_windows().find(|[one, other]| sort(one) != sort(other)) {
            return Err(self.fail_at(
                span,
                Code::TypeMismatch,
                format!("this list mixes {} and {}", sort(one), sort(other)),
            ));
        }
        self.check_depth(span, Value::depth_around(&elements))?;
        Ok(Value::array(None, elements))
    }

    pub(super) fn check_depth(&mut self, span: Span, depth: usize) -> Outcome<()> {
        if depth <= limits::SET_DEPTH {
            return Ok(());
        }
        Err(self.fail_at(span, Code::Limit, format!("sets and arrays nest more than {} deep here", limits::SET_DEPTH)))
    }

    /// The element at a `position` that depends on signals, and stays in range. There is at least one.
    pub(super) fn select(&mut self, span: Span, position: Value, mut elements: Vec<Value>) -> Outcome<Value> {
        match elements[0] {
            Value::Formula(_) => self.select_formula(span, &position, &elements),
            Value::Bus(_) | Value::Array(_) => self.select_row(span, &position, &elements),
            Value::Instance(_) => Ok(Value::Instance(Selection::Indexed((position, elements).into()))),
            Value::Set(_) => Err(self.fail_at(span, Code::TypeMismatch, "only a constant can select a set")),
            Value::Number(_) | Value::Varying(_) | Value::Variant(_) => {
                elements.insert(0, position);
                self.apply(span, Operator::Select, &elements, &[])
            }
        }
    }

    fn select_formula(&mut self, span: Span, position: &Value, elements: &[Value]) -> Outcome<Value> {
        let formula = |element: &Value| if let Value::Formula(node) = *element { Some(node) } else { None };
        let Some(nodes) = elements.iter().map(formula).collect::<Option<Vec<_>>>() else {
            return Err(self.term_error(span, ctlstar_logic::TermError::Mismatch));
        };
        let index = self.varying(position).ok_or(Failure)?;
        let traits = nodes.iter().fold(index.traits, |traits, &node| traits.with(self.nodes.summary(node).traits));
        if traits.has_future {
            return Err(self.fail_at(
                span,
                Code::MisplacedFuture,
                "only a constant can select a formula with a future operator",
            ));
        }
        let formulas = nodes.into_iter().map(|node| self.nodes.formula_of(node)).collect();
        let selected = TypedFormula::select(index.term, formulas).map_err(|error| self.term_error(span, error))?;
        let steps = selected.look_ahead().unwrap_or(0);
        let node = self.build(Node::Predicate(selected, traits), span)?;
        self.unless_trace_ends(node, steps, span).map(Value::Formula)
    }

    /// The array whose every element is selected from those in its place.
    fn select_row(&mut self, span: Span, position: &Value, rows: &[Value]) -> Outcome<Value> {
        let rows = rows.iter().map(|row| self.elements(span, row)).collect::<Outcome<Option<Vec<_>>>>()?;
        let Some(rows) = rows.filter(|rows| rows.iter().all(|row| row.len() == rows[0].len())) else {
            return Err(self.fail_at(
                span,
                Code::TypeMismatch,
                "only a constant can select among arrays of different sizes",
            ));
        };
        let column = |place: usize| {
            deeper(|| self.select(span, position.clone(), rows.iter().map(|row| row[place].clone()).collect()))
        };
        Ok(Value::array(None, (0..rows[0].len()).map(column).collect::<Outcome<_>>()?))
    }
}

/// What the elements of a list have in common.
fn sort(value: &Value) -> &'static str {
    match value {
        _ if value.is_numeric() => "a number",
        Value::Varying(_) | Value::Variant(_) => "an enum value",
        Value::Bus(_) => "an array",
        _ => value.noun(),
    }
}
