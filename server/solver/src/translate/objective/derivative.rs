//! The deterministic automaton of a goal, built on demand.
//!
//! A state is what is left of the formula after a prefix: a Boolean function of its subformulas. A recurrence also
//! has a debt, which is what was left at the last breakpoint with every invariance taken as true. It accepts each
//! time the debt is paid (Sickert and Esparza, LICS 2020).

use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_logic::{Formula, Kind, Signal};
use rustc_hash::FxHashMap;

use super::{Classes, Goal, recurring};
use crate::IndexSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GoalState {
    left: Bdd,
    debt: Bdd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GoalMove {
    /// The goal is met, or missed, however the word goes on.
    Settled(bool),
    To {
        state: GoalState,
        accepts: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Debt {
    Never,
    /// `GF p` owes `F p` each time, so nothing else needs tracking.
    Fixed(Bdd),
    WhatIsLeft,
}

pub(crate) struct GoalAutomaton {
    pub start: GoalState,
    debt: Debt,
    /// The letters' signals are above this level. The subformulas' variables are numbered from it.
    cut: u32,
    /// For each subformula: what it asks of this letter, and of the subformulas at the next.
    unfolded: Vec<Bdd>,
    is_cosafety: Vec<bool>,
    moves: IndexSet<GoalMove>,
    unfoldings: Memo,
    debts: Memo,
    steps: FxHashMap<(Bdd, Bdd), Bdd>,
}

/// `F a || F b` as `F (a || b)`, so that hundreds of invariants cost one variable.
pub(crate) fn with_one_eventuality(formula: &Formula) -> Formula {
    let (later, now): (Vec<_>, Vec<_>) =
        formula.disjuncts().iter().cloned().partition(|f| matches!(f.kind(), Kind::Finally(_)));
    let merged = Formula::or(later.iter().map(|f| f.children()[0].clone())).finally();
    Formula::or(now.into_iter().chain([merged]))
}

impl GoalAutomaton {
    /// The first `letters` signals must fill the top levels of `bdds`.
    pub fn new(goal: &Goal, letters: u32, bdds: &mut Bdds) -> Self {
        let formula = match goal {
            Goal::Reach(formula) => with_one_eventuality(formula),
            Goal::Recur(formula) => formula.clone(),
        };
        let mut subformulas = formula.subformulas();
        subformulas.retain(|f| f.kind().is_temporal() || matches!(f.kind(), Kind::Atom(_)));
        let index: FxHashMap<_, _> = subformulas.iter().copied().zip(0..).collect();
        let (mut as_state, mut as_step) = Default::default();
        let mut later = |bdds: &mut Bdds, f: &Formula| {
            bdds.of_skeleton(f, &mut as_state, &mut |bdds, atom| bdds.var(Signal(letters + index[atom])))
        };
        let mut unfolded: Vec<Bdd> = Vec::new();
        for &f in &subformulas {
            let again = later(bdds, f);
            let mut now =
                |bdds: &mut Bdds, f| bdds.of_skeleton(f, &mut as_step, &mut |_, atom| unfolded[index[atom] as usize]);
            let unfolding = match f.kind() {
                Kind::Atom(signal) => bdds.var(*signal),
                Kind::Next(inner) => later(bdds, inner),
                Kind::Finally(goal) => {
                    let goal = now(bdds, goal);
                    bdds.or(goal, again)
                }
                Kind::Globally(held) => {
                    let held = now(bdds, held);
                    bdds.and(held, again)
                }
                Kind::Until([held, goal]) | Kind::WeakUntil([held, goal]) => {
                    let (held, goal) = (now(bdds, held), now(bdds, goal));
                    let waits = bdds.and(held, again);
                    bdds.or(goal, waits)
                }
                Kind::Release([release, held]) => {
                    let (release, held) = (now(bdds, release), now(bdds, held));
                    let released = bdds.or(release, again);
                    bdds.and(held, released)
                }
                Kind::True
                | Kind::False
                | Kind::Not(_)
                | Kind::And(_)
                | Kind::Or(_)
                | Kind::Implies(_)
                | Kind::Iff(_)
                | Kind::All(_)
                | Kind::Exists(_)
                | Kind::Coalition(..) => unreachable!("{f:?} is neither a signal nor temporal"),
            };
            unfolded.push(unfolding);
        }
        let whole = later(bdds, &formula);
        let (debt, start) = match goal {
            Goal::Reach(_) => (Debt::Never, GoalState { left: whole, debt: Bdd::TRUE }),
            Goal::Recur(_) if recurring(&formula).is_some() => {
                let debt = later(bdds, &formula.children()[0]);
                (Debt::Fixed(debt), GoalState { left: Bdd::TRUE, debt })
            }
            Goal::Recur(_) => (Debt::WhatIsLeft, GoalState { left: whole, debt: Bdd::TRUE }),
        };
        let mut classes = Classes::default();
        Self {
            start,
            debt,
            cut: letters,
            unfolded,
            is_cosafety: subformulas.iter().map(|f| classes.of(f).cosafety).collect(),
            moves: IndexSet::default(),
            unfoldings: Memo::default(),
            debts: Memo::default(),
            steps: FxHashMap::default(),
        }
    }

    /// A diagram over the letter whose leaves are moves.
    pub fn step(&mut self, state: GoalState, bdds: &mut Bdds) -> Bdd {
        let cut = self.cut;
        let unfolding = |variable: Signal| Some(self.unfolded[(variable.0 - cut) as usize]);
        let [left, debt] = [state.left, state.debt].map(|f| bdds.compose(f, &unfolding, &mut self.unfoldings));
        let invariance = |variable: Signal| (!self.is_cosafety[(variable.0 - cut) as usize]).then_some(Bdd::TRUE);
        bdds.zip((left, debt), &mut self.steps, &mut |bdds, left, debt| {
            let paid = debt == Bdd::TRUE;
            let next = match self.debt {
                Debt::Never | Debt::WhatIsLeft if left.is_constant() => GoalMove::Settled(left == Bdd::TRUE),
                _ if bdds.level(left).min(bdds.level(debt)) < cut => return None,
                Debt::Fixed(debt) if paid => GoalMove::To { state: GoalState { left, debt }, accepts: true },
                Debt::WhatIsLeft if paid => {
                    let debt = bdds.compose(left, &invariance, &mut self.debts);
                    GoalMove::To { state: GoalState { left, debt }, accepts: true }
                }
                _ => GoalMove::To { state: GoalState { left, debt }, accepts: false },
            };
            Some(bdds.leaf(self.moves.insert_full(next).0 as u32))
        })
    }

    pub fn move_at(&self, node: Bdd, bdds: &Bdds) -> Option<GoalMove> {
        bdds.leaf_value(node).map(|value| self.moves[value as usize])
    }
}
