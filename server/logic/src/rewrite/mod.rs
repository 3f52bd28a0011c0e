//! Rewriting that keeps the meaning of an LTL or CTL* formula on every path of every tree.
//!
//! The rules follow Etessami and Holzmann, "Optimizing Büchi Automata" (2000), and Somenzi and Bloem, "Efficient
//! Büchi Automata from LTL Formulae" (2000). Each is written once for an operator and its dual, with [`Sense`]
//! telling which. The work for one operator is bounded, so the whole takes time near-linear in the formula's graph.

mod implication;
mod junction;
mod quantifier;
mod temporal;

use rustc_hash::FxHashMap;

use crate::formula::{Formula, Kind, deeper};

impl Formula {
    /// An equivalent formula without the operators that say nothing. `->` goes and `!` moves inwards, but `<->` stays.
    pub fn simplified(&self) -> Self {
        Rewriter::default().rewrite(&self.nnf_with_iff())
    }

    /// As [`Self::simplified`], but in negation normal form, and operands share their operator where they can: `F a || F b` is `F (a || b)`.
    /// That suits one automaton for the whole formula, but hides its parts.
    pub fn factored(&self) -> Self {
        Rewriter { factor: true, ..Rewriter::default() }.rewrite(&self.nnf())
    }
}

/// One half of the dual pairs of operators.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sense {
    /// `||`, `F`, `U` and `E`.
    Some,
    /// `&&`, `G`, `R` and `A`.
    Every,
}

impl Sense {
    fn dual(self) -> Self {
        if self == Self::Some { Self::Every } else { Self::Some }
    }

    fn join(self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(self == Self::Every, operands)
    }

    fn operands(self, formula: &Formula) -> &[Formula] {
        if self == Self::Every { formula.conjuncts() } else { formula.disjuncts() }
    }

    /// The operand of `F`, or of `G`.
    fn body(self, formula: &Formula) -> Option<&Formula> {
        match (self, formula.kind()) {
            (Self::Some, Kind::Finally(body)) | (Self::Every, Kind::Globally(body)) => Some(body),
            _ => None,
        }
    }

    /// The operands of `U`, or of `R`.
    fn sides(self, formula: &Formula) -> Option<&[Formula; 2]> {
        match (self, formula.kind()) {
            (Self::Some, Kind::Until(sides)) | (Self::Every, Kind::Release(sides)) => Some(sides),
            _ => None,
        }
    }
}

#[derive(Default)]
struct Rewriter {
    factor: bool,
    done: FxHashMap<Formula, Formula>,
    absorbing: FxHashMap<(Sense, Formula), bool>,
    closures: FxHashMap<(Sense, Formula), Formula>,
    junctions: FxHashMap<(Sense, Formula), Formula>,
}

impl Rewriter {
    fn rewrite(&mut self, formula: &Formula) -> Formula {
        if let Some(result) = self.done.get(formula) {
            return result.clone();
        }
        let operands: Vec<_> = formula.children().iter().map(|operand| deeper(|| self.rewrite(operand))).collect();
        let result = match (formula.kind(), operands.as_slice()) {
            (Kind::And(_), _) => self.junction(Sense::Every, operands),
            (Kind::Or(_), _) => self.junction(Sense::Some, operands),
            (Kind::Next(_), [body]) => self.next(body),
            (Kind::Finally(_), [body]) => self.closure(Sense::Some, body),
            (Kind::Globally(_), [body]) => self.closure(Sense::Every, body),
            (Kind::Until(_), [left, right]) => self.binary(Sense::Some, left, right),
            (Kind::Release(_), [left, right]) => self.binary(Sense::Every, left, right),
            (Kind::WeakUntil(_), [left, right]) => self.weak_until(left, right),
            (Kind::Exists(_), [body]) => quantifier::quantify(Sense::Some, body),
            (Kind::All(_), [body]) => quantifier::quantify(Sense::Every, body),
            (Kind::Coalition(coalition, _), [body]) => coalition.forces(body.clone()),
            (Kind::Iff(_), [left, right]) if left == right => Formula::constant(true),
            (Kind::Iff(_), [left, right]) => left.clone().iff(right.clone()),
            _ => formula.clone(),
        };
        self.done.insert(formula.clone(), result.clone());
        result
    }
}
