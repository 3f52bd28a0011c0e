//! Boolean functions for long fixpoint computations: unused nodes are freed, and the variables are reordered.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use ctlstar_budget::steps_taken;
use ctlstar_logic::Signal;

use crate::manager::{Bdd, Bdds};
use crate::substitute::Memo;

const FIRST_COLLECTION: usize = 20_000;
/// Collecting empties the cache of results, so it waits until there are this many nodes for each one in use.
const GARBAGE_RATIO: usize = 10;
const SMALLEST_WORTH_SIFTING: usize = 1000;

/// A function that stays valid when its [`Space`] moves nodes.
#[derive(Clone, Debug)]
pub struct Set(Rc<Cell<Bdd>>);

impl Set {
    /// Its diagram, which is valid until the next operation of the space.
    pub fn bdd(&self) -> Bdd {
        self.0.get()
    }

    pub fn is_empty(&self) -> bool {
        self.bdd() == Bdd::FALSE
    }
}

pub struct Space(RefCell<Inner>);

struct Inner {
    bdds: Bdds,
    variables: u32,
    sets: Vec<Weak<Cell<Bdd>>>,
    collect_at: usize,
    size_after_sifting: usize,
    sifted_at_step: u64,
    sifting_cost: u64,
}

impl Space {
    /// `order` is the first order, and must be a permutation of the first signals.
    pub fn new(order: Vec<Signal>) -> Self {
        Self(RefCell::new(Inner {
            variables: order.len() as u32,
            bdds: Bdds::with_order(order),
            sets: Vec::new(),
            collect_at: FIRST_COLLECTION,
            size_after_sifting: 0,
            sifted_at_step: steps_taken(),
            sifting_cost: 0,
        }))
    }

    /// Runs an operation on the manager. It must read its operands with [`Set::bdd`] inside.
    pub fn make(&self, operation: impl FnOnce(&mut Bdds) -> Bdd) -> Set {
        let inner = &mut *self.0.borrow_mut();
        if inner.bdds.node_count() + inner.sets.len() >= inner.collect_at {
            inner.tidy();
        }
        let set = Rc::new(Cell::new(operation(&mut inner.bdds)));
        inner.sets.push(Rc::downgrade(&set));
        Set(set)
    }

    /// Lends the manager, in which no node moves meanwhile.
    pub fn with<T>(&self, work: impl FnOnce(&mut Bdds) -> T) -> T {
        work(&mut self.0.borrow_mut().bdds)
    }

    pub fn constant(&self, value: bool) -> Set {
        self.make(|_| Bdd::constant(value))
    }

    pub fn and(&self, f: &Set, g: &Set) -> Set {
        self.make(|bdds| bdds.and(f.bdd(), g.bdd()))
    }

    pub fn or(&self, f: &Set, g: &Set) -> Set {
        self.make(|bdds| bdds.or(f.bdd(), g.bdd()))
    }

    pub fn not(&self, f: &Set) -> Set {
        self.make(|bdds| bdds.not(f.bdd()))
    }

    pub fn and_not(&self, f: &Set, g: &Set) -> Set {
        self.make(|bdds| bdds.and_not(f.bdd(), g.bdd()))
    }

    pub fn exists(&self, f: &Set, signals: &Set) -> Set {
        self.make(|bdds| bdds.exists(f.bdd(), signals.bdd()))
    }

    pub fn and_exists(&self, f: &Set, g: &Set, signals: &Set) -> Set {
        self.make(|bdds| bdds.and_exists(f.bdd(), g.bdd(), signals.bdd()))
    }
}

impl Inner {
    fn tidy(&mut self) {
        self.sets.retain(|set| set.strong_count() > 0);
        let live: Vec<_> = self.sets.iter().filter_map(Weak::upgrade).collect();
        let (mut bdds, mut memo) = (self.bdds.empty_copy(), Memo::default());
        let mut roots: Vec<_> = live.iter().map(|set| bdds.import(&self.bdds, set.get(), &mut memo)).collect();
        let started = steps_taken();
        let (size, worked) = (bdds.node_count(), started - self.sifted_at_step);
        // Growth calls for sifting at once; otherwise it gets a small share of the time.
        let is_due = size > 2 * self.size_after_sifting || worked > 6 * self.sifting_cost;
        if is_due && size >= SMALLEST_WORTH_SIFTING {
            bdds = bdds.sifted(&mut roots, self.variables);
            self.size_after_sifting = bdds.node_count();
            (self.sifted_at_step, self.sifting_cost) = (steps_taken(), steps_taken() - started);
        }
        self.collect_at = FIRST_COLLECTION.max(GARBAGE_RATIO * bdds.node_count() + 2 * live.len());
        self.bdds = bdds;
        live.iter().zip(roots).for_each(|(set, root)| set.set(root));
    }
}
