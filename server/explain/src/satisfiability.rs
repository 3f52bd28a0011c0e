//! Whether some Kripke structure, or every one, satisfies a specification; and the evidence.

use ctlstar_logic::{Formula, MachineKind, Problem, Role, Specification};
use ctlstar_machine::Structure;
use ctlstar_solver::{InternalError, Options, Outcome, Satisfiability, satisfy, smaller_model};
use serde::{Deserialize, Serialize};

use crate::conflict::{Conflict, narrowed};
use crate::lowered::Lowered;
use crate::oracle::Oracle;
use crate::subject::{ItemIndex, Subject};

/// For all the questions on the way to a minimal contradiction.
const EFFORT_FOR_CONTRADICTION: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Query {
    Satisfiable,
    Valid,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Decision {
    pub query: Query,
    pub evidence: Evidence,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Evidence {
    Model {
        structure: Structure,
        /// Some of its paths break the assumptions.
        breaks_assumptions: bool,
    },
    /// No structure satisfies these guarantees, under all the assumptions.
    Contradiction(Conflict),
    Countermodel {
        structure: Structure,
        violated: Option<ItemIndex>,
    },
    NoCountermodel,
    Unknown {
        reason: String,
    },
}

/// Decides for a subject without coalitions. `interim` gets each decision that may stand if the budget runs out.
pub fn decide(
    subject: &Subject,
    query: Query,
    options: &Options,
    progress: &dyn Fn(String),
    interim: &dyn Fn(&Decision),
) -> Result<Decision, InternalError> {
    let signals = subject.specification.signals.with_inputs_as_outputs();
    let specification = Specification { signals, kind: MachineKind::Moore, ..subject.specification.clone() };
    let subject = &Subject { specification, ..subject.clone() };
    let mut problem = subject.specification.problem();
    if query == Query::Valid {
        let in_type = problem.signals.on_trace(&problem.signals.in_type(Role::Output).globally());
        problem.formula = Formula::and([problem.signals.trace_ends(), in_type, (!problem.formula).exists()]);
    }
    let answer = satisfy(&problem, options, &|step| progress(step.to_string()))?;
    let oracle = Oracle::new(options);
    let interim = |evidence| interim(&Decision { query, evidence });
    let evidence = match (answer, query) {
        (Satisfiability::Model(structure), Query::Satisfiable) => {
            model(subject, &problem, structure, oracle, &interim)?
        }
        (Satisfiability::Model(structure), Query::Valid) => {
            interim(Evidence::Countermodel { structure: structure.clone(), violated: None });
            let structure = smaller_model(structure, &problem);
            let violated =
                subject.guarantees().into_iter().find(|&item| !structure.satisfies(&subject.problem(&[item])));
            Evidence::Countermodel { structure, violated }
        }
        (Satisfiability::Unsatisfiable, Query::Satisfiable) => {
            let on_smaller = |conflict| interim(Evidence::Contradiction(conflict));
            Evidence::Contradiction(contradiction(subject, oracle.rationed(EFFORT_FOR_CONTRADICTION), &on_smaller)?)
        }
        (Satisfiability::Unsatisfiable, Query::Valid) => Evidence::NoCountermodel,
        (Satisfiability::Unknown { reason }, _) => Evidence::Unknown { reason },
    };
    Ok(Decision { query, evidence })
}

/// Breaking an assumption satisfies nearly any file, so a model that keeps them tells more.
fn model(
    subject: &Subject,
    problem: &Problem,
    found: Structure,
    oracle: Oracle,
    interim: &dyn Fn(Evidence),
) -> Result<Evidence, InternalError> {
    let lowered = Lowered::new(&subject.specification, &[]);
    let whole = lowered.problem();
    let keeping = whole.with_formula(Formula::and([lowered.assumed(), whole.formula.clone()]));
    let breaks_assumptions = !subject.assumptions().is_empty() && !found.satisfies(&keeping);
    interim(Evidence::Model { structure: found.clone(), breaks_assumptions });
    let better =
        if breaks_assumptions { oracle.satisfy(&keeping)? } else { Some(Satisfiability::Model(found.clone())) };
    Ok(match better {
        Some(Satisfiability::Model(structure)) => {
            Evidence::Model { structure: smaller_model(structure, &keeping), breaks_assumptions: false }
        }
        _ => {
            let structure = smaller_model(found, problem);
            Evidence::Model { breaks_assumptions: !structure.satisfies(&keeping), structure }
        }
    })
}

fn contradiction(subject: &Subject, oracle: Oracle, on_smaller: &dyn Fn(Conflict)) -> Result<Conflict, InternalError> {
    let _span = tracing::info_span!("contradiction").entered();
    on_smaller(Conflict { items: subject.guarantees(), minimal: false });
    narrowed(subject.guarantees(), |rest| {
        Ok(match if oracle.is_spent() { None } else { oracle.satisfy(&subject.problem(rest))? } {
            Some(Satisfiability::Unsatisfiable) => {
                on_smaller(Conflict { items: rest.to_vec(), minimal: false });
                Some(Outcome::Lost(None))
            }
            Some(Satisfiability::Model(_)) => Some(Outcome::Won(())),
            Some(Satisfiability::Unknown { .. }) | None => None,
        })
    })
}
