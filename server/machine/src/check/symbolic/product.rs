//! The netlist beside a monitor, and the states that it reaches while it keeps the monitor's invariants.

use std::cell::OnceCell;
use std::rc::Rc;

use ctlstar_aig::Literal;
use ctlstar_bdd::Set;
use ctlstar_budget::{Budget, Cancel};
use ctlstar_logic::Formula;
use rustc_hash::FxHashSet;

use super::SymbolicChecker;
use super::diagrams::Diagrams;
use super::monitor::Monitor;
use super::paths::Compilation;
use super::relation::{Part, Relation, clustered};

/// Older products are forgotten, since sifting works for every diagram that is kept.
const KEPT_PRODUCTS: usize = 6;

/// The states at which a question is asked.
#[derive(Clone)]
pub(super) struct Scope {
    /// Sorted. They include all that the question's signals depend on, and no monitor's.
    pub latches: Vec<u32>,
    pub states: Set,
    /// Whether further latches, which can only be delays, may be taken as false.
    pub is_exact: bool,
}

/// The steps that one search for reachable states may take, and what ends the whole attempt if it needs more.
#[derive(Clone)]
pub(super) struct Exploration {
    pub steps: u64,
    pub too_long: Cancel,
}

/// What a product is built from.
#[derive(Default)]
pub(super) struct Blueprint {
    pub monitor: Monitor,
    /// Latches that it needs beside those that the monitor reads.
    pub latches: Vec<u32>,
    /// A latch that stays true once it is. The states in which it is are not explored, and all count as reached.
    pub horizon: Option<Literal>,
}

pub(super) struct Product {
    /// What the monitor stands for, its horizon, and whether it was explored: what tells it from other products.
    key: (Vec<Formula>, Option<Literal>, bool),
    /// Sorted, and with the monitor's.
    pub latches: Vec<u32>,
    /// Sorted. They are false where a path starts.
    pub monitor_latches: Vec<u32>,
    pub fairness: Vec<Literal>,
    /// It holds the start, and no step leaves it. Every set of states has its true value here, and is false elsewhere.
    pub domain: Set,
    /// The steps that keep the invariants, with their inputs and outputs. True only in the domain.
    pub clusters: Vec<Part>,
    /// The outputs that the clusters define.
    pub defined: FxHashSet<usize>,
    /// What `evaluation` has needed so far: the steps without their inputs and outputs, the steps without their
    /// targets, and the states with a fair path.
    pub moves: OnceCell<Rc<Relation>>,
    pub steps: OnceCell<Option<Set>>,
    pub fair: OnceCell<Set>,
}

impl Product {
    /// Its domain, for the questions about the nodes along its paths.
    pub fn scope(&self, diagrams: &Diagrams) -> Scope {
        let own = diagrams.space.signal_set(self.monitor_latches.iter().map(|&latch| diagrams.present(latch)));
        let latches = self.latches.iter().copied().filter(|latch| self.monitor_latches.binary_search(latch).is_err());
        Scope { latches: latches.collect(), states: diagrams.space.exists(&self.domain, &own), is_exact: false }
    }
}

impl SymbolicChecker {
    /// The product with premises in negation normal form, whose domain holds the paths from a scope.
    pub(super) fn product(&mut self, premises: &[Formula], scope: &Scope, horizon: Option<Literal>) -> Rc<Product> {
        let key = (premises.to_vec(), horizon, self.exploration.is_some());
        for index in (0..self.products.len()).rev() {
            let known = self.products[index].clone();
            if known.key == key
                && scope.latches.iter().all(|latch| known.latches.binary_search(latch).is_ok())
                && self.diagrams.space.implies(&self.start_in(&known, scope), &known.domain)
            {
                self.products[index..].rotate_left(1);
                return known;
            }
        }
        let is_quantified = premises.iter().any(Formula::has_quantifier);
        let everywhere = is_quantified.then(|| {
            let domain = self.product(&[], scope, None).domain.clone();
            let states = self.diagrams.projected(&domain, &domain, &scope.latches);
            Scope { latches: scope.latches.clone(), states, is_exact: false }
        });
        let mut compilation = Compilation::from(everywhere);
        let formulas: Vec<_> = premises.iter().map(|premise| self.compile(premise, &mut compilation)).collect();
        let monitor = Monitor::new(&mut self.netlist, &self.paths, &formulas);
        let blueprint = Blueprint { monitor, latches: scope.latches.clone(), horizon };
        let product = Rc::new(Product { key, ..self.build(blueprint, None, scope) });
        self.products.drain(..self.products.len().saturating_sub(KEPT_PRODUCTS - 1));
        self.products.push(product.clone());
        product
    }

    /// The states of a product in which the paths from a scope begin.
    pub(super) fn start_in(&self, product: &Product, scope: &Scope) -> Set {
        self.with_latches_off(scope, &product.latches, &product.monitor_latches)
    }

    fn with_latches_off(&self, scope: &Scope, all: &[u32], of_monitor: &[u32]) -> Set {
        let candidates = if scope.is_exact { all } else { of_monitor };
        let off: Vec<_> = candidates.iter().copied().filter(|l| scope.latches.binary_search(l).is_err()).collect();
        self.diagrams.space.and(&scope.states, &self.diagrams.state(&off, |_| false))
    }

    /// With a `parent`, whose domain must hold the scope, the product keeps that one's conditions too.
    pub(super) fn build(&mut self, blueprint: Blueprint, parent: Option<&Product>, scope: &Scope) -> Product {
        let Blueprint {
            monitor: Monitor { latches: mut monitor_latches, mut invariants, mut fairness },
            latches,
            horizon,
        } = blueprint;
        let netlist = &self.netlist;
        // A latch that must always be true must be so in the next step, which spares a layer of dead states.
        invariants.extend(invariants.clone().into_iter().filter_map(|invariant| netlist.next_of(invariant)));
        let mut seen = FxHashSet::from_iter([Literal::TRUE]);
        invariants = invariants.into_iter().flat_map(|invariant| netlist.conjuncts(invariant)).collect();
        invariants.retain(|&invariant| seen.insert(invariant));
        fairness.extend(parent.iter().flat_map(|parent| &parent.fairness));
        let mut seen = FxHashSet::from_iter([Literal::TRUE]);
        fairness.retain(|&condition| seen.insert(condition));

        let needed = latches.iter().map(|&latch| netlist.latch(latch));
        let roots: Vec<_> = needed.chain(invariants.iter().chain(&fairness).chain(&horizon).copied()).collect();
        let latches = netlist.latch_cone(roots.iter().copied());
        monitor_latches.retain(|latch| latches.binary_search(latch).is_ok());
        self.diagrams.declare(netlist, &roots);

        let (known, mut parts, mut defined) = match parent {
            Some(parent) => (parent.latches.clone(), parent.clusters.clone(), parent.defined.clone()),
            None => self.steps_of(&latches),
        };
        let further: Vec<_> = latches.iter().copied().filter(|latch| known.binary_search(latch).is_err()).collect();
        let mut sets = self.diagrams.functions(&self.netlist, &invariants);
        sets.extend(self.diagrams.transitions(&self.netlist, &further));
        sets.extend(self.diagrams.definitions(&sets, &mut defined));
        let added = sets.into_iter().map(|set| Part::new(&self.diagrams, set));
        parts.extend(clustered(&self.diagrams, added.collect(), false));
        let mut clusters = parts;

        let mut domain = parent.map_or_else(|| self.diagrams.space.constant(true), |parent| parent.domain.clone());
        if let Some(Exploration { steps, too_long }) = self.exploration.clone() {
            let start = self.with_latches_off(scope, &latches, &monitor_latches);
            let reached =
                Budget::unlimited().with_steps(steps).run(|| self.reachable(&clusters, &latches, start, horizon));
            domain = reached.unwrap_or_else(|_| {
                too_long.cancel();
                ctlstar_budget::check();
                unreachable!("the attempt is cancelled")
            });
            let space = &self.diagrams.space;
            let simplified = clusters.iter().map(|part| Part::new(&self.diagrams, space.simplify(&part.set, &domain)));
            clusters = clustered(&self.diagrams, simplified.collect(), false);
        }
        let (moves, steps, fair) = Default::default();
        Product {
            key: Default::default(),
            latches,
            monitor_latches,
            fairness,
            domain,
            clusters,
            defined,
            moves,
            steps,
            fair,
        }
    }

    /// The clusters for most of the circuit's latches among some, which one product after another tends to need.
    fn steps_of(&mut self, latches: &[u32]) -> (Vec<u32>, Vec<Part>, FxHashSet<usize>) {
        let own: Vec<_> = latches.iter().copied().filter(|&latch| self.netlist.is_of_circuit(latch)).collect();
        let is_part =
            |known: &[u32]| 2 * known.len() > own.len() && known.iter().all(|latch| own.binary_search(latch).is_ok());
        if let Some(shared) = self.shared_steps.as_ref().filter(|(known, ..)| is_part(known)) {
            return shared.clone();
        }
        let (mut sets, mut defined) = (self.diagrams.transitions(&self.netlist, &own), FxHashSet::default());
        sets.extend(self.diagrams.definitions(&sets, &mut defined));
        let parts = sets.into_iter().map(|set| Part::new(&self.diagrams, set)).collect();
        self.shared_steps.insert((own, clustered(&self.diagrams, parts, false), defined)).clone()
    }

    fn reachable(&mut self, clusters: &[Part], latches: &[u32], start: Set, horizon: Option<Literal>) -> Set {
        let beyond = self.diagrams.function(&self.netlist, horizon.unwrap_or(Literal::FALSE));
        let (diagrams, space) = (&self.diagrams, &self.diagrams.space);
        let within = Part::new(diagrams, space.not(&diagrams.to_next(&beyond)));
        let relation = Relation::new(clustered(diagrams, [clusters, &[within]].concat(), true), latches.to_vec());
        let (mut reached, mut frontier, mut images) = (start.clone(), start, 0);
        while !frontier.is_empty() {
            let new = space.and_not(&relation.image(diagrams, &frontier), &reached);
            frontier = if new.is_empty() { new.clone() } else { space.simplify(&new, &space.not(&reached)) };
            reached = space.or(&reached, &new);
            images += 1;
        }
        tracing::info!(images, reachable_nodes = space.size(&reached), product_latches = latches.len());
        space.or(&reached, &beyond)
    }
}
