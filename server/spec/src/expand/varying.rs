//! Numbers and enum values that depend on the step, and whether they stay in a type.

use std::rc::Rc;

use ctlstar_logic::{self as logic, Operator, TermError, Type};
use ctlstar_ranges::Fit;
use ctlstar_syntax::{Code, Diagnostic, Expr, Span, TextEdit, quoted};
use rustc_hash::FxHashMap;

use super::node::Traits;
use super::value::Varying;
use super::{Expander, Failure, NodeId, Outcome, Value};
use crate::limits;

/// How many of the values that lead out of a type are shown.
const VALUES_SHOWN: usize = 6;

/// A search for values outside a type counts towards [`limits::STEPS`], so that many hard ones cannot hang the editor.
const SEARCH_STEPS_PER_STEP: u64 = 4;

/// The values that a term may take.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Allowed {
    Type(Type),
    Numbers(std::sync::Arc<[i64]>),
    NonZero,
}

/// Which terms stay in which types. A search can take milliseconds, so the answers outlive a keystroke.
#[derive(Default)]
pub(crate) struct Fits {
    current: FxHashMap<(logic::Term, Allowed), Fit>,
    earlier: FxHashMap<(logic::Term, Allowed), Fit>,
}

impl Fits {
    /// Forgets the answers that were not asked for since the last call.
    pub fn aged(self) -> Fits {
        Fits { current: FxHashMap::default(), earlier: self.current }
    }
}

impl<'a> Expander<'a> {
    /// A number or an enum value as a term, constant or not.
    pub fn varying(&self, value: &Value) -> Option<Varying> {
        let constant = |term| Varying { term, traits: Traits::default(), is_declared: false };
        match value {
            &Value::Number(number) => Some(constant(logic::Term::number(number))),
            &Value::Variant(symbol) => Some(self.symbols.get(symbol))
                .filter(|symbol| symbol.is_plain_value)
                .map(|symbol| constant(logic::Term::name(&symbol.name))),
            Value::Varying(varying) => Some(Varying::clone(varying)),
            Value::Formula(_) | Value::Bus(_) | Value::Array(_) | Value::Set(_) | Value::Instance(_) => None,
        }
    }

    /// Applies an operator to operands of the sorts that it takes.
    pub(super) fn apply(
        &mut self,
        span: Span,
        operator: Operator,
        values: &[Value],
        formulas: &[NodeId],
    ) -> Outcome<Value> {
        self.spend(values.len() + formulas.len(), span)?;
        let (mut traits, mut is_declared, mut terms) = (Traits::default(), false, Vec::new());
        for value in values {
            let operand = self.varying(value).ok_or_else(|| self.term_error(span, TermError::Mismatch))?;
            (traits, is_declared) = (traits.with(operand.traits), is_declared || operand.is_declared);
            terms.push(operand.term);
        }
        traits = formulas.iter().fold(traits, |traits, &formula| traits.with(self.nodes.summary(formula).traits));
        traits.nexts += u32::from(operator == Operator::Next);
        let formulas = formulas.iter().map(|&formula| self.formula_of(formula, span)).collect::<Outcome<_>>()?;
        let term = logic::Term::apply(operator, terms, formulas).map_err(|error| self.term_error(span, error))?;
        if term.size() > limits::EXPANDED_SIZE as u64 {
            return Err(self.too_large(span));
        }
        if term.depth() as usize > limits::DEPTH {
            return Err(self.fail_at(
                span,
                Code::Limit,
                format!("the expanded value is more than {} deep", limits::DEPTH),
            ));
        }
        Ok(match term.operator() {
            &Operator::Number(number) => Value::Number(number),
            Operator::Name(name) => Value::Variant(self.symbols.find(name).ok_or(Failure)?.id),
            _ => Value::Varying(Rc::new(Varying { term, traits, is_declared })),
        })
    }

    #[cold]
    pub(super) fn term_error(&mut self, span: Span, error: TermError) -> Failure {
        match error {
            TermError::Overflow => self.fail_at(span, Code::Limit, "the result may not fit in a 64-bit number"),
            TermError::DivisionByZero => self.fail_at(span, Code::DivisionByZero, "this divides by zero"),
            TermError::Mismatch => {
                self.fail_at(span, Code::TypeMismatch, "the types of these operands do not go together")
            }
        }
    }

    /// Checks that `value`, which `expr` gave and which is of the right sort, takes only `allowed` values. The error says that
    /// `subject` can leave `bounds`.
    pub(super) fn check_fit(
        &mut self,
        expr: Expr<'a>,
        value: &Value,
        allowed: &Allowed,
        subject: &str,
        bounds: &str,
        add_labels: impl FnOnce(Diagnostic) -> Diagnostic,
    ) -> Outcome<()> {
        let term = self.varying(value).ok_or(Failure)?.term;
        let (code, message) = match self.fit(expr.span(), &term, allowed)? {
            Fit::Stays => return Ok(()),
            Fit::Leaves { values, value } => {
                (Code::OutOfRange, format!("{subject} can leave {bounds}: it is {value}{}", cause(&values)))
            }
            Fit::Undecided => (Code::Limit, format!("it is too hard to tell whether {subject} can leave {bounds}")),
        };
        let mut error = add_labels(Diagnostic::new(code, expr.span(), message));
        if let (Some((least, most)), &Allowed::Type(Type::Range { low, high })) = (term.range(), allowed) {
            error = error.with_help("stop it at the bounds with `min` and `max`, or wrap it round with `%`");
            if self.frame.is_none() && term.as_number().is_none() {
                error = with_bounding_fixes(
                    error,
                    expr,
                    (least < low).then_some(low),
                    (most > high).then_some(high),
                    (low, high),
                );
            }
        }
        Err(self.fail(error))
    }

    /// Checks that `value`, which `expr` gave, is never 0.
    pub(super) fn check_divisor(&mut self, expr: Expr<'a>, value: &Value) -> Outcome<()> {
        let term = self.varying(value).ok_or(Failure)?.term;
        let (code, message) = match self.fit(expr.span(), &term, &Allowed::NonZero)? {
            Fit::Stays => return Ok(()),
            Fit::Leaves { values, .. } => (Code::DivisionByZero, format!("this divisor can be 0{}", cause(&values))),
            Fit::Undecided => (Code::Limit, "it is too hard to tell whether this divisor can be 0".to_owned()),
        };
        let help =
            format!("leave 0 out of its type, or write {}", quoted(&format!("max({}, 1)", expr.ungrouped().text())));
        Err(self.fail(Diagnostic::new(code, expr.span(), message).with_help(help)))
    }

    fn fit(&mut self, span: Span, term: &logic::Term, allowed: &Allowed) -> Outcome<Fit> {
        if let (Some((least, most)), &Allowed::Type(Type::Range { low, high })) = (term.range(), allowed)
            && low <= least
            && most <= high
        {
            return Ok(Fit::Stays);
        }
        let key = (term.clone(), allowed.clone());
        let known = self.fits.current.get(&key).cloned().or_else(|| self.fits.earlier.remove(&key));
        let before = ctlstar_budget::steps_taken();
        let fit = known.unwrap_or_else(|| match allowed {
            Allowed::Type(kind) => ctlstar_ranges::fit(term, kind, &self.layout.signals),
            Allowed::Numbers(members) => ctlstar_ranges::fit_among(term, members, &self.layout.signals),
            Allowed::NonZero => ctlstar_ranges::fit_as_divisor(term, &self.layout.signals),
        });
        self.fits.current.insert(key, fit.clone());
        self.spend(((ctlstar_budget::steps_taken() - before) / SEARCH_STEPS_PER_STEP) as usize, span)?;
        Ok(fit)
    }
}

/// ` for x = 1, y = 2`
fn cause(values: &[(String, logic::Value)]) -> String {
    let mut shown: Vec<_> = values.iter().take(VALUES_SHOWN).map(|(name, value)| format!("{name} = {value}")).collect();
    shown.extend((values.len() > VALUES_SHOWN).then(|| "…".to_owned()));
    if shown.is_empty() { String::new() } else { format!(" for {}", shown.join(", ")) }
}

/// Offers to clamp `expr` at the bounds that it can pass, or to wrap it round.
fn with_bounding_fixes(
    error: Diagnostic,
    expr: Expr,
    below: Option<i64>,
    above: Option<i64>,
    (low, high): (i64, i64),
) -> Diagnostic {
    let text = expr.ungrouped().text();
    let capped = above.map_or(text.to_owned(), |high| format!("min({text}, {high})"));
    let clamped = below.map_or(capped.clone(), |low| format!("max({capped}, {low})"));
    let wrapped = (low == 0).then(|| format!("({text}) % {}", i128::from(high) + 1));
    [clamped].into_iter().chain(wrapped).fold(error, |error, text| {
        error.with_fix(format!("Change to {}", quoted(&text)), [TextEdit::replace(expr.span(), text)])
    })
}
