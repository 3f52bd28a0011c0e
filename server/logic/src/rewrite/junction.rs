//! The rules for `&&` and `||`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::implication::subsumes;
use super::{Rewriter, Sense};
use crate::formula::{Formula, Kind, deeper};

/// Operands are compared pair by pair only up to this many.
const COMPARED_OPERANDS: usize = 12;

/// An operator that distributes over a junction, so that operands can share it.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Shared {
    Next,
    /// `G` over `&&`, or `F` over `||`.
    Closure,
    /// `FG` over `&&`, or `GF` over `||`.
    Limit,
    /// `a R _` over `&&`, or `a U _` over `||`.
    Left(Formula),
    /// `_ U b` over `&&`, or `_ R b` over `||`.
    Right(Formula),
}

impl Shared {
    fn split(sense: Sense, formula: &Formula) -> Option<(Self, &Formula)> {
        if let Kind::Next(body) = formula.kind() {
            return Some((Self::Next, body));
        }
        let limit = || sense.dual().body(formula).and_then(|inner| sense.body(inner)).map(|body| (Self::Limit, body));
        let left = || sense.sides(formula).map(|[left, right]| (Self::Left(left.clone()), right));
        let right = || sense.dual().sides(formula).map(|[left, right]| (Self::Right(right.clone()), left));
        sense.body(formula).map(|body| (Self::Closure, body)).or_else(limit).or_else(left).or_else(right)
    }
}

impl Rewriter {
    pub(super) fn junction(&mut self, sense: Sense, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let key = (sense, sense.join(operands));
        if let Some(result) = self.junctions.get(&key) {
            return result.clone();
        }
        let mut operands = sense.operands(&key.1).to_vec();
        if has_opposite_literals(&operands) {
            return Formula::constant(sense == Sense::Some);
        }
        drop_subsumed(sense, &mut operands);
        if self.factor {
            operands = deeper(|| self.share_operators(sense, operands));
        }
        let result = sense.join(operands);
        self.junctions.insert(key, result.clone());
        result
    }

    fn share_operators(&mut self, sense: Sense, operands: Vec<Formula>) -> Vec<Formula> {
        let mut groups: FxHashMap<Shared, Vec<Formula>> = FxHashMap::default();
        for (shared, body) in operands.iter().filter_map(|operand| Shared::split(sense, operand)) {
            groups.entry(shared).or_default().push(body.clone());
        }
        let share = |operand: Formula| {
            let Some((shared, _)) = Shared::split(sense, &operand) else { return Some(operand) };
            let bodies = groups.remove(&shared)?;
            if bodies.len() == 1 {
                return Some(operand);
            }
            let body = self.junction(sense, bodies);
            Some(match shared {
                Shared::Next => self.next(&body),
                Shared::Closure => self.closure(sense, &body),
                Shared::Limit => self.limit(sense.dual(), &body),
                Shared::Left(left) => self.binary(sense, &left, &body),
                Shared::Right(right) => self.binary(sense.dual(), &body, &right),
            })
        };
        operands.into_iter().filter_map(share).collect()
    }
}

fn has_opposite_literals(operands: &[Formula]) -> bool {
    let literals: FxHashSet<_> = operands.iter().filter_map(Formula::as_literal).collect();
    literals.iter().any(|&(signal, value)| literals.contains(&(signal, !value)))
}

fn drop_subsumed(sense: Sense, operands: &mut Vec<Formula>) {
    if operands.len() > COMPARED_OPERANDS {
        return;
    }
    for index in (0..operands.len()).rev() {
        // Propositional operands end up in one BDD, which does this better.
        let worth_a_test = |other: &Formula| !(other.is_propositional() && operands[index].is_propositional());
        let mut others = operands.iter().filter(|&other| *other != operands[index] && worth_a_test(other));
        if others.any(|other| subsumes(sense, other, &operands[index])) {
            operands.remove(index);
        }
    }
}
