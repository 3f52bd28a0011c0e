//! Runs a draft. Each distinct subexpression is one operation on an array of numbers, so all have their values after a step.

use std::ops::Range;
use std::sync::Arc;

use ctlstar_logic::{
    Comparison, Expression, Kind, Operator, Relation, Shape, Term, Type, TypedFormula, Value, Variable, deeper,
};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::draft::{Decision, Draft, Unfit, bit_read, read};

/// Where an [`Interpreter`] keeps a value: a Boolean as 0 or 1, a number as it is, and a name as its [code](Interpreter::code).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(u32);

/// A copy shares all but the values, so it is cheap.
#[derive(Clone, Debug)]
pub struct Interpreter {
    code: Arc<Code>,
    values: Vec<i64>,
    /// The memory for the next evaluation. In `values` it stays as the last one saw it.
    memory: Vec<i64>,
}

#[derive(Clone, Debug, Default)]
struct Code {
    /// Each with the slot that it sets.
    operations: Vec<(Slot, Operation)>,
    /// The operands of the operations that have any number of them.
    lists: Vec<Slot>,
    slots: FxHashMap<Expression, Slot>,
    /// For each slot, its sort and its value at the start.
    starts: Vec<(Sort, i64)>,
    /// The slot of each piece of memory, and that of its next value.
    updates: Vec<[Slot; 2]>,
    names: IndexSet<String>,
    /// For each bit, its variable.
    variables: FxHashMap<ctlstar_logic::Signal, Arc<Variable>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sort {
    Boolean,
    Number,
    Name,
}

#[derive(Clone, Debug)]
enum Operation {
    Not(Slot),
    And(Slot, Slot),
    Or(Slot, Slot),
    Compare(Comparison, Slot, Slot),
    Add(Slot, Slot),
    Subtract(Slot, Slot),
    Multiply(Slot, Slot),
    Divide(Slot, Slot),
    Modulo(Slot, Slot),
    Min(Slot, Slot),
    Max(Slot, Slot),
    Choose(Slot, Slot, Slot),
    Select(Slot, Range<u32>),
}

impl Interpreter {
    pub fn new(draft: &Draft) -> Result<Self, Unfit> {
        draft.check()?;
        let mut code = Code::default();
        for variable in draft.variables() {
            let shared = Arc::new(variable.clone());
            code.variables.extend(variable.bits.iter().map(|&bit| (bit, shared.clone())));
            if let Type::Enum(names) = &variable.kind {
                code.names.extend(names.values.iter().cloned());
            }
            let slot = code.constant(&variable.kind.lowest());
            code.slots.insert(read(variable), slot);
        }
        for memory in draft.memories() {
            let (slot, (_, first)) = (code.slots[&read(&memory.variable)], code.coded(&memory.first));
            code.starts[slot.0 as usize].1 = first;
        }
        for rule in draft.rules() {
            let slot = code.decision(&rule.value, &rule.target);
            code.slots.insert(read(&rule.target), slot);
        }
        for memory in draft.memories() {
            let next = code.decision(&memory.next, &memory.variable);
            code.updates.push([code.slots[&read(&memory.variable)], next]);
        }
        let mut interpreter = Self { code: Arc::new(code), values: Vec::new(), memory: Vec::new() };
        interpreter.reset();
        Ok(interpreter)
    }

    /// Where the value of an expression is after an evaluation. It has no past operator: see [`Draft::present`].
    /// One that no rule has is worked out from the next evaluation on.
    pub fn slot(&mut self, expression: &Expression) -> Slot {
        if let Some(&slot) = self.code.slots.get(expression) {
            return slot;
        }
        let slot = Arc::make_mut(&mut self.code).slot(expression);
        self.values.extend(self.code.starts[self.values.len()..].iter().map(|&(_, start)| start));
        slot
    }

    /// The number that stands for a value. The enums of all variables share one numbering of their names.
    pub fn code(&self, value: &Value) -> i64 {
        match value {
            Value::Boolean(holds) => (*holds).into(),
            Value::Integer(number) => *number,
            Value::Name(name) => self.code.names.get_index_of(name).map_or(-1, |code| code as i64),
        }
    }

    /// Sets an input, to a value of its type.
    pub fn set(&mut self, input: Slot, code: i64) {
        self.values[input.0 as usize] = code;
    }

    pub fn get(&self, slot: Slot) -> i64 {
        self.values[slot.0 as usize]
    }

    pub fn value(&self, slot: Slot) -> Value {
        match (self.code.starts[slot.0 as usize].0, self.get(slot)) {
            (Sort::Boolean, code) => Value::Boolean(code != 0),
            (Sort::Number, number) => Value::Integer(number),
            (Sort::Name, code) => Value::Name(self.code.names[code as usize].clone()),
        }
    }

    pub fn reset(&mut self) {
        self.values = self.code.starts.iter().map(|&(_, start)| start).collect();
        self.memory = self.code.updates.iter().map(|&[memory, _]| self.get(memory)).collect();
    }

    /// Takes a step. Each slot then holds its value in that step, so memory is as the step found it.
    pub fn step(&mut self) {
        self.evaluate();
        self.commit();
    }

    /// Works out all values for the inputs that are set, and leaves the memory as it is.
    pub fn evaluate(&mut self) {
        let (code, values) = (&*self.code, &mut self.values[..]);
        for (&[slot, _], &value) in code.updates.iter().zip(&self.memory) {
            values[slot.0 as usize] = value;
        }
        for (target, operation) in &code.operations {
            let at = |slot: &Slot| values[slot.0 as usize];
            values[target.0 as usize] = match operation {
                Operation::Not(operand) => at(operand) ^ 1,
                Operation::And(left, right) => at(left) & at(right),
                Operation::Or(left, right) => at(left) | at(right),
                Operation::Compare(comparison, left, right) => comparison.holds(at(left), at(right)).into(),
                Operation::Add(left, right) => at(left).wrapping_add(at(right)),
                Operation::Subtract(left, right) => at(left).wrapping_sub(at(right)),
                Operation::Multiply(left, right) => at(left).wrapping_mul(at(right)),
                Operation::Divide(left, right) => divided(at(left), at(right)).0,
                Operation::Modulo(left, right) => divided(at(left), at(right)).1,
                Operation::Min(left, right) => at(left).min(at(right)),
                Operation::Max(left, right) => at(left).max(at(right)),
                Operation::Choose(condition, then, otherwise) => at(if at(condition) != 0 { then } else { otherwise }),
                Operation::Select(index, list) => {
                    let position = at(index).clamp(0, list.len() as i64 - 1);
                    at(&code.lists[list.start as usize + position as usize])
                }
            };
        }
    }

    /// Ends the step that was evaluated last, and says whether the memory has changed.
    pub fn commit(&mut self) -> bool {
        let mut has_changed = false;
        for (&[_, next], value) in self.code.updates.iter().zip(&mut self.memory) {
            let next = self.values[next.0 as usize];
            has_changed |= std::mem::replace(value, next) != next;
        }
        has_changed
    }

    /// The codes of [`Draft::memories`] for the next evaluation.
    pub fn memory(&self) -> &[i64] {
        &self.memory
    }

    pub fn memory_mut(&mut self) -> &mut [i64] {
        &mut self.memory
    }
}

/// The quotient, rounded down, and the remainder. Both are 0 for a divisor of 0, which the types rule out.
fn divided(dividend: i64, divisor: i64) -> (i64, i64) {
    let (quotient, remainder) =
        (dividend.checked_div(divisor).unwrap_or(0), dividend.checked_rem(divisor).unwrap_or(0));
    if remainder != 0 && (remainder < 0) != (divisor < 0) {
        (quotient - 1, remainder + divisor)
    } else {
        (quotient, remainder)
    }
}

impl Code {
    fn coded(&mut self, value: &Value) -> (Sort, i64) {
        match value {
            Value::Boolean(holds) => (Sort::Boolean, (*holds).into()),
            Value::Integer(number) => (Sort::Number, *number),
            Value::Name(name) => (Sort::Name, self.names.insert_full(name.clone()).0 as i64),
        }
    }

    /// A new slot that no operation sets.
    fn constant(&mut self, value: &Value) -> Slot {
        let start = self.coded(value);
        self.starts.push(start);
        Slot(self.starts.len() as u32 - 1)
    }

    fn number(&mut self, number: i64) -> Slot {
        self.slot(&Expression::Term(Term::number(number)))
    }

    fn emit(&mut self, sort: Sort, operation: Operation) -> Slot {
        let slot = Slot(self.starts.len() as u32);
        self.starts.push((sort, 0));
        self.operations.push((slot, operation));
        slot
    }

    fn sort(&self, slot: Slot) -> Sort {
        self.starts[slot.0 as usize].0
    }

    fn select(&mut self, index: Slot, elements: &[Slot]) -> Slot {
        let start = self.lists.len() as u32;
        self.lists.extend(elements);
        self.emit(self.sort(elements[0]), Operation::Select(index, start..self.lists.len() as u32))
    }

    fn fold(&mut self, sort: Sort, operands: &[Slot], operation: fn(Slot, Slot) -> Operation) -> Slot {
        operands[1..].iter().fold(operands[0], |so_far, &operand| self.emit(sort, operation(so_far, operand)))
    }

    fn decision(&mut self, decision: &Decision, target: &Variable) -> Slot {
        // Each part has a slot of its own, even where the whole folds it away.
        decision.expressions().iter().for_each(|part| _ = self.slot(part));
        self.slot(&decision.expression(&target.kind))
    }

    fn slot(&mut self, expression: &Expression) -> Slot {
        if let Some(&slot) = self.slots.get(expression) {
            return slot;
        }
        let operands: Vec<_> = expression.operands().iter().map(|operand| deeper(|| self.slot(operand))).collect();
        let slot = match (bit_read(expression), expression) {
            (Some(bit), _) => self.read(expression, bit),
            (None, Expression::Formula(formula)) => self.formula(formula, &operands),
            (None, Expression::Term(term)) => self.term(term.operator(), &operands),
        };
        self.slots.insert(expression.clone(), slot);
        slot
    }

    /// One bit of a typed variable; or an output of the specification, which to a monitor is an input.
    fn read(&mut self, expression: &Expression, bit: ctlstar_logic::Signal) -> Slot {
        let variable = self.variables[&bit].clone();
        let whole = self.slots[&read(&variable)];
        if matches!(expression, Expression::Term(_)) {
            return whole;
        }
        let code = match &variable.kind {
            Type::Enum(names) => {
                let position = |name: &String| names.values.iter().position(|own| own == name).unwrap_or(0) as i64;
                let positions: Vec<_> = self.names.iter().map(position).collect();
                let positions: Vec<_> = positions.into_iter().map(|position| self.number(position)).collect();
                self.select(whole, &positions)
            }
            kind => {
                let low = self.number(kind.bounds().0);
                self.emit(Sort::Number, Operation::Subtract(whole, low))
            }
        };
        let [weight, two] = [1 << (bit.0 - variable.bits[0].0), 2].map(|number| self.number(number));
        let shifted = self.emit(Sort::Number, Operation::Divide(code, weight));
        self.emit(Sort::Boolean, Operation::Modulo(shifted, two))
    }

    fn formula(&mut self, formula: &TypedFormula, operands: &[Slot]) -> Slot {
        let operation = match formula.shape() {
            Shape::Operator(Kind::True) => return self.constant(&Value::Boolean(true)),
            Shape::Operator(Kind::False) => return self.constant(&Value::Boolean(false)),
            Shape::Operator(Kind::And(_)) => return self.fold(Sort::Boolean, operands, Operation::And),
            Shape::Operator(Kind::Or(_)) => return self.fold(Sort::Boolean, operands, Operation::Or),
            Shape::Operator(Kind::Not(_)) => Operation::Not(operands[0]),
            Shape::Operator(Kind::Implies(_)) => Operation::Compare(Comparison::LessOrEqual, operands[0], operands[1]),
            Shape::Operator(Kind::Iff(_)) => Operation::Compare(Comparison::Equal, operands[0], operands[1]),
            Shape::Predicate(predicate, _) => match predicate.operator {
                Relation::Compare(comparison) => Operation::Compare(comparison, operands[0], operands[1]),
                Relation::Select => return self.select(operands[0], &operands[1..]),
                Relation::Truth => return self.constant(&Value::Boolean(true)),
                Relation::Past(_) => unreachable!("a draft has no past operator"),
            },
            Shape::Operator(_) | Shape::Window(..) => unreachable!("a draft has no future operator"),
        };
        self.emit(Sort::Boolean, operation)
    }

    fn term(&mut self, operator: &Operator, operands: &[Slot]) -> Slot {
        let operation = match *operator {
            Operator::Number(number) => return self.constant(&Value::Integer(number)),
            Operator::Name(ref name) => return self.constant(&Value::Name(name.clone())),
            Operator::Negate => Operation::Subtract(self.number(0), operands[0]),
            Operator::Abs => Operation::Max(operands[0], self.term(&Operator::Negate, operands)),
            Operator::Add => Operation::Add(operands[0], operands[1]),
            Operator::Subtract => Operation::Subtract(operands[0], operands[1]),
            Operator::Multiply => Operation::Multiply(operands[0], operands[1]),
            Operator::Divide(divisor) => Operation::Divide(operands[0], self.number(divisor)),
            Operator::Modulo(divisor) => Operation::Modulo(operands[0], self.number(divisor)),
            Operator::Quotient => Operation::Divide(operands[0], operands[1]),
            Operator::Remainder => Operation::Modulo(operands[0], operands[1]),
            Operator::Min => Operation::Min(operands[0], operands[1]),
            Operator::Max => Operation::Max(operands[0], operands[1]),
            Operator::Ite => {
                return self.emit(self.sort(operands[0]), Operation::Choose(operands[2], operands[0], operands[1]));
            }
            Operator::Count => {
                let summands = [&[self.number(0)], operands].concat();
                return self.fold(Sort::Number, &summands, Operation::Add);
            }
            Operator::Select => return self.select(operands[0], &operands[1..]),
            Operator::Variable(_) | Operator::Next | Operator::Previous => {
                unreachable!("a draft reads only the present")
            }
        };
        self.emit(Sort::Number, operation)
    }
}
