//! Small tools for typed expressions.

use ctlstar_logic::{
    Application, Comparison, Expression, Formula, Kind, Operator, Past, Relation, Term, Type, TypedFormula, Value,
    Variable, deeper,
};
use ctlstar_program::read;
use rustc_hash::FxHashMap;

/// Replaces the outermost subexpressions for which `replace` gives one. Nothing if the types then do not fit.
pub(crate) fn rewritten(
    expression: &Expression,
    replace: &mut dyn FnMut(&Expression) -> Option<Expression>,
) -> Option<Expression> {
    Rewriter { replace, done: FxHashMap::default() }.expression(expression)
}

struct Rewriter<'a> {
    replace: &'a mut dyn FnMut(&Expression) -> Option<Expression>,
    done: FxHashMap<Expression, Expression>,
}

impl Rewriter<'_> {
    fn expression(&mut self, expression: &Expression) -> Option<Expression> {
        if !self.done.contains_key(expression) {
            let result = (self.replace)(expression).or_else(|| deeper(|| self.rebuilt(expression)))?;
            self.done.insert(expression.clone(), result);
        }
        self.done.get(expression).cloned()
    }

    fn rebuilt(&mut self, expression: &Expression) -> Option<Expression> {
        let (mut terms, mut formulas) = (Vec::new(), Vec::new());
        for operand in expression.operands() {
            match self.expression(&operand)? {
                Expression::Formula(formula) => formulas.push(formula),
                Expression::Term(term) => terms.push(term),
            }
        }
        match expression {
            Expression::Term(term) => Term::apply(term.operator().clone(), terms, formulas).ok().map(Expression::Term),
            Expression::Formula(formula) => Some(Expression::Formula(match formula.as_predicate() {
                Some(own) => Formula::predicate(Application { operator: own.operator, terms, formulas }).ok()?,
                None => {
                    let mut operands = formulas.into_iter();
                    formula.map_children(|_| operands.next().expect("there is one for each child"))
                }
            })),
        }
    }
}

pub(crate) fn as_formula(expression: Expression) -> Option<TypedFormula> {
    if let Expression::Formula(formula) = expression { Some(formula) } else { None }
}

pub(crate) fn as_term(expression: Expression) -> Option<Term> {
    if let Expression::Term(term) = expression { Some(term) } else { None }
}

pub(crate) fn constant(value: Value) -> Expression {
    match value {
        Value::Boolean(value) => Expression::Formula(Formula::constant(value)),
        Value::Integer(value) => Expression::Term(Term::number(value)),
        Value::Name(name) => Expression::Term(Term::name(name)),
    }
}

/// False for two that are of different kinds.
pub(crate) fn equal(one: &Expression, other: &Expression) -> TypedFormula {
    match (one.clone(), other.clone()) {
        (Expression::Formula(one), Expression::Formula(other)) => one.iff(other),
        (Expression::Term(one), Expression::Term(other)) => {
            Formula::compare(Comparison::Equal, one, other).unwrap_or_else(|_| Formula::constant(false))
        }
        _ => Formula::constant(false),
    }
}

/// The negation, with the opposite sign for a comparison.
pub(crate) fn opposite(formula: &TypedFormula) -> TypedFormula {
    use Comparison::*;
    let Some(Application { operator: Relation::Compare(comparison), terms, .. }) = formula.as_predicate() else {
        return !formula.clone();
    };
    let comparison = match comparison {
        Equal => NotEqual,
        NotEqual => Equal,
        Less => GreaterOrEqual,
        LessOrEqual => Greater,
        Greater => LessOrEqual,
        GreaterOrEqual => Less,
    };
    Formula::compare(comparison, terms[0].clone(), terms[1].clone()).expect("the operands are the same")
}

/// The value of a step ago, and `first` in the first step. It must look no step ahead.
pub(crate) fn previous(expression: &Expression, first: Value) -> Option<Expression> {
    match (expression.clone(), constant(first)) {
        (Expression::Formula(formula), Expression::Formula(first)) => {
            let starts_off = Formula::constant(first.as_constant() == Some(false));
            let before = Formula::past(Past::Previous(1), vec![formula.iff(starts_off.clone())]).ok()?;
            Some(Expression::Formula(before.iff(starts_off)))
        }
        (Expression::Term(term), Expression::Term(first)) => {
            Term::binary(Operator::Previous, term, first).ok().map(Expression::Term)
        }
        _ => None,
    }
}

pub(crate) fn previous_value(variable: &Variable) -> Expression {
    previous(&read(variable), variable.kind.lowest()).expect("the lowest value is of the type")
}

/// What an expression that looks one step ahead was worth a step ago, over the previous values of its variables.
pub(crate) fn a_step_later(expression: &Expression) -> Option<Expression> {
    rewritten(expression, &mut |part| match part {
        Expression::Formula(formula) => {
            let is_past = formula.as_predicate().is_some_and(|own| matches!(own.operator, Relation::Past(_)));
            match formula.operator() {
                Some(Kind::Next(operand)) => Some(Expression::Formula(operand.clone())),
                _ => (is_past || formula.as_atom().is_some()).then(|| previous(part, Type::Boolean.lowest()))?,
            }
        }
        Expression::Term(term) => match term.operator() {
            Operator::Next => Some(Expression::Term(term.application().terms[0].clone())),
            Operator::Variable(_) | Operator::Previous => previous(part, term.kind().lowest()),
            _ => None,
        },
    })
    .filter(|later| later.look_ahead() == Some(0))
}
