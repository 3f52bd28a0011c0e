//! Ways to turn one function into gates, and the choice among them.

use std::collections::BTreeMap;

use ctlstar_aig::Literal;
use ctlstar_bdd::{Bdd, Cube};
use ctlstar_logic::deeper;

use super::graph::Graph;

/// Searching the existing gates for each function is quadratic, so it stops at this many.
const SEARCHED_GATES: usize = 400;
/// A sum of products may be exponential, so the search for one stops after this many steps.
const COVER_STEPS: u64 = 50_000;

#[derive(Clone, Copy)]
enum Method {
    Decisions,
    /// A factored sum of products, for the function or for its negation.
    Factors {
        negated: bool,
    },
}

impl Graph<'_> {
    /// Builds a function by the method that adds the fewest gates to those that exist.
    pub fn build(&mut self, function: Bdd) -> Literal {
        if let Some(literal) = self.find(function) {
            return literal;
        }
        let before = self.gate_count();
        let methods = [Method::Decisions, Method::Factors { negated: false }, Method::Factors { negated: true }];
        let cost = |method| {
            let gates = self.build_by(method, function).map(|_| self.gate_count());
            self.truncate(before);
            Some((gates?, method))
        };
        let best = methods.into_iter().filter_map(cost).min_by_key(|&(gates, _)| gates);
        best.and_then(|(_, method)| self.build_by(method, function)).unwrap_or_else(|| self.decisions(function))
    }

    fn build_by(&mut self, method: Method, function: Bdd) -> Option<Literal> {
        match method {
            Method::Decisions => {
                let smaller = self.bdds.simplify(function, self.care);
                Some(self.decisions(smaller))
            }
            Method::Factors { negated } => {
                let function = if negated { self.bdds.not(function) } else { function };
                let (lower, upper) =
                    (self.bdds.and(self.care, function), self.bdds.ite(self.care, function, Bdd::TRUE));
                let cubes = ctlstar_budget::within(COVER_STEPS, || self.bdds.cover_between(lower, upper))?;
                let literal = self.factors(cubes);
                Some(if negated { !literal } else { literal })
            }
        }
    }

    /// The function from what exists, if that takes at most `gates` more.
    fn reuse(&mut self, function: Bdd, gates: usize) -> Option<Literal> {
        let before = self.gate_count();
        if let found @ Some(_) = self.find(function) {
            return found;
        }
        for negated in [false, true].into_iter().filter(|_| before < SEARCHED_GATES) {
            let function = if negated { self.bdds.not(function) } else { function };
            match self.conjunction_of_existing(function).filter(|_| self.gate_count() <= before + gates) {
                Some(literal) => return Some(if negated { !literal } else { literal }),
                None => self.truncate(before),
            }
        }
        None
    }

    /// A multiplexer for each node of the diagram, with a gate less where one side implies the other.
    fn decisions(&mut self, function: Bdd) -> Literal {
        if let Some(literal) = self.reuse(function, 2) {
            return literal;
        }
        let branch = self.bdds.branch(function).expect("the graph has the constants");
        let (mut low, mut high) = deeper(|| (self.decisions(branch.low), self.decisions(branch.high)));
        let condition = self.leaf(branch.signal, true);
        if high == Literal::TRUE || low == Literal::TRUE {
            let (chosen, other) = if high == Literal::TRUE { (condition, low) } else { (!condition, high) };
            return self.or(chosen, other);
        }
        if !self.bdds.implies(branch.low, branch.high) {
            low = self.and(!condition, low);
        }
        if !self.bdds.implies(branch.high, branch.low) {
            high = self.and(condition, high);
        }
        self.or(low, high)
    }

    /// Takes the most frequent literal out of the cubes, again and again.
    fn factors(&mut self, cubes: Vec<Cube>) -> Literal {
        let products: Vec<_> = cubes.iter().map(|cube| self.bdds.cube(cube.iter().copied())).collect();
        let function = self.bdds.or_all(products);
        if let Some(literal) = self.reuse(function, 2) {
            return literal;
        }
        let mut counts = BTreeMap::<_, usize>::new();
        cubes.iter().flatten().for_each(|&literal| *counts.entry(literal).or_default() += 1);
        let (common, _) = counts.into_iter().max_by_key(|&(_, count)| count).expect("the graph has the constants");
        let (mut with, without): (Vec<_>, Vec<_>) = cubes.into_iter().partition(|cube| cube.contains(&common));
        with.iter_mut().for_each(|cube| cube.retain(|&literal| literal != common));
        let (with, without) = deeper(|| (self.factors(with), self.factors(without)));
        let product = self.and(self.leaf(common.0, common.1), with);
        self.or(product, without)
    }
}
