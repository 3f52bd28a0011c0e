//! The ways to fulfil a formula in one step: transitions whose targets are obligations.

use ctlstar_bdd::{Bdd, Bdds};

use super::obligations::Obligations;
use crate::generalised::{Label, Transition, merged};
use crate::nbw::TooLarge;

/// Moves are compared pair by pair only up to this many.
const COMPARED_MOVES: usize = 1500;

#[derive(Clone)]
pub(super) struct Moves {
    pub transitions: Vec<Transition>,
    /// No two share a letter, so none can make another redundant.
    deterministic: bool,
}

impl Moves {
    pub fn single(label: Label, obligation: Option<usize>) -> Self {
        let transition = obligation.filter(|_| label.guard != Bdd::FALSE).map(|target| Transition { target, label });
        Self { transitions: transition.into_iter().collect(), deterministic: true }
    }

    pub fn any<'a>(choices: impl IntoIterator<Item = &'a Self>, obligations: &Obligations, bdds: &mut Bdds) -> Self {
        let transitions = choices.into_iter().flat_map(|moves| moves.transitions.iter().cloned()).collect();
        Self::without_redundant(merged(transitions, bdds), obligations, bdds)
    }

    pub fn both(
        &self,
        other: &Self,
        most: usize,
        obligations: &mut Obligations,
        bdds: &mut Bdds,
    ) -> Result<Self, TooLarge> {
        let mut transitions = Vec::new();
        let mut next_merge = most;
        for one in &self.transitions {
            ctlstar_budget::spend(other.transitions.len() as u64);
            transitions.extend(other.transitions.iter().filter_map(|other| {
                let label = one.label.both(&other.label, bdds)?;
                Some(Transition { target: obligations.both(one.target, other.target, bdds)?, label })
            }));
            if transitions.len() > next_merge {
                transitions = merged(transitions, bdds);
                TooLarge::check(transitions.len(), most)?;
                next_merge = transitions.len().saturating_add(most);
            }
        }
        let transitions = merged(transitions, bdds);
        Ok(match self.deterministic && other.deterministic {
            true => Self { transitions, deterministic: true },
            false => Self::without_redundant(transitions, obligations, bdds),
        })
    }

    /// Takes from each move the letters on which another leaves less to do and puts off no more.
    fn without_redundant(transitions: Vec<Transition>, obligations: &Obligations, bdds: &mut Bdds) -> Self {
        if transitions.len() > COMPARED_MOVES {
            return Self { transitions, deterministic: false };
        }
        let (mut kept, mut read, mut deterministic) = (Vec::new(), Bdd::FALSE, true);
        for transition in &transitions {
            ctlstar_budget::spend(1 + transitions.len() as u64 / 4);
            let mut letters = transition.label.guard;
            for other in transitions.iter().filter(|other| other.target != transition.target) {
                if obligations.get(other.target).is_part_of(obligations.get(transition.target), bdds) {
                    let better = other.label.as_good_as(&transition.label, bdds);
                    letters = bdds.and_not(letters, better);
                }
            }
            deterministic = deterministic && !bdds.intersects(read, letters);
            if deterministic {
                read = bdds.or(read, letters);
            }
            let label = transition.label.restricted(letters, bdds);
            kept.extend(label.map(|label| Transition { target: transition.target, label }));
        }
        Self { transitions: kept, deterministic }
    }
}
