//! The environment's problem. If it is realisable, the specification is not.

use ctlstar_logic::{Encoding, Formula, Logic, Problem, Quantifier, Reduction, Specification, TypedFormula};

use super::translate::Translation;
use super::{PRINTED_NODES, ReportError};
use crate::sizes::{Count, Sizer};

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

    /// The dual of the reduction. It refuses a k below the complete one, at which the environment could win against a
    /// specification that is realisable.
    pub fn of_reduction(specification: &'a Specification, k: usize, sizer: &Sizer) -> Result<Self, ReportError> {
        let complete = Self::complete_k(specification, sizer)?;
        if k < complete {
            return Err(ReportError::BelowCompleteK { k, complete });
        }
        let primal = Reduction::in_bits(specification).encode(k).problem;
        Ok(Self { specification, primal, k: Some(k) })
    }

    /// The least k that [`Self::of_reduction`] takes.
    pub fn complete_k(specification: &Specification, sizer: &Sizer) -> Result<usize, ReportError> {
        if specification.items.iter().any(|item| item.formula.has_coalition()) {
            return Err(ReportError::NoCompleteK);
        }
        fn bodies<L: Logic>(reduction: &Reduction<L>) -> impl Iterator<Item = &Formula<L>> {
            let subformulas = reduction.atomised.subformulas.iter();
            subformulas.filter(|own| own.quantifier == Quantifier::Exists).map(|own| &own.body)
        }
        // The sizes take a predicate for one proposition, but one that looks ahead costs its automaton states.
        let looks_ahead = |part: &&TypedFormula| part.as_predicate().is_some() && part.has_temporal();
        let mut counted: Vec<_> = bodies(&Reduction::new(specification)).cloned().collect();
        if counted.iter().any(|body| body.subformulas().iter().any(looks_ahead)) {
            counted = bodies(&Reduction::in_bits(specification)).map(Formula::typed).collect();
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
        let (specification, k) = (self.specification, self.k);
        match encoding.top.size() {
            nodes if nodes > PRINTED_NODES => Err(ReportError::FormulaTooLarge(nodes)),
            _ => Ok(Translation { specification, sections: None, reduction, encoding, k, is_dual: true }),
        }
    }

    fn written(&self) -> (Reduction, Encoding) {
        let reduction = Reduction::of_problem(&self.primal.without_latches());
        let mut encoding = reduction.encode(0);
        if !self.specification.is_plain() {
            encoding.name_shared_gates();
        }
        (reduction, encoding)
    }
}
