//! Gives each wide window over the past a register that counts, so that a timer is of one kind wherever it came from.
//!
//! | window | register | stands as |
//! |---|---|---|
//! | `H[0:n] p` | `t: 0..n = 0 then ite(p, min(t + 1, n), 0)` | `p && t == n` |
//! | `O[0:n] p` | `t: 0..n = n then ite(p, 0, min(t + 1, n))` | `p \|\| t != n` |

use rustc_hash::{FxHashMap, FxHashSet};

use super::timers::WIDEST_CHAIN;
use crate::expression::{Application, Expression};
use crate::formula::{Formula, TypedFormula, deeper};
use crate::predicate::{Comparison, Past, Relation};
use crate::signal::{Register, Role, Signals};
use crate::specification::{Item, Specification};
use crate::term::{Operator, Term, TermError};
use crate::variable::{Type, Value};

impl Specification {
    /// The same problem, with a register `timer0`, `timer1`, … for each bounded operator that a counter can keep. The
    /// other signals keep their indices.
    pub fn with_timers(&self) -> Self {
        self.with_timers_for(&[]).0
    }

    /// With some more formulas, whose windows over the past share the registers.
    pub(super) fn with_timers_for(&self, formulas: &[TypedFormula]) -> (Self, Vec<TypedFormula>) {
        let mut counted = self.with_counted_items();
        // A register that reads ahead makes all of them run late, so such a file's windows keep latches of their own.
        if self.signals.registers().any(|register| register.later.look_ahead() != Some(0)) {
            return (counted, formulas.to_vec());
        }
        let registers = counted.signals.take_registers();
        let mut counters =
            Counters { signals: counted.signals, done: FxHashMap::default(), timers: FxHashMap::default() };
        for register in registers {
            let later = counters.expression(&register.later);
            counters.signals.define_register(Register { later, ..register }).expect("the types are the same");
        }
        let items = counted.items.into_iter().map(|item| Item { formula: counters.formula(&item.formula), ..item });
        let items = items.collect();
        let formulas = formulas.iter().map(|formula| counters.formula(formula)).collect();
        (self.with(counters.signals, items), formulas)
    }
}

struct Counters {
    signals: Signals,
    done: FxHashMap<Expression, Expression>,
    /// Whether each timer is full, by what keeps it running, its top, and whether it starts full.
    timers: FxHashMap<(TypedFormula, u32, bool), TypedFormula>,
}

impl Counters {
    fn expression(&mut self, expression: &Expression) -> Expression {
        let measures = match expression {
            Expression::Formula(formula) => formula.0.measures,
            Expression::Term(term) => term.0.measures,
        };
        if measures.widest_past <= WIDEST_CHAIN {
            return expression.clone();
        }
        if !self.done.contains_key(expression) {
            let result = deeper(|| self.rebuilt(expression)).expect("the types are the same");
            self.done.insert(expression.clone(), result);
        }
        self.done[expression].clone()
    }

    fn formula(&mut self, formula: &TypedFormula) -> TypedFormula {
        match self.expression(&Expression::Formula(formula.clone())) {
            Expression::Formula(result) => result,
            Expression::Term(_) => unreachable!("a formula stays one"),
        }
    }

    fn operands<O: Clone>(&mut self, application: &Application<O>) -> Application<O> {
        let operands = application.operands();
        Application::new(application.operator.clone(), operands.iter().map(|operand| self.expression(operand)))
    }

    fn rebuilt(&mut self, expression: &Expression) -> Result<Expression, TermError> {
        let formula = match expression {
            Expression::Formula(formula) => formula,
            Expression::Term(term) => {
                let Application { operator, terms, formulas } = self.operands(term.application());
                return Term::apply(operator, terms, formulas).map(Expression::Term);
            }
        };
        let Some(predicate) = formula.as_predicate().map(|predicate| self.operands(predicate)) else {
            return Ok(Expression::Formula(formula.map_children(|operand| self.formula(operand))));
        };
        Ok(Expression::Formula(match (predicate.operator.past_window(), &predicate.formulas[..]) {
            (Some((first, last)), [operand]) if last - first > WIDEST_CHAIN && operand.is_propositional() => {
                let nearest = Formula::past(Past::Previous(first), vec![operand.clone()])?;
                match predicate.operator {
                    Relation::Past(Past::OnceWithin(..)) => {
                        Formula::or([nearest.clone(), !self.is_full(!nearest, last - first, true)?])
                    }
                    _ => Formula::and([nearest.clone(), self.is_full(nearest, last - first, false)?]),
                }
            }
            _ => Formula::predicate(predicate)?,
        }))
    }

    /// That `runs` held in each of the `top` steps before this one.
    fn is_full(&mut self, runs: TypedFormula, top: u32, starts_full: bool) -> Result<TypedFormula, TermError> {
        let key = (runs.clone(), top, starts_full);
        if let Some(known) = self.timers.get(&key) {
            return Ok(known.clone());
        }
        let variable =
            self.signals.add_variable(&self.free_name(), None, Role::Latch, Type::Range { low: 0, high: top.into() });
        let (timer, full) = (Term::variable(&variable), Term::number(top.into()));
        let counted =
            Term::binary(Operator::Min, Term::binary(Operator::Add, timer.clone(), Term::number(1))?, full.clone())?;
        let later = Expression::Term(Term::ite(runs, counted, Term::number(0))?);
        let first = Value::Integer(if starts_full { top.into() } else { 0 });
        self.signals.define_register(Register { variable, first, later })?;
        Ok(self.timers.entry(key).or_insert(Formula::compare(Comparison::Equal, timer, full)?).clone())
    }

    /// Neither it nor the name of one of its bits is taken.
    fn free_name(&self) -> String {
        let names = self.signals.all().map(|signal| self.signals.name(signal));
        let stems: FxHashSet<_> =
            names.filter(|name| name.starts_with("timer")).filter_map(|name| name.split('_').next()).collect();
        (self.timers.len()..)
            .map(|number| format!("timer{number}"))
            .find(|name| !stems.contains(name.as_str()))
            .expect("the numbers do not end")
    }
}
