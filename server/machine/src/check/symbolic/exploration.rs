//! The search for the states that a product reaches. One that is cut short can go on later.

use ctlstar_bdd::Set;
use ctlstar_budget::{Budget, Cancel};

use super::SymbolicChecker;
use super::diagrams::Diagrams;
use super::product::{Key, Product, Scope};
use super::relation::{Part, Relation, clustered};

/// The steps that one search may take, and what ends the whole attempt if it needs more.
#[derive(Clone)]
pub(super) struct Exploration {
    pub steps: u64,
    pub too_long: Cancel,
}

pub(super) struct Search {
    product: Product,
    scope: Scope,
    relation: Relation,
    /// The states past the horizon.
    beyond: Set,
    /// The variables of the latches that it takes to have all values.
    unexplored: Set,
    reached: Set,
    frontier: Set,
    images: usize,
}

impl Search {
    pub fn is_for(&self, key: &Key, scope: &Scope) -> bool {
        key.is_explored && self.product.key == *key && self.scope == *scope
    }

    fn run(&mut self, diagrams: &Diagrams) {
        let space = &diagrams.space;
        while !self.frontier.is_empty() {
            let new = space.exists(&self.relation.image(diagrams, &self.frontier), &self.unexplored);
            let new = space.and_not(&new, &self.reached);
            let frontier = if new.is_empty() { new.clone() } else { space.simplify(&new, &space.not(&self.reached)) };
            (self.reached, self.frontier, self.images) = (space.or(&self.reached, &new), frontier, self.images + 1);
        }
    }
}

impl SymbolicChecker {
    /// The product with only the states that the paths from a scope reach, if this attempt explores.
    pub(super) fn explored(&mut self, product: Product, scope: &Scope) -> Product {
        if self.exploration.is_none() {
            return product;
        }
        let start = self.start_in(&product, scope);
        let beyond = self.diagrams.function(&self.netlist, product.key.horizon);
        let diagrams = &self.diagrams;
        let within = Part::new(diagrams, diagrams.space.not(&diagrams.to_next(&beyond)));
        let parts = clustered(diagrams, [product.clusters.as_slice(), &[within]].concat(), true);
        let (relation, scope) = (Relation::new(parts, product.latches.clone()), scope.clone());
        let unexplored = self.unexplored.iter().filter(|latch| product.latches.binary_search(latch).is_ok());
        let unexplored = diagrams.space.signal_set(unexplored.map(|&latch| diagrams.present(latch)));
        let start = diagrams.space.exists(&start, &unexplored);
        self.search = Some(Search {
            product,
            scope,
            relation,
            beyond,
            unexplored,
            reached: start.clone(),
            frontier: start,
            images: 0,
        });
        self.finish_search()
    }

    pub(super) fn finish_search(&mut self) -> Product {
        let Exploration { steps, too_long } = self.exploration.clone().expect("this attempt explores");
        let (search, diagrams) = (self.search.as_mut().expect("a search has begun"), &self.diagrams);
        if Budget::unlimited().with_steps(steps).run(|| search.run(diagrams)).is_err() {
            too_long.cancel();
            ctlstar_budget::check();
            unreachable!("the attempt is cancelled")
        }
        let (space, Search { product, reached, beyond, images, .. }) = (&diagrams.space, search);
        tracing::info!(images, reachable_nodes = space.size(reached), product_latches = product.latches.len());
        let domain = space.or(reached, beyond);
        let simplified = product.clusters.iter().map(|part| Part::new(diagrams, space.simplify(&part.set, &domain)));
        let clusters = clustered(diagrams, simplified.collect(), false);
        Product { domain, clusters, ..self.search.take().expect("a search has begun").product }
    }
}
