//! Simplification and decomposition ahead of the engines. `docs/solver.md` proves that none changes a verdict.
//!
//! Every problem here keeps the whole table of signals. Under `E` an input is a direction even if nothing mentions it.
//!
//! Some are left out where more than a verdict is wanted:
//!
//! - The environment's strategy must choose every input and answer every move: no `equivalence`, and no `polarity` for
//!   inputs. One that beats a part beats the whole, and one that beats an output's best value beats any other.
//! - A quiet controller must heed its inputs and raise nothing without need: `polarity` only sets outputs to false.
//! - Only the formula is rewritten, so a signal that a latch reads stays.
//! - A strategy against a quantifier, and the k of `--via-ltl`, refer to the subformulas as written: no shortcut at
//!   all.

mod decompose;
mod equivalence;
mod necessary;
mod polarity;
mod product;
mod substitution;
#[cfg(test)]
mod tests;

use std::cell::Cell;

use ctlstar_logic::{Problem, Signal};
use ctlstar_machine::Controller;
use rustc_hash::FxHashSet;

use self::decompose::Subproblem;
pub(crate) use self::necessary::{NecessaryPart, necessary_parts};
use self::substitution::{Substitution, Substitutions};
use crate::engines::Answer;
use crate::minimise::smaller;
use crate::options::{Options, Prefer, Shortcuts};
use crate::outcome::{InternalError, Progress};
use crate::schedule::{race, subproblems};

/// Each round takes linear time and may enable the next. Few files gain anything after the second.
const MOST_ROUNDS: usize = 8;

/// The race's answer for the problem, by way of smaller problems.
pub(crate) fn run(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Answer, InternalError> {
    let shortcuts = allowed(problem, options);
    if shortcuts == Shortcuts::NONE {
        return race::run(problem, Some(problem), options, progress);
    }
    let (simple, substitutions) = simplify(problem, shortcuts, options);
    let parts = if shortcuts.decompose { decompose::parts(&simple) } else { vec![Subproblem::whole(&simple)] };
    let bound = Cell::new(0);
    let unsolved = Cell::new(parts.len());
    // A lower bound for one part holds for the whole, but the parts' bounds come in any order.
    let progress = |news| match news {
        Progress::NoMachineUpTo(states) if states <= bound.replace(bound.get().max(states)) => {}
        Progress::Realizable if unsolved.get() > 1 || !problem.is_ltl() => {}
        news => progress(news),
    };
    let given = (parts.len() == 1 && substitutions.is_empty()).then_some(problem);
    let decide = |part: &Subproblem| decide(&problem.with_formula(part.formula.clone()), given, options, &progress);
    let (mut solved, mut gave_up) = (Vec::new(), None);
    for (part, answer) in subproblems::in_turn(parts, decide) {
        match answer? {
            Answer::Won(controller) => {
                unsolved.set(unsolved.get() - 1);
                solved.extend(controller.map(|controller| (controller, part)));
            }
            Answer::GaveUp(reason) => gave_up = Some(reason),
            lost => return Ok(lost),
        }
    }
    let controller = || substitutions.restore(product::joined(problem, factors(problem, solved, options)));
    Ok(gave_up.map_or_else(|| Answer::Won(options.machine.then(controller)), Answer::GaveUp))
}

/// Each part's controller with its outputs. Where their sizes multiply, they are made smaller first.
fn factors(
    problem: &Problem,
    solved: Vec<(Controller, Subproblem)>,
    options: &Options,
) -> Vec<(Controller, Vec<Signal>)> {
    let has_memory = |controller: &Controller| controller.listed().is_none_or(|machine| machine.states.len() > 1);
    let sizes_multiply = solved.iter().filter(|(controller, _)| has_memory(controller)).count() > 1;
    let factor = |(controller, part): (Controller, Subproblem)| match sizes_multiply {
        true => (smaller(controller, &problem.with_formula(part.formula), options), part.outputs),
        false => (controller, part.outputs),
    };
    solved.into_iter().map(factor).collect()
}

fn allowed(problem: &Problem, options: &Options) -> Shortcuts {
    // They would be sound, but would hide from the engines that the traces are finite.
    if problem.signals.is_finite() {
        return Shortcuts::NONE;
    }
    // Witness IDs and the claims of a counter-strategy belong to the subformulas as the user wrote them.
    if !problem.is_ltl() && (options.via_ltl.is_some() || options.counter_strategy) {
        return Shortcuts::NONE;
    }
    Shortcuts { equivalence: options.shortcuts.equivalence && !options.counter_strategy, ..options.shortcuts }
}

fn simplify(problem: &Problem, shortcuts: Shortcuts, options: &Options) -> (Problem, Substitutions) {
    let _span = tracing::info_span!("simplify").entered();
    let (mut problem, mut substitutions) = (problem.clone(), Substitutions::default());
    let read_by_latches: FxHashSet<_> = problem.signals.latches().flat_map(|(_, latch)| latch.next.signals()).collect();
    for round in 0..=MOST_ROUNDS {
        if shortcuts.rewrite {
            problem.formula = problem.formula.simplified().without_inner_all();
        }
        let mut found = Vec::new();
        if shortcuts.polarity {
            // A counter-strategy must choose every input itself. A quiet controller must heed them, and raise no
            // output without need.
            let is_quiet = options.prefer == Prefer::Quiet;
            found = polarity::substitutions(&problem, problem.is_ltl() && !options.counter_strategy && !is_quiet);
            found.retain(|own| {
                !is_quiet || own.value.as_constant() == Some(false) && problem.signals.variable_of(own.signal).is_none()
            });
        }
        // Only the formula is rewritten, so what a latch reads has to stay.
        let is_free = |own: &Substitution| !read_by_latches.contains(&own.signal);
        found.retain(is_free);
        if shortcuts.equivalence && found.is_empty() {
            found = equivalence::substitutions(&problem);
            found.retain(is_free);
        }
        if found.is_empty() || round == MOST_ROUNDS {
            break;
        }
        problem.formula = substitutions.apply(found, &problem.formula);
    }
    (problem, substitutions)
}

fn decide(
    problem: &Problem,
    given: Option<&Problem>,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Answer, InternalError> {
    match problem.formula.as_constant() {
        Some(true) => Ok(Answer::Won(None)),
        Some(false) if !options.counter_strategy => Ok(Answer::Lost(None)),
        _ => race::run(problem, given, options, progress),
    }
}
