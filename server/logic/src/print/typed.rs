//! Predicates and terms as text. Only `.ctls` has them, so every dialect writes them its way.

use std::fmt::{self, Formatter};

use super::{Printer, bracketed};
use crate::expression::{Application, Expression};
use crate::formula::{TypedFormula, deeper};
use crate::predicate::{Past, Predicate, Relation};
use crate::term::{Operator, Term};

impl Printer<'_> {
    pub(super) fn write_predicate(&self, predicate: &Predicate, out: &mut Formatter<'_>) -> fmt::Result {
        let Application { operator, terms, formulas } = predicate;
        let past = match *operator {
            Relation::Past(past) => past,
            Relation::Truth => return out.write_str("true"),
            Relation::Select => return self.write_selection(&terms[0], &expressions(&[], formulas), out),
            Relation::Compare(comparison) => {
                self.write_term(&terms[0], out)?;
                write!(out, " {} ", comparison.symbol())?;
                return self.write_term(&terms[1], out);
            }
        };
        match past {
            Past::Previous(1) => out.write_str("Y "),
            Past::Previous(steps) => write!(out, "Y[{steps}] "),
            Past::Once => out.write_str("O "),
            Past::Historically => out.write_str("H "),
            Past::OnceWithin(first, last) => write!(out, "O[{first}:{last}] "),
            Past::HistoricallyWithin(first, last) => write!(out, "H[{first}:{last}] "),
            Past::Since | Past::Triggered => {
                self.write_operand(&formulas[0], out)?;
                out.write_str(if past == Past::Since { " S " } else { " T " })?;
                return self.write_operand(&formulas[1], out);
            }
        }?;
        self.write_prefixed(&formulas[0], out)
    }

    pub(super) fn write_term(&self, term: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        let Application { operator, terms, formulas } = term.application();
        let operand = |position: usize, out: &mut Formatter<'_>| {
            let continues_sum = is_sum(operator) && (position == 0 || !is_sum(terms[position].operator()));
            bracketed(is_infix(terms[position].operator()) && !continues_sum, out, |out| {
                self.write_term(&terms[position], out)
            })
        };
        let infix = |symbol: &str, out: &mut Formatter<'_>| {
            operand(0, out)?;
            write!(out, " {symbol} ")?;
            operand(1, out)
        };
        let call = |name: &str, out: &mut Formatter<'_>| {
            out.write_str(name)?;
            bracketed(true, out, |out| self.write_list(&expressions(terms, formulas), out))
        };
        match operator {
            Operator::Number(value) => write!(out, "{value}"),
            Operator::Name(name) => out.write_str(name),
            Operator::Variable(variable) => write!(out, "{variable}"),
            Operator::Next => call("next", out),
            Operator::Previous if terms[0] == terms[1] => {
                out.write_str("prev").and_then(|()| bracketed(true, out, |out| self.write_term(&terms[0], out)))
            }
            Operator::Previous => call("prev", out),
            Operator::Quotient => infix("/", out),
            Operator::Remainder => infix("%", out),
            Operator::Abs => call("abs", out),
            Operator::Min => call("min", out),
            Operator::Max => call("max", out),
            Operator::Ite => call("ite", out),
            Operator::Count => match self.array_name(&expressions(&[], formulas)) {
                Some(bus) => write!(out, "count({bus})"),
                None => call("count", out),
            },
            Operator::Negate => out.write_str("-").and_then(|()| operand(0, out)),
            Operator::Add => infix("+", out),
            Operator::Subtract => infix("-", out),
            Operator::Multiply => infix("*", out),
            Operator::Divide(divisor) => operand(0, out).and_then(|()| write!(out, " / {divisor}")),
            Operator::Modulo(divisor) => operand(0, out).and_then(|()| write!(out, " % {divisor}")),
            Operator::Select => self.write_selection(&terms[0], &expressions(&terms[1..], &[]), out),
        }
    }

    /// `button[floor]`; or `[p, q][floor]` for elements that are no array, as after a conversion between Moore and Mealy.
    fn write_selection(&self, index: &Term, elements: &[Expression], out: &mut Formatter<'_>) -> fmt::Result {
        match self.array_name(elements) {
            Some(name) => write!(out, "{name}[")?,
            None => {
                out.write_str("[")?;
                self.write_list(elements, out)?;
                out.write_str("][")?;
            }
        }
        deeper(|| self.write_term(index, out))?;
        out.write_str("]")
    }

    fn write_list(&self, elements: &[Expression], out: &mut Formatter<'_>) -> fmt::Result {
        elements.iter().enumerate().try_for_each(|(position, element)| {
            out.write_str(if position > 0 { ", " } else { "" })?;
            deeper(|| match element {
                Expression::Formula(formula) => self.write(formula, out),
                Expression::Term(term) => self.write_term(term, out),
            })
        })
    }

    /// The bus or array that has exactly these elements.
    fn array_name<'a>(&'a self, elements: &'a [Expression]) -> Option<&'a str> {
        let bus_place = |signal| {
            let info = self.signals.get(signal).filter(|info| info.written.is_none())?;
            info.bus.as_ref().map(|bit| (bit.bus.as_str(), bit.index))
        };
        let place = |element: &'a Expression| match element {
            Expression::Formula(formula) => bus_place(formula.as_atom()?),
            Expression::Term(term) => match term.operator() {
                Operator::Variable(variable) if variable.written.is_none() => {
                    Some((variable.name.as_str(), variable.index?))
                }
                _ => None,
            },
        };
        let (name, _) = place(elements.first()?)?;
        let goes_on = match elements.last()? {
            Expression::Formula(last) => {
                bus_place(crate::Signal(last.as_atom()?.0 + 1)).is_some_and(|(bus, _)| bus == name)
            }
            Expression::Term(_) => false,
        };
        (!goes_on && elements.iter().zip(0..).all(|(element, index)| place(element) == Some((name, index))))
            .then_some(name)
    }
}

fn expressions(terms: &[Term], formulas: &[TypedFormula]) -> Vec<Expression> {
    formulas.iter().cloned().map(Expression::Formula).chain(terms.iter().cloned().map(Expression::Term)).collect()
}

fn is_sum(operator: &Operator) -> bool {
    matches!(operator, Operator::Add | Operator::Subtract)
}

fn is_infix(operator: &Operator) -> bool {
    is_sum(operator)
        || matches!(
            operator,
            Operator::Multiply | Operator::Divide(_) | Operator::Modulo(_) | Operator::Quotient | Operator::Remainder
        )
}
