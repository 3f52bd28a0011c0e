//! Formulas as the tableau sees them: numbered, with each propositional part as one BDD.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Kind, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An operand has a smaller number than its operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TermId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Letters(Bdd),
    And(Vec<TermId>),
    Or(Vec<TermId>),
    Next(TermId),
    Until(TermId, TermId),
    WeakUntil(TermId, TermId),
    Release(TermId, TermId),
}

#[derive(Default)]
pub(super) struct Terms {
    terms: IndexSet<Term, FxBuildHasher>,
    of_formula: FxHashMap<Formula, TermId>,
    functions: FxHashMap<Formula, Bdd>,
}

impl Terms {
    pub fn get(&self, id: TermId) -> &Term {
        &self.terms[id.0]
    }

    pub fn number(&mut self, term: Term) -> TermId {
        TermId(self.terms.insert_full(term).0)
    }

    /// Whether the term is `FG a`, which no finite prefix bears on.
    pub fn is_persistence(&self, id: TermId) -> bool {
        let is = |id, value| *self.get(id) == Term::Letters(value);
        let is_always = |id| matches!(*self.get(id), Term::Release(end, _) if is(end, Bdd::FALSE));
        matches!(*self.get(id), Term::Until(held, goal) if is(held, Bdd::TRUE) && is_always(goal))
    }

    /// For each term, whether it is a `U` or an `X` that every accepting run is done with for good at some point.
    pub fn passing(&self) -> Vec<bool> {
        let mut recurs = vec![false; self.terms.len()];
        for (id, term) in self.terms.iter().enumerate().rev() {
            let inherited = recurs[id];
            let mut mark = |operand: &TermId, value: bool| recurs[operand.0] |= value;
            match term {
                Term::Letters(_) => {}
                Term::And(operands) | Term::Or(operands) => {
                    operands.iter().for_each(|operand| mark(operand, inherited))
                }
                Term::Next(body) => mark(body, inherited),
                Term::Until(one, other) => [one, other].into_iter().for_each(|operand| mark(operand, inherited)),
                Term::WeakUntil(one, other) | Term::Release(one, other) => {
                    [one, other].into_iter().for_each(|operand| mark(operand, true))
                }
            }
        }
        let is_passing = |(id, term): (usize, &Term)| {
            matches!(term, Term::Until(..) | Term::Next(_)) && !recurs[id] && !self.is_persistence(TermId(id))
        };
        self.terms.iter().enumerate().map(is_passing).collect()
    }

    /// Takes LTL in negation normal form.
    pub fn add(&mut self, formula: &Formula, bdds: &mut Bdds) -> TermId {
        if let Some(&id) = self.of_formula.get(formula) {
            return id;
        }
        let term = deeper(|| self.term(formula, bdds));
        let id = self.number(term);
        self.of_formula.insert(formula.clone(), id);
        id
    }

    fn term(&mut self, formula: &Formula, bdds: &mut Bdds) -> Term {
        match formula.kind() {
            _ if formula.is_propositional() => {
                let mut variable = |bdds: &mut Bdds, atom: &Formula| bdds.of_formula(atom);
                Term::Letters(bdds.of_skeleton(formula, &mut self.functions, &mut variable))
            }
            Kind::And(operands) => Term::And(self.operands(true, operands, bdds)),
            Kind::Or(operands) => Term::Or(self.operands(false, operands, bdds)),
            Kind::Next(body) => Term::Next(self.add(body, bdds)),
            Kind::Finally(goal) => Term::Until(self.number(Term::Letters(Bdd::TRUE)), self.add(goal, bdds)),
            Kind::Globally(held) => Term::Release(self.number(Term::Letters(Bdd::FALSE)), self.add(held, bdds)),
            Kind::Until([held, goal]) => Term::Until(self.add(held, bdds), self.add(goal, bdds)),
            Kind::WeakUntil([held, goal]) => Term::WeakUntil(self.add(held, bdds), self.add(goal, bdds)),
            Kind::Release([end, held]) => Term::Release(self.add(end, bdds), self.add(held, bdds)),
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Predicate(_)
            | Kind::Not(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => panic!("{formula:?} is not LTL in negation normal form"),
        }
    }

    fn operands(&mut self, conjunction: bool, operands: &[Formula], bdds: &mut Bdds) -> Vec<TermId> {
        let (now, later): (Vec<_>, Vec<_>) = operands.iter().cloned().partition(Formula::is_propositional);
        let now = (!now.is_empty()).then(|| Formula::junction(conjunction, now));
        let mut ids: Vec<_> = now.iter().chain(&later).map(|operand| self.add(operand, bdds)).collect();
        ids.sort_unstable();
        ids.dedup();
        ids
    }
}
