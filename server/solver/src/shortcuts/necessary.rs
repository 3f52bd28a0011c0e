//! The shortcuts from the environment's side: it is enough to beat one simplified part of an LTL problem.

use std::rc::Rc;

use ctlstar_logic::Problem;
use ctlstar_machine::Controller;

use super::substitution::Substitutions;
use super::{Subproblem, split};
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
    let (parts, assembly) = split(problem, options);
    let substitutions = Rc::new(assembly.substitutions);
    let part = |part: Subproblem| NecessaryPart {
        problem: problem.with_formula(part.formula),
        substitutions: substitutions.clone(),
    };
    parts.into_iter().map(part).collect()
}
