//! The LTL problem for one number of witness IDs.

use rustc_hash::FxHashSet;

use super::{Quantifier, Reduction};
use crate::formula::{Boolean, Formula, Logic};
use crate::problem::{MachineKind, Problem};
use crate::signal::{Role, Signal, Signals};

#[derive(Clone, Debug)]
pub struct Encoding<L: Logic = Boolean> {
    /// The conjunction of `top` and all rules. The user's signals keep their numbers, and the helpers follow.
    pub problem: Problem<L>,
    pub top: Formula<L>,
    /// The rules of each subformula.
    pub rules: Vec<Vec<Formula<L>>>,
    /// An order of the signals that keeps BDDs small: each input is followed by its copies.
    pub order: Vec<Signal>,
}

/// The bits of a helper, the least significant first.
struct Number(Vec<Signal>);

impl Number {
    fn equals<L: Logic>(&self, value: usize) -> Formula<L> {
        Formula::and(self.0.iter().enumerate().map(|(place, &bit)| Formula::literal(bit, value >> place & 1 == 1)))
    }

    /// The spare values above `k` have no rule, so they must claim nothing.
    fn is_witness_id<L: Logic>(&self, k: usize) -> Formula<L> {
        let at_most_k = self.0.iter().enumerate().fold(Formula::constant(true), |lower_bits, (place, &bit)| {
            Formula::junction(k >> place & 1 == 0, [Formula::literal(bit, false), lower_bits])
        });
        Formula::and([Formula::or(self.0.iter().copied().map(Formula::atom)), at_most_k])
    }
}

impl<L: Logic> Reduction<L> {
    /// Without a helper, this is the problem as it was given.
    pub fn encode(&self, k: usize) -> Encoding<L> {
        let mut signals = self.problem.signals.clone();
        let helpers = self.add_helpers(k, &mut signals);
        let directions = if self.needs_witnesses() { k } else { 0 };
        let directed = self.directed();
        let copies: Vec<_> = (1..=directions).map(|id| self.add_direction(id, &directed, &mut signals)).collect();
        let subformulas = || self.atomised.subformulas.iter().zip(&helpers);
        let claims: Vec<_> = subformulas()
            .map(|(subformula, helper)| match subformula.quantifier {
                Quantifier::Exists | Quantifier::Coalition => helper.is_witness_id(k),
                Quantifier::All => helper.equals(1),
            })
            .collect();
        let over_helpers = |formula: &Formula<L>| {
            let claim = |f: &Formula<L>| Some(claims[self.atomised.position(f.as_literal()?.0)?].clone());
            if self.needs_helpers() { self.timed(formula).substitute(claim) } else { formula.clone() }
        };
        let rules: Vec<Vec<_>> = subformulas()
            .map(|(subformula, helper)| {
                let body = over_helpers(&subformula.body);
                let rule = |id, duty: Formula<L>| helper.equals(id).implies(duty).globally();
                match subformula.quantifier {
                    Quantifier::All => vec![rule(1, body)],
                    Quantifier::Exists | Quantifier::Coalition => {
                        let own = subformula.directed(&self.problem.signals);
                        let followed = |copies: &[(Signal, Formula<L>)]| {
                            let own = copies.iter().filter(|(input, _)| own.binary_search(input).is_ok());
                            Formula::and(own.map(|(_, equal)| equal.clone())).globally()
                        };
                        (1..)
                            .zip(&copies)
                            .map(|(id, copies)| rule(id, followed(copies).implies(body.clone())))
                            .collect()
                    }
                }
            })
            .collect();
        let top = over_helpers(&self.atomised.top);
        let formula = Formula::and(std::iter::once(&top).chain(rules.iter().flatten()).cloned());
        let kind = if self.needs_helpers() { MachineKind::Moore } else { self.problem.kind };
        let order = self.order(&helpers, &directed, directions);
        Encoding { problem: Problem { signals, kind, formula }, top, rules, order }
    }

    /// The claims, then the user's signals as the formula meets them. The copies are the last signals, ID by ID.
    fn order(&self, helpers: &[Number], inputs: &[Signal], directions: usize) -> Vec<Signal> {
        let mut order: Vec<_> = helpers.iter().flat_map(|helper| helper.0.iter().copied()).collect();
        let first_copy = self.problem.signals.len() + order.len();
        let mut placed = FxHashSet::default();
        for signal in self.problem.formula.signals().into_iter().chain(self.problem.signals.all()) {
            if placed.insert(signal) {
                order.push(signal);
                if let Ok(place) = inputs.binary_search(&signal) {
                    order.extend((0..directions).map(|id| Signal((first_copy + id * inputs.len() + place) as u32)));
                }
            }
        }
        order
    }

    fn add_helpers(&self, k: usize, signals: &mut Signals) -> Vec<Number> {
        let helper = |subformula: &super::Quantified<L>| {
            let name = self.names.name(subformula.proposition);
            Number(match subformula.quantifier {
                Quantifier::All => vec![signals.add(name, Role::Output)],
                Quantifier::Exists | Quantifier::Coalition => (0..usize::BITS - k.leading_zeros())
                    .map(|bit| signals.add_bus_bit(name, bit, Role::Output))
                    .collect(),
            })
        };
        self.atomised.subformulas.iter().map(helper).collect()
    }

    /// The inputs that some witness gives directions for, sorted.
    fn directed(&self) -> Vec<Signal> {
        let each = self.atomised.subformulas.iter().flat_map(|subformula| subformula.directed(&self.problem.signals));
        each.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    /// Adds a copy of the inputs, and gives for each the formula that it equals its copy.
    fn add_direction(&self, id: usize, inputs: &[Signal], signals: &mut Signals) -> Vec<(Signal, Formula<L>)> {
        ctlstar_budget::tick();
        Vec::from_iter(inputs.iter().map(|&input| {
            let copy = signals.add(format!("{}_{id}_{}", self.direction_stem, self.names.name(input)), Role::Output);
            (input, Formula::atom(input).iff(Formula::atom(copy)))
        }))
    }
}
