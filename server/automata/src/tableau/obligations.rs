//! The tableau's states: what must hold from some step on.

use ctlstar_bdd::{Bdd, Bdds};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::terms::{Term, TermId, Terms};

/// A conjunction. With `G a` or `b R a` it holds `a` too, so that `GF a` and `GF a && F a` are one state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Obligation {
    /// The letters allowed in the first step.
    pub letters: Bdd,
    /// Sorted; no conjunctions and no letters.
    pub terms: Vec<TermId>,
    /// One bit for each term, modulo 64: rules out most inclusions at once.
    signature: u64,
}

impl Obligation {
    fn new(letters: Bdd, mut terms: Vec<TermId>) -> Self {
        ctlstar_budget::spend(1 + terms.len() as u64 / 4);
        terms.sort();
        terms.dedup();
        Self { letters, signature: terms.iter().fold(0, |bits, term| bits | 1 << (term.0 % 64)), terms }
    }

    /// Whether `other` asks for all that this one does.
    pub fn is_part_of(&self, other: &Self, bdds: &mut Bdds) -> bool {
        let mut others = other.terms.iter();
        self.signature & !other.signature == 0
            && self.terms.iter().all(|term| others.any(|other| other == term))
            && bdds.implies(other.letters, self.letters)
    }
}

/// The obligations met so far, by number.
pub(super) struct Obligations {
    obligations: IndexSet<Obligation, FxBuildHasher>,
    of_term: FxHashMap<TermId, Option<usize>>,
}

impl Obligations {
    /// The number of the obligation that asks for nothing.
    pub const NONE: usize = 0;

    pub fn new() -> Self {
        Self {
            obligations: [Obligation::new(Bdd::TRUE, Vec::new())].into_iter().collect(),
            of_term: FxHashMap::default(),
        }
    }

    pub fn get(&self, number: usize) -> &Obligation {
        &self.obligations[number]
    }

    /// Gives nothing for an obligation that no letter can start.
    fn number(&mut self, letters: Bdd, terms: Vec<TermId>) -> Option<usize> {
        (letters != Bdd::FALSE).then(|| self.obligations.insert_full(Obligation::new(letters, terms)).0)
    }

    pub fn of_term(&mut self, term: TermId, terms: &Terms, bdds: &mut Bdds) -> Option<usize> {
        if let Some(&known) = self.of_term.get(&term) {
            return known;
        }
        let (mut letters, mut temporal) = (Vec::new(), Vec::new());
        for part in implied_by([term], terms) {
            match terms.get(part) {
                Term::Letters(allowed) => letters.push(*allowed),
                Term::And(_) => {}
                _ => temporal.push(part),
            }
        }
        let number = self.number(bdds.and_all(letters), temporal);
        self.of_term.insert(term, number);
        number
    }

    pub fn both(&mut self, one: usize, other: usize, bdds: &mut Bdds) -> Option<usize> {
        if one == Self::NONE || other == Self::NONE || one == other {
            return Some(one.max(other));
        }
        let (one, other) = (self.get(one), self.get(other));
        self.number(bdds.and(one.letters, other.letters), [one.terms.as_slice(), &other.terms].concat())
    }
}

/// The terms, and each one that is unfolded whenever they are.
fn implied_by(start: impl IntoIterator<Item = TermId>, terms: &Terms) -> Vec<TermId> {
    let mut stack: Vec<_> = start.into_iter().collect();
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(term) = stack.pop() {
        ctlstar_budget::tick();
        if seen.insert(term) {
            found.push(term);
            match terms.get(term) {
                Term::And(operands) => stack.extend(operands),
                Term::Release(_, held) => stack.push(*held),
                _ => {}
            }
        }
    }
    found
}

/// The terms of an obligation that no other of them implies.
pub(super) fn outermost(obligation: &Obligation, terms: &Terms) -> Vec<TermId> {
    let held = |&term| if let Term::Release(_, held) = terms.get(term) { Some(*held) } else { None };
    let implied: FxHashSet<_> = implied_by(obligation.terms.iter().filter_map(held), terms).into_iter().collect();
    obligation.terms.iter().copied().filter(|term| !implied.contains(term)).collect()
}
