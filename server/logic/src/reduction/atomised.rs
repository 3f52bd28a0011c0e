//! A CTL* formula as LTL formulas over one fresh proposition for each quantified subformula.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::formula::{Boolean, Formula, Kind, Logic, deeper};
use crate::signal::{Signal, Signals};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Quantifier {
    #[serde(rename = "A")]
    All,
    #[serde(rename = "E")]
    Exists,
    #[serde(rename = "coalition")]
    Coalition,
}

impl Quantifier {
    /// The words that a subformula's automaton accepts: the witnesses of an `E`, or else the violations.
    pub fn language<L: Logic>(self, body: &Formula<L>) -> Formula<L> {
        if self == Self::Exists { body.clone() } else { !body.clone() }
    }

    /// Whether a claim of it comes with a direction.
    pub fn has_witness(self) -> bool {
        self != Self::All
    }
}

/// A quantified subformula.
#[derive(Clone, Debug)]
pub struct Quantified<L: Logic = Boolean> {
    pub quantifier: Quantifier,
    /// The subformula, in negation normal form.
    pub formula: Formula<L>,
    /// What is under the quantifier, with the quantified subformulas in it replaced by their propositions.
    pub body: Formula<L>,
    pub proposition: Signal,
}

impl<L: Logic> Quantified<L> {
    /// The inputs that its witness gives directions for.
    pub fn directed(&self, signals: &Signals) -> Vec<Signal> {
        match self.formula.as_coalition() {
            Some((coalition, _)) => coalition.inputs().to_vec(),
            None => signals.inputs().filter(|_| self.quantifier == Quantifier::Exists).collect(),
        }
    }

    pub fn language(&self) -> Formula<L> {
        self.quantifier.language(&self.body)
    }
}

#[derive(Clone, Debug)]
pub struct Atomised<L: Logic = Boolean> {
    /// The formula over the propositions, none of which is under a negation.
    pub top: Formula<L>,
    /// Each distinct one once, innermost first.
    pub subformulas: Vec<Quantified<L>>,
    first_proposition: u32,
    replaced: FxHashMap<Formula<L>, Formula<L>>,
}

impl<L: Logic> Atomised<L> {
    /// The propositions are numbered on from the end of `signals`.
    pub fn new(formula: &Formula<L>, signals: &Signals) -> Self {
        let mut atomised = Self {
            top: formula.clone(),
            subformulas: Vec::new(),
            first_proposition: signals.len() as u32,
            replaced: FxHashMap::default(),
        };
        atomised.top = atomised.add(formula);
        atomised
    }

    /// Another formula over the propositions. Its quantified subformulas join the list unless they are there.
    pub fn add(&mut self, formula: &Formula<L>) -> Formula<L> {
        let is_positive = match formula.operator() {
            Some(Kind::Implies([premise, _])) => !premise.has_quantifier(),
            kind => !formula.is_quantifier() && !matches!(kind, Some(Kind::Not(_) | Kind::Iff(_))),
        };
        // What holds no quantifier stays as it is written.
        self.memoised(formula, |this| match is_positive {
            true => formula.map_children(|operand| this.add(operand)),
            false => this.add_normal(&formula.nnf()),
        })
    }

    /// The position in [`Self::subformulas`] of the subformula that a proposition stands for.
    pub fn position(&self, proposition: Signal) -> Option<usize> {
        proposition.0.checked_sub(self.first_proposition).map(|position| position as usize)
    }

    /// What a formula, or any part of it with a quantifier, was replaced by when it was added.
    pub(super) fn replacement(&self, formula: &Formula<L>) -> Option<&Formula<L>> {
        self.replaced.get(formula)
    }

    /// The positions of the subformulas that a formula over the propositions rests on, at any depth, in reading order.
    pub fn used_by(&self, formula: &Formula<L>) -> Vec<usize> {
        let named =
            |formula: &Formula<L>| formula.signals().into_iter().rev().filter_map(|signal| self.position(signal));
        let mut stack: Vec<_> = named(formula).collect();
        let (mut seen, mut used) = (FxHashSet::default(), Vec::new());
        while let Some(position) = stack.pop() {
            if seen.insert(position) {
                used.push(position);
                stack.extend(named(&self.subformulas[position].body));
            }
        }
        used
    }

    fn add_normal(&mut self, formula: &Formula<L>) -> Formula<L> {
        self.memoised(formula, |this| match formula.operator() {
            Some(Kind::All(body)) => this.name(Quantifier::All, formula, body),
            Some(Kind::Exists(body)) => this.name(Quantifier::Exists, formula, body),
            Some(Kind::Coalition(_, body)) => this.name(Quantifier::Coalition, formula, body),
            _ => formula.map_children(|operand| this.add_normal(operand)),
        })
    }

    fn memoised(&mut self, formula: &Formula<L>, replace: impl FnOnce(&mut Self) -> Formula<L>) -> Formula<L> {
        if !formula.has_quantifier() {
            return formula.clone();
        }
        if let Some(result) = self.replaced.get(formula) {
            return result.clone();
        }
        let result = replace(self);
        self.replaced.insert(formula.clone(), result.clone());
        result
    }

    fn name(&mut self, quantifier: Quantifier, formula: &Formula<L>, body: &Formula<L>) -> Formula<L> {
        let body = deeper(|| self.add_normal(body));
        let proposition = Signal(self.first_proposition + self.subformulas.len() as u32);
        self.subformulas.push(Quantified { quantifier, formula: formula.clone(), body, proposition });
        Formula::atom(proposition)
    }
}
