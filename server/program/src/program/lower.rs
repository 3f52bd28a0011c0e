//! Makes a circuit of a program by running it on formulas, statement by statement and round by round. So what a model
//! checker says of that circuit holds for the loops, the tables and the order of assignments as they are printed.
//!
//! Each value that is assigned becomes a register of a scratch table, whose `later` lowering turns into gates.

use ctlstar_logic::{
    Comparison, Expression, Formula, Lowering, Operator, Paths, Register, Role, Signal, Signals, Term, TermError, Type,
    TypedFormula, Variable,
};
use ctlstar_machine::{Aig, Circuit, Literal, formula_gates};
use rustc_hash::FxHashMap;

use super::{Class, Expr, Id, Op, Program, Statement};
use crate::draft::decision::{choice, formula, term};
use crate::draft::{Unfit, read};

pub struct Lowered {
    pub circuit: Circuit,
    /// The bit of the draft's memory that each latch holds, negated if it starts on. A program of gates has none.
    pub latches: Vec<Signal>,
}

/// Where a variable of the scratch table has its bits from.
enum Source {
    Gates(Vec<Literal>),
    Register,
    Bits(Vec<TypedFormula>),
}

struct Run<'p> {
    program: &'p Program,
    signals: Signals,
    /// Each after those that it reads.
    wires: Vec<(Variable, Source)>,
    /// What each element holds. A name is its position.
    values: Vec<Vec<Option<Expression>>>,
}

impl From<TermError> for Unfit {
    fn from(_: TermError) -> Self {
        Self::Overflow
    }
}

/// The type with the same bits, in which a name is its position.
fn numeric(kind: &Type) -> Type {
    let (low, high) = kind.bounds();
    if *kind == Type::Boolean { Type::Boolean } else { Type::Range { low, high } }
}

impl Program {
    /// The circuit over `signals`, whose inputs are the draft's, and whose outputs are the draft's in their order.
    pub fn lowered(&self, signals: &Signals) -> Result<Lowered, Unfit> {
        let mut circuit = Circuit::new(signals.clone(), self.kind);
        let values = self.declarations.iter().map(|own| vec![None; own.length.unwrap_or(1) as usize]).collect();
        let mut run = Run { program: self, signals: Signals::default(), wires: Vec::new(), values };
        // For each element of the state, its place, its type and its first bits.
        let (mut state, mut latches, mut count) = (Vec::new(), Vec::new(), 0..);
        for (id, own) in self.of_class(Class::Constant) {
            run.values[id] =
                own.values.iter().map(|&value| run.value(&own.constant(value)).map(Some)).collect::<Result<_, _>>()?;
        }
        run.statements(&self.reset)?;
        for (id, own) in self.of_class(Class::Input) {
            for (position, input) in own.elements.iter().flatten().enumerate() {
                let bits = input.bits.iter().map(|bit| circuit.aig.input(bit.0)).collect();
                run.values[id][position] = Some(read(&run.wire(numeric(&input.kind), Source::Gates(bits))));
            }
        }
        for (id, own) in self.of_class(Class::State) {
            for position in 0..own.values.len() {
                let variable = own.elements.get(position).map(Option::as_ref);
                let kind = match variable {
                    Some(None) => continue,
                    Some(Some(variable)) => numeric(&variable.kind),
                    None => numeric(&own.kind),
                };
                let first = match run.element(id, position)? {
                    Expression::Formula(first) => first.as_constant().map(ctlstar_logic::Value::Boolean),
                    Expression::Term(first) => first.as_number().map(ctlstar_logic::Value::Integer),
                };
                let first = first.and_then(|first| kind.encode(&first)).ok_or_else(|| run.unassigned(id))?;
                let bits =
                    first.iter().zip(&mut count).map(|(&is_on, latch)| circuit.aig.latch(latch).negated_if(is_on));
                run.values[id][position] = Some(read(&run.wire(kind.clone(), Source::Gates(bits.collect()))));
                latches.extend(variable.flatten().into_iter().flat_map(|variable| &variable.bits));
                state.push((id, position, kind, first));
            }
        }
        run.statements(&self.step)?;
        run.statements(&self.update)?;

        let mut outputs = Vec::new();
        for (id, own) in self.of_class(Class::Output) {
            for (position, output) in own.elements.iter().flatten().enumerate() {
                let wire = run.held(run.element(id, position)?, numeric(&output.kind))?;
                outputs.extend(output.bits.iter().copied().zip(wire.bits));
            }
        }
        outputs.sort_unstable();
        let mut next = Vec::new();
        for (id, position, kind, first) in state {
            next.extend(run.held(run.element(id, position)?, kind)?.bits.into_iter().zip(first));
        }
        let literals = run.gates(&mut circuit.aig);
        circuit.outputs = outputs.iter().map(|(_, bit)| literals[bit]).collect();
        circuit.latches = next.iter().map(|(bit, starts_on)| literals[bit].negated_if(*starts_on)).collect();
        Ok(Lowered { circuit, latches })
    }
}

impl Run<'_> {
    fn wire(&mut self, kind: Type, source: Source) -> Variable {
        let role = if matches!(source, Source::Register) { Role::Latch } else { Role::Input };
        let variable = self.signals.add_variable("", None, role, kind);
        self.wires.push((variable.clone(), source));
        variable
    }

    /// A variable of this type that has the value.
    fn held(&mut self, value: Expression, kind: Type) -> Result<Variable, Unfit> {
        if let Expression::Term(term) = &value
            && let Operator::Variable(variable) = term.operator()
            && variable.kind == kind
        {
            return Ok(Variable::clone(variable));
        }
        let variable = self.wire(kind, Source::Register);
        self.signals.define_register(Register {
            first: variable.kind.lowest(),
            variable: variable.clone(),
            later: value,
        })?;
        Ok(variable)
    }

    /// The gates of each bit of the scratch table.
    fn gates(self, aig: &mut Aig) -> FxHashMap<Signal, Literal> {
        let mut lowering = Lowering::new(&self.signals, Paths::All);
        let (mut literals, mut done) = (FxHashMap::default(), FxHashMap::default());
        for (variable, source) in self.wires {
            let formulas: Vec<Formula> = match source {
                Source::Gates(gates) => {
                    literals.extend(variable.bits.into_iter().zip(gates));
                    continue;
                }
                Source::Bits(bits) => bits.iter().map(|bit| lowering.formula(bit)).collect(),
                Source::Register => {
                    let latches = variable.bits.iter().filter_map(|&bit| lowering.signals().latch(bit));
                    latches.map(|latch| latch.next.clone()).collect()
                }
            };
            for (bit, formula) in variable.bits.into_iter().zip(formulas) {
                let mut atom = |_: &mut Aig, atom: &Formula| literals[&atom.as_atom().expect("it is propositional")];
                let literal = formula_gates(aig, &formula, &mut done, &mut atom);
                literals.insert(bit, literal);
            }
        }
        literals
    }

    fn unassigned(&self, id: Id) -> Unfit {
        Unfit::Unassigned(self.program.declarations[id].name.clone())
    }

    fn element(&self, id: Id, position: usize) -> Result<Expression, Unfit> {
        self.values[id].get(position).cloned().flatten().ok_or_else(|| self.unassigned(id))
    }

    /// The value of what depends on no signal, as an index of `id` or a bound of its loop does.
    fn number(&mut self, expr: &Expr, id: Id) -> Result<i64, Unfit> {
        term(self.value(expr)?).as_number().ok_or_else(|| self.unassigned(id))
    }

    fn statements(&mut self, statements: &[Statement]) -> Result<(), Unfit> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Unfit> {
        ctlstar_budget::tick();
        match statement {
            Statement::Assign { target, value, .. } => {
                let id = target.as_read().expect("a target is a variable");
                let position = target.operands.first().map_or(Ok(0), |index| self.number(index, id))? as usize;
                let own = &self.program.declarations[id];
                let value = match self.value(value)? {
                    value if crate::draft::is_plain(&value) => value,
                    Expression::Formula(value) => read(&self.held(Expression::Formula(value), Type::Boolean)?),
                    Expression::Term(value) => {
                        let declared = own.elements.get(position).and_then(Option::as_ref);
                        let kind = declared.map_or_else(|| value.kind().clone(), |variable| numeric(&variable.kind));
                        read(&self.held(Expression::Term(value), kind)?)
                    }
                };
                let error = self.unassigned(id);
                *self.values[id].get_mut(position).ok_or(error)? = Some(value);
            }
            Statement::Loop { counter, low, high, is_descending, body } => {
                let (low, high) = (self.number(low, *counter)?, self.number(high, *counter)?);
                for count in (low..=high).map(|count| if *is_descending { low + high - count } else { count }) {
                    self.values[*counter][0] = Some(Expression::Term(Term::number(count)));
                    self.statements(body)?;
                }
            }
        }
        Ok(())
    }

    fn value(&mut self, expr: &Expr) -> Result<Expression, Unfit> {
        // What a constant condition rules out is not read, so it need not be set.
        let mut operands = Vec::new();
        for operand in &expr.operands {
            let value = self.value(operand)?;
            let constant = if let Expression::Formula(own) = &value { own.as_constant() } else { None };
            match (expr.op, constant) {
                (Op::And, Some(false)) | (Op::Or, Some(true)) => return Ok(value),
                (Op::Choice, Some(holds)) if operands.is_empty() => {
                    return self.value(&expr.operands[if holds { 1 } else { 2 }]);
                }
                _ => operands.push(value),
            }
        }
        let formulas = || operands.iter().cloned().map(formula);
        let operator = match expr.op {
            Op::Truth(holds) => return Ok(Expression::Formula(TypedFormula::constant(holds))),
            Op::Not => return Ok(Expression::Formula(!formula(operands.swap_remove(0)))),
            Op::And | Op::Or => return Ok(Expression::Formula(TypedFormula::junction(expr.op == Op::And, formulas()))),
            Op::Compare(comparison) => {
                return Ok(Expression::Formula(match &operands[..] {
                    [Expression::Term(left), Expression::Term(right)] => {
                        TypedFormula::compare(comparison, left.clone(), right.clone())?
                    }
                    _ => formulas().fold(TypedFormula::constant(comparison == Comparison::Equal), TypedFormula::iff),
                }));
            }
            Op::Choice => return Ok(choice(formula(operands[0].clone()), operands[1].clone(), operands[2].clone())),
            Op::Read(id) => return self.read(id, operands.pop().map(term)),
            Op::Bit { place, low } => {
                let id = expr.operands[0].as_read().expect("it is a variable's bit");
                let (_, high) = self.program.declarations[id].kind.bounds();
                let value = term(operands.swap_remove(0));
                let own = match value.operator() {
                    Operator::Variable(variable) if variable.kind.bounds().0 == low => Variable::clone(variable),
                    _ => self.held(Expression::Term(value), Type::Range { low, high })?,
                };
                let bit = own.bits.get(place as usize).map(|&bit| TypedFormula::atom(bit));
                return Ok(Expression::Formula(bit.unwrap_or(TypedFormula::constant(false))));
            }
            Op::Code { low, high } => {
                return Ok(read(&self.wire(Type::Range { low, high }, Source::Bits(formulas().collect()))));
            }
            Op::Call(function) => {
                let function = &self.program.functions[function];
                function.parameters.iter().zip(operands).for_each(|(&id, value)| self.values[id][0] = Some(value));
                for (id, value) in &function.locals {
                    self.values[*id][0] = Some(Expression::Formula(self.gate(value)?));
                }
                return match function.body.op {
                    _ if function.locals.is_empty() => self.value(&function.body),
                    Op::Code { low, high } => {
                        let bits = function.body.operands.iter().map(|bit| self.gate(bit)).collect::<Result<_, _>>()?;
                        Ok(read(&self.wire(Type::Range { low, high }, Source::Bits(bits))))
                    }
                    _ => self.gate(&function.body).map(Expression::Formula),
                };
            }
            Op::Fold(..) => unreachable!("`tidy` has made a loop of it"),
            Op::Number(number) => Operator::Number(number),
            Op::Name(_, position) => Operator::Number(position.into()),
            Op::Negate => Operator::Negate,
            Op::Abs => Operator::Abs,
            Op::Add => Operator::Add,
            Op::Subtract => Operator::Subtract,
            Op::Multiply => Operator::Multiply,
            Op::Min => Operator::Min,
            Op::Max => Operator::Max,
            Op::Divide | Op::Modulo => match (term(operands[1].clone()).as_number(), expr.op == Op::Divide) {
                (Some(divisor), divides) => {
                    operands.pop();
                    if divides { Operator::Divide(divisor) } else { Operator::Modulo(divisor) }
                }
                (None, true) => Operator::Quotient,
                (None, false) => Operator::Remainder,
            },
        };
        Ok(Expression::Term(Term::apply(operator, operands.into_iter().map(term).collect(), Vec::new())?))
    }

    /// A Boolean in a function of gates. Each gate gets a wire, since a formula would regroup them.
    fn gate(&mut self, expr: &Expr) -> Result<TypedFormula, Unfit> {
        if !matches!(expr.op, Op::Not | Op::And | Op::Or | Op::Choice) {
            return self.value(expr).map(formula);
        }
        let operands: Vec<_> = expr.operands.iter().map(|own| self.gate(own)).collect::<Result<_, _>>()?;
        let mut join = |is_and: bool, left: TypedFormula, right: TypedFormula| {
            let gate = Source::Bits(vec![TypedFormula::junction(is_and, [left, right])]);
            TypedFormula::atom(self.wire(Type::Boolean, gate).bits[0])
        };
        Ok(match (expr.op, &operands[..]) {
            (Op::Not, [operand]) => !operand.clone(),
            (Op::Choice, [condition, then, otherwise]) => {
                let then = join(true, condition.clone(), then.clone());
                let otherwise = join(true, !condition.clone(), otherwise.clone());
                join(false, then, otherwise)
            }
            _ => {
                let joined = operands.into_iter().reduce(|left, right| join(expr.op == Op::And, left, right));
                joined.expect("a junction has operands")
            }
        })
    }

    fn read(&mut self, id: Id, index: Option<Term>) -> Result<Expression, Unfit> {
        let Some(index) = index else { return self.element(id, 0) };
        if let Some(position) = index.as_number() {
            return self.element(id, position as usize);
        }
        // Translation keeps an index among the elements that are set.
        let filler = self.values[id].iter().flatten().next().ok_or_else(|| self.unassigned(id))?;
        let elements = self.values[id].iter().map(|element| element.as_ref().unwrap_or(filler).clone());
        Ok(match filler {
            Expression::Formula(_) => {
                Expression::Formula(TypedFormula::select(index, elements.map(formula).collect())?)
            }
            Expression::Term(_) => Expression::Term(Term::select(index, elements.map(term))?),
        })
    }
}
