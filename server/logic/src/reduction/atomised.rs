//! A CTL* formula as LTL formulas over one fresh proposition for each quantified subformula.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::formula::{Formula, Kind, deeper};
use crate::signal::{Signal, Signals};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Quantifier {
    #[serde(rename = "A")]
    All,
    #[serde(rename = "E")]
    Exists,
}

/// A quantified subformula.
#[derive(Clone, Debug)]
pub struct Quantified {
    pub quantifier: Quantifier,
    /// The subformula, in negation normal form.
    pub formula: Formula,
    /// What is under the quantifier, with the quantified subformulas in it replaced by their propositions.
    pub body: Formula,
    pub proposition: Signal,
}

impl Quantified {
    /// The words that its automaton accepts: the witnesses of an `E`, or the violations of an `A`.
    pub fn language(&self) -> Formula {
        if self.quantifier == Quantifier::Exists { self.body.clone() } else { !self.body.clone() }
    }
}

#[derive(Clone, Debug)]
pub struct Atomised {
    /// The formula over the propositions. It is in negation normal form if it had a quantifier.
    pub top: Formula,
    /// Each distinct one once, innermost first.
    pub subformulas: Vec<Quantified>,
    first_proposition: u32,
    replaced: FxHashMap<Formula, Formula>,
}

impl Atomised {
    /// The propositions are numbered on from the end of `signals`.
    pub fn new(formula: &Formula, signals: &Signals) -> Self {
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
    pub fn add(&mut self, formula: &Formula) -> Formula {
        if formula.has_quantifier() { self.replace(&formula.nnf()) } else { formula.clone() }
    }

    /// The position in [`Self::subformulas`] of the subformula that a proposition stands for.
    pub fn position(&self, proposition: Signal) -> Option<usize> {
        proposition.0.checked_sub(self.first_proposition).map(|position| position as usize)
    }

    fn replace(&mut self, formula: &Formula) -> Formula {
        if !formula.has_quantifier() {
            return formula.clone();
        }
        if let Some(result) = self.replaced.get(formula) {
            return result.clone();
        }
        let result = match formula.kind() {
            Kind::All(body) => self.name(Quantifier::All, formula, body),
            Kind::Exists(body) => self.name(Quantifier::Exists, formula, body),
            _ => formula.map_children(|operand| self.replace(operand)),
        };
        self.replaced.insert(formula.clone(), result.clone());
        result
    }

    fn name(&mut self, quantifier: Quantifier, formula: &Formula, body: &Formula) -> Formula {
        let body = deeper(|| self.replace(body));
        let proposition = Signal(self.first_proposition + self.subformulas.len() as u32);
        self.subformulas.push(Quantified { quantifier, formula: formula.clone(), body, proposition });
        Formula::atom(proposition)
    }
}
