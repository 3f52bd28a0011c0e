//! From a problem to its winner: the shortcuts make parts of it, and the engines race on each.

use std::cell::Cell;
use std::sync::Arc;

use ctlstar_budget::steps_taken;
use ctlstar_logic::{Problem, Signal};
use ctlstar_machine::Controller;

use crate::modular;
use crate::options::{Options, Shortcuts, StandIn};
use crate::outcome::{InternalError, Outcome, Progress, Strategy};
use crate::schedule::portfolio::{gr1_leads, gr1_precedes_parts, wide_form};
use crate::schedule::{race, subproblems};
use crate::shortcuts::{Assembly, Subproblem, split};

/// The system's win of each part of a problem.
pub struct Win {
    /// None unless [`Options::machine`] is on.
    pub parts: Vec<WonPart>,
    /// Makes one controller of one for each part.
    pub assembly: Assembly,
}

pub struct WonPart {
    pub problem: Problem,
    /// The outputs that this part sets.
    pub outputs: Vec<Signal>,
    /// That of the race's winner, and perhaps a circuit that another engine gave soon after.
    pub strategies: Vec<Strategy>,
}

impl Win {
    /// The controller of the first strategy of each part, with no effort on its size.
    pub fn into_controller(self) -> Controller {
        let first = |mut part: WonPart| (part.strategies.swap_remove(0).into_controller(), part.outputs);
        self.assembly.join(self.parts.into_iter().map(first).collect())
    }
}

/// Decides a problem. The deadline and the cancellation of the caller's budget stop it; a step limit does
/// only with [`Options::sequential`].
///
/// For CTL*, a win counts only once the model checker has accepted its controller.
pub fn solve(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Outcome<Win>, InternalError> {
    let _span =
        tracing::info_span!("solve", signals = problem.signals.len(), formula_size = problem.formula.size()).entered();
    if problem.formula.negates_coalition() {
        return Ok(Outcome::GaveUp("no engine takes a negated coalition".into()));
    }
    let (form, steps_before) = (wide_form(problem, options).map(Arc::new), steps_taken());
    let is_modular_first = form.is_none() || !gr1_precedes_parts(problem, options);
    if let Some(outcome) = is_modular_first.then(|| modular::solve(problem, options, progress)).flatten() {
        let whole = |strategy| WonPart {
            problem: problem.clone(),
            outputs: problem.signals.outputs().collect(),
            strategies: vec![strategy],
        };
        let parts = |strategy: Option<Strategy>| Vec::from_iter(strategy.filter(|_| options.machine).map(whole));
        return Ok(outcome.map(|strategy| Win { parts: parts(strategy), assembly: Assembly::of_whole(problem) }));
    }
    // The search for a preferred controller has its steps only once.
    let spent = if options.stand_in == StandIn::Ready { steps_taken() - steps_before } else { 0 };
    let options = &Options { engine_steps: options.engine_steps.map(|steps| steps.saturating_sub(spent)), ..*options };
    // The GR(1) engine takes the problem whole, and sets each output itself.
    let whole = Shortcuts { rewrite: options.shortcuts.rewrite, ..Shortcuts::NONE };
    let shortcuts = if form.is_some() && gr1_leads(options) { whole } else { options.shortcuts };
    let (parts, assembly) = split(problem, &Options { shortcuts, ..*options });
    let (bound, unsolved) = (Cell::new(0), Cell::new(parts.len()));
    // A lower bound for one part holds for the whole, but the parts' bounds come in any order.
    let progress = |news| match news {
        Progress::NoMachineUpTo(states) if states <= bound.replace(bound.get().max(states)) => {}
        Progress::Realizable if unsolved.get() > 1 || !problem.is_ltl() => {}
        news => progress(news),
    };
    let given = (parts.len() == 1 && assembly.replaces_no_signal()).then_some(problem);
    let form = form.filter(|_| parts.len() == 1);
    let decide = |part: &Subproblem| match part.formula.as_constant() {
        Some(true) => Ok(Outcome::Won(Vec::new())),
        Some(false) if !options.counter_strategy => Ok(Outcome::Lost(None)),
        Some(false) | None => {
            race::run(&problem.with_formula(part.formula.clone()), given, form.clone(), options, &progress)
        }
    };
    let (mut won, mut gave_up) = (Vec::new(), None);
    for (Subproblem { formula, outputs }, outcome) in subproblems::in_turn(parts, options.sequential, decide) {
        match outcome? {
            Outcome::Won(strategies) => {
                unsolved.set(unsolved.get() - 1);
                won.push(WonPart { problem: problem.with_formula(formula), outputs, strategies });
            }
            Outcome::Lost(counter_strategy) => return Ok(Outcome::Lost(counter_strategy)),
            Outcome::GaveUp(reason) => gave_up = Some(reason),
        }
    }
    won.retain(|part| options.machine && !part.strategies.is_empty());
    // The clock decides which part is done first, and that must not show in the controller.
    won.sort_by(|one, other| one.outputs.cmp(&other.outputs));
    Ok(gave_up.map_or(Outcome::Won(Win { parts: won, assembly }), Outcome::GaveUp))
}
