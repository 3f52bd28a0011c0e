//! The alternating hesitant tree automaton (AHT) of a problem, as word automata.

use ctlstar_bdd::Bdds;
use ctlstar_logic::{Atomised, Problem, Quantified, Quantifier, Signal};

use crate::nbw::{Effort, Nbw};

/// A machine satisfies the problem exactly if its states can be labelled with the subformulas' propositions so that
/// `violations` accepts no path from the start, and each proposition is true only where its subformula holds.
#[derive(Clone, Debug)]
pub struct Aht {
    /// Accepts the paths that break the top-level formula.
    pub violations: Nbw,
    /// Innermost first.
    pub subformulas: Vec<AhtPart>,
}

#[derive(Clone, Debug)]
pub struct AhtPart {
    pub quantifier: Quantifier,
    /// A signal past the problem's own. Formulas use it only positively.
    pub proposition: Signal,
    /// Under `E` it accepts the witnesses. Under `A` it accepts the paths that break the body.
    pub automaton: Nbw,
}

impl Aht {
    pub fn new(problem: &Problem, effort: Effort, bdds: &mut Bdds) -> Self {
        let atomised = Atomised::new(&problem.formula, &problem.signals);
        let violations = Nbw::translate(&!atomised.top, effort, bdds);
        let part = |subformula: &Quantified| AhtPart {
            quantifier: subformula.quantifier,
            proposition: subformula.proposition,
            automaton: Nbw::translate(&subformula.language(), effort, bdds),
        };
        Self { violations, subformulas: atomised.subformulas.iter().map(part).collect() }
    }
}
