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
mod join;
mod necessary;
mod polarity;
mod substitution;
#[cfg(test)]
mod tests;

use ctlstar_logic::Problem;
use rustc_hash::FxHashSet;

pub(crate) use self::decompose::Subproblem;
pub use self::join::Assembly;
pub(crate) use self::necessary::{NecessaryPart, necessary_parts};
use self::substitution::{Substitution, Substitutions};
use crate::options::{Options, Prefer, Shortcuts};

/// Each round takes linear time and may enable the next. Few files gain anything after the second.
const MOST_ROUNDS: usize = 8;

/// Smaller problems that are all realisable just if the given one is, the smallest first.
pub(crate) fn split(problem: &Problem, options: &Options) -> (Vec<Subproblem>, Assembly) {
    let shortcuts = allowed(problem, options);
    let (simple, substitutions) = simplify(problem, shortcuts, options);
    let parts = if shortcuts.decompose { decompose::parts(&simple) } else { vec![Subproblem::whole(&simple)] };
    (parts, Assembly { signals: simple.signals, kind: simple.kind, substitutions })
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
