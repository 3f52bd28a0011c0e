//! The shortcuts from the environment's side: it is enough to beat one simplified part of an LTL problem.

use std::rc::Rc;

use ctlstar_logic::Problem;
use ctlstar_machine::Controller;

use super::decompose::{self, Subproblem};
use super::substitution::Substitutions;
use super::{allowed, simplify};
use crate::options::Options;

/// What every run that satisfies the whole satisfies too, as long as the replaced inputs have their values.
pub(crate) struct NecessaryPart {
    pub problem: Problem,
    substitutions: Rc<Substitutions>,
}

impl NecessaryPart {
    /// Makes a machine for this part's dual one for the dual of the whole, by setting the replaced inputs.
    pub fn restore(&self, counter_strategy: Controller) -> Controller {
        self.substitutions.restore(counter_strategy)
    }
}

/// The problem is realisable if all of these are. The smallest comes first.
pub(crate) fn necessary_parts(problem: &Problem, options: &Options) -> Vec<NecessaryPart> {
    let shortcuts = allowed(problem, options);
    let (simple, substitutions) = simplify(problem, shortcuts, options);
    let parts = if shortcuts.decompose { decompose::parts(&simple) } else { vec![Subproblem::whole(&simple)] };
    let substitutions = Rc::new(substitutions);
    let part = |part: Subproblem| NecessaryPart {
        problem: problem.with_formula(part.formula),
        substitutions: substitutions.clone(),
    };
    parts.into_iter().map(part).collect()
}
