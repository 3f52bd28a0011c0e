//! What the safety rules say of an output: the conditions that it needs, and those that force it.
//!
//! A rule spells these out, even where the invariant makes one redundant. A reviewer then sees each interlock in the line
//! that drives the output.

use ctlstar_logic::{Comparison, Expression, Formula, Kind, Relation, Type, TypedFormula, Variable};
use ctlstar_program::read;

use crate::choice::Target;
use crate::expressions::{as_formula, opposite};
use crate::extraction::Extraction;
use crate::roles::in_each_step;

/// A larger part of a property is no single condition to a reader, even where definitions name its parts.
const MOST_NODES: u64 = 60;

#[derive(Default)]
pub(crate) struct Interlocks {
    /// Each holds whenever a Boolean output is on.
    pub needed: Vec<TypedFormula>,
    /// A Boolean output is on whenever one of these holds.
    pub forcing: Vec<TypedFormula>,
    /// A typed output has the value whenever the condition holds.
    pub cases: Vec<(TypedFormula, Expression)>,
}

impl Extraction<'_> {
    /// What the guarantees that name an output say of each single step, but for the equations of other outputs.
    fn safety_rules(&mut self, output: &Variable) -> Vec<TypedFormula> {
        let bounds = self.roles.bounds(output.bits[0]);
        let parts = self.roles.parts_with(output.bits[0]).filter(|part| bounds.contains(&part.item));
        let bodies = parts.filter_map(|part| in_each_step(&part.formula).filter(|body| body.is_propositional()));
        bodies.filter_map(|body| as_formula(self.draft.present(&Expression::Formula(body.clone()), output))).collect()
    }

    /// Whether a Boolean output may be on only beside certain values of outputs that have no rule yet.
    pub fn needs_another(&mut self, output: &Variable) -> bool {
        let rules = if output.kind == Type::Boolean { self.safety_rules(output) } else { Vec::new() };
        rules.iter().filter(|rule| given(rule, output, false).as_constant() == Some(true)).any(|rule| {
            let mut read = given(rule, output, true).signals();
            read.retain(|&own| self.draft.variable_of(own).is_some_and(|own| own.name != output.name));
            read.retain(|&own| self.draft.signals().is_output(own));
            !self.may_read(&read, output)
        })
    }

    /// Only those that the controller does keep to, and that the output's rule may read.
    pub fn interlocks(&mut self, target: &Target) -> Interlocks {
        let (mut interlocks, output) = (Interlocks::default(), &target.variable);
        for rule in self.safety_rules(output) {
            if output.kind != Type::Boolean {
                interlocks.cases.extend(self.case(&rule, target));
                continue;
            }
            for (value, list) in [(true, &mut interlocks.needed), (false, &mut interlocks.forcing)] {
                for condition in given(&rule, output, value).conjuncts() {
                    if condition.size() <= MOST_NODES && self.may_read(&condition.signals(), output) {
                        let fails = !self.world.literal(condition);
                        let has_value = target.bits[0].negated_if(!value);
                        if self.world.is_possible(&[fails]) && !self.world.is_possible(&[has_value, fails]) {
                            list.push(self.signed(condition, value));
                        }
                    }
                }
            }
        }
        interlocks.needed = joined(interlocks.needed);
        interlocks
    }

    /// The parts of `condition -> output == value`.
    fn case(&mut self, rule: &TypedFormula, target: &Target) -> Option<(TypedFormula, Expression)> {
        let Some(Kind::Implies([condition, conclusion])) = rule.operator() else { return None };
        let equation = conclusion.as_predicate().filter(|own| own.operator == Relation::Compare(Comparison::Equal))?;
        let mut sides = equation.terms.iter().cloned().map(Expression::Term);
        let value = sides.find(|side| *side != read(&target.variable))?;
        if !self.may_read(&[condition.signals(), value.signals()].concat(), &target.variable) {
            return None;
        }
        let is_wrong = [self.world.literal(condition), !target.case(&mut self.world, value.clone()).is_right];
        let is_about_it = conclusion.signals().contains(&target.variable.bits[0]);
        (is_about_it && !self.world.is_possible(&is_wrong)).then(|| (condition.clone(), value))
    }

    /// The formula or else its negation, with `!` only before names and variables, and without `->`.
    fn signed(&self, formula: &TypedFormula, value: bool) -> TypedFormula {
        match formula.operator() {
            _ if self.arrays.has(formula) => formula.clone().iff(Formula::constant(value)),
            Some(Kind::Not(inner)) => self.signed(inner, !value),
            Some(Kind::Implies([premise, conclusion])) => {
                Formula::junction(!value, [self.signed(premise, !value), self.signed(conclusion, value)])
            }
            Some(Kind::And(parts)) if !value => Formula::or(parts.iter().map(|part| self.signed(part, false))),
            Some(Kind::Or(parts)) if !value => Formula::and(parts.iter().map(|part| self.signed(part, false))),
            _ if value => formula.clone(),
            _ => opposite(formula),
        }
    }
}

fn given(rule: &TypedFormula, output: &Variable, value: bool) -> TypedFormula {
    rule.substitute(|part| (part.as_atom() == Some(output.bits[0])).then(|| Formula::constant(value)))
}

/// `(a || b) && (a || c)` as `a || b && c`, for conditions that differ only in their last disjunct.
fn joined(conditions: Vec<TypedFormula>) -> Vec<TypedFormula> {
    let mut groups = indexmap::IndexMap::<TypedFormula, Vec<TypedFormula>>::new();
    for condition in conditions {
        if let Some((last, excuses)) = condition.disjuncts().split_last() {
            groups.entry(Formula::or(excuses.to_vec())).or_default().push(last.clone());
        }
    }
    groups.into_iter().map(|(excuse, duties)| Formula::or([excuse, Formula::and(duties)])).collect()
}
