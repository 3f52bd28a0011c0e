//! Finds the names in an expression again. Equal expressions are one allocation, so a definition is found by a look-up,
//! unless it is a junction that a longer one has swallowed.

use ctlstar_logic::{Expression, Kind, Relation, Term, TypedFormula, deeper};
use ctlstar_spec::{Definition, Preset};
use rustc_hash::{FxHashMap, FxHashSet};

use super::past::is_past;
use super::{Draft, is_plain, with_operands};

/// A draft's definitions and presets, by their expressions without past operators.
pub(crate) struct Wording {
    definitions: FxHashMap<Expression, Definition>,
    /// The named conjunctions or disjunctions, and by De Morgan's laws their negations, by their first operands.
    groups: FxHashMap<(bool, TypedFormula), Vec<Group>>,
    presets: FxHashMap<(Expression, i64), Preset>,
    /// For a comparison that the file does not have: what the file compares the same term with.
    limits: FxHashMap<(Term, i64), Preset>,
}

struct Group {
    whole: TypedFormula,
    operands: Vec<TypedFormula>,
}

/// How a formula was most likely written.
pub(crate) enum Form {
    /// A conjunction or else a disjunction, in which a named part is one operand. There may be just one.
    Junction(bool, Vec<TypedFormula>),
    /// `ite`
    Choice([TypedFormula; 3]),
    Other,
}

impl Wording {
    pub fn new(draft: &Draft) -> Self {
        let mut wording = Self {
            definitions: FxHashMap::default(),
            groups: FxHashMap::default(),
            presets: FxHashMap::default(),
            limits: FxHashMap::default(),
        };
        let mut done = FxHashMap::default();
        let mut definitions: Vec<_> = draft.definitions.values().collect();
        definitions.sort_by_key(|own| (own.place.is_none(), &own.name, own.index));
        for definition in definitions {
            let expression = replaced(draft, &definition.expression, &mut done);
            if let Some(expression) = expression.filter(|own| !is_plain(own) && !wording.definitions.contains_key(own))
            {
                wording.add_groups(&expression);
                wording.definitions.insert(expression.clone(), Definition { expression, ..definition.clone() });
            }
        }
        let mut presets: Vec<_> = draft.presets.iter().collect();
        presets.sort_by_cached_key(|(_, preset)| format!("{preset:?}"));
        for ((user, value), preset) in presets {
            let Some(user) = replaced(draft, user, &mut done) else { continue };
            if let Some(compared) = compared_term(&user).filter(|_| !matches!(preset, Preset::Number(_))) {
                wording.limits.entry((compared, *value)).or_insert_with(|| preset.clone());
            }
            wording.presets.entry((user, *value)).or_insert_with(|| preset.clone());
        }
        wording
    }

    fn add_groups(&mut self, expression: &Expression) {
        let Expression::Formula(whole) = expression else { return };
        let Some((conjunction, operands)) = junction(whole) else { return };
        let negated = Group { whole: !whole.clone(), operands: operands.iter().map(|own| !own.clone()).collect() };
        let plain = Group { whole: whole.clone(), operands: operands.to_vec() };
        for (conjunction, group) in [(conjunction, plain), (!conjunction, negated)] {
            self.groups.entry((conjunction, group.operands[0].clone())).or_default().push(group);
        }
    }

    pub fn definition(&self, expression: &Expression) -> Option<&Definition> {
        self.definitions.get(expression)
    }

    pub fn presets(&self) -> impl Iterator<Item = &Preset> {
        self.presets.values().chain(self.limits.values())
    }

    /// How a number that is an operand of `user` was written.
    pub fn preset(&self, user: &Expression, value: i64) -> Preset {
        let written = self.presets.get(&(user.clone(), value));
        written.or_else(|| self.limits.get(&(compared_term(user)?, value))).cloned().unwrap_or(Preset::Number(value))
    }

    pub fn form(&self, formula: &TypedFormula) -> Form {
        let Some((conjunction, operands)) = junction(formula) else { return Form::Other };
        // A definition must not turn out to be itself in another order.
        let most = operands.len() - usize::from(self.definitions.contains_key(&Expression::Formula(formula.clone())));
        let starting = |operand: &TypedFormula| self.groups.get(&(conjunction, operand.clone()));
        let mut groups: Vec<_> = operands.iter().filter_map(starting).flatten().collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.operands.len()));
        let mut left: FxHashSet<_> = operands.iter().collect();
        let mut named = FxHashMap::default();
        for group in groups {
            ctlstar_budget::tick();
            if group.operands.len() <= most && group.operands.iter().all(|operand| left.contains(operand)) {
                group.operands.iter().for_each(|operand| _ = left.remove(operand));
                named.insert(&group.operands[0], &group.whole);
            }
        }
        if let (false, [then, otherwise], true) = (conjunction, operands, named.is_empty())
            && [then, otherwise].iter().all(|&own| self.definition(&Expression::Formula(own.clone())).is_none())
            && let Some(parts) = choice(then.conjuncts(), otherwise.conjuncts())
        {
            return Form::Choice(parts);
        }
        let kept = operands.iter().filter_map(|own| left.get(own).or_else(|| named.get(own)));
        Form::Junction(conjunction, kept.map(|&own| own.clone()).collect())
    }
}

fn junction(formula: &TypedFormula) -> Option<(bool, &[TypedFormula])> {
    match formula.operator()? {
        Kind::And(operands) => Some((true, operands)),
        Kind::Or(operands) => Some((false, operands)),
        _ => None,
    }
}

/// The parts of `c && a || !c && b`.
fn choice(then: &[TypedFormula], otherwise: &[TypedFormula]) -> Option<[TypedFormula; 3]> {
    [then[0].clone(), !otherwise[0].clone()].into_iter().find_map(|condition| {
        let then = then.strip_prefix(condition.conjuncts()).filter(|rest| !rest.is_empty())?;
        let otherwise = otherwise.strip_prefix((!condition.clone()).conjuncts()).filter(|rest| !rest.is_empty())?;
        Some([condition, TypedFormula::and(then.to_vec()), TypedFormula::and(otherwise.to_vec())])
    })
}

/// The side of a comparison that is no number.
fn compared_term(expression: &Expression) -> Option<Term> {
    let Expression::Formula(formula) = expression else { return None };
    let predicate = formula.as_predicate().filter(|own| matches!(own.operator, Relation::Compare(_)))?;
    predicate.terms.iter().find(|term| term.as_number().is_none()).cloned()
}

/// The expression without past operators, unless one of them has no memory, as no rule reads it.
fn replaced(
    draft: &Draft,
    expression: &Expression,
    done: &mut FxHashMap<Expression, Option<Expression>>,
) -> Option<Expression> {
    if is_past(expression) {
        return draft.replacements.get(expression).cloned();
    }
    if let Some(known) = done.get(expression) {
        return known.clone();
    }
    ctlstar_budget::tick();
    let operands = expression.operands().iter().map(|operand| deeper(|| replaced(draft, operand, done))).collect();
    let result = Option::map(operands, |operands| with_operands(expression, operands));
    done.insert(expression.clone(), result.clone());
    result
}
