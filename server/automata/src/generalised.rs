//! Generalised Büchi automata with acceptance on edges: the form in which automata are built and reduced.
//!
//! A *promise* is an acceptance set, by its complement: an edge names the promises that it puts off, and on which letters.
//! A run is accepting if it puts off no promise for ever. Since those letters are a decision diagram,
//! `GF a1 && ... && GF an` takes one edge, and not 2^n.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_graph::Components;

/// The duty to reach the goal of one `U` or `F`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Promise(pub usize);

/// The letters that an edge reads, and what it puts off on each.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label {
    pub guard: Bdd,
    /// Sorted by promise. Each set of letters is part of the guard, and not empty.
    pending: Vec<(Promise, Bdd)>,
}

impl Label {
    pub fn new(guard: Bdd) -> Self {
        Self { guard, pending: Vec::new() }
    }

    /// A label that puts off the given promises, in ascending order, on each of its letters.
    pub fn putting_off(guard: Bdd, promises: impl IntoIterator<Item = Promise>) -> Self {
        Self { guard, pending: promises.into_iter().map(|promise| (promise, guard)).collect() }
    }

    pub fn promises(&self) -> impl Iterator<Item = Promise> + '_ {
        self.pending.iter().map(|&(promise, _)| promise)
    }

    /// The letters on which the promise is put off.
    pub fn pending(&self, promise: Promise) -> Bdd {
        let found = self.pending.binary_search_by_key(&promise, |&(promise, _)| promise);
        found.map_or(Bdd::FALSE, |position| self.pending[position].1)
    }

    pub fn restricted(&self, letters: Bdd, bdds: &mut Bdds) -> Option<Self> {
        self.both(&Self::new(letters), bdds)
    }

    /// The label for taking two edges at once, if they share a letter.
    pub fn both(&self, other: &Self, bdds: &mut Bdds) -> Option<Self> {
        let guard = bdds.and(self.guard, other.guard);
        (guard != Bdd::FALSE).then(|| {
            self.combined(other, guard, |own, others| {
                let either = bdds.or(own, others);
                bdds.and(either, guard)
            })
        })
    }

    /// One label for two parallel edges. It keeps whatever either keeps, since a run can alternate between them.
    pub fn either(&self, other: &Self, bdds: &mut Bdds) -> Self {
        let guard = bdds.or(self.guard, other.guard);
        self.combined(other, guard, |own, others| {
            let kept = [bdds.and_not(self.guard, own), bdds.and_not(other.guard, others)];
            let kept = bdds.or(kept[0], kept[1]);
            bdds.and_not(guard, kept)
        })
    }

    fn combined(&self, other: &Self, guard: Bdd, mut combine: impl FnMut(Bdd, Bdd) -> Bdd) -> Self {
        let mut promises: Vec<_> = self.promises().chain(other.promises()).collect();
        promises.sort_unstable();
        promises.dedup();
        ctlstar_budget::spend(promises.len() as u64);
        let pending = promises.into_iter().map(|p| (p, combine(self.pending(p), other.pending(p))));
        Self { guard, pending: pending.filter(|&(_, letters)| letters != Bdd::FALSE).collect() }
    }

    /// The letters of this label on which it puts off no promise that `other` keeps.
    pub fn as_good_as(&self, other: &Self, bdds: &mut Bdds) -> Bdd {
        self.pending.iter().fold(self.guard, |good, &(promise, letters)| match other.pending(promise) {
            others if others == other.guard => good,
            others => {
                let worse = bdds.and_not(letters, others);
                bdds.and_not(good, worse)
            }
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Transition {
    pub target: usize,
    pub label: Label,
}

/// Sorts by target, and merges parallel transitions.
pub(crate) fn merged(mut transitions: Vec<Transition>, bdds: &mut Bdds) -> Vec<Transition> {
    ctlstar_budget::spend(transitions.len() as u64);
    transitions.sort_by_key(|transition| transition.target);
    transitions.dedup_by(|next, kept| {
        let parallel = next.target == kept.target;
        if parallel {
            kept.label = kept.label.either(&next.label, bdds);
        }
        parallel
    });
    transitions
}

/// The transitions of each state. State 0 is initial; the empty language has no state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Generalised {
    pub states: Vec<Vec<Transition>>,
}

impl Generalised {
    pub fn transition_count(&self) -> usize {
        self.states.iter().map(Vec::len).sum()
    }

    pub fn keeps_every_promise(&self, state: usize) -> bool {
        self.states[state].iter().all(|transition| transition.label.pending.is_empty())
    }

    pub fn components(&self) -> Components {
        let edges = self.states.iter().enumerate().flat_map(|(state, out)| out.iter().map(move |t| (state, t.target)));
        Components::new(self.states.len(), edges)
    }

    /// The labels of the transitions that stay inside a component.
    pub fn inner_labels<'a>(&'a self, components: &'a Components, component: usize) -> impl Iterator<Item = &'a Label> {
        let transitions = components.members[component].iter().flat_map(|&state| &self.states[state]);
        transitions.filter(move |t| components.of[t.target] == component).map(|t| &t.label)
    }

    /// Whether an accepting run can stay in the component.
    pub fn is_accepting(&self, components: &Components, component: usize) -> bool {
        let labels = || self.inner_labels(components, component);
        let is_kept = |promise| labels().any(|label| label.pending(promise) != label.guard);
        labels().next().is_some_and(|first| first.promises().all(is_kept))
    }

    /// The part that is reachable when each state gives way to `stand_in`, or is dropped for `None`.
    /// States are numbered breadth first.
    pub fn redirected(&self, stand_in: impl Fn(usize) -> Option<usize>, bdds: &mut Bdds) -> Self {
        let mut order: indexmap::IndexSet<_, rustc_hash::FxBuildHasher> =
            (0..self.states.len().min(1)).filter_map(&stand_in).collect();
        let mut states = Vec::new();
        while let Some(&state) = order.get_index(states.len()) {
            let renumber = |t: &Transition| {
                Some(Transition { target: order.insert_full(stand_in(t.target)?).0, label: t.label.clone() })
            };
            states.push(merged(self.states[state].iter().filter_map(renumber).collect(), bdds));
        }
        Self { states }
    }
}
