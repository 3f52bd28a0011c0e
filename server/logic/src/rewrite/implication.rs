//! A quick test of implication by the shape of two formulas. "No" may mean "don't know".

use super::Sense;
use crate::formula::{Formula, Kind};

/// How many pairs of subformulas one test may look at.
const FUEL: u32 = 48;

pub(super) fn implies(premise: &Formula, conclusion: &Formula) -> bool {
    Prover { fuel: FUEL }.implies(premise, conclusion)
}

/// Whether joining `kept` and `other` gives `kept`.
pub(super) fn subsumes(sense: Sense, kept: &Formula, other: &Formula) -> bool {
    if sense == Sense::Every { implies(kept, other) } else { implies(other, kept) }
}

struct Prover {
    fuel: u32,
}

impl Prover {
    fn implies(&mut self, premise: &Formula, conclusion: &Formula) -> bool {
        if premise == conclusion {
            return true;
        }
        if self.fuel == 0 {
            return false;
        }
        self.fuel -= 1;
        ctlstar_budget::tick();
        self.by_both(premise, conclusion)
            || self.by_conclusion(premise, conclusion)
            || self.by_premise(premise, conclusion)
    }

    fn by_both(&mut self, premise: &Formula, conclusion: &Formula) -> bool {
        use Kind::*;
        match (premise.kind(), conclusion.kind()) {
            (Next(a) | Globally(a), Next(b))
            | (Finally(a) | Next(a) | Until([_, a]), Finally(b))
            | (Globally(a), Globally(b) | Release([_, b]) | WeakUntil([b, _]))
            | (All(a), All(b))
            | (All(a) | Exists(a), Exists(b)) => self.implies(a, b),
            (Until([a, b]), Until([c, d]) | WeakUntil([c, d]))
            | (WeakUntil([a, b]), WeakUntil([c, d]))
            | (Release([a, b]), Release([c, d])) => self.implies(a, c) && self.implies(b, d),
            _ => false,
        }
    }

    fn by_conclusion(&mut self, premise: &Formula, conclusion: &Formula) -> bool {
        use Kind::*;
        match conclusion.kind() {
            True => true,
            And(operands) => operands.iter().all(|operand| self.implies(premise, operand)),
            Or(operands) => operands.iter().take(FUEL as usize).any(|operand| self.implies(premise, operand)),
            Finally(goal) | Until([_, goal]) | WeakUntil([_, goal]) => self.implies(premise, goal),
            Release([end, held]) => self.implies(premise, end) && self.implies(premise, held),
            _ => false,
        }
    }

    fn by_premise(&mut self, premise: &Formula, conclusion: &Formula) -> bool {
        use Kind::*;
        match premise.kind() {
            False => true,
            Or(operands) => operands.iter().all(|operand| self.implies(operand, conclusion)),
            And(operands) => operands.iter().take(FUEL as usize).any(|operand| self.implies(operand, conclusion)),
            Globally(held) | Release([_, held]) => self.implies(held, conclusion),
            Until(sides) | WeakUntil(sides) => sides.iter().all(|side| self.implies(side, conclusion)),
            _ => false,
        }
    }
}
