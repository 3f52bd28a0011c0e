//! The statements of scenarios: which inputs they set, how many steps they take, and what they expect.

use ctlstar_logic::{self as logic, Operator, Role, Signal, Type, TypedFormula, Variable, deeper};
use ctlstar_syntax::{
    Assignment, BinaryOp, Code, Diagnostic, Expr, ExprKind, Item, ItemKind, Span, Statement, TextEdit, UnaryOp,
    nearest, quoted,
};

use super::{Expander, Failure, Node, Outcome, Value};
use crate::Action;

impl<'a> Expander<'a> {
    /// It fails without an error for an item that is no sound statement. `variables` are all of the file's.
    pub fn statement(&mut self, item: Item<'a>, variables: &[Variable]) -> Outcome<Action> {
        let ItemKind::Statement(statement) = item.kind() else { return Err(Failure) };
        self.enter(item, |expander| match statement {
            Statement::Set(assignments) => {
                let settings: Vec<_> = assignments.iter().map(|&own| expander.assignment(own, variables)).collect();
                Ok(Action::Set(settings.into_iter().collect::<Outcome<Vec<_>>>()?.concat()))
            }
            Statement::For { steps, expectation } => Ok(Action::For {
                steps: expander.step_count(steps, 0)?,
                expectation: expectation.map_or(Ok(TypedFormula::constant(true)), |own| expander.expectation(own))?,
            }),
            Statement::Within { steps, expectation } => Ok(Action::Within {
                steps: expander.step_count(steps, 1)?,
                expectation: expander.expectation(expectation)?,
            }),
            Statement::Expect(expectation) => {
                Ok(Action::For { steps: 1, expectation: expander.expectation(expectation)? })
            }
        })
    }

    fn step_count(&mut self, expr: Expr<'a>, least: i64) -> Outcome<u64> {
        let steps = self.number(expr)?;
        if steps < least {
            let message = format!("the statement can never end after {steps} steps; it takes {least} or more");
            return Err(self.fail_at(expr.span(), Code::InvalidScenario, message));
        }
        Ok(steps as u64)
    }

    fn expectation(&mut self, expr: Expr<'a>) -> Outcome<TypedFormula> {
        let node = self.formula(expr)?;
        let Some(error) = self.misplaced_future(expr, self.nodes.summary(node).traits, false, "in `expect`") else {
            return self.formula_of(node, expr.span());
        };
        let help =
            "`expect` reads the present and the past; to look ahead, write `within n expect p` or `for n expect p`";
        Err(self.fail(error.with_help(help)))
    }

    fn assignment(
        &mut self,
        written: Assignment<'a>,
        variables: &[Variable],
    ) -> Outcome<Vec<(Variable, logic::Value)>> {
        let (target, is_on) = match (written.target.ungrouped().kind(), written.value) {
            (ExprKind::Unary { op: UnaryOp::Not, operand }, None) => (operand, false),
            _ => (written.target, true),
        };
        if let ExprKind::Binary { op: BinaryOp::Equal, .. } | ExprKind::Chain { op: BinaryOp::And, .. } = target.kind()
        {
            return Err(self.fail(formula_for_inputs(target)));
        }
        let mut inputs = Vec::new();
        let whole = self.evaluate(target)?;
        self.list_inputs(target, &whole, variables, &mut inputs)?;
        let Some(expr) = written.value else {
            if let Some(input) = inputs.iter().find(|input| input.kind != Type::Boolean) {
                let error = Diagnostic::new(Code::TypeMismatch, target.span(), format!("`{input}` needs a value"));
                return Err(self.fail(error.with_help(format!("write `{} = {}`", target.text(), first_value(input)))));
            }
            return Ok(inputs.into_iter().map(|input| (input, logic::Value::Boolean(is_on))).collect());
        };
        let (given, mut values) = (self.evaluate(expr)?, Vec::new());
        self.list_constants(expr, &given, &mut values)?;
        if !matches!(given, Value::Array(_)) {
            values = vec![values[0].clone(); inputs.len()];
        } else if values.len() != inputs.len() {
            let message = format!("the list has a length of {}, and the inputs of {}", values.len(), inputs.len());
            return Err(self.fail_at(expr.span(), Code::TypeMismatch, message));
        }
        let setting = |(input, value): (Variable, logic::Value)| match input.kind.parse(&value.to_string()) {
            Some(value) if input.takes(&value) => Ok((input, value)),
            _ => Err(self.fail(outside_type(expr, &input, &value))),
        };
        inputs.into_iter().zip(values).map(setting).collect()
    }

    /// Adds the inputs that `value`, which `target` gave, stands for: one, or all of a bus or an array.
    fn list_inputs(
        &mut self,
        target: Expr<'a>,
        value: &Value,
        variables: &[Variable],
        inputs: &mut Vec<Variable>,
    ) -> Outcome<()> {
        let bits: Vec<Signal> = match value {
            Value::Array(array) => {
                let mut elements = array.elements.iter();
                return elements.try_for_each(|own| deeper(|| self.list_inputs(target, own, variables, inputs)));
            }
            Value::Bus(bus) => bus.signals().collect(),
            Value::Varying(varying) if let Operator::Variable(variable) = varying.term.operator() => {
                variable.bits.clone()
            }
            &Value::Formula(node) if let Node::Atom(signal, _) = *self.nodes.bare(node) => vec![signal],
            _ => {
                let error = Diagnostic::new(Code::InvalidScenario, target.span(), no_input(target));
                return Err(self.fail(error.with_help("`set` takes inputs, as in `set a, !b, level = 3;`")));
            }
        };
        self.spend(bits.len(), target.span())?;
        let mut rest = &bits[..];
        while let Some(&first) = rest.first() {
            let found = variables.binary_search_by_key(&first, |variable| variable.bits[0]).ok();
            let Some(variable) = found.map(|at| &variables[at]).filter(|own| rest.starts_with(&own.bits)) else {
                let error = Diagnostic::new(Code::InvalidScenario, target.span(), no_input(target));
                return Err(self.fail(error.with_help("it is one bit of an enum; set the whole to one of its values")));
            };
            if variable.role != Role::Input {
                let noun = if variable.role == Role::Output { "an output" } else { "a register" };
                let message = format!("`{variable}` is {noun}, and a scenario can set only inputs");
                let error = Diagnostic::new(Code::InvalidScenario, target.span(), message);
                return Err(self.fail(error.with_help("to check its value, write `expect`")));
            }
            inputs.push(variable.clone());
            rest = &rest[variable.bits.len()..];
        }
        Ok(())
    }

    /// Adds the constant that `expr` gave, or all of a list.
    fn list_constants(&mut self, expr: Expr<'a>, value: &Value, constants: &mut Vec<logic::Value>) -> Outcome<()> {
        self.spend(1, expr.span())?;
        if let Value::Array(array) = value {
            return array.elements.iter().try_for_each(|own| deeper(|| self.list_constants(expr, own, constants)));
        }
        let Some(constant) = self.as_constant(value, expr.span())? else {
            let message = format!("an input is set to a constant, and {} is none", quoted(expr.text()));
            return Err(self.fail_at(expr.span(), Code::TypeMismatch, message));
        };
        constants.push(constant);
        Ok(())
    }
}

fn no_input(target: Expr) -> String {
    format!("{} is no input, so it cannot be set", quoted(target.text()))
}

fn first_value(input: &Variable) -> logic::Value {
    input.members.as_ref().map_or_else(|| input.kind.lowest(), |members| logic::Value::Integer(members[0]))
}

/// `set level == 3` or `set a && b`.
fn formula_for_inputs(target: Expr) -> Diagnostic {
    let error = Diagnostic::new(Code::InvalidScenario, target.span(), "`set` takes inputs, and no formula");
    let meant = if matches!(target.kind(), ExprKind::Chain { .. }) { ", " } else { " = " };
    let gaps = target.children().zip(target.children().skip(1));
    let edits = gaps.map(|(left, right)| TextEdit::replace(Span::new(left.span().end, right.span().start), meant));
    error.with_help("write `set a, !b, level = 3;`").with_fix(format!("Change to `{}`", meant.trim()), edits)
}

fn outside_type(expr: Expr, input: &Variable, value: &logic::Value) -> Diagnostic {
    let error =
        |code, reason: String| Diagnostic::new(code, expr.span(), format!("`{input}` cannot be {value}, {reason}"));
    match (&input.kind, value) {
        (Type::Range { .. }, logic::Value::Integer(_)) => {
            error(Code::OutOfRange, format!("which is outside {}", input.type_text()))
        }
        (Type::Enum(names), _) => {
            let meant = nearest(expr.text(), names.values.iter().map(String::as_str));
            error(Code::TypeMismatch, format!("since its values are {}", quoted(&names.values.join(", "))))
                .with_suggestion(meant)
        }
        (Type::Range { .. }, _) => error(Code::TypeMismatch, format!("since it is a number in {}", input.type_text())),
        (Type::Boolean, _) => error(Code::TypeMismatch, "since it is Boolean".to_owned()),
    }
}
