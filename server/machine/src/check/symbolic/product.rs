//! The netlist beside a monitor, and the states that it reaches while it keeps the monitor's invariants.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use ctlstar_aig::Literal;
use ctlstar_bdd::Set;
use ctlstar_logic::Formula;
use rustc_hash::{FxHashMap, FxHashSet};

use super::SymbolicChecker;
use super::counters::Standstill;
use super::diagrams::Diagrams;
use super::monitor::Monitor;
use super::paths::Compilation;
use super::relation::{Part, Relation, clustered, joined};

/// Older products are forgotten, since sifting works for every diagram that is kept.
const KEPT_PRODUCTS: usize = 6;

/// The states at which a question is asked.
#[derive(Clone, PartialEq)]
pub(super) struct Scope {
    /// Sorted. They include all that the question's signals depend on, and no monitor's.
    pub latches: Vec<u32>,
    pub states: Set,
    /// Whether further latches, which can only be delays, may be taken as false.
    pub is_exact: bool,
}

/// What tells a product from the others that are kept.
#[derive(Clone, PartialEq)]
pub(super) struct Key {
    /// What the monitor stands for.
    premises: Vec<Formula>,
    /// A latch that stays on once it has come on. The search leaves out the states with it on, and takes all of them to
    /// be reachable.
    pub horizon: Literal,
    pub is_explored: bool,
}

impl Key {
    /// For a product that is not kept.
    pub const NONE: Self = Self { premises: Vec::new(), horizon: Literal::FALSE, is_explored: false };
}

pub(super) struct Product {
    pub key: Key,
    /// Sorted, and with the monitor's.
    pub latches: Vec<u32>,
    /// Sorted. They are false where a path starts.
    pub monitor_latches: Vec<u32>,
    pub fairness: Vec<Literal>,
    /// Each of its steps meets this.
    pub invariant: Literal,
    /// A fair path meets this at every step from some step on.
    pub lasting: Literal,
    /// It holds the start, and no step leaves it. Every set of states has its true value here, and is false elsewhere.
    pub domain: Set,
    /// The steps that keep the invariants, with their inputs and outputs. True only in the domain.
    pub clusters: Vec<Part>,
    /// The outputs that the clusters define.
    pub defined: FxHashSet<usize>,
    /// What `evaluation` has needed so far: the steps without their inputs and outputs, and the states with a fair path.
    pub moves: OnceCell<Rc<Relation>>,
    pub fair: OnceCell<Set>,
    /// By the latches that stand still.
    pub standstills: RefCell<FxHashMap<Vec<u32>, Standstill>>,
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
        let (horizon, is_explored) = (horizon.unwrap_or(Literal::FALSE), self.exploration.is_some());
        let key = Key { premises: premises.to_vec(), horizon, is_explored };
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
        // One with a horizon serves a single task, and its sets would steer the order of the variables.
        self.products.retain(|known| known.key.horizon == Literal::FALSE || known.key.horizon == key.horizon);
        let product = Rc::new(if self.search.as_ref().is_some_and(|search| search.is_for(&key, scope)) {
            self.finish_search()
        } else {
            let monitor = self.monitor(premises, scope);
            let product = self.build(key, monitor, &scope.latches, None);
            self.explored(product, scope)
        });
        self.products.drain(..self.products.len().saturating_sub(KEPT_PRODUCTS - 1));
        self.products.push(product.clone());
        product
    }

    fn monitor(&mut self, premises: &[Formula], scope: &Scope) -> Monitor {
        let is_quantified = premises.iter().any(Formula::has_quantifier);
        let everywhere = is_quantified.then(|| {
            let domain = self.product(&[], scope, None).domain.clone();
            let states = self.diagrams.projected(&domain, &domain, &scope.latches);
            Scope { latches: scope.latches.clone(), states, is_exact: false }
        });
        let mut compilation = Compilation::from(everywhere);
        let formulas: Vec<_> = premises.iter().map(|premise| self.compile(premise, &mut compilation)).collect();
        Monitor::new(&mut self.netlist, &self.paths, &formulas)
    }

    /// The states of a product in which the paths from a scope begin.
    pub(super) fn start_in(&self, product: &Product, scope: &Scope) -> Set {
        let candidates = if scope.is_exact { &product.latches } else { &product.monitor_latches };
        let off: Vec<_> = candidates.iter().copied().filter(|l| scope.latches.binary_search(l).is_err()).collect();
        self.diagrams.space.and(&scope.states, &self.diagrams.state(&off, |_| false))
    }

    /// The product before it is explored. It has the `latches`, and those that the monitor reads. With a `parent`, it
    /// keeps that one's conditions too.
    pub(super) fn build(&mut self, key: Key, monitor: Monitor, latches: &[u32], parent: Option<&Product>) -> Product {
        let Monitor { latches: mut monitor_latches, mut invariants, mut fairness, lasting } = monitor;
        let lasting = self.netlist.aig.and_all(lasting.into_iter().chain(parent.map(|parent| parent.lasting)));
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
        let roots: Vec<_> = needed.chain(invariants.iter().chain(&fairness).chain([&key.horizon]).copied()).collect();
        let latches = netlist.latch_cone(roots.iter().copied());
        monitor_latches.retain(|latch| latches.binary_search(latch).is_ok());
        self.diagrams.declare(netlist, &roots);

        let (known, mut parts, mut defined) = match parent {
            Some(parent) => (parent.latches.clone(), parent.clusters.clone(), parent.defined.clone()),
            None => self.steps_of(&latches),
        };
        let further: Vec<_> = latches.iter().copied().filter(|latch| known.binary_search(latch).is_err()).collect();
        let invariant = self.netlist.aig.and_all(invariants.iter().copied());
        let invariants = self.diagrams.functions(&self.netlist, &invariants);
        let mut sets = joined(&self.diagrams, invariants);
        sets.extend(self.diagrams.transitions(&self.netlist, &further));
        sets.extend(self.diagrams.definitions(&sets, &mut defined));
        let added = sets.into_iter().map(|set| Part::new(&self.diagrams, set));
        parts.extend(clustered(&self.diagrams, added.collect(), false));

        let domain = parent.map_or_else(|| self.diagrams.space.constant(true), |parent| parent.domain.clone());
        let (moves, fair, standstills) = Default::default();
        let clusters = parts;
        Product {
            key,
            latches,
            monitor_latches,
            fairness,
            invariant,
            lasting,
            domain,
            clusters,
            defined,
            moves,
            fair,
            standstills,
        }
    }

    /// The clusters for most of the circuit's latches among some, which one product after another tends to need.
    /// Building them anew takes the competition's `ltl2dba_Q` for 100 signals 1.8 times the steps.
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
}
