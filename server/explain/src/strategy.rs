//! The environment's strategy against a conflict, as a graph of positions or as a circuit.

use ctlstar_logic::{Problem, Signals};
use ctlstar_machine::Controller;
use ctlstar_solver::{CounterStrategy, InternalError};
use serde::{Deserialize, Serialize};

use crate::oracle::Oracle;
use crate::runs::with_listing;
use crate::subject::on_one_path;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Strategy {
    /// It can follow the paths that the system promises. It takes the latches of `signals` for outputs.
    Positions { graph: Box<CounterStrategy>, signals: Signals },
    /// It reads the outputs and sets the inputs, and has been model checked against the dual problem.
    Dual(Controller),
}

/// The problem must be unrealisable. With `is_needed`, the last attempts take as long as they need.
pub(crate) fn strategy(problem: &Problem, oracle: Oracle, is_needed: bool) -> Result<Option<Strategy>, InternalError> {
    let _span = tracing::info_span!("strategy").entered();
    let positions = |oracle: Oracle| {
        let graph = oracle.counter_strategy(&problem.without_latches())?;
        Ok(graph.map(|graph| Strategy::Positions { graph: Box::new(graph), signals: problem.signals.clone() }))
    };
    // An environment that wins on a single path wins against all that the problem asks for besides.
    let linear = if problem.is_ltl() { problem.clone() } else { problem.with_formula(on_one_path(&problem.formula)) };
    let dual = |oracle: Oracle| {
        Ok(oracle.controller(&linear.dual())?.map(|own| Strategy::Dual(with_listing(&own).unwrap_or(own))))
    };
    // Values soon make a graph large.
    let has_values = problem.signals.has_latches() || problem.signals.typed_variables().next().is_some();
    type Attempt<'a> = &'a dyn Fn(Oracle) -> Result<Option<Strategy>, InternalError>;
    let attempts: [Attempt; 2] = if has_values { [&dual, &positions] } else { [&positions, &dual] };
    let mut oracle = oracle;
    loop {
        let mut was_cut_short = false;
        for attempt in attempts {
            let rationed = oracle.rationed(1.0);
            if let found @ Some(_) = attempt(rationed)? {
                return Ok(found);
            }
            was_cut_short |= rationed.is_spent();
        }
        if !(is_needed && was_cut_short) {
            return Ok(None);
        }
        oracle = oracle.extended(4);
    }
}
