//! The meaning of typed formulas on a run, straight from the definitions.

use ctlstar_logic::{
    Application, Expression, Formula, Kind, Logic, Operator, Past, Predicate, Relation, Role, Shape, Signal, Signals,
    Term, TypedFormula, Valuation, Value, Variable, deeper,
};
use fastrand::Rng;
use rustc_hash::FxHashMap;

/// The steps from `loop_start` on repeat for ever.
#[derive(Clone, Debug)]
pub struct Lasso {
    steps: Vec<Valuation>,
    loop_start: usize,
}

impl Lasso {
    /// Values for the inputs and outputs, often at the ends of their types, and often the same as a step before.
    pub fn random(rng: &mut Rng, signals: &Signals) -> Self {
        let mut steps = vec![Valuation::default(); rng.usize(1..9)];
        for variable in signals.variables().iter().filter(|variable| variable.role != Role::Latch) {
            let last = (variable.kind.count() - 1) as u64;
            let mut position = rng.u64(..=last);
            for step in &mut steps {
                position = [0, last, position, position, rng.u64(..=last), rng.u64(..=last)][rng.usize(..6)];
                assert!(variable.encode(&variable.kind.value(position).unwrap(), step));
            }
        }
        Self { loop_start: rng.usize(..steps.len()), steps }
    }

    fn position(&self, time: usize) -> usize {
        time.checked_sub(self.loop_start)
            .map_or(time, |past| self.loop_start + past % (self.steps.len() - self.loop_start))
    }

    /// The same run, with a prefix that is longer by `more` steps.
    pub fn unrolled(&self, more: usize) -> Self {
        let steps = (0..self.steps.len() + more).map(|time| self.steps[self.position(time)].clone()).collect();
        Self { steps, loop_start: self.loop_start + more }
    }

    /// The same run with the latches' values, unrolled until those repeat too.
    pub fn with_latches(&self, signals: &Signals) -> Self {
        let (mut steps, mut seen, mut memory) = (Vec::new(), FxHashMap::default(), signals.first_latches());
        loop {
            let position = self.position(steps.len());
            if let Some(loop_start) = seen.insert((position, memory.clone()), steps.len()) {
                return Self { steps, loop_start };
            }
            let step = self.steps[position].union(&memory);
            memory = signals.next_latches(&step);
            steps.push(step);
        }
    }

    /// The same run, in which `alive` is on in the first `length` steps alone.
    pub fn ending_after(&self, length: usize, alive: Signal) -> Self {
        let mut run = self.unrolled(length);
        run.steps.iter_mut().enumerate().for_each(|(time, step)| step.set(alive, time < length));
        run
    }

    /// Makes `X…X signal` have these values in the first steps.
    pub fn set_late(&mut self, late: &Formula, values: &[bool]) {
        let delay = late.look_ahead().unwrap() as usize;
        self.steps[delay..].iter_mut().zip(values).for_each(|(step, &value)| step.set(late.signals()[0], value));
    }
}

/// Registers that are not lowered get their values from their definitions, whatever the run's latches hold.
pub struct Reference<'a> {
    run: &'a Lasso,
    signals: &'a Signals,
    holds: FxHashMap<(TypedFormula, usize), bool>,
    values: FxHashMap<(Term, usize), Value>,
}

impl<'a> Reference<'a> {
    pub fn new(run: &'a Lasso, signals: &'a Signals) -> Self {
        Self { run, signals, holds: FxHashMap::default(), values: FxHashMap::default() }
    }

    /// In each step of the prefix and of the first loop.
    pub fn truth<L: Logic>(&mut self, formula: &Formula<L>) -> Vec<bool> {
        let formula = &(formula as &dyn std::any::Any)
            .downcast_ref::<TypedFormula>()
            .cloned()
            .unwrap_or_else(|| formula.convert(|_| None));
        (0..self.run.steps.len()).map(|time| self.holds(formula, time)).collect()
    }

    /// Whether a formula in negation normal form holds at `time`, if whatever reads beyond the step `last` is true.
    pub fn may_hold(&mut self, formula: &TypedFormula, time: usize, last: usize) -> bool {
        let Some(kind) = formula.operator() else {
            return time + formula.look_ahead().unwrap() as usize > last || self.holds(formula, time);
        };
        let mut may = |operand: &TypedFormula, time| self.may_hold(operand, time, last);
        match kind {
            Kind::False => false,
            _ if time > last => true,
            Kind::True | Kind::And(_) => formula.children().iter().all(|operand| may(operand, time)),
            Kind::Or(operands) => operands.iter().any(|operand| may(operand, time)),
            Kind::Next(operand) => may(operand, time + 1),
            Kind::Finally(_) => true,
            Kind::Globally(held) => may(held, time) && may(formula, time + 1),
            Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) => {
                may(goal, time) || (may(held, time) && may(formula, time + 1))
            }
            Kind::Release([release, held]) => may(held, time) && (may(release, time) || may(formula, time + 1)),
            Kind::Atom(_) | Kind::Not(_) => {
                time + formula.look_ahead().unwrap() as usize > last || self.holds(formula, time)
            }
            Kind::Implies(_) | Kind::Iff(_) | Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) => {
                unreachable!("{formula:?} is not in normal form")
            }
        }
    }

    fn holds(&mut self, formula: &TypedFormula, time: usize) -> bool {
        let time = if formula.look_ahead().is_some() { time } else { self.run.position(time) };
        if let Some(&known) = self.holds.get(&(formula.clone(), time)) {
            return known;
        }
        let result = deeper(|| self.evaluate(formula, time));
        self.holds.insert((formula.clone(), time), result);
        result
    }

    fn evaluate(&mut self, formula: &TypedFormula, time: usize) -> bool {
        let mut future = time..time + self.run.steps.len();
        let kind = match formula.shape() {
            Shape::Operator(kind) => kind,
            Shape::Predicate(predicate, _) => return self.predicate(predicate, time),
            Shape::Window(window, operand, _) => {
                let mut steps = time + window.first as usize..=time + window.last as usize;
                let holds = |step| self.holds(operand, step);
                return if window.every { steps.all(holds) } else { steps.any(holds) };
            }
        };
        match kind {
            Kind::Atom(signal) => match self.register(*signal, time) {
                Some(value) => value == Value::Boolean(true),
                None => self.run.steps[self.run.position(time)].get(*signal),
            },
            Kind::True | Kind::And(_) => formula.children().iter().all(|operand| self.holds(operand, time)),
            Kind::False | Kind::Or(_) => formula.children().iter().any(|operand| self.holds(operand, time)),
            Kind::Not(operand) => !self.holds(operand, time),
            Kind::Implies([left, right]) => !self.holds(left, time) || self.holds(right, time),
            Kind::Iff([left, right]) => self.holds(left, time) == self.holds(right, time),
            Kind::Next(operand) => self.holds(operand, time + 1),
            Kind::Finally(goal) => future.any(|later| self.holds(goal, later)),
            Kind::Globally(held) => future.all(|later| self.holds(held, later)),
            Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) => {
                let end = future.find(|&later| self.holds(goal, later) || !self.holds(held, later));
                end.map_or(matches!(kind, Kind::WeakUntil(_)), |end| self.holds(goal, end))
            }
            Kind::Release([release, held]) => {
                let end = future.find(|&later| self.holds(release, later) || !self.holds(held, later));
                end.is_none_or(|end| self.holds(held, end))
            }
            Kind::All(_) | Kind::Exists(_) | Kind::Coalition(..) => unreachable!("a run has no branches"),
        }
    }

    fn predicate(&mut self, Application { operator, terms, formulas }: &Predicate, time: usize) -> bool {
        let past = match *operator {
            Relation::Compare(comparison) => {
                return comparison.holds(self.value(&terms[0], time), self.value(&terms[1], time));
            }
            Relation::Select => {
                let index = self.integer(&terms[0], time);
                return self.holds(&formulas[index as usize], time);
            }
            Relation::Truth => return true,
            Relation::Past(past) => past,
        };
        let mut held = |operand: usize, back: u32| {
            time.checked_sub(back as usize).is_some_and(|then| self.holds(&formulas[operand], then))
        };
        let mut all_steps = 0..=time as u32;
        match past {
            Past::Previous(back) => held(0, back),
            Past::Once => all_steps.any(|back| held(0, back)),
            Past::Historically => all_steps.all(|back| held(0, back)),
            Past::OnceWithin(first, last) => (first..=last).any(|back| held(0, back)),
            Past::HistoricallyWithin(first, last) => (first..=last).all(|back| held(0, back)),
            Past::Since => all_steps.any(|back| held(1, back) && (0..back).all(|after| held(0, after))),
            Past::Triggered => all_steps.all(|back| held(1, back) || (0..back).any(|after| held(0, after))),
        }
    }

    fn register(&mut self, bit: Signal, time: usize) -> Option<Value> {
        let register = self.signals.registers().find(|register| register.variable.bits[0] == bit)?;
        Some(match (&register.later, time.checked_sub(1)) {
            (_, None) => register.first.clone(),
            (Expression::Formula(later), Some(before)) => Value::Boolean(self.holds(later, before)),
            (Expression::Term(later), Some(before)) => self.value(later, before),
        })
    }

    fn variable(&mut self, variable: &Variable, time: usize) -> Value {
        self.register(variable.bits[0], time)
            .or_else(|| variable.decode(&self.run.steps[self.run.position(time)]))
            .unwrap()
    }

    fn integer(&mut self, term: &Term, time: usize) -> i128 {
        let Value::Integer(value) = self.value(term, time) else { unreachable!("{term:?} is a number") };
        value.into()
    }

    pub fn value(&mut self, term: &Term, time: usize) -> Value {
        if let Some(known) = self.values.get(&(term.clone(), time)) {
            return known.clone();
        }
        let result = deeper(|| self.apply(term.application(), time));
        self.values.insert((term.clone(), time), result.clone());
        result
    }

    fn apply(&mut self, Application { operator, terms, formulas }: &Application<Operator>, time: usize) -> Value {
        let count = formulas.iter().filter(|formula| self.holds(formula, time)).count();
        let mut operand = |position: usize| self.integer(&terms[position], time);
        let floor = |value: i128, divisor: i128| {
            value / divisor - i128::from(value % divisor != 0 && (value < 0) != (divisor < 0))
        };
        let number = match *operator {
            Operator::Name(ref name) => return Value::Name(name.clone()),
            Operator::Variable(ref variable) => return self.variable(variable, time),
            Operator::Next => return self.value(&terms[0], time + 1),
            Operator::Previous if time == 0 => return self.value(&terms[1], 0),
            Operator::Previous => return self.value(&terms[0], time - 1),
            Operator::Quotient => floor(operand(0), operand(1)),
            Operator::Remainder => operand(0) - floor(operand(0), operand(1)) * operand(1),
            Operator::Ite => return self.value(&terms[1 - count], time),
            Operator::Select => {
                let index = operand(0);
                return self.value(&terms[1 + index as usize], time);
            }
            Operator::Number(value) => value.into(),
            Operator::Count => count as i128,
            Operator::Negate => -operand(0),
            Operator::Abs => operand(0).abs(),
            Operator::Add => operand(0) + operand(1),
            Operator::Subtract => operand(0) - operand(1),
            Operator::Multiply => operand(0) * operand(1),
            Operator::Divide(divisor) => floor(operand(0), divisor.into()),
            Operator::Modulo(divisor) => operand(0) - floor(operand(0), divisor.into()) * i128::from(divisor),
            Operator::Min => operand(0).min(operand(1)),
            Operator::Max => operand(0).max(operand(1)),
        };
        Value::Integer(number.try_into().unwrap())
    }
}
