//! Simplification and decomposition ahead of the engines. `docs/shortcuts.md` proves that none changes a verdict.
//!
//! Every problem here keeps the whole table of signals. Under `E` an input is a direction even if nothing mentions it.

mod decompose;
mod equivalence;
mod polarity;
mod product;
mod substitution;
#[cfg(test)]
mod tests;

use std::cell::Cell;

use ctlstar_logic::{Problem, Signal};
use ctlstar_machine::Machine;

use self::decompose::Subproblem;
use self::substitution::Substitutions;
use crate::engines::Answer;
use crate::minimise::shrink;
use crate::options::{Options, Shortcuts};
use crate::outcome::{InternalError, Progress};
use crate::schedule::{race, subproblems};

/// Each round takes linear time and may enable the next. Few files gain anything after the second.
const MOST_ROUNDS: usize = 8;

/// The race's answer for the problem, by way of smaller problems.
pub(crate) fn run(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Answer, InternalError> {
    let shortcuts = allowed(problem, options);
    if shortcuts == Shortcuts::NONE {
        return race::run(problem, options, progress);
    }
    let (simple, substitutions) = simplify(problem, shortcuts, options.counter_strategy);
    let parts = if shortcuts.decompose { decompose::parts(&simple) } else { vec![Subproblem::whole(&simple)] };
    let bound = Cell::new(0);
    // A lower bound for one part holds for the whole, but the parts' bounds come in any order.
    let progress = |news| match news {
        Progress::NoMachineUpTo(states) if states <= bound.replace(bound.get().max(states)) => {}
        news => progress(news),
    };
    let decide = |part: &Subproblem| decide(&problem.with_formula(part.formula.clone()), options, &progress);
    let (mut solved, mut gave_up) = (Vec::new(), None);
    for (part, answer) in subproblems::in_turn(parts, decide) {
        match answer? {
            Answer::Won(machine) => solved.extend(machine.map(|machine| (machine, part))),
            Answer::GaveUp(reason) => gave_up = Some(reason),
            lost => return Ok(lost),
        }
    }
    let machine = || substitutions.restore(product::side_by_side(problem, &factors(problem, solved)));
    Ok(gave_up.map_or_else(|| Answer::Won(options.machine.then(machine)), Answer::GaveUp))
}

/// Each part's machine with its outputs. Where their sizes multiply, they are shrunk first.
fn factors(problem: &Problem, solved: Vec<(Machine, Subproblem)>) -> Vec<(Machine, Vec<Signal>)> {
    let sizes_multiply = solved.iter().filter(|(machine, _)| machine.states.len() > 1).count() > 1;
    let factor = |(machine, part): (Machine, Subproblem)| match sizes_multiply {
        true => (shrink::shrink(&machine, &problem.with_formula(part.formula)), part.outputs),
        false => (machine, part.outputs),
    };
    solved.into_iter().map(factor).collect()
}

fn allowed(problem: &Problem, options: &Options) -> Shortcuts {
    // Witness IDs and the claims of a counter-strategy belong to the subformulas as the user wrote them.
    if !problem.is_ltl() && (options.via_ltl.is_some() || options.counter_strategy) {
        return Shortcuts::NONE;
    }
    Shortcuts { equivalence: options.shortcuts.equivalence && !options.counter_strategy, ..options.shortcuts }
}

/// A counter-strategy must choose every input itself, so with `keeps_inputs` none is fixed.
fn simplify(problem: &Problem, shortcuts: Shortcuts, keeps_inputs: bool) -> (Problem, Substitutions) {
    let (mut problem, mut substitutions) = (problem.clone(), Substitutions::default());
    for round in 0..=MOST_ROUNDS {
        if shortcuts.rewrite {
            problem.formula = problem.formula.simplified().without_inner_all();
        }
        let mut found = Vec::new();
        if shortcuts.polarity {
            found = polarity::substitutions(&problem, problem.is_ltl() && !keeps_inputs);
        }
        if shortcuts.equivalence && found.is_empty() {
            found = equivalence::substitutions(&problem);
        }
        if found.is_empty() || round == MOST_ROUNDS {
            break;
        }
        problem.formula = substitutions.apply(found, &problem.formula);
    }
    (problem, substitutions)
}

fn decide(problem: &Problem, options: &Options, progress: &dyn Fn(Progress)) -> Result<Answer, InternalError> {
    match problem.formula.as_constant() {
        Some(true) => Ok(Answer::Won(None)),
        Some(false) if !options.counter_strategy => Ok(Answer::Lost(None)),
        _ => race::run(problem, options, progress),
    }
}
