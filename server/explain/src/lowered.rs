//! Typed formulas in the form that the model checker takes, and whether any run at all satisfies them.

use ctlstar_budget::within;
use ctlstar_logic::{Boolean, Formula, Problem, Role, Signals, Specification, TypedFormula};
use ctlstar_machine::{Circuit, Lasso, SymbolicChecker};

/// The explicit tableau settles most small questions in this many steps, and needs no decision diagram of the latches.
const TABLEAU_STEPS: u64 = 200_000;

/// A specification and some more formulas, over one table of latches. Each quantifier says which paths it ranges over.
pub(crate) struct Lowered {
    pub specification: Specification<Boolean>,
    pub formulas: Vec<Formula>,
}

impl Lowered {
    pub fn new(specification: &Specification, formulas: &[TypedFormula]) -> Self {
        let (specification, formulas) = specification.explicit_with(formulas);
        let formulas = formulas.iter().map(|formula| specification.signals.on_trace(formula)).collect();
        Self { specification, formulas }
    }

    pub fn problem(&self) -> Problem {
        self.specification.problem_of(&self.specification.items)
    }

    pub fn signals(&self) -> &Signals {
        &self.specification.signals
    }

    /// That a run keeps the assumptions, and the inputs keep their types. A finite trace must end, too.
    pub fn assumed(&self) -> Formula {
        let in_type = self.signals().on_trace(&self.signals().in_type(Role::Input).globally());
        Formula::and([self.signals().trace_ends(), in_type, self.specification.assumption()])
    }
}

/// Whether some inputs and outputs keep the assumptions and satisfy a typed formula without quantifiers.
pub(crate) fn is_possible(specification: &Specification, formula: &TypedFormula) -> bool {
    let lowered = Lowered::new(&only_assumptions(specification), std::slice::from_ref(formula));
    is_satisfiable(lowered.signals(), &Formula::and([lowered.assumed(), lowered.formulas[0].clone()]))
}

pub(crate) fn only_assumptions(specification: &Specification) -> Specification {
    let items = specification.assumptions().cloned().collect();
    Specification { signals: specification.signals.clone(), items, ..*specification }
}

/// For a lowered formula without quantifiers. The outputs stay in their types.
pub(crate) fn is_satisfiable(signals: &Signals, formula: &Formula) -> bool {
    let formula = Formula::and([signals.in_type(Role::Output).globally(), formula.clone()]);
    match tableau_verdict(&formula) {
        Some(false) => false,
        Some(true) if !formula.signals().into_iter().any(|signal| signals.is_latch(signal)) => true,
        Some(true) | None => any_run(signals, &formula).is_some(),
    }
}

/// Whether a lowered formula is satisfiable if the latches may have any values; `None` if that is hard to tell.
pub(crate) fn tableau_verdict(formula: &Formula) -> Option<bool> {
    within(TABLEAU_STEPS, || ctlstar_machine::is_satisfiable(formula))
}

/// A run with any outputs that satisfies a lowered formula.
pub(crate) fn any_run(signals: &Signals, formula: &Formula) -> Option<Lasso> {
    let mut anything = Circuit::new(signals.clone(), ctlstar_logic::MachineKind::Mealy);
    anything.outputs = signals.outputs().map(|output| anything.aig.input(output.0)).collect();
    SymbolicChecker::new(&anything, signals).path(formula).map(|run| run.lasso)
}
