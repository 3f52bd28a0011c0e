//! What formulas and terms have in common, for the walks that go through both.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Formula, Kind, deeper};
use crate::signal::Signal;
use crate::term::{Operator, Term};

/// An operator with its operands: a term's node, or a predicate.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Application<O> {
    pub operator: O,
    pub terms: Vec<Term>,
    pub formulas: Vec<Formula>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    Formula(Formula),
    Term(Term),
}

impl<O: Clone> Application<O> {
    fn operands(&self) -> Vec<Expression> {
        let terms = self.terms.iter().cloned().map(Expression::Term);
        terms.chain(self.formulas.iter().cloned().map(Expression::Formula)).collect()
    }
}

impl Expression {
    /// Terms come before formulas. Unlike [`Formula::children`], this looks into a predicate.
    pub fn operands(&self) -> Vec<Self> {
        match self {
            Self::Term(term) => term.application().operands(),
            Self::Formula(formula) => match formula.kind() {
                Kind::Predicate(predicate) => predicate.operands(),
                kind => kind.children().iter().cloned().map(Self::Formula).collect(),
            },
        }
    }

    /// Each distinct subexpression once, operands before their operator.
    pub fn subexpressions(&self) -> Vec<Self> {
        let mut order = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack = vec![(self.clone(), self.operands().into_iter())];
        while let Some((_, operands)) = stack.last_mut() {
            ctlstar_budget::tick();
            match operands.next() {
                Some(operand) if seen.insert(operand.clone()) => {
                    let operands = operand.operands().into_iter();
                    stack.push((operand, operands));
                }
                Some(_) => {}
                None => order.extend(stack.pop().map(|(expression, _)| expression)),
            }
        }
        order
    }

    /// The signals that occur, with every bit of a variable, in the order of their first occurrence.
    pub fn signals(&self) -> Vec<Signal> {
        let mut signals = Vec::new();
        for expression in self.subexpressions() {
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

impl Formula {
    /// Puts `X` or `next` before each signal that `delayed` picks.
    pub fn delay(&self, delayed: impl Fn(Signal) -> bool) -> Self {
        Delay { delayed: &delayed, formulas: FxHashMap::default(), terms: FxHashMap::default() }.formula(self)
    }
}

struct Delay<'a> {
    delayed: &'a dyn Fn(Signal) -> bool,
    formulas: FxHashMap<Formula, Formula>,
    terms: FxHashMap<Term, Term>,
}

impl Delay<'_> {
    fn formula(&mut self, formula: &Formula) -> Formula {
        if let Some(result) = self.formulas.get(formula) {
            return result.clone();
        }
        let result = match formula.kind() {
            _ if formula.as_literal().is_some_and(|(signal, _)| (self.delayed)(signal)) => formula.clone().next(),
            Kind::Predicate(predicate) => Formula::predicate(self.operands(predicate)).expect("the types are the same"),
            _ => formula.map_children(|operand| self.formula(operand)),
        };
        self.formulas.insert(formula.clone(), result.clone());
        result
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
