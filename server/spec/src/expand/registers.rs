//! What registers hold: their first values, and their values in the next step.

use ctlstar_logic::{self as logic, Expression, Type, Variable};
use ctlstar_syntax::{Code, Diagnostic, Expr, ItemKind, Register, Span, quoted};

use super::mismatches::Wanted;
use super::node::Traits;
use super::signals::indices_at;

use super::value::Varying;
use super::varying::Allowed;
use super::{Expander, Outcome, Value};
use crate::{Symbol, SymbolKind, limits};

const PLACE: &str = "in the next value of a register";

impl<'a> Expander<'a> {
    /// Each register without an error, element by element, with the place of its name.
    pub fn registers(&mut self) -> Vec<(logic::Register, Span)> {
        let (mut registers, mut size) = (Vec::new(), 0);
        for own in self.all_variables().into_iter().filter(|own| own.symbol.kind == SymbolKind::Register) {
            let (symbol, item) = (own.symbol, self.tree.item(own.symbol.item));
            let (ItemKind::Register(written), Some(variables)) =
                (item.kind(), self.layout.variables.get(&(own.instance, symbol.id)).cloned())
            else {
                continue;
            };
            let mut element = |expander: &mut Self, variable: Variable, indices: &[u32]| {
                let register = expander.at_indices(written.indices.clone(), indices, &mut |expander| {
                    expander.register(symbol, &written, variable.clone())
                })?;
                size += match &register.later {
                    Expression::Formula(formula) => formula.size(),
                    Expression::Term(term) => term.size(),
                };
                if size > limits::EXPANDED_SIZE as u64 {
                    Err(expander.too_large(written.later.span()))
                } else {
                    Ok((register, symbol.span))
                }
            };
            let elements = self.inside(own.instance, |expander| {
                expander.enter(item, |expander| {
                    let sizes = expander.sizes(written.indices.clone())?;
                    let elements = variables.into_iter().enumerate();
                    elements
                        .map(|(position, variable)| element(expander, variable, &indices_at(position, &sizes)))
                        .collect::<Outcome<Vec<_>>>()
                })
            });
            registers.extend(elements.into_iter().flatten());
        }
        registers
    }

    fn register(&mut self, symbol: &Symbol, written: &Register<'a>, variable: Variable) -> Outcome<logic::Register> {
        let &Register { first, later, .. } = written;
        let first = self.first_value(symbol, first, &variable)?;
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
        let (subject, bounds) = (format!("the next value of `{variable}`"), variable.type_text());
        let allowed = variable.members.clone().map_or_else(|| Allowed::Type(variable.kind.clone()), Allowed::Numbers);
        self.check_fit(later, &value, &allowed, &subject, &bounds, |error| error)?;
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

    /// What a variable can hold, if `value` is such a constant.
    pub(super) fn as_constant(&mut self, value: &Value, span: Span) -> Outcome<Option<logic::Value>> {
        Ok(match *value {
            Value::Number(number) => Some(logic::Value::Integer(number)),
            Value::Variant(name) => Some(logic::Value::Name(self.symbols.get(name).name.clone())),
            Value::Formula(term) => self.formula_of(term, span)?.as_constant().map(logic::Value::Boolean),
            Value::Varying(_) | Value::Bus(_) | Value::Array(_) | Value::Set(_) | Value::Instance(_) => None,
        })
    }

    fn first_value(&mut self, symbol: &Symbol, expr: Expr<'a>, variable: &Variable) -> Outcome<logic::Value> {
        let kind = &variable.kind;
        let error = |code, message: String| Diagnostic::new(code, expr.span(), message);
        let given = self.evaluate(expr)?;
        let value = self.as_constant(&given, expr.span())?;
        let name = quoted(&symbol.name);
        let error = match (value, kind) {
            (Some(value), _) if variable.takes(&value) => return Ok(value),
            (None, _) => error(Code::TypeMismatch, format!("the first value of {name} must be a constant of its type")),
            (Some(value), Type::Boolean) => {
                error(Code::TypeMismatch, format!("{name} has no type, so it is Boolean and cannot start at {value}"))
                    .with_help(format!("write its type after its name, as in `{}: 0..9 = 0 then …`", symbol.name))
            }
            (Some(value @ logic::Value::Integer(_)), Type::Range { .. }) => error(
                Code::OutOfRange,
                format!("{name} cannot start at {value}, which is outside {}", variable.type_text()),
            ),
            (Some(value), _) => error(
                Code::TypeMismatch,
                format!("{name} cannot start at `{value}`, which is no value of {}", quoted(&kind.to_string())),
            ),
        };
        Err(self.fail(error))
    }
}
