//! From CTL* synthesis to LTL synthesis (Bloem, Schewe and Khalimov, "CTL* Synthesis via LTL Synthesis", 2017).
//!
//! The machine gets helper outputs with which it claims subformulas and points out their witnesses. For `k` witness IDs:
//!
//! | subformula | helper               | stands as | rule                                                |
//! |------------|----------------------|-----------|-----------------------------------------------------|
//! | `E φ`      | a number `v` in 0..k | `v != 0`  | for each j: `G (v = j -> (G follows(d_j) -> φ'))`   |
//! | `A φ`      | a bit `p`            | `p`       | `G (p -> φ')`                                       |
//!
//! `<<inputs>> φ` is as `E φ`, but only its own inputs follow. No `k` is known to be complete for it.
//!
//! `d_j` is a copy of the inputs, and `φ'` is `φ` over what its subformulas stand as. A machine for the LTL problem
//! satisfies the CTL* formula. The converse holds once `k` is the sum of the states of the `E` automata.

mod atomised;
mod encoding;
mod gates;
mod names;
#[cfg(test)]
mod tests;

pub use atomised::{Atomised, Quantified, Quantifier};
pub use encoding::Encoding;

use rustc_hash::FxHashMap;

use crate::atoms::Atoms;
use crate::formula::{Boolean, Formula, Logic, Typed};
use crate::lower::Lowering;
use crate::problem::{MachineKind, Problem};
use crate::signal::{Role, Signals};
use crate::specification::{Paths, Specification};

/// What the LTL problems for all `k` have in common. A subformula goes by its position in `atomised.subformulas`.
#[derive(Clone, Debug)]
pub struct Reduction<L: Logic = Boolean> {
    pub problem: Problem<L>,
    pub atomised: Atomised<L>,
    /// The problem's signals, then each subformula's proposition under the name of its helper.
    pub names: Signals,
    /// What the names of the directions start with.
    pub direction_stem: String,
}

impl Reduction<Typed> {
    /// The reduction for a reader, in values: predicates and registers stay, so its problem is none for a solver.
    /// Its subformulas are as they were written, and their bodies say which paths count.
    pub fn new(specification: &Specification) -> Self {
        let mut problem = specification.problem_as_written();
        let mut counts = Formula::constant(true);
        let mut shares = FxHashMap::default();
        if specification.paths == Paths::Assumed && problem.formula.has_quantifier() {
            let mut atoms = Atoms::new(&problem.signals.without_registers());
            let counted = specification.with_counted_items();
            let assumption = atoms.replace(&counted.assumption());
            let coalitions = problem.formula.subformulas().into_iter().filter_map(Formula::as_coalition);
            let replaced: Vec<_> = coalitions
                .map(|(own, _)| (own.clone(), specification.shares(&counted, own).map(|share| atoms.replace(&share))))
                .collect();
            let mut lowering = Lowering::new(&atoms.names, Paths::Assumed);
            counts = atoms.restore(&lowering.whole_run(&assumption));
            for (coalition, own) in replaced {
                shares.entry(coalition).or_insert_with(|| own.map(|share| atoms.restore(&lowering.whole_run(&share))));
            }
            problem.signals = lowering.into_signals();
        }
        let mut reduction = Self::named(specification, problem);
        for Quantified { quantifier, formula, body, .. } in &mut reduction.atomised.subformulas {
            *body = match quantifier {
                Quantifier::Exists => Formula::and([counts.clone(), body.clone()]),
                Quantifier::All => counts.clone().implies(body.clone()),
                Quantifier::Coalition => {
                    match formula.as_coalition().and_then(|(coalition, _)| shares.get(coalition)) {
                        Some([premises, own]) => premises.clone().implies(Formula::and([own.clone(), body.clone()])),
                        None => body.clone(),
                    }
                }
            };
        }
        reduction
    }
}

impl Reduction {
    /// For items that need no latch and no condition, in LTL or in LTLf.
    pub fn as_written(specification: &Specification<Boolean>) -> Self {
        Self::named(specification, specification.problem_as_written())
    }

    /// The reduction in bits, with the latches as outputs.
    pub fn in_bits(specification: &Specification) -> Self {
        let explicit = specification.explicit();
        Self::named(&explicit, explicit.problem_of(&explicit.items).without_latches())
    }
}

impl<L: Logic> Reduction<L> {
    /// Helpers take the names of their items.
    fn named(specification: &Specification<L>, problem: Problem<L>) -> Self {
        let quantified = specification.items.iter().filter(|item| item.formula.has_quantifier());
        let parts = quantified.flat_map(|item| {
            [specification.path_part(item), specification.root_part(item)].map(|part| (item.name.as_deref(), part))
        });
        Self::with_items(problem, parts)
    }

    /// Helpers are numbered.
    pub fn of_problem(problem: &Problem<L>) -> Self {
        Self::with_items(problem.clone(), [(None, problem.formula.clone())])
    }

    fn with_items<'a>(problem: Problem<L>, items: impl IntoIterator<Item = (Option<&'a str>, Formula<L>)>) -> Self {
        let mut atomised = Atomised::new(&Formula::constant(true), &problem.signals);
        let items: Vec<_> = items.into_iter().map(|(name, formula)| (name, atomised.add(&formula))).collect();
        atomised.top = atomised.add(&problem.formula);
        let mut names = problem.signals.clone();
        for name in names::helpers(&atomised, &items, &problem.signals) {
            names.add(name, Role::Output);
        }
        Self { direction_stem: names::direction_stem(&problem.signals), problem, atomised, names }
    }

    pub fn needs_helpers(&self) -> bool {
        !self.atomised.subformulas.is_empty()
    }

    pub fn needs_witnesses(&self) -> bool {
        self.atomised.subformulas.iter().any(|subformula| subformula.quantifier.has_witness())
    }

    /// The position of a quantified formula. A top-level `A` has none, since it needs no helper.
    pub fn position(&self, quantified: &Formula<L>) -> Option<usize> {
        let (proposition, _) = self.atomised.replacement(&quantified.nnf())?.as_literal()?;
        self.atomised.position(proposition)
    }

    /// A formula over the propositions, as the LTL problem reads it. Helpers are chosen before the input is seen, so
    /// with them a Mealy problem becomes the Moore problem in which the user's outputs come a step late.
    pub fn timed(&self, formula: &Formula<L>) -> Formula<L> {
        match self.problem.kind {
            MachineKind::Mealy if self.needs_helpers() => {
                formula.delay(|signal| self.problem.signals.is_output(signal))
            }
            _ => formula.clone(),
        }
    }
}
