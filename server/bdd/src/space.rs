//! Boolean functions for long fixpoint computations: unused nodes are freed, and the variables are reordered.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::{Rc, Weak};

use ctlstar_budget::steps_taken;
use ctlstar_logic::Signal;
use rustc_hash::FxHashMap;

use crate::manager::{Bdd, Bdds, Outgrown};

/// New nodes between two counts of those in use, at least.
const COUNTING_INTERVAL: usize = 10_000;
/// Unused nodes are often needed again, so collecting waits for this many, and for a multiple of those in use.
const FIRST_COLLECTION: usize = 400_000;
const GARBAGE_RATIO: usize = 4;
const SMALLEST_WORTH_SIFTING: usize = 1500;
/// Sifting moves each variable past each other one. With many variables and few nodes for each, that costs more than it
/// can save, and tends to spoil a regular order.
const FEW_VARIABLES: usize = 150;
const NODES_PER_FURTHER_VARIABLE: usize = 400;
/// Without growth, sifting gets one part in so many of the steps.
const SIFTING_SHARE: u64 = 6;
/// A sifting is in vain if it saves less than one node in so many. The next may then wait this many times as long.
const NODES_PER_SAVED_NODE: usize = 10;
const WAIT_AFTER_SIFTING_IN_VAIN: usize = 3;
/// One operation may make this many nodes, and a multiple of those in use, before it is stopped for a sifting.
const OPERATION_NODES: usize = 100_000;
const TOLERATED_OPERATION_NODES: usize = 10 * OPERATION_NODES;
const OPERATION_GROWTH: usize = 8;

/// A function that stays valid when its [`Space`] moves nodes.
#[derive(Clone, Debug)]
pub struct Set(pub(crate) Rc<Cell<Bdd>>);

impl Set {
    /// Its diagram, which is valid until the next operation of the space.
    pub fn bdd(&self) -> Bdd {
        self.0.get()
    }

    pub fn is_empty(&self) -> bool {
        self.bdd() == Bdd::FALSE
    }

    pub fn is_full(&self) -> bool {
        self.bdd() == Bdd::TRUE
    }
}

impl PartialEq for Set {
    fn eq(&self, other: &Self) -> bool {
        self.bdd() == other.bdd()
    }
}

/// Functions to put in the place of signals, all at once. Its results are cached across calls.
#[derive(Clone, Debug)]
pub struct Substitution {
    number: u32,
    functions: Vec<(Signal, Set)>,
}

/// When a [`Space`] sifts its variables by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sifting {
    Off,
    /// Only when one operation makes very many nodes. That suits a short stretch of work beside many sets that it does
    /// not read: with `Usual` in its place, the competition's lift for 7 floors takes three times the steps.
    OnBlowUp,
    /// As `Usual`, but it waits longer after a sifting that gained little. That suits sets which grow in number but stay
    /// alike, as a game's do, and saves the competition's larger games 8% of their steps.
    Patient,
    /// As `Patient`, but one operation may make ten times the nodes. That suits products with clusters, whose results on
    /// the way are far larger than any set, and which no order makes small.
    Tolerant,
    /// Also whenever the nodes have doubled, or many steps have passed. Small diagrams over many variables keep their
    /// order, which is taken to be good.
    Usual,
    /// As `Usual`, for a first order that is only a guess: small diagrams are sifted however many variables there are.
    Eager,
}

pub struct Space(RefCell<Inner>);

struct Inner {
    bdds: Bdds,
    sets: Vec<Weak<Cell<Bdd>>>,
    /// The first member of its group, for each signal that is in one.
    groups: FxHashMap<Signal, Signal>,
    substitutions: u32,
    count_at: usize,
    in_use: usize,
    size_after_sifting: usize,
    sifted_at_step: u64,
    sifting_cost: u64,
    sifted_in_vain: bool,
    sifting: Sifting,
    #[cfg(feature = "trace")]
    trace: crate::trace::Trace,
}

impl Space {
    /// `order` is the first order, as for [`Bdds::with_order`].
    pub fn new(order: Vec<Signal>) -> Self {
        Self(RefCell::new(Inner {
            bdds: Bdds::with_order(order),
            sets: Vec::new(),
            groups: FxHashMap::default(),
            substitutions: 0,
            count_at: COUNTING_INTERVAL,
            in_use: 0,
            size_after_sifting: 0,
            sifted_at_step: steps_taken(),
            sifting_cost: 0,
            sifted_in_vain: false,
            sifting: Sifting::Usual,
            #[cfg(feature = "trace")]
            trace: Default::default(),
        }))
    }

    /// Keeps signals that are neighbours now together through every reordering, such as a bit and its next value.
    pub fn group(&self, signals: &[Signal]) {
        self.0.borrow_mut().groups.extend(signals.iter().map(|&signal| (signal, signals[0])));
    }

    /// Puts signals that no set depends on yet at the top of the order.
    pub fn put_on_top(&self, signals: &[Signal]) {
        let inner = &mut *self.0.borrow_mut();
        inner.with_roots(|inner, roots| {
            let mut bdds = Bdds::with_order(signals.iter().chain(&inner.bdds.order).copied());
            let mut memo = crate::Memo::default();
            roots.iter_mut().for_each(|root| *root = bdds.import(&inner.bdds, *root, &mut memo));
            inner.bdds = bdds;
        });
    }

    /// The signals from the top down, as far as any has been given a place.
    pub fn order(&self) -> Vec<Signal> {
        self.0.borrow().bdds.order.clone()
    }

    /// It is [`Sifting::Usual`] at first. Gives the policy that was in force.
    pub fn set_sifting(&self, sifting: Sifting) -> Sifting {
        std::mem::replace(&mut self.0.borrow_mut().sifting, sifting)
    }

    /// Sifts now.
    pub fn reorder(&self) {
        self.0.borrow_mut().with_roots(|inner, roots| inner.sift(roots));
    }

    /// Runs an operation on the manager. It must read its operands with [`Set::bdd`] inside.
    pub fn make(&self, operation: impl FnOnce(&mut Bdds) -> Bdd) -> Set {
        let inner = &mut *self.0.borrow_mut();
        inner.tidy_if_due();
        let result = operation(&mut inner.bdds);
        inner.hold(result)
    }

    /// Like [`Self::make`], but an operation that makes very many nodes starts again under an order that suits them.
    pub fn apply(&self, operation: impl Fn(&mut Bdds) -> Bdd) -> Set {
        let inner = &mut *self.0.borrow_mut();
        inner.tidy_if_due();
        let least = if inner.sifting == Sifting::Tolerant { TOLERATED_OPERATION_NODES } else { OPERATION_NODES };
        let mut most_new = least.max(OPERATION_GROWTH * inner.in_use);
        loop {
            let before = inner.bdds.node_count();
            inner.bdds.most_nodes = if inner.sifting == Sifting::Off { usize::MAX } else { before + most_new };
            let result = catch_unwind(AssertUnwindSafe(|| operation(&mut inner.bdds)));
            inner.bdds.most_nodes = usize::MAX;
            match result {
                Ok(result) => return inner.hold(result),
                Err(payload) if payload.is::<Outgrown>() => inner.sift_with_newest(before, most_new / 4),
                Err(payload) => resume_unwind(payload),
            }
            most_new *= 4;
        }
    }

    /// [`Self::apply`] for an operation that a trace records.
    #[cfg(not(feature = "trace"))]
    fn named(&self, _: &str, _: &[&Set], _: Option<&Substitution>, operation: impl Fn(&mut Bdds) -> Bdd) -> Set {
        self.apply(operation)
    }

    #[cfg(feature = "trace")]
    fn named(
        &self,
        name: &str,
        operands: &[&Set],
        with: Option<&Substitution>,
        operation: impl Fn(&mut Bdds) -> Bdd,
    ) -> Set {
        let started = std::time::Instant::now();
        let result = self.apply(operation);
        let (spent, inner) = (started.elapsed(), &mut *self.0.borrow_mut());
        let (replaced, functions): (Vec<_>, Vec<_>) =
            with.iter().flat_map(|with| &with.functions).map(|(signal, function)| (*signal, function)).unzip();
        inner.trace.record(&inner.bdds, name, &[operands, &functions].concat(), &replaced, &result, spent);
        result
    }

    /// Lends the manager, in which no node moves meanwhile.
    pub fn with<T>(&self, work: impl FnOnce(&mut Bdds) -> T) -> T {
        work(&mut self.0.borrow_mut().bdds)
    }

    /// A set of another space. It takes linear time only if the two order its signals alike.
    pub fn copy(&self, set: &Set, from: &Self) -> Set {
        self.make(|bdds| from.with(|source| bdds.import(source, set.bdd(), &mut crate::Memo::default())))
    }

    pub fn constant(&self, value: bool) -> Set {
        self.make(|_| Bdd::constant(value))
    }

    /// The conjunction of some literals.
    pub fn cube(&self, literals: impl IntoIterator<Item = (Signal, bool)>) -> Set {
        self.make(|bdds| bdds.cube(literals))
    }

    pub fn literal(&self, signal: Signal, value: bool) -> Set {
        self.make(|bdds| bdds.literal(signal, value))
    }

    /// Signals, as the quantifiers take them.
    pub fn signal_set(&self, signals: impl IntoIterator<Item = Signal>) -> Set {
        self.make(|bdds| bdds.signal_set(signals))
    }

    pub fn and(&self, f: &Set, g: &Set) -> Set {
        self.named("and", &[f, g], None, |bdds| bdds.and(f.bdd(), g.bdd()))
    }

    /// The conjunction of `f` and each of the others in turn.
    pub fn and_each<'a>(&self, f: &Set, others: impl IntoIterator<Item = &'a Set>) -> Set {
        others.into_iter().fold(f.clone(), |all, other| self.and(&all, other))
    }

    pub fn or(&self, f: &Set, g: &Set) -> Set {
        self.named("or", &[f, g], None, |bdds| bdds.or(f.bdd(), g.bdd()))
    }

    pub fn not(&self, f: &Set) -> Set {
        self.named("not", &[f], None, |_| !f.bdd())
    }

    pub fn and_not(&self, f: &Set, g: &Set) -> Set {
        self.named("and_not", &[f, g], None, |bdds| bdds.and_not(f.bdd(), g.bdd()))
    }

    pub fn iff(&self, f: &Set, g: &Set) -> Set {
        self.named("iff", &[f, g], None, |bdds| bdds.iff(f.bdd(), g.bdd()))
    }

    pub fn ite(&self, condition: &Set, then: &Set, otherwise: &Set) -> Set {
        self.named("ite", &[condition, then, otherwise], None, |bdds| {
            bdds.ite(condition.bdd(), then.bdd(), otherwise.bdd())
        })
    }

    pub fn exists(&self, f: &Set, signals: &Set) -> Set {
        self.named("exists", &[f, signals], None, |bdds| bdds.exists(f.bdd(), signals.bdd()))
    }

    pub fn forall(&self, f: &Set, signals: &Set) -> Set {
        self.named("forall", &[f, signals], None, |bdds| bdds.forall(f.bdd(), signals.bdd()))
    }

    pub fn and_exists(&self, f: &Set, g: &Set, signals: &Set) -> Set {
        self.named("and_exists", &[f, g, signals], None, |bdds| bdds.and_exists(f.bdd(), g.bdd(), signals.bdd()))
    }

    /// What a set is where a cube holds.
    pub fn restrict(&self, f: &Set, cube: &Set) -> Set {
        self.apply(|bdds| bdds.restrict(f.bdd(), cube.bdd()))
    }

    pub fn cofactor(&self, f: &Set, signal: Signal, value: bool) -> Set {
        self.make(|bdds| {
            let literal = bdds.literal(signal, value);
            bdds.restrict(f.bdd(), literal)
        })
    }

    /// [`Bdds::simplify`], or `f` itself if that is no larger.
    pub fn simplify(&self, f: &Set, care: &Set) -> Set {
        let simplified = self.apply(|bdds| bdds.simplify(f.bdd(), care.bdd()));
        if self.size(&simplified) < self.size(f) { simplified } else { f.clone() }
    }

    pub fn intersects(&self, f: &Set, g: &Set) -> bool {
        self.with(|bdds| bdds.intersects(f.bdd(), g.bdd()))
    }

    pub fn implies(&self, f: &Set, g: &Set) -> bool {
        self.with(|bdds| bdds.implies(f.bdd(), g.bdd()))
    }

    pub fn size(&self, f: &Set) -> usize {
        self.with(|bdds| bdds.size([f.bdd()]))
    }

    pub fn support(&self, f: &Set) -> Vec<Signal> {
        self.with(|bdds| bdds.support(f.bdd()))
    }

    pub fn substitution(&self, functions: impl IntoIterator<Item = (Signal, Set)>) -> Substitution {
        let functions = functions.into_iter().collect();
        let inner = &mut *self.0.borrow_mut();
        inner.substitutions += 1;
        Substitution { number: inner.substitutions, functions }
    }

    /// Puts the second signal of each pair in the place of the first. Linear where that keeps the order.
    pub fn renaming(&self, pairs: impl IntoIterator<Item = (Signal, Signal)>) -> Substitution {
        self.substitution(pairs.into_iter().map(|(old, new)| (old, self.literal(new, true))))
    }

    pub fn substitute(&self, f: &Set, substitution: &Substitution) -> Set {
        self.named("substitute", &[f], Some(substitution), |bdds| {
            let mut by_level = Vec::new();
            for (signal, function) in &substitution.functions {
                let level = bdds.level_of(*signal) as usize;
                by_level.resize(by_level.len().max(level + 1), None);
                by_level[level] = Some(function.bdd());
            }
            bdds.substitute(f.bdd(), &by_level, substitution.number)
        })
    }
}

impl Inner {
    fn hold(&mut self, f: Bdd) -> Set {
        let set = Rc::new(Cell::new(f));
        self.sets.push(Rc::downgrade(&set));
        Set(set)
    }

    /// Lets `work` move the nodes. An interrupted sifting has changed nothing.
    fn with_roots(&mut self, work: impl FnOnce(&mut Self, &mut Vec<Bdd>)) {
        self.sets.retain(|set| set.strong_count() > 0);
        let live: Vec<_> = self.sets.iter().filter_map(Weak::upgrade).collect();
        let mut roots = live.iter().map(|set| set.get()).collect();
        work(self, &mut roots);
        live.iter().zip(roots).for_each(|(set, root)| set.set(root));
        self.count_at = self.bdds.node_count() + 2 * live.len() + COUNTING_INTERVAL.max(2 * self.in_use);
    }

    fn tidy_if_due(&mut self) {
        self.bdds.cache.start_operation();
        if self.bdds.node_count() + self.sets.len() < self.count_at {
            return;
        }
        self.with_roots(|inner, roots| {
            let marks = inner.bdds.mark(roots);
            inner.in_use = marks.count;
            let room = FIRST_COLLECTION.max(GARBAGE_RATIO * marks.count).max(inner.bdds.cache.slots() / 4);
            if inner.is_sifting_due() {
                inner.sift(roots);
            } else if inner.bdds.node_count() > room {
                inner.bdds.compact(&marks, roots, room);
            }
        });
    }

    fn is_sifting_due(&self) -> bool {
        let further_variables = match self.sifting {
            Sifting::Off | Sifting::OnBlowUp => return false,
            Sifting::Patient | Sifting::Tolerant | Sifting::Usual => {
                self.bdds.order.len().saturating_sub(FEW_VARIABLES)
            }
            Sifting::Eager => 0,
        };
        let is_patient = matches!(self.sifting, Sifting::Patient | Sifting::Tolerant);
        let wait = if self.sifted_in_vain && is_patient { WAIT_AFTER_SIFTING_IN_VAIN } else { 1 };
        let has_grown = self.in_use > wait * 2 * self.size_after_sifting;
        let has_worked = steps_taken() - self.sifted_at_step > wait as u64 * SIFTING_SHARE * self.sifting_cost;
        (has_grown || has_worked)
            && self.in_use >= SMALLEST_WORTH_SIFTING + NODES_PER_FURTHER_VARIABLE * further_variables
    }

    /// Sifts for the sets, and for the last nodes that an operation has made since there were `before`.
    fn sift_with_newest(&mut self, before: usize, count: usize) {
        self.with_roots(|inner, roots| {
            let end = inner.bdds.node_count();
            roots.extend((before.max(end - count)..end).map(|node| Bdd(2 * node as u32)));
            inner.sift(roots);
        });
    }

    fn sift(&mut self, roots: &mut [Bdd]) {
        let started = steps_taken();
        let cache_slots = self.bdds.cache.slots();
        let group = |signal| self.groups.get(&signal).unwrap_or(&signal).0;
        let unsifted = self.bdds.copy_of(roots);
        self.bdds = unsifted.sifted(roots, group);
        self.sifted_in_vain =
            self.bdds.node_count() > unsifted.node_count() - unsifted.node_count() / NODES_PER_SAVED_NODE;
        self.bdds.cache.grow_to(cache_slots / 2);
        (self.in_use, self.size_after_sifting) = (self.bdds.node_count(), self.bdds.node_count());
        (self.sifted_at_step, self.sifting_cost) = (steps_taken(), steps_taken() - started);
    }
}
