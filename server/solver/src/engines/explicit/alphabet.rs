//! The letters of a game: the signals and the claims, ordered as they are chosen within a step.

use ctlstar_bdd::Bdds;
use ctlstar_logic::{Atomised, Formula, MachineKind, Problem, Quantifier, Signal};

#[derive(Clone)]
pub(crate) struct Alphabet {
    pub problem: Problem,
    pub atomised: Atomised,
    /// Claims, outermost first; then the outputs and the inputs, in the order that the machine's kind gives them.
    order: Vec<Signal>,
    /// The levels of the inputs. The system chooses everything above and below.
    pub inputs: std::ops::Range<u32>,
}

impl Alphabet {
    pub fn new(problem: &Problem) -> Self {
        let formula = match problem.is_ltl() {
            true => problem.formula.clone(),
            false => problem.formula.nnf().without_inner_all(),
        };
        let atomised = Atomised::new(&formula, &problem.signals);
        let signals: crate::IndexSet<_> = problem.formula.signals().into_iter().chain(problem.signals.all()).collect();
        let (inputs, outputs): (Vec<_>, Vec<_>) = signals.into_iter().partition(|&s| problem.signals.is_input(s));
        let mut order: Vec<_> = atomised.subformulas.iter().rev().map(|subformula| subformula.proposition).collect();
        let (early, late) =
            if problem.kind == MachineKind::Moore { (outputs, Vec::new()) } else { (Vec::new(), outputs) };
        order.extend(early);
        let levels = order.len() as u32..(order.len() + inputs.len()) as u32;
        order.extend(inputs.into_iter().chain(late));
        Self { problem: problem.clone(), atomised, order, inputs: levels }
    }

    pub fn letters(&self) -> u32 {
        self.order.len() as u32
    }

    pub fn manager(&self) -> Bdds {
        Bdds::with_order(self.order.iter().copied())
    }

    pub fn signal_at(&self, level: u32) -> Signal {
        self.order[level as usize]
    }

    pub fn has_witnesses(&self) -> bool {
        self.atomised.subformulas.iter().any(|subformula| subformula.quantifier == Quantifier::Exists)
    }

    /// What must hold on every path: the top-level formula, and each `A` wherever it is claimed.
    pub fn universal_formula(&self) -> Formula {
        let universal = self.atomised.subformulas.iter().filter(|subformula| subformula.quantifier == Quantifier::All);
        let rules = universal.map(|all| Formula::atom(all.proposition).implies(all.body.clone()).globally());
        Formula::and(std::iter::once(self.atomised.top.clone()).chain(rules))
    }
}
