//! The environment's strategy against a conflict, as a graph of positions or as a circuit.

use ctlstar_logic::Signals;
use ctlstar_machine::Controller;
use ctlstar_solver::{CounterStrategy, InternalError, Prefer};
use serde::{Deserialize, Serialize};

use crate::offers::places;
use crate::oracle::Oracle;
use crate::subject::{ItemIndex, Subject, on_one_path};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Strategy {
    /// It can follow the paths that the system promises. It may take the latches of `signals` for outputs.
    Positions { graph: Box<CounterStrategy>, signals: Signals },
    /// It reads the outputs and sets the inputs, and has been model checked against the dual problem.
    Dual(Controller),
    /// The same for the dual of the game in which the environment challenges one `E` at a time.
    Challenger(Controller),
}

/// The conflict must be unrealisable. With `is_needed`, the last attempts take as long as they need.
pub(crate) fn strategy(
    subject: &Subject,
    conflict: &[ItemIndex],
    oracle: Oracle,
    is_needed: bool,
) -> Result<Option<Strategy>, InternalError> {
    let _span = tracing::info_span!("strategy").entered();
    let problem = &subject.problem(conflict);
    let positions = |oracle: Oracle| {
        let graph = oracle.counter_strategy(problem)?;
        Ok(graph.map(|graph| Strategy::Positions { graph: Box::new(graph), signals: problem.signals.clone() }))
    };
    // An environment that wins on a single path wins against all that the problem asks for besides.
    let linear = if problem.is_ltl() { problem.clone() } else { problem.with_formula(on_one_path(&problem.formula)) };
    let dual =
        |oracle: Oracle| Ok(oracle.controller(&linear.dual(), Prefer::Small)?.map(|own| Strategy::Dual(own.view())));
    // Values soon make a graph large.
    let has_values = problem.signals.has_latches() || problem.signals.typed_variables().next().is_some();
    type Attempt<'a> = &'a dyn Fn(Oracle) -> Result<Option<Strategy>, InternalError>;
    let challenger = |oracle: Oracle| {
        Ok(oracle.controller(&ctlstar_solver::weakening(problem).dual(), Prefer::Small)?.map(Strategy::Challenger))
    };
    let mut attempts: Vec<Attempt> = match (problem.formula.has_coalition() || problem.signals.is_finite(), has_values)
    {
        (true, _) => vec![&dual],
        (false, true) => vec![&dual, &positions],
        (false, false) => vec![&positions, &dual],
    };
    if is_always_owed(subject, conflict) {
        attempts.insert(if has_values { 1 } else { attempts.len() }, &challenger);
    }
    let mut oracle = oracle;
    loop {
        let mut was_cut_short = false;
        for attempt in &attempts {
            let rationed = oracle.rationed(1.0);
            if let found @ Some(_) = attempt(rationed)? {
                return Ok(found);
            }
            was_cut_short |= rationed.is_spent();
        }
        if !(is_needed && was_cut_short) {
            return Ok(None);
        }
        oracle = oracle.extended(4.0);
    }
}

/// Whether there are `E`s, and each has the form `AG E φ` with φ in LTL, so that the system has no claim to choose.
/// Coalitions have no other strategy to offer, so they may also all stand at the start.
fn is_always_owed(subject: &Subject, conflict: &[ItemIndex]) -> bool {
    let meaning = subject.meaning(conflict).nnf();
    let places = places(&meaning);
    let quantifiers = meaning.subformulas().iter().filter(|part| part.is_quantifier()).count();
    let is_at_start = meaning.has_coalition() && places.iter().all(|(_, place)| place.is_start());
    quantifiers > 0
        && quantifiers == places.len()
        && (is_at_start || places.iter().all(|(_, place)| place.is_every_state()))
}
