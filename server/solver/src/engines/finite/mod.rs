//! Finite traces. The system must bring the play to an accepting state of a deterministic automaton on finite words,
//! which is a reachability game (De Giacomo and Vardi, "Synthesis for LTL and LDL on Finite Traces").
//!
//! `ltlf` holds the formula, and `progression` says what is left of it after a step. `on_the_fly` solves
//! the game on the automaton of the whole formula while it builds it. `product` makes latches of the small automata of
//! its parts, `attractor` solves the game on those, and `strategy` makes the circuit.

mod attractor;
mod automaton;
mod ltlf;
mod on_the_fly;
mod product;
mod progression;
mod strategy;

use ctlstar_logic::{MachineKind, Problem, Signal};

use self::attractor::Arena;
use self::ltlf::Ltlf;
use self::on_the_fly::Exploration;
use self::product::Product;
use crate::engines::{Engine, Task};
use crate::outcome::Outcome;

/// A problem over finite traces, or the dual of one. The system is always the player who wants the trace to end.
pub(crate) struct FiniteGame {
    formula: Ltlf,
    alive: Signal,
    /// The signals that each player sets, without `alive`.
    system: Vec<Signal>,
    environment: Vec<Signal>,
    is_system_first: bool,
    /// The problem asks for the environment's controller.
    pub is_dual: bool,
}

impl FiniteGame {
    /// `None` unless the problem [is one over a trace](Problem::over_trace).
    pub fn of(problem: &Problem) -> Option<Self> {
        let signals = &problem.signals;
        let alive = signals.alive()?;
        let is_dual = signals.is_input(alive);
        let formula = Ltlf::new(&problem.over_trace()?, alive);
        let (inputs, outputs): (Vec<_>, Vec<_>) = (signals.inputs().collect(), signals.outputs().collect());
        let (mut system, environment) = if is_dual { (inputs, outputs) } else { (outputs, inputs) };
        system.retain(|&signal| signal != alive);
        let is_system_first = (problem.kind == MachineKind::Moore) != is_dual;
        Some(Self { formula, alive, system, environment, is_system_first, is_dual })
    }
}

const NOT_FINITE: &str = "the problem is not one over finite traces";

/// What `parity` is on finite traces. It takes no latches, and builds no controller for a dual problem.
pub(crate) struct OnTheFly;

impl Engine for OnTheFly {
    fn name(&self) -> &'static str {
        "parity"
    }

    fn solve(&self, task: &Task) -> Outcome {
        let Some(game) = FiniteGame::of(&task.problem).filter(|game| !game.is_dual) else {
            return Outcome::GaveUp(NOT_FINITE.into());
        };
        let mut exploration = Exploration::new(&game, &task.problem.signals);
        if !exploration.solve(&|states| task.reached(self, format!("{states} states"))) {
            return Outcome::Lost(None);
        }
        task.realizable();
        Outcome::Won(task.options.machine.then(|| exploration.machine(&task.problem).into()))
    }
}

/// What `symbolic` is on finite traces.
pub(crate) struct Compositional;

impl Engine for Compositional {
    fn name(&self) -> &'static str {
        "symbolic"
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn reads_latches(&self) -> bool {
        true
    }

    fn solve(&self, task: &Task) -> Outcome {
        let Task { problem, options, .. } = task;
        let Some(game) = FiniteGame::of(problem) else { return Outcome::GaveUp(NOT_FINITE.into()) };
        let product = Product::new(&game.formula, &problem.signals);
        task.reached(self, format!("{} latches", product.monitors.latches.len()));
        let mut arena = Arena::new(&game, problem, &product);
        if arena.solve() == game.is_dual {
            return Outcome::Lost(None);
        }
        task.realizable();
        Outcome::Won(options.machine.then(|| strategy::circuit(&game, problem, &product, arena, options.prefer).into()))
    }
}
