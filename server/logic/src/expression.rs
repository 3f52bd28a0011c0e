//! What formulas and terms have in common, for the walks that go through both.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Formula, Logic, Shape, TypedFormula, deeper};
use crate::intern::intern;
use crate::signal::Signal;
use crate::term::{Operator, Term};

/// An operator with its operands: a term's node, or a predicate.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Application<O> {
    pub operator: O,
    pub terms: Vec<Term>,
    pub formulas: Vec<TypedFormula>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Formula(TypedFormula),
    Term(Term),
}

impl<O> Application<O> {
    pub(crate) fn new(operator: O, operands: impl IntoIterator<Item = Expression>) -> Self {
        let mut application = Self { operator, terms: Vec::new(), formulas: Vec::new() };
        for operand in operands {
            match operand {
                Expression::Formula(formula) => application.formulas.push(formula),
                Expression::Term(term) => application.terms.push(term),
            }
        }
        application
    }

    pub(crate) fn operands(&self) -> Vec<Expression> {
        let terms = self.terms.iter().cloned().map(Expression::Term);
        terms.chain(self.formulas.iter().cloned().map(Expression::Formula)).collect()
    }
}

impl Expression {
    /// Terms come before formulas. Unlike [`TypedFormula::children`], this looks into a predicate.
    pub fn operands(&self) -> Vec<Self> {
        match self {
            Self::Term(term) => term.application().operands(),
            Self::Formula(formula) => match formula.as_predicate() {
                Some(predicate) => predicate.operands(),
                None => formula.children().iter().cloned().map(Self::Formula).collect(),
            },
        }
    }

    /// Each distinct subexpression once, operands before their operator.
    pub fn subexpressions(&self) -> Vec<Self> {
        Self::all_below(vec![self.clone()])
    }

    fn all_below(roots: Vec<Self>) -> Vec<Self> {
        let mut order = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = vec![(None, roots.into_iter())];
        while let Some((_, operands)) = stack.last_mut() {
            ctlstar_budget::tick();
            match operands.next() {
                Some(operand) if seen.insert(operand.clone()) => {
                    let operands = operand.operands().into_iter();
                    stack.push((Some(operand), operands));
                }
                Some(_) => {}
                None => order.extend(stack.pop().and_then(|(expression, _)| expression)),
            }
        }
        order
    }

    /// The signals that occur, with every bit of a variable, in the order of their first occurrence.
    pub fn signals(&self) -> Vec<Signal> {
        Self::signals_of(vec![self.clone()])
    }

    pub(crate) fn signals_of(expressions: Vec<Self>) -> Vec<Signal> {
        let mut signals = Vec::new();
        for expression in Self::all_below(expressions) {
            match expression {
                Self::Formula(formula) => signals.extend(formula.as_atom()),
                Self::Term(term) => {
                    if let Operator::Variable(variable) = term.operator() {
                        signals.extend(&variable.bits);
                    }
                }
            }
        }
        signals
    }

    /// How many steps ahead it reads, if that is bounded and it has no quantifier.
    pub fn look_ahead(&self) -> Option<u32> {
        match self {
            Self::Formula(formula) => formula.look_ahead(),
            Self::Term(term) => Some(term.look_ahead()),
        }
    }

    /// Puts `X` or `next` before each signal that `delayed` picks.
    pub fn delay(&self, delayed: impl Fn(Signal) -> bool) -> Self {
        let mut delay = Delay { delayed: &delayed, formulas: FxHashMap::default(), terms: FxHashMap::default() };
        match self {
            Self::Formula(formula) => Self::Formula(delay.formula(formula)),
            Self::Term(term) => Self::Term(delay.term(term)),
        }
    }
}

impl<L: Logic> Formula<L> {
    /// Puts `X` or `next` before each signal that `delayed` picks.
    pub fn delay(&self, delayed: impl Fn(Signal) -> bool) -> Self {
        let mut delay = Delay { delayed: &delayed, formulas: FxHashMap::default(), terms: FxHashMap::default() };
        self.substitute(|part| delay.leaf(part))
    }
}

struct Delay<'a> {
    delayed: &'a dyn Fn(Signal) -> bool,
    formulas: FxHashMap<TypedFormula, TypedFormula>,
    terms: FxHashMap<Term, Term>,
}

impl Delay<'_> {
    fn formula(&mut self, formula: &TypedFormula) -> TypedFormula {
        if let Some(result) = self.formulas.get(formula) {
            return result.clone();
        }
        let result = self.leaf(formula).unwrap_or_else(|| formula.map_children(|operand| self.formula(operand)));
        self.formulas.insert(formula.clone(), result.clone());
        result
    }

    fn leaf<L: Logic>(&mut self, formula: &Formula<L>) -> Option<Formula<L>> {
        match formula.shape() {
            // A delay changes no type, so the predicate needs no new check.
            Shape::Predicate(predicate, logic) => {
                Some(Formula(intern(Shape::Predicate(Box::new(self.operands(predicate)), *logic))))
            }
            _ => formula.as_literal().filter(|&(signal, _)| (self.delayed)(signal)).map(|_| formula.clone().next()),
        }
    }

    fn term(&mut self, term: &Term) -> Term {
        if let Some(result) = self.terms.get(term) {
            return result.clone();
        }
        let result = match self.operands(term.application()) {
            Application { operator: Operator::Variable(own), .. } if (self.delayed)(own.bits[0]) => term.clone().next(),
            Application { operator, terms, formulas } => {
                Term::apply(operator, terms, formulas).expect("the types are the same")
            }
        };
        self.terms.insert(term.clone(), result.clone());
        result
    }

    fn operands<O: Clone>(&mut self, application: &Application<O>) -> Application<O> {
        deeper(|| Application {
            operator: application.operator.clone(),
            terms: application.terms.iter().map(|term| self.term(term)).collect(),
            formulas: application.formulas.iter().map(|formula| self.formula(formula)).collect(),
        })
    }
}
