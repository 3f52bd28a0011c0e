//! The rule of one element of an array, as it would be for another. Equal parts so get equal rules, which become a loop.

use ctlstar_logic::{Expression, Operator, TypedFormula, Variable};
use ctlstar_program::{Decision, read};
use rustc_hash::FxHashMap;

use crate::expressions::{as_formula, rewritten};

/// The variables and the named values, by their names and indices.
#[derive(Default)]
pub(crate) struct Arrays {
    places: FxHashMap<Expression, (String, Option<u32>)>,
    elements: FxHashMap<(String, u32), Expression>,
    lengths: FxHashMap<String, u32>,
}

impl Arrays {
    pub fn add(&mut self, name: &str, index: Option<u32>, expression: Expression) {
        if let Some(index) = index {
            self.elements.entry((name.to_owned(), index)).or_insert_with(|| expression.clone());
            let length = self.lengths.entry(name.to_owned()).or_default();
            *length = (index + 1).max(*length);
        }
        self.places.entry(expression).or_insert_with(|| (name.to_owned(), index));
    }

    pub fn add_variable(&mut self, variable: &Variable) {
        self.add(&variable.name, variable.index, read(variable));
    }

    /// Whether a formula is a variable, or has a name.
    pub fn has(&self, formula: &TypedFormula) -> bool {
        self.places.contains_key(&Expression::Formula(formula.clone()))
    }

    /// All elements of an array of Booleans.
    pub fn flags(&self, name: &str) -> Option<Vec<TypedFormula>> {
        let element = |index| as_formula(self.elements.get(&(name.to_owned(), index))?.clone());
        (0..*self.lengths.get(name)?).map(element).collect()
    }

    /// An array that is some times as long as the target's moves on by as many places.
    pub fn shifted(&self, decision: &Decision, from: &Variable, to: &Variable) -> Option<Decision> {
        let (by, length) = (i64::from(to.index?) - i64::from(from.index?), *self.lengths.get(&to.name)?);
        let mut replace = |part: &Expression| match (self.places.get(part), part) {
            (Some((name, Some(index))), _) => {
                let stride = Some(self.lengths[name]).filter(|own| own % length == 0).map_or(1, |own| own / length);
                let moved = u32::try_from(i64::from(*index) + by * i64::from(stride)).ok();
                Some(moved.and_then(|index| self.elements.get(&(name.clone(), index))).unwrap_or(part).clone())
            }
            (Some((_, None)), _) => Some(part.clone()),
            (None, Expression::Term(term)) if *term.operator() == Operator::Count => Some(part.clone()),
            (None, _) => None,
        };
        mapped(decision, &mut |expression| rewritten(expression, &mut replace))
    }
}

fn mapped(decision: &Decision, map: &mut dyn FnMut(&Expression) -> Option<Expression>) -> Option<Decision> {
    match decision {
        Decision::Value(value) => map(value).map(Decision::Value),
        Decision::If(condition, then, otherwise) => {
            let condition = as_formula(map(&Expression::Formula(condition.clone()))?)?;
            Some(Decision::If(condition, mapped(then, map)?.into(), mapped(otherwise, map)?.into()))
        }
        Decision::Gates(_) => None,
    }
}
