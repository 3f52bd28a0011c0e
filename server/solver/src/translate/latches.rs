//! The specification's latches, for the parts of the solver that know only inputs and outputs.

use ctlstar_logic::{Formula, Latch, Problem};

/// The problem with its latches as outputs. Those that it does not depend on are constant, and so cost no states.
pub(crate) fn as_outputs(problem: &Problem) -> Problem {
    let (mut trimmed, read) = (problem.clone(), problem.signals.cone(problem.formula.signals()));
    for (signal, _) in problem.signals.latches().filter(|(signal, _)| !read.contains(signal)) {
        trimmed.signals.define_latch(signal, Latch { first: false, next: Formula::constant(false) });
    }
    trimmed.without_latches()
}

/// The problem for a search that keeps the latches in its automata, and out of the machine: they are the environment's
/// to set, and assumed to follow their definitions. A machine's state cannot tell whether a quantified subformula over
/// latches holds, so those are taken to be true. No machine is lost, but one that is found may be wrong.
pub(crate) fn as_assumptions(problem: &Problem) -> Problem {
    if !problem.signals.has_latches() {
        return problem.clone();
    }
    let signals = &problem.signals;
    let reads_latch = |formula: &Formula| formula.signals().into_iter().any(|signal| signals.is_latch(signal));
    let normal = if problem.is_ltl() { problem.formula.clone() } else { problem.formula.nnf() };
    let formula = normal.substitute(|f| (f.kind().is_quantifier() && reads_latch(f)).then(|| Formula::constant(true)));
    let definitions = signals.cone(formula.signals()).into_iter().filter_map(|signal| {
        let Latch { first, next } = signals.latch(signal)?;
        Some([Formula::literal(signal, *first), Formula::atom(signal).next().iff(next.clone()).globally()])
    });
    problem.with_formula(Formula::and(definitions.flatten()).implies(formula))
}
