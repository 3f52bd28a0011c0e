//! Whether a conflict is a contradiction, which no behaviour of the environment would mend, or a lost game.

use ctlstar_logic::{Formula, MachineKind, Problem, Role};
use ctlstar_solver::{InternalError, Satisfiability};

use crate::lowered::{Lowered, is_satisfiable};
use crate::oracle::Oracle;
use crate::subject::{ItemIndex, Subject, has_exists, on_one_path};

const EFFORT_FOR_QUESTION: f64 = 0.5;

/// Whether no tree satisfies the conflict, even one that has only the branches that suit it, of which one keeps the
/// assumptions. `None` if that stays open.
pub(crate) fn is_contradiction(
    subject: &Subject,
    conflict: &[ItemIndex],
    oracle: Oracle,
) -> Result<Option<bool>, InternalError> {
    let _span = tracing::info_span!("contradiction").entered();
    let (lowered, oracle) = (Lowered::new(&subject.restricted(conflict), &[]), oracle.rationed(EFFORT_FOR_QUESTION));
    let problem = lowered.problem();
    let has_run = |formula: &Formula| oracle.limit(|| is_satisfiable(&problem.signals, formula));
    let Some(can_be_kept) = has_run(&lowered.assumed()) else { return Ok(None) };
    let assumed = if can_be_kept { lowered.assumed() } else { Formula::constant(true) };
    let on_a_run = |formula: Formula| has_run(&Formula::and([assumed.clone(), formula]));

    let one_path = on_a_run(problem.formula.without_quantifiers());
    if one_path == Some(true) || !has_exists(&problem.formula) {
        return Ok(one_path.map(|exists| !exists));
    }
    if on_a_run(on_one_path(&problem.formula)) == Some(false) {
        return Ok(Some(true));
    }
    let in_type = problem.signals.in_type(Role::Input).globally();
    let formula = Formula::and([in_type, assumed.exists(), problem.formula.with_cooperation()]);
    Ok(match oracle.satisfy(&on_states(&problem.with_formula(formula)))? {
        Some(Satisfiability::Model(_)) => Some(false),
        Some(Satisfiability::Unsatisfiable) => Some(true),
        Some(Satisfiability::Unknown { .. }) | None => None,
    })
}

/// In a tree, inputs and a Mealy machine's outputs label edges, so `E r && E !r` holds. A structure labels states, so
/// there they are read in the state that the edge leads to.
fn on_states(problem: &Problem) -> Problem {
    let signals = &problem.signals;
    let is_of_edge =
        |signal| signals.is_input(signal) || (problem.kind == MachineKind::Mealy && signals.is_output(signal));
    let plain = problem.without_latches();
    Problem {
        signals: plain.signals.with_inputs_as_outputs(),
        kind: MachineKind::Moore,
        formula: plain.formula.delay(is_of_edge),
    }
}
