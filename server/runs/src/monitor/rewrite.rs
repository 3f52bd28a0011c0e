//! Rebuilding typed formulas and terms, and building small ones whose types are known to fit.

use ctlstar_logic::{Application, Comparison, Expression, Kind, Operator, Past, Term, TypedFormula, deeper};

const FITS: &str = "the operands have the types that the operator takes";

/// A walk that replaces parts of formulas and terms by others of the same type.
pub(super) trait Rewrite: Sized {
    fn formula(&mut self, formula: &TypedFormula) -> TypedFormula;

    fn term(&mut self, term: &Term) -> Term;

    fn expression(&mut self, expression: &Expression) -> Expression {
        match expression {
            Expression::Formula(formula) => Expression::Formula(self.formula(formula)),
            Expression::Term(term) => Expression::Term(self.term(term)),
        }
    }

    /// The same operator over rewritten operands.
    fn inside_formula(&mut self, formula: &TypedFormula) -> TypedFormula {
        match formula.as_predicate() {
            Some(predicate) => TypedFormula::predicate(operands(self, predicate)).expect(FITS),
            None => formula.map_children(|operand| self.formula(operand)),
        }
    }

    fn inside_term(&mut self, term: &Term) -> Term {
        let Application { operator, terms, formulas } = operands(self, term.application());
        Term::apply(operator, terms, formulas).expect(FITS)
    }
}

fn operands<O: Clone>(rewrite: &mut impl Rewrite, application: &Application<O>) -> Application<O> {
    ctlstar_budget::tick();
    deeper(|| Application {
        operator: application.operator.clone(),
        terms: application.terms.iter().map(|term| rewrite.term(term)).collect(),
        formulas: application.formulas.iter().map(|formula| rewrite.formula(formula)).collect(),
    })
}

/// `!formula`, which for `a -> b` is `a && !b`.
pub(super) fn negated(formula: &TypedFormula) -> TypedFormula {
    match formula.operator() {
        Some(Kind::Implies([premise, conclusion])) => TypedFormula::and([premise.clone(), !conclusion.clone()]),
        _ => !formula.clone(),
    }
}

pub(super) fn past<const N: usize>(operator: Past, operands: [TypedFormula; N]) -> TypedFormula {
    TypedFormula::past(operator, operands.into()).expect(FITS)
}

/// `Y[steps] formula`
pub(super) fn earlier(formula: TypedFormula, steps: u32) -> TypedFormula {
    if formula.as_constant() == Some(false) { formula } else { past(Past::Previous(steps), [formula]) }
}

/// `O[first:last] formula`
pub(super) fn once_within(first: u32, last: u32, formula: TypedFormula) -> TypedFormula {
    if first == last { earlier(formula, first) } else { past(Past::OnceWithin(first, last), [formula]) }
}

/// `H[first:last] formula`
pub(super) fn always_within(first: u32, last: u32, formula: TypedFormula) -> TypedFormula {
    if first == last { earlier(formula, first) } else { past(Past::HistoricallyWithin(first, last), [formula]) }
}

/// Holds from this step on.
pub(super) fn from_step(step: u32) -> TypedFormula {
    always_within(if step > 1 { 0 } else { step }, step, TypedFormula::constant(true))
}

pub(super) fn compare(term: &Term, comparison: Comparison, number: i64) -> TypedFormula {
    TypedFormula::compare(comparison, term.clone(), Term::number(number)).expect(FITS)
}

pub(super) fn ite(condition: TypedFormula, then: Term, otherwise: Term) -> Term {
    if then == otherwise { then } else { Term::ite(condition, then, otherwise).expect(FITS) }
}

/// `prev(term)`, for where its value in the first step is of no account.
pub(super) fn previous(term: Term) -> Term {
    let first = term.names().map_or_else(|| Term::number(term.kind().bounds().0), |names| Term::name(&names.values[0]));
    Term::binary(Operator::Previous, term, first).expect(FITS)
}

/// `ite(runs, min(counter + 1, top), 0)`
pub(super) fn counted(runs: TypedFormula, counter: &Term, top: u32) -> Term {
    let higher = Term::binary(Operator::Add, counter.clone(), Term::number(1));
    let higher = higher.and_then(|higher| Term::binary(Operator::Min, higher, Term::number(top.into())));
    ite(runs, higher.expect(FITS), Term::number(0))
}
