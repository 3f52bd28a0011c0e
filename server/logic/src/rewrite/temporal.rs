//! The rules for temporal operators. Comments give each rule for `F` and `U`; its dual holds for `G` and `R`.

use super::implication::{implies, subsumes};
use super::{Rewriter, Sense};
use crate::formula::{Formula, Kind, deeper};

impl Rewriter {
    /// Whether `F formula` is `formula` (it is "eventual"), or else whether `G formula` is (it is "universal").
    fn absorbs(&mut self, sense: Sense, formula: &Formula) -> bool {
        if !formula.has_temporal() {
            return formula.as_constant().is_some();
        }
        let key = (sense, formula.clone());
        if let Some(&known) = self.absorbing.get(&key) {
            return known;
        }
        let absorbs = sense.body(formula).is_some()
            || !matches!(formula.kind(), Kind::Not(_) | Kind::Iff(_))
                && !formula.kind().is_quantifier()
                && formula.children().iter().all(|operand| deeper(|| self.absorbs(sense, operand)));
        self.absorbing.insert(key, absorbs);
        absorbs
    }

    /// Whether no finite prefix of a path bears on the formula, as with `GF a`.
    fn is_prefix_independent(&mut self, formula: &Formula) -> bool {
        self.absorbs(Sense::Some, formula) && self.absorbs(Sense::Every, formula)
    }

    pub(super) fn next(&mut self, body: &Formula) -> Formula {
        if self.is_prefix_independent(body) { body.clone() } else { body.clone().next() }
    }

    /// `F body`, or `G body`.
    pub(super) fn closure(&mut self, sense: Sense, body: &Formula) -> Formula {
        let key = (sense, body.clone());
        if let Some(result) = self.closures.get(&key) {
            return result.clone();
        }
        let result = deeper(|| self.new_closure(sense, body));
        self.closures.insert(key, result.clone());
        result
    }

    fn new_closure(&mut self, sense: Sense, body: &Formula) -> Formula {
        if self.absorbs(sense, body) {
            return body.clone();
        }
        if let Kind::Next(inner) = body.kind() {
            let closure = self.closure(sense, inner);
            return self.next(&closure);
        }
        // F (a || F b || c U d) = F (a || b || d)
        let goal = |f: &Formula| sense.body(f).or(sense.sides(f).map(|[_, goal]| goal)).unwrap_or(f).clone();
        let goals = sense.join(sense.operands(body).iter().map(goal));
        if goals != *body {
            let goals = self.junction(sense, [goals]);
            return self.closure(sense, &goals);
        }
        // F (a && GF b) = F a && GF b, and the same with ||
        for junction in [sense, sense.dual()] {
            let (mut limits, rest): (Vec<_>, Vec<_>) =
                junction.operands(body).iter().cloned().partition(|operand| self.is_prefix_independent(operand));
            if !limits.is_empty() {
                limits.push(self.closure(sense, &junction.join(rest)));
                return self.junction(junction, limits);
            }
        }
        if let Some(simpler) = sense.dual().body(body).and_then(|inner| self.simpler_limit(sense, inner)) {
            return simpler;
        }
        if sense == Sense::Some { body.clone().finally() } else { body.clone().globally() }
    }

    /// `FG body`, or `GF body`.
    pub(super) fn limit(&mut self, outer: Sense, body: &Formula) -> Formula {
        let inner = self.closure(outer.dual(), body);
        self.closure(outer, &inner)
    }

    fn simpler_limit(&mut self, outer: Sense, body: &Formula) -> Option<Formula> {
        let inner = outer.dual();
        // FG (a && X b) = FG (a && b)
        let now = |f: &Formula| if let Kind::Next(later) = f.kind() { later.clone() } else { f.clone() };
        let shifted = inner.join(inner.operands(body).iter().map(now));
        if shifted != *body {
            let shifted = self.junction(inner, [shifted]);
            return Some(self.limit(outer, &shifted));
        }
        // The value of an eventual or universal `b` changes once at most, so FG (a || b) = FG a || FG b; and with &&.
        [outer, inner].into_iter().find_map(|junction| {
            let operands = junction.operands(body);
            let (mut settling, rest): (Vec<_>, Vec<_>) =
                operands.iter().cloned().partition(|f| self.absorbs(outer, f) || self.absorbs(inner, f));
            if operands.len() < 2 || settling.is_empty() {
                return None;
            }
            settling.push(junction.join(rest));
            let limits: Vec<_> = settling.iter().map(|part| self.limit(outer, part)).collect();
            Some(self.junction(junction, limits))
        })
    }

    /// `left U right`, or `left R right`.
    pub(super) fn binary(&mut self, sense: Sense, left: &Formula, right: &Formula) -> Formula {
        if self.absorbs(sense, right) || subsumes(sense, right, left) {
            return right.clone();
        }
        let is_opposite = left.as_literal().is_some_and(|(signal, value)| right.as_literal() == Some((signal, !value)));
        if is_opposite || left.as_constant() == Some(sense == Sense::Some) {
            return self.closure(sense, right);
        }
        // a U (b U c) = b U c if a implies b
        if sense.sides(right).is_some_and(|[middle, _]| subsumes(sense, middle, left)) {
            return right.clone();
        }
        if let (Kind::Next(left), Kind::Next(right)) = (left.kind(), right.kind()) {
            let shifted = deeper(|| self.binary(sense, left, right));
            return self.next(&shifted);
        }
        let (left, right) = (left.clone(), right.clone());
        if sense == Sense::Some { left.until(right) } else { left.release(right) }
    }

    pub(super) fn weak_until(&mut self, left: &Formula, right: &Formula) -> Formula {
        if implies(left, right) {
            return right.clone();
        }
        if self.absorbs(Sense::Every, left) {
            return self.junction(Sense::Some, [left.clone(), right.clone()]);
        }
        if right.as_constant() == Some(false) {
            return self.closure(Sense::Every, left);
        }
        left.clone().weak_until(right.clone())
    }
}
