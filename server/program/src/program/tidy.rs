//! The last touches: folds become loops, arithmetic on counters is shortened, and an array that is only needed an element
//! at a time becomes a single variable.

use ctlstar_logic::Comparison;
use rustc_hash::FxHashMap;

use super::translate::junction;
use super::{Class, Expr, Id, Joint, Op, Program, Statement};

impl Program {
    pub(super) fn tidy(&mut self) {
        let [mut step, mut update, mut reset] = [&mut self.step, &mut self.update, &mut self.reset].map(std::mem::take);
        step.iter_mut().chain(&mut update).chain(&mut reset).for_each(|statement| statement.rewrite(&mut shorten));
        self.functions.iter_mut().for_each(|function| function.body.rewrite(&mut shorten));
        self.claims.iter_mut().for_each(|(_, holds, _)| holds.rewrite(&mut shorten));
        step.iter_mut().chain(&mut update).for_each(|statement| statement.rewrite(&mut settle_names));
        self.functions.iter_mut().for_each(|function| function.body.rewrite(&mut settle_names));
        self.narrow_arrays(&mut step, &mut update);
        (self.step, self.update, self.reset) = (self.without_folds(step), self.without_folds(update), reset);
    }

    fn without_folds(&mut self, statements: Vec<Statement>) -> Vec<Statement> {
        let mut result = Vec::new();
        for statement in statements {
            match statement {
                Statement::Loop { counter, low, high, is_descending, body } => {
                    result.push(Statement::Loop { counter, low, high, is_descending, body: self.without_folds(body) });
                }
                Statement::Assign { target, value, comment }
                    if matches!(value.op, Op::Fold(..))
                        && target.as_read().is_some_and(|id| self.declarations[id].class == Class::Local) =>
                {
                    self.accumulate(target, value, &comment, &mut result);
                }
                Statement::Assign { target, mut value, comment } => {
                    self.hoist(&mut value, &comment, &mut result);
                    result.push(Statement::Assign { target, value, comment });
                }
            }
        }
        result
    }

    /// Puts a local in place of each fold, and adds the statements that set it.
    fn hoist(&mut self, value: &mut Expr, comment: &str, statements: &mut Vec<Statement>) {
        if !matches!(value.op, Op::Fold(..)) {
            return value.operands.iter_mut().for_each(|operand| self.hoist(operand, comment, statements));
        }
        let total = Expr::element(self.declare_for(&self.fold_name(value), Class::Local, self.sort(value)), None);
        let fold = std::mem::replace(value, total.clone());
        self.accumulate(total, fold, comment, statements);
    }

    fn accumulate(&mut self, total: Expr, fold: Expr, comment: &str, statements: &mut Vec<Statement>) {
        let (Op::Fold(joint, counter), Ok([low, high, operand])) = (fold.op, <[Expr; 3]>::try_from(fold.operands))
        else {
            unreachable!("a fold has two bounds and an operand")
        };
        let assign = |value| Statement::Assign { target: total.clone(), value, comment: comment.to_owned() };
        let operands = if operand.op == joint.op() && joint != Joint::Sum { operand.operands } else { vec![operand] };
        let more = Expr::new(joint.op(), [vec![total.clone()], operands].concat());
        let body = self.without_folds(vec![assign(more)]);
        statements
            .extend([assign(joint.neutral()), Statement::Loop { counter, low, high, is_descending: false, body }]);
    }

    /// A local array needs no more than a variable if only one element occurs, or only that of one loop's round.
    fn narrow_arrays(&mut self, step: &mut [Statement], update: &mut [Statement]) {
        // The index that all occurrences have, with the statement that they are in unless it is a number.
        let mut occurrences: FxHashMap<Id, Option<(Expr, Option<usize>)>> = FxHashMap::default();
        let mut note = |expr: &Expr, statement: usize| {
            expr.visit(&mut |part| {
                if let (Some(id), [index]) = (part.as_read(), &part.operands[..]) {
                    let own = Some((index.clone(), index.as_number().is_none().then_some(statement)));
                    let known = occurrences.entry(id).or_insert_with(|| own.clone());
                    *known = own.filter(|own| known.as_ref() == Some(own));
                }
            });
        };
        for (position, statement) in step.iter().chain(&*update).enumerate() {
            statement.visit(&mut |target, value| target.into_iter().chain([value]).for_each(|own| note(own, position)));
        }
        self.claims.iter().for_each(|(_, holds, _)| note(holds, usize::MAX));
        for (id, _) in occurrences.into_iter().filter(|(_, index)| index.is_some()) {
            if self.declarations[id].class == Class::Local {
                self.declarations[id].length = None;
            }
        }
        let declarations = &self.declarations;
        let mut drop_index = |part: &mut Expr| {
            if part.as_read().is_some_and(|id| declarations[id].length.is_none()) {
                part.operands.clear();
            }
        };
        step.iter_mut().chain(update).for_each(|statement| statement.rewrite(&mut drop_index));
        self.claims.iter_mut().for_each(|(_, holds, _)| holds.rewrite(&mut drop_index));
    }
}

/// `1 * i + 0` is `i`, `i + -1` is `i - 1`, and `-1 * i + 5` is `5 - i`.
fn shorten(expr: &mut Expr) {
    let [left, right] = &expr.operands[..] else { return };
    *expr = match (expr.op, left.op, right.op) {
        (Op::Multiply, Op::Number(1), _) => right.clone(),
        (Op::Add, _, Op::Number(0)) => left.clone(),
        (Op::Add, Op::Multiply, _) if left.operands[0].as_number() == Some(-1) => {
            Expr::new(Op::Subtract, [right.clone(), left.operands[1].clone()])
        }
        (Op::Add, _, Op::Number(number @ ..0)) if number != i64::MIN => {
            Expr::new(Op::Subtract, [left.clone(), Expr::number(-number)])
        }
        _ => return,
    };
}

/// `x == A && x == B` is false, and its negation true. Gates that read an enum's bits give both, and compilers warn of them.
/// The junctions around those lose the constant.
fn settle_names(expr: &mut Expr) {
    let (comparison, value) = match expr.op {
        Op::And => (Comparison::Equal, false),
        Op::Or => (Comparison::NotEqual, true),
        _ => return,
    };
    let named = expr.operands.iter().filter(|own| own.op == Op::Compare(comparison));
    let named: Vec<_> = named.map(|own| &own.operands).filter(|sides| matches!(sides[1].op, Op::Name(..))).collect();
    let differ = |one: &[Expr], other: &[Expr]| match (one[1].op, other[1].op) {
        (Op::Name(owner, position), Op::Name(same, another)) => {
            one[0] == other[0] && owner == same && position != another
        }
        _ => false,
    };
    let is_decided = expr.operands.iter().any(|own| own.op == Op::Truth(value));
    if is_decided || named.iter().any(|one| named.iter().any(|other| differ(one, other))) {
        *expr = Expr::new(Op::Truth(value), []);
    } else if expr.operands.iter().any(|own| own.op == Op::Truth(!value)) {
        let rest = expr.operands.drain(..).filter(|own| own.op != Op::Truth(!value)).collect();
        *expr = junction(if value { Joint::Any } else { Joint::All }, rest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_cannot_have_two_names() {
        let is = |id, position| {
            Expr::new(Op::Compare(Comparison::Equal), [Expr::element(id, None), Expr::new(Op::Name(0, position), [])])
        };
        for (mut expr, expected) in [
            (Expr::new(Op::And, [is(0, 1), is(0, 2)]), Op::Truth(false)),
            (Expr::new(Op::Or, [is(0, 1).negated(), is(0, 2).negated()]), Op::Truth(true)),
            (Expr::new(Op::And, [is(0, 1), is(1, 2)]), Op::And),
            (Expr::new(Op::Or, [is(0, 1), is(0, 2)]), Op::Or),
            (Expr::new(Op::Or, [is(1, 1), Expr::new(Op::And, [is(0, 1), is(0, 2)])]), is(1, 1).op),
        ] {
            expr.rewrite(&mut settle_names);
            assert_eq!(expr.op, expected);
        }
    }
}
