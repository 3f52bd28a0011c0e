//! Conditions on an array as it is seen from a position, such as the calls above a cabin's floor.

use ctlstar_logic::{Comparison, Formula, Operator, Role, Term, Type, TypedFormula, Variable};

use crate::atoms::Cost;
use crate::extraction::Extraction;

/// A shorter array is as quickly read element by element, and a longer one would need too many conditions.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=16;

impl Extraction<'_> {
    /// For each number whose values are the array's indices: the element there, and those at each distance from it.
    pub fn add_views(&mut self, name: &str) {
        let Some(elements) = self.arrays.flags(name).filter(|own| LENGTHS.contains(&own.len())) else { return };
        let (last, declared) = (elements.len() as i64 - 1, self.source.specification.signals.len());
        let is_position = |own: &&Variable| {
            own.kind == Type::Range { low: 0, high: last } && own.role != Role::Output && own.bits[0].index() < declared
        };
        for position in Vec::from_iter(self.draft.variables().iter().filter(is_position).map(Term::variable)) {
            for view in (-last..=last).filter_map(|distance| element_at(&elements, &position, distance)) {
                self.material.conditions.entry(view).or_insert(Cost::Written);
            }
        }
    }
}

/// That there is an element so far from the position, and it holds.
fn element_at(elements: &[TypedFormula], position: &Term, distance: i64) -> Option<TypedFormula> {
    let (last, steps) = (elements.len() as i64 - 1, Term::number(distance.abs()));
    let (moves, stops, end, is_inside, limit) = match distance {
        0 => return Formula::select(position.clone(), elements.to_vec()).ok(),
        1.. => (Operator::Add, Operator::Min, last, Comparison::LessOrEqual, last - distance),
        _ => (Operator::Subtract, Operator::Max, 0, Comparison::GreaterOrEqual, -distance),
    };
    let index = Term::binary(stops, Term::binary(moves, position.clone(), steps).ok()?, Term::number(end)).ok()?;
    let is_inside = Formula::compare(is_inside, position.clone(), Term::number(limit)).ok()?;
    Some(Formula::and([is_inside, Formula::select(index, elements.to_vec()).ok()?]))
}
