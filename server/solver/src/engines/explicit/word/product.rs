//! The product of an objective's goal automata. It drops each goal as soon as that no longer matters.

use std::rc::Rc;

use ctlstar_bdd::{Bdd, Bdds};
use rustc_hash::FxHashMap;

use super::{WordAutomaton, WordState};
use crate::IndexSet;
use crate::engines::zielonka::{Acceptance, Colours, Conditions, Player};
use crate::translate::objective::{Goal, GoalAutomaton, GoalMove, GoalState, Objective};

/// A goal's move, after those of the goals before it. Lists share their tails.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    before: Option<u32>,
    goal: u32,
    state: GoalState,
    accepts: bool,
}

/// What a leaf stands for: the moves so far, and what is left of the acceptance condition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Partial {
    acceptance: Acceptance,
    last: Option<u32>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    acceptance: Acceptance,
    goals: Box<[(u32, GoalState)]>,
}

#[derive(Default)]
struct Leaves {
    links: IndexSet<Link>,
    partials: IndexSet<Partial>,
    relevant: FxHashMap<Acceptance, Rc<Colours>>,
}

pub(crate) struct Product {
    objective: Objective,
    automata: Vec<GoalAutomaton>,
    leaves: Leaves,
    states: IndexSet<State>,
    /// For each goal: the products with its steps so far.
    products: Vec<FxHashMap<(Bdd, Bdd), Bdd>>,
}

impl Leaves {
    fn leaf(&mut self, partial: Partial, bdds: &mut Bdds) -> Bdd {
        match partial.acceptance.settled() {
            Some(winner) => Bdd::constant(winner == Player::System),
            None => bdds.leaf(self.partials.insert_full(partial).0 as u32),
        }
    }

    fn push(&mut self, before: Option<u32>, goal: u32, state: GoalState, accepts: bool) -> Option<u32> {
        Some(self.links.insert_full(Link { before, goal, state, accepts }).0 as u32)
    }

    fn links(&self, last: Option<u32>) -> impl Iterator<Item = Link> + '_ {
        let link = |index: Option<u32>| index.map(|index| self.links[index as usize]);
        std::iter::successors(link(last), move |later| link(later.before))
    }

    fn note_relevant(&mut self, acceptance: Acceptance, conditions: &Conditions) {
        self.relevant
            .entry(acceptance)
            .or_insert_with(|| Rc::new(conditions.colours(acceptance).into_iter().collect()));
    }

    /// Adds a goal's move to a leaf. Gives nothing while the move is open and still matters.
    fn extend(
        &mut self,
        so_far: Bdd,
        (goal, next): (u32, Option<GoalMove>),
        bdds: &mut Bdds,
        conditions: &mut Conditions,
    ) -> Option<Bdd> {
        if so_far.is_constant() {
            return Some(so_far);
        }
        let mut partial = self.partials[bdds.leaf_value(so_far)? as usize];
        if !self.relevant[&partial.acceptance].contains(goal as usize) {
            return Some(so_far);
        }
        match next? {
            GoalMove::To { state, accepts } => partial.last = self.push(partial.last, goal, state, accepts),
            GoalMove::Settled(met) => {
                partial.acceptance = conditions.given(partial.acceptance, goal as usize, met);
                self.note_relevant(partial.acceptance, conditions);
                let relevant = self.relevant[&partial.acceptance].clone();
                let kept: Vec<_> =
                    self.links(partial.last).filter(|link| relevant.contains(link.goal as usize)).collect();
                partial.last =
                    kept.iter().rfold(None, |last, link| self.push(last, link.goal, link.state, link.accepts));
            }
        }
        Some(self.leaf(partial, bdds))
    }
}

impl Product {
    pub fn new(objective: Objective, letters: u32, bdds: &mut Bdds, conditions: &Conditions) -> Self {
        let automata: Vec<_> = objective.goals.iter().map(|goal| GoalAutomaton::new(goal, letters, bdds)).collect();
        let mut leaves = Leaves::default();
        leaves.note_relevant(objective.acceptance, conditions);
        Self {
            products: vec![FxHashMap::default(); automata.len()],
            objective,
            automata,
            leaves,
            states: IndexSet::default(),
        }
    }
}

impl WordAutomaton for Product {
    fn start(&mut self, bdds: &mut Bdds) -> Bdd {
        let acceptance = self.objective.acceptance;
        let mut goals: Vec<_> = self.leaves.relevant[&acceptance].ones().collect();
        // Goals that can settle the play come first, and spare the work on the others.
        goals.sort_by_key(|&goal| matches!(self.objective.goals[goal], Goal::Recur(_)));
        let last = goals
            .iter()
            .fold(None, |last, &goal| self.leaves.push(last, goal as u32, self.automata[goal].start, false));
        self.leaves.leaf(Partial { acceptance, last }, bdds)
    }

    fn step(&mut self, state: WordState, bdds: &mut Bdds, conditions: &mut Conditions) -> Bdd {
        let State { acceptance, goals } = &self.states[state.0 as usize];
        let nothing_yet = self.leaves.leaf(Partial { acceptance: *acceptance, last: None }, bdds);
        goals.iter().rfold(nothing_yet, |so_far, &(goal, state)| {
            let automaton = &mut self.automata[goal as usize];
            let step = automaton.step(state, bdds);
            bdds.zip((so_far, step), &mut self.products[goal as usize], &mut |bdds, so_far, step| {
                self.leaves.extend(so_far, (goal, automaton.move_at(step, bdds)), bdds, conditions)
            })
        })
    }

    fn transition(&mut self, leaf: u32, colours: &mut Colours) -> WordState {
        let Partial { acceptance, last } = self.leaves.partials[leaf as usize];
        colours.extend(self.leaves.links(last).filter(|link| link.accepts).map(|link| link.goal as usize));
        let goals = self.leaves.links(last).map(|link| (link.goal, link.state)).collect();
        WordState(self.states.insert_full(State { acceptance, goals }).0 as u32)
    }

    fn acceptance(&self, state: WordState) -> Acceptance {
        self.states[state.0 as usize].acceptance
    }

    fn colour_count(&self) -> usize {
        self.automata.len()
    }
}
