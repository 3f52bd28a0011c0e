//! Seeded random terms and typed formulas.

use ctlstar_logic::{Comparison, Operator, Past, Role, Signals, Term, Type, TypedFormula, Variable};
use fastrand::Rng;

use crate::reference::Lasso;

const NAMES: [&str; 4] = ["RED", "AMBER", "GREEN", "OFF"];

pub struct Generator {
    rng: Rng,
    pub signals: Signals,
    pub with_past: bool,
    pub with_next: bool,
}

impl Generator {
    /// Wide ranges go up to the ends of 64 bits.
    pub fn new(seed: u64, wide: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut signals = Signals::new(&["p"], &["q"]);
        for (name, role) in [("x", Role::Input), ("y", Role::Input), ("z", Role::Output)] {
            let shift = if wide { rng.u32(..63) } else { rng.u32(59..63) };
            let (one, other) = (rng.i64(..) >> shift, if rng.bool() { 0 } else { rng.i64(..) >> shift });
            signals.add_variable(name, None, role, Type::Range { low: one.min(other), high: one.max(other) });
        }
        for (name, role) in [("light", Role::Input), ("lamp", Role::Output)] {
            let mut names = NAMES;
            rng.shuffle(&mut names);
            signals.add_variable(name, None, role, Type::names(names[..rng.usize(1..=4)].iter().copied()));
        }
        Self { rng, signals, with_past: false, with_next: true }
    }

    /// One of `-2..4` and a Boolean, for the caller to define.
    pub fn add_registers(&mut self) -> (Variable, Variable) {
        let counter = self.signals.add_variable("counter", None, Role::Latch, Type::Range { low: -2, high: 4 });
        (counter, self.signals.add_variable("flag", None, Role::Latch, Type::Boolean))
    }

    pub fn lasso(&mut self) -> Lasso {
        Lasso::random(&mut self.rng, &self.signals)
    }

    fn variable(&mut self, wanted: fn(&Type) -> bool) -> Variable {
        let variables: Vec<_> =
            self.signals.variables().into_iter().filter(|variable| wanted(&variable.kind)).collect();
        self.rng.choice(variables).unwrap()
    }

    pub fn comparison(&mut self) -> Comparison {
        use Comparison::*;
        self.rng.choice([Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]).unwrap()
    }

    pub fn number(&mut self, depth: usize) -> Term {
        if depth == 0 {
            return match self.rng.u32(..4) {
                0 => Term::number(self.rng.i64(-9..10)),
                _ => Term::variable(&self.variable(|kind| matches!(kind, Type::Range { .. }))),
            };
        }
        let other_depth = self.rng.usize(..depth);
        let (left, right) = (self.number(depth - 1), self.number(other_depth));
        let divisor = self.rng.i64(1..12) * if self.rng.u32(..3) == 0 { -1 } else { 1 };
        let term = match self.rng.u32(..15) {
            0 => Term::binary(Operator::Add, left, right),
            1 => Term::binary(Operator::Subtract, right, left),
            2 => Term::binary(Operator::Multiply, left, right),
            3 => Term::binary(Operator::Min, left, right),
            4 => Term::binary(Operator::Max, left, right),
            5 => Term::unary(Operator::Negate, left),
            6 => Term::unary(Operator::Abs, left),
            7 => Term::unary(Operator::Divide(divisor), left),
            8 => Term::unary(Operator::Modulo(divisor), left),
            9 => Term::ite(self.condition(other_depth), left, right),
            10 => Term::count((0..self.rng.usize(..6)).map(|_| self.condition(0)).collect()),
            11 => Term::select(self.index(3), [left, right, self.number(0)]),
            12 => {
                let is_zero = TypedFormula::compare(Comparison::Equal, right.clone(), Term::number(0)).unwrap();
                let operator = if self.rng.bool() { Operator::Quotient } else { Operator::Remainder };
                Term::ite(is_zero, Term::number(divisor), right)
                    .and_then(|divisor| Term::binary(operator, left, divisor))
            }
            13 => Term::binary(Operator::Previous, left, right),
            _ => Ok(if self.with_next { left.next() } else { left }),
        };
        term.unwrap_or_else(|_| self.number(depth))
    }

    fn index(&mut self, length: i64) -> Term {
        Term::unary(Operator::Modulo(length), self.number(0)).unwrap()
    }

    fn name(&mut self, depth: usize) -> Term {
        match self.rng.u32(..if depth == 0 { 2 } else { 5 }) {
            0 => Term::name(self.rng.choice(NAMES).unwrap()),
            1 => Term::variable(&self.variable(|kind| matches!(kind, Type::Enum(_)))),
            2 if self.with_next => self.name(depth - 1).next(),
            3 => Term::select(self.index(2), [self.name(depth - 1), self.name(0)]).unwrap(),
            _ => Term::ite(self.condition(0), self.name(depth - 1), self.name(0)).unwrap(),
        }
    }

    /// A formula with bounded look-ahead.
    pub fn condition(&mut self, depth: usize) -> TypedFormula {
        if depth == 0 {
            return TypedFormula::literal(self.variable(|kind| *kind == Type::Boolean).bits[0], self.rng.bool());
        }
        let (first, steps) = (self.rng.u32(..3), self.rng.u32(..6));
        let (operator, arity) = match self.rng.u32(..if self.with_past { 12 } else { 5 }) {
            0 | 1 => {
                return TypedFormula::compare(self.comparison(), self.number(depth - 1), self.number(depth - 1))
                    .unwrap();
            }
            2 => return TypedFormula::compare(Comparison::Equal, self.name(depth), self.name(depth - 1)).unwrap(),
            3 => {
                return TypedFormula::select(self.index(3), (0..3).map(|_| self.condition(depth - 1)).collect())
                    .unwrap();
            }
            4 => return self.condition(depth - 1).implies(self.condition(depth - 1)),
            5 => (Past::Previous(first), 1),
            6 => (Past::Once, 1),
            7 => (Past::Historically, 1),
            8 => (Past::OnceWithin(first, first + steps), 1),
            9 => (Past::HistoricallyWithin(first, first + steps), 1),
            10 => (Past::Since, 2),
            _ => (Past::Triggered, 2),
        };
        TypedFormula::past(operator, (0..arity).map(|_| self.condition(depth - 1)).collect()).unwrap()
    }

    pub fn path_formula(&mut self, depth: usize) -> TypedFormula {
        if depth == 0 {
            let depth = self.rng.usize(1..4);
            return self.condition(depth);
        }
        let operand = self.path_formula(depth - 1);
        match self.rng.u32(..4) {
            0 => operand.finally(),
            1 => operand.globally(),
            2 => operand.next(),
            _ => self.path_formula(0).until(operand),
        }
    }
}
