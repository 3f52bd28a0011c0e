//! The environment's problem. If it is realisable, the specification is not.

use std::borrow::Cow;

use ctlstar_logic::{Encoding, Formula, Problem, Quantifier, Reduction, Specification};

use super::translate::Translation;
use super::{PRINTED_NODES, ReportError};
use crate::sizes::{Count, Sizer, Sizes};

pub struct Dual<'a> {
    specification: &'a Specification,
    /// The system's side: an LTL problem that is realisable if the specification is. It may have latches.
    pub primal: Problem,
    /// Set if that problem is the reduction's.
    pub k: Option<usize>,
}

impl<'a> Dual<'a> {
    pub fn of_weakening(specification: &'a Specification, weakening: Problem) -> Self {
        Self { specification, primal: weakening, k: None }
    }

    /// Below the complete k, the environment could win against a specification that is realisable.
    pub fn of_reduction(specification: &'a Specification, k: usize, sizer: &Sizer) -> Result<Self, ReportError> {
        let complete = Self::complete_k(specification, sizer)?;
        if k < complete {
            return Err(ReportError::BelowCompleteK { k, complete });
        }
        let primal = match specification.is_plain(&specification.items) {
            true => Reduction::new(specification).encode(k).problem,
            false => Reduction::in_bits(specification).encode(k).problem,
        };
        Ok(Self { specification, primal, k: Some(k) })
    }

    /// The least k that [`Self::of_reduction`] takes.
    pub fn complete_k(specification: &Specification, sizer: &Sizer) -> Result<usize, ReportError> {
        if specification.items.iter().any(|item| item.formula.has_coalition()) {
            return Err(ReportError::NoCompleteK);
        }
        let bodies = |reduction: &Reduction| -> Vec<Formula> {
            let subformulas = reduction.atomised.subformulas.iter();
            subformulas.filter(|own| own.quantifier == Quantifier::Exists).map(|own| own.body.clone()).collect()
        };
        // The sizes take a predicate for one proposition, but one that looks ahead costs its automaton states.
        let looks_ahead = |part: &&Formula| part.has_predicate() && part.children().is_empty() && part.has_temporal();
        let mut counted = bodies(&Sizes::new(specification).reduction);
        if counted.iter().any(|body| body.subformulas().iter().any(looks_ahead)) {
            counted = bodies(&Reduction::in_bits(specification));
        }
        let states: Count = counted.iter().map(|body| sizer.states(body)).sum();
        states.exact().map(|k| k as usize).ok_or(ReportError::UnprovedK)
    }

    /// The system's side as it is written out. The latches are further outputs, and so are large shared gates.
    pub fn written_primal(&self) -> Problem {
        self.written().1.problem
    }

    pub fn translation(&self) -> Result<Translation<'a>, ReportError> {
        let (reduction, mut encoding) = self.written();
        encoding.problem = encoding.problem.dual();
        encoding.top = encoding.problem.formula.clone();
        let (specification, k) = (Cow::Borrowed(self.specification), self.k);
        match encoding.top.size() {
            nodes if nodes > PRINTED_NODES => Err(ReportError::FormulaTooLarge(nodes)),
            _ => Ok(Translation { specification, is_plain: false, reduction, encoding, k, is_dual: true }),
        }
    }

    fn written(&self) -> (Reduction, Encoding) {
        let reduction = Reduction::of_problem(&self.primal.without_latches());
        let mut encoding = reduction.encode(0);
        if !self.specification.is_plain(&self.specification.items) {
            encoding.name_shared_gates();
        }
        (reduction, encoding)
    }
}
