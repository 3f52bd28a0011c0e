//! The variables and definitions of the result, and what follows from them about an expression.

use ctlstar_logic::deeper;
use ctlstar_syntax::BinaryOp;
use rustc_hash::FxHashMap;

use super::tree::Player;
use crate::expr::{Expr, Kind, Name};

/// Both are under their names in the result. Any other name is a constant: an enum value, or a bound variable.
#[derive(Default)]
pub struct Symbols {
    /// Monitors, counters, and the parameters and variables of patterns are the system's.
    pub variables: FxHashMap<Name, Player>,
    /// Each with its parameters. None depends on itself.
    pub definitions: FxHashMap<Name, (Vec<Name>, Expr)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Time {
    Now,
    Next,
    /// Under a past operator.
    Past,
}

/// A place where an expression reads a variable.
pub struct Read {
    pub name: Name,
    pub time: Time,
}

/// For some variables, the register that holds each one's value of a step ago.
pub type Earlier = FxHashMap<Name, Name>;

impl Symbols {
    /// The body of the definition that `expr` names or calls, with the arguments in place.
    pub fn unfold(&self, expr: &Expr) -> Option<Expr> {
        let (Kind::Name(name) | Kind::Call(name)) = &expr.kind else { return None };
        let (parameters, body) = self.definitions.get(name)?;
        Some(body.substitute(&Vec::from_iter(parameters.iter().cloned().zip(expr.operands.iter().cloned()))))
    }

    /// Through all definitions.
    pub fn reads(&self, expr: &Expr) -> Vec<Read> {
        let (mut reads, mut open) = (Vec::new(), vec![(expr.clone(), Time::Now)]);
        while let Some((expr, time)) = open.pop() {
            ctlstar_budget::tick();
            if let Some(body) = self.unfold(&expr) {
                open.push((body, time));
                continue;
            }
            let name = expr.as_name().filter(|&name| self.variables.contains_key(name));
            reads.extend(name.map(|name| Read { name: name.clone(), time }));
            let inner = match expr.kind {
                Kind::Next if time == Time::Now => Time::Next,
                _ if expr.is_past() => Time::Past,
                _ => time,
            };
            open.extend(expr.operands.iter().map(|operand| (operand.clone(), inner)));
        }
        reads
    }

    pub fn looks_ahead(&self, expr: &Expr) -> bool {
        self.reads(expr).iter().any(|read| read.time == Time::Next)
    }

    pub fn is_constant(&self, expr: &Expr) -> bool {
        let has_past = |expr: &Expr| expr.is_past();
        self.reads(expr).is_empty() && !self.contains(expr, &has_past)
    }

    fn contains(&self, expr: &Expr, is_sought: &dyn Fn(&Expr) -> bool) -> bool {
        match self.unfold(expr) {
            Some(body) => deeper(|| self.contains(&body, is_sought)),
            None => is_sought(expr) || expr.operands.iter().any(|operand| deeper(|| self.contains(operand, is_sought))),
        }
    }

    /// With something else wherever `expr` reads a variable that `is_sought` at that `time`. `replace` gets the variable
    /// and the indices after it. Definitions are unfolded, and `next` is pushed inwards, only where they hide one.
    pub fn replaced(
        &self,
        expr: &Expr,
        time: Time,
        is_sought: &dyn Fn(&Name) -> bool,
        replace: &mut dyn FnMut(&Name, &[Expr]) -> Expr,
    ) -> Expr {
        if !self.reads(expr).iter().any(|read| read.time == time && is_sought(&read.name)) {
            return expr.clone();
        }
        let (is_next, inner) = if expr.kind == Kind::Next { (true, &expr.operands[0]) } else { (false, expr) };
        let (mut array, mut indices) = (inner, Vec::new());
        while array.kind == Kind::Index {
            indices.insert(0, array.operands[1].clone());
            array = &array.operands[0];
        }
        if let Some(name) = array.as_name().filter(|&name| is_sought(name) && is_next == (time == Time::Next)) {
            return replace(name, &indices);
        }
        let mut recurse = |part: &Expr| {
            let part = if is_next && !self.is_constant(part) { part.under(Kind::Next) } else { part.clone() };
            deeper(|| self.replaced(&part, time, is_sought, replace))
        };
        match self.unfold(inner) {
            Some(body) => recurse(&body),
            None => inner.map(recurse),
        }
    }

    /// The value of a constant that is no more than arithmetic.
    pub fn number(&self, expr: &Expr) -> Option<i64> {
        let operand = |position: usize| deeper(|| self.number(&expr.operands[position]));
        match expr.kind {
            Kind::Number(value) => Some(value),
            Kind::Negate => operand(0)?.checked_neg(),
            Kind::Binary(BinaryOp::Add) => operand(0)?.checked_add(operand(1)?),
            Kind::Binary(BinaryOp::Subtract) => operand(0)?.checked_sub(operand(1)?),
            Kind::Binary(BinaryOp::Multiply) => operand(0)?.checked_mul(operand(1)?),
            Kind::Binary(BinaryOp::Divide) => operand(0)?.checked_div_euclid(operand(1)?),
            Kind::Binary(BinaryOp::Modulo) => operand(0)?.checked_rem_euclid(operand(1)?),
            _ => deeper(|| self.number(&self.unfold(expr)?)),
        }
    }

    /// An expression without `next` that has, in every step but the first, the value that `expr` had a step ago.
    /// There is none if `next` stands in an index.
    pub fn delayed(&self, expr: &Expr, is_formula: bool, earlier: &Earlier) -> Option<Expr> {
        let reads = self.reads(expr);
        let looks_ahead = reads.iter().any(|read| read.time == Time::Next);
        let has_register = reads.iter().any(|read| read.time == Time::Now && earlier.contains_key(&read.name));
        let is_opaque = expr.is_past() || expr.kind == Kind::Index;
        match &expr.kind {
            Kind::Next => return Some(expr.operands[0].clone()),
            Kind::Name(name) if earlier.contains_key(name) => return Some(Expr::name(&earlier[name], expr.span)),
            _ if self.is_constant(expr) && !self.contains(expr, &|part| part.kind == Kind::Next) => {
                return Some(expr.clone());
            }
            _ if looks_ahead && is_opaque => return None,
            // So that `p` and `!p` share a latch.
            Kind::Not => {}
            _ if is_opaque || !(looks_ahead || has_register || self.is_constant(expr)) => {
                return Some(if is_formula {
                    expr.under(Kind::Yesterday)
                } else {
                    Expr::call("prev", [expr.clone()], expr.span)
                });
            }
            _ => {}
        }
        if let Some(body) = self.unfold(expr) {
            return deeper(|| self.delayed(&body, is_formula, earlier));
        }
        let takes_formula = |position: usize| match expr.kind {
            Kind::Ite => position == 0 || is_formula,
            Kind::Binary(op) => matches!(op, BinaryOp::Implies | BinaryOp::Equivalent),
            Kind::Not | Kind::And | Kind::Or | Kind::Xor | Kind::Big(..) => is_formula,
            _ => false,
        };
        let operands = expr.operands.iter().enumerate();
        let operands =
            operands.map(|(position, operand)| deeper(|| self.delayed(operand, takes_formula(position), earlier)));
        Some(expr.with_operands(operands.collect::<Option<Vec<_>>>()?))
    }
}
