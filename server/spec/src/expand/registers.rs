//! What registers hold: their first values, and their values in the next step.

use ctlstar_logic::{self as logic, Expression, Type, Variable};
use ctlstar_syntax::{Code, Diagnostic, Expr, ItemKind, Register, quoted};

use super::mismatches::Wanted;
use super::node::Traits;
use super::trail::Cause;
use super::value::Varying;
use super::{Expander, Outcome, Value};
use crate::{Symbol, SymbolKind, limits};

const PLACE: &str = "in the next value of a register";

impl<'a> Expander<'a> {
    /// Each register without an error, element by element.
    pub fn registers(&mut self) -> Vec<logic::Register> {
        let (mut registers, mut size) = (Vec::new(), 0);
        for symbol in self.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Register) {
            let item = self.tree.item(symbol.item);
            let (ItemKind::Register(written), Some(variables)) = (item.kind(), self.variables.get(&symbol.id).cloned())
            else {
                continue;
            };
            let mut element = |expander: &mut Self, variable: Variable| {
                let register = expander.element_of(symbol, &written, variable)?;
                size += match &register.later {
                    Expression::Formula(formula) => formula.size(),
                    Expression::Term(term) => term.size(),
                };
                if size > limits::EXPANDED_SIZE as u64 {
                    Err(expander.too_large(written.later.span()))
                } else {
                    Ok(register)
                }
            };
            let elements = self.enter(item, |expander| {
                variables.into_iter().map(|variable| element(expander, variable)).collect::<Outcome<Vec<_>>>()
            });
            registers.extend(elements.into_iter().flatten());
        }
        registers
    }

    fn element_of(&mut self, symbol: &Symbol, written: &Register<'a>, variable: Variable) -> Outcome<logic::Register> {
        let (Some(binder), Some(index)) = (written.index.and_then(Expr::as_binder), variable.index) else {
            return self.register(symbol, written, variable);
        };
        let value = Value::Number(index.into());
        self.assign(binder.variable, value.clone());
        self.within(Cause::Loop { variable: binder.variable, value }, |expander| {
            expander.register(symbol, written, variable)
        })
    }

    fn register(&mut self, symbol: &Symbol, written: &Register<'a>, variable: Variable) -> Outcome<logic::Register> {
        let &Register { first, later, .. } = written;
        let first = self.first_value(symbol, first, &variable.kind)?;
        if variable.kind == Type::Boolean {
            let term = self.formula(later)?;
            self.refuse_future(later, self.nodes.summary(term).traits, false, PLACE)?;
            return Ok(logic::Register {
                variable,
                first,
                later: Expression::Formula(self.formula_of(term, later.span())?),
            });
        }
        let (value, varying) = self.of_sort(later, &variable)?;
        self.refuse_future(later, varying.traits, false, PLACE)?;
        let (subject, bounds) = (format!("the next value of `{variable}`"), variable.kind.to_string());
        self.check_fit(later, &value, &variable.kind, &subject, &bounds, |error| error)?;
        Ok(logic::Register { variable, first, later: Expression::Term(varying.term) })
    }

    /// A number for a range, and a value of the enum for an enum.
    fn of_sort(&mut self, expr: Expr<'a>, variable: &Variable) -> Outcome<(Value, Varying)> {
        let (value, is_range) = (self.evaluate(expr)?, matches!(variable.kind, Type::Range { .. }));
        let Some(varying) = self.varying(&value).filter(|_| value.is_numeric() == is_range) else {
            return Err(self.mismatch(expr, if is_range { Wanted::Number } else { Wanted::EnumValue }, &value));
        };
        let own = Varying { term: logic::Term::variable(variable), traits: Traits::default(), is_declared: true };
        self.check_names(expr.span(), [(expr, &own), (expr, &varying)])?;
        Ok((value, varying))
    }

    fn first_value(&mut self, symbol: &Symbol, expr: Expr<'a>, kind: &Type) -> Outcome<logic::Value> {
        let error = |code, message: String| Diagnostic::new(code, expr.span(), message);
        let value = match self.evaluate(expr)? {
            Value::Number(number) => Some(logic::Value::Integer(number)),
            Value::Variant(name) => Some(logic::Value::Name(self.symbols.get(name).name.clone())),
            Value::Formula(term) => self.formula_of(term, expr.span())?.as_constant().map(logic::Value::Boolean),
            Value::Varying(_) | Value::Bus(_) | Value::Array(_) | Value::Set(_) => None,
        };
        let name = quoted(&symbol.name);
        let error = match (value, kind) {
            (Some(value), _) if kind.position(&value).is_some() => return Ok(value),
            (None, _) => error(Code::TypeMismatch, format!("the first value of {name} must be a constant of its type")),
            (Some(value), Type::Boolean) => {
                error(Code::TypeMismatch, format!("{name} has no type, so it is Boolean and cannot start at {value}"))
                    .with_help(format!("write its type after its name, as in `{}: 0..9 = 0 then …`", symbol.name))
            }
            (Some(value @ logic::Value::Integer(_)), Type::Range { .. }) => {
                error(Code::OutOfRange, format!("{name} cannot start at {value}, which is outside {kind}"))
            }
            (Some(value), _) => error(
                Code::TypeMismatch,
                format!("{name} cannot start at `{value}`, which is no value of {}", quoted(&kind.to_string())),
            ),
        };
        Err(self.fail(error))
    }
}
