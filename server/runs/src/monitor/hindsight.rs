//! What reads some steps ahead, said that many steps later in terms of the present and the past.

use ctlstar_logic::{
    Expression, Kind, Operator, Past, Register, Relation, Shape, Signal, Signals, Term, TypedFormula, Value, deeper,
};
use ctlstar_program::read;
use rustc_hash::FxHashMap;

use super::rewrite::{Rewrite, always_within, earlier, from_step, ite, once_within, past, previous};

/// It rewrites an expression to the value that it had `back` steps ago, which is at least as far as it reads ahead.
/// The result is unspecified before step `back`.
pub(super) struct Hindsight {
    back: u32,
    /// A monitor sees only the steps of a finite trace, so to it this signal is always on.
    alive: Option<Signal>,
    formulas: FxHashMap<(TypedFormula, u32), TypedFormula>,
    terms: FxHashMap<(Term, u32), Term>,
}

impl Hindsight {
    pub fn new(alive: Option<Signal>) -> Self {
        Self { back: 0, alive, formulas: FxHashMap::default(), terms: FxHashMap::default() }
    }

    pub fn of(&mut self, formula: &TypedFormula, back: u32) -> TypedFormula {
        self.at(back, |this| this.formula(formula))
    }

    fn at<T>(&mut self, back: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.back, back);
        let result = deeper(|| work(self));
        self.back = outer;
        result
    }

    fn rebuilt(&mut self, formula: &TypedFormula) -> TypedFormula {
        let (back, ahead) = (self.back, reach(formula));
        match formula.shape() {
            _ if ahead == 0 => {
                let is_alive = |part: &TypedFormula| self.alive.is_some() && part.as_atom() == self.alive;
                let present = formula.substitute(|part| is_alive(part).then(|| TypedFormula::constant(true)));
                if present.as_constant().is_some() { present } else { earlier(present, back) }
            }
            Shape::Operator(Kind::Next(operand)) => self.of(operand, back - 1),
            Shape::Window(window, operand, _) => {
                let (settled, left) = (self.of(operand, reach(operand)), back - reach(operand));
                let within = if window.every { always_within } else { once_within };
                within(left - window.last, left - window.first, settled)
            }
            Shape::Predicate(predicate, _) if let Relation::Past(operator) = predicate.operator => {
                // Before step `ahead` the operands speak of no step, and must not count.
                let running = from_step(ahead);
                let operand = |operand| match (operator, self.of(operand, ahead)) {
                    (Past::Historically | Past::Triggered, operand) => running.clone().implies(operand),
                    (_, operand) => TypedFormula::and([running.clone(), operand]),
                };
                let operands = predicate.formulas.iter().map(operand).collect();
                earlier(TypedFormula::past(operator, operands).expect("the operands read the present"), back - ahead)
            }
            _ => self.inside_formula(formula),
        }
    }

    fn rebuilt_term(&mut self, term: &Term) -> Term {
        let (back, ahead) = (self.back, term.look_ahead());
        let delayed = |term: Term, steps: u32| (0..steps).fold(term, |term, _| previous(term));
        match (term.operator(), &term.application().terms[..]) {
            (Operator::Number(_) | Operator::Name(_), _) => term.clone(),
            (Operator::Variable(_), _) => delayed(term.clone(), back),
            (Operator::Next, [operand]) => self.at(back - 1, |this| this.term(operand)),
            (Operator::Previous, [kept, first]) if ahead > 0 => {
                let [kept, first] = [kept, first].map(|operand| self.at(ahead, |this| this.term(operand)));
                delayed(ite(from_step(ahead + 1), previous(kept), first), back - ahead)
            }
            _ if ahead == 0 => delayed(term.clone(), back),
            _ => self.inside_term(term),
        }
    }
}

/// How many steps ahead a formula reads, of which that is known to be bounded.
pub(super) fn reach(formula: &TypedFormula) -> u32 {
    formula.look_ahead().expect("it reads a bounded number of steps ahead")
}

impl Rewrite for Hindsight {
    fn formula(&mut self, formula: &TypedFormula) -> TypedFormula {
        let key = (formula.clone(), self.back);
        if !self.formulas.contains_key(&key) {
            let result = self.rebuilt(formula);
            self.formulas.insert(key.clone(), result);
        }
        self.formulas[&key].clone()
    }

    fn term(&mut self, term: &Term) -> Term {
        let key = (term.clone(), self.back);
        if !self.terms.contains_key(&key) {
            let result = self.rebuilt_term(term);
            self.terms.insert(key.clone(), result);
        }
        self.terms[&key].clone()
    }
}

/// A conversion between Moore and Mealy semantics makes the registers' next values read the next step. Each register
/// then keeps the value that it had a step ago, and this rewrites a read of it to the value that it has now.
#[derive(Default)]
pub(super) struct LateRegisters(FxHashMap<Expression, Expression>);

impl LateRegisters {
    /// With the signals, whose registers read only the present.
    pub fn new(signals: &Signals) -> (Self, Signals) {
        if signals.registers().all(|register| register.later.look_ahead() == Some(0)) {
            return (Self::default(), signals.clone());
        }
        let (mut reads, mut late) = (Self::default(), signals.without_registers());
        let mut hindsight = Hindsight::new(None);
        for register in signals.registers() {
            let later = register.later.delay(|signal| signals.is_latch(signal));
            let started = past(Past::Previous(1), [TypedFormula::constant(true)]);
            let now = match (hindsight.at(1, |this| this.expression(&later)), &register.first) {
                (Expression::Formula(later), first) => {
                    Expression::Formula(started.ite(later, TypedFormula::constant(*first == Value::Boolean(true))))
                }
                (Expression::Term(later), Value::Integer(first)) => {
                    Expression::Term(ite(started, later, Term::number(*first)))
                }
                (Expression::Term(later), first) => {
                    Expression::Term(ite(started, later, Term::name(first.to_string())))
                }
            };
            reads.0.insert(read(&register.variable), now.clone());
            late.define_register(Register { later: now, ..register.clone() }).expect("the types are the same");
        }
        (reads, late)
    }

    fn rewritten(&mut self, expression: Expression) -> Expression {
        if self.0.is_empty() {
            return expression;
        }
        if !self.0.contains_key(&expression) {
            let result = match &expression {
                Expression::Formula(formula) => Expression::Formula(self.inside_formula(formula)),
                Expression::Term(term) => Expression::Term(self.inside_term(term)),
            };
            self.0.insert(expression.clone(), result);
        }
        self.0[&expression].clone()
    }
}

impl Rewrite for LateRegisters {
    fn formula(&mut self, formula: &TypedFormula) -> TypedFormula {
        match self.rewritten(Expression::Formula(formula.clone())) {
            Expression::Formula(result) => result,
            Expression::Term(_) => unreachable!("a formula stays one"),
        }
    }

    fn term(&mut self, term: &Term) -> Term {
        match self.rewritten(Expression::Term(term.clone())) {
            Expression::Term(result) => result,
            Expression::Formula(_) => unreachable!("a term stays one"),
        }
    }
}
