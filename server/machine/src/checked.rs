//! The model checkers' word on a controller, as a type. Only a [`Checked`] controller can be exported.

use std::ops::Deref;

use ctlstar_budget::{Growing, within};
use ctlstar_logic::Problem;
use serde::{Deserialize, Serialize};

use crate::check::{Fault, LayeredStrategy};
use crate::circuit::Circuit;
use crate::controller::Controller;

/// The first turn takes some tenths of a second, in which most checks end. The explicit checker cannot be resumed, so
/// the turns grow quickly.
const TURNS: Growing = Growing { first: 15_000_000, factor: 8 };
/// The explicit checker seldom is the better one, so it gets this part of the symbolic one's steps.
const EXPLICIT_DIVISOR: u64 = 3;
/// Listing stops at one state for so many steps of the turn, since checking a state costs at least that.
const STEPS_PER_STATE: u64 = 1000;
/// With no more latches than this, the explicit checker mostly ends before the symbolic one is set up.
const MOST_LATCHES_FOR_EXPLICIT_START: usize = 5;
const EXPLICIT_START_STEPS: u64 = 300_000;

/// What a model checker has accepted for the problem that it was made for. Apart from its constructors, one comes only from
/// another that gains a monitor or is proved to behave the same, or from a child process of ours.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checked<T>(pub(crate) T);

impl Checked<Controller> {
    pub fn new(controller: Controller, problem: &Problem) -> Result<Self, Fault> {
        controller.check(problem).map(|()| Self(controller))
    }

    /// For a candidate with long timers or many parts, whose counterexample could take long to find and is of no use.
    /// Nothing does not mean that the circuit is wrong.
    pub fn by_parts(circuit: Circuit, problem: &Problem) -> Option<Self> {
        circuit.is_proved_by_parts(problem).then(|| Self(circuit.into()))
    }

    /// The circuit of a GR(1) strategy whose layers prove it right. Nothing does not mean that the strategy is wrong.
    pub fn by_layers(strategy: &LayeredStrategy, problem: &Problem) -> Option<Self> {
        strategy.proved_circuit(problem).map(|circuit| Self(circuit.into()))
    }

    pub fn into_inner(self) -> Controller {
        self.0
    }
}

impl<T> Deref for Checked<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl Controller {
    /// Checks that this is a well-formed controller of the problem's kind, and that it satisfies the formula.
    pub fn check(&self, problem: &Problem) -> Result<(), Fault> {
        match self {
            Self::Circuit(circuit) => by_either_checker(circuit, problem),
            Self::Machine(machine) => {
                tracing::info_span!("model check", states = machine.states.len()).in_scope(|| machine.check(problem))
            }
        }
    }
}

/// The two checkers take turns. The symbolic one suits many states, and the explicit one deeply nested formulas.
fn by_either_checker(circuit: &Circuit, problem: &Problem) -> Result<(), Fault> {
    let explicit = |steps: u64| {
        let check = || {
            let machine = circuit.to_machine((steps / STEPS_PER_STATE) as usize)?;
            Some(Controller::Machine(machine.quotient()).check(problem))
        };
        (circuit.signals == problem.signals).then(|| within(steps, check)?)?
    };
    let is_tiny = circuit.latches.len() <= MOST_LATCHES_FOR_EXPLICIT_START && problem.signals.is_boolean();
    if let Some(result) = is_tiny.then(|| explicit(EXPLICIT_START_STEPS)).flatten() {
        return result;
    }
    let mut checker = None;
    TURNS.until(|steps| {
        within(steps, || circuit.check_resuming(problem, &mut checker)).or_else(|| explicit(steps / EXPLICIT_DIVISOR))
    })
}
