//! A goal's deterministic automaton, written out in full and minimised.

use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_graph::coarsest_partition;
use ctlstar_logic::Signal;

use crate::IndexSet;
use crate::translate::objective::{Goal, GoalAutomaton, GoalMove};

/// What a leaf of a step stands for.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub target: u32,
    /// A goal to reach is reached now, or a recurrence accepts.
    pub fires: bool,
}

impl Transition {
    fn leaf(self, bdds: &mut Bdds) -> Bdd {
        bdds.leaf(2 * self.target + u32::from(self.fires))
    }

    fn at(leaf: Bdd, bdds: &Bdds) -> Self {
        let value = bdds.leaf_value(leaf).expect("every leaf of a step is a transition");
        Self { target: value / 2, fires: value % 2 == 1 }
    }
}

pub(super) struct Table {
    pub bdds: Bdds,
    /// The diagram of each state. The first is the start.
    steps: Vec<Bdd>,
}

impl Table {
    pub fn new(goal: &Goal, letters: u32) -> Self {
        Self::within(goal, letters, usize::MAX).expect("no automaton has that many states")
    }

    /// Nothing if there are more than `most_states`.
    pub fn within(goal: &Goal, letters: u32, most_states: usize) -> Option<Self> {
        // A state of the automaton need not tell that it is equal to another, so minimising may still bring it within.
        const SLACK: usize = 8;
        let mut bdds = Bdds::with_order(goal.formula().signals().into_iter().chain((0..letters).map(Signal)));
        let mut automaton = GoalAutomaton::new(goal, letters, &mut bdds);
        let start = GoalMove::To { state: automaton.start, accepts: false };
        let mut states: IndexSet<_> = [start].into_iter().collect();
        let (mut steps, mut memo) = (Vec::new(), Memo::default());
        while let Some(&state) = states.get_index(steps.len()) {
            if states.len() > most_states.saturating_mul(SLACK) {
                return None;
            }
            steps.push(match state {
                GoalMove::Settled(fires) => Transition { target: steps.len() as u32, fires }.leaf(&mut bdds),
                GoalMove::To { state, .. } => {
                    let step = automaton.step(state, &mut bdds);
                    bdds.map_below(step, u32::MAX, &mut memo, &mut |bdds, leaf| {
                        let (target, fires) = match automaton.move_at(leaf, bdds).expect("every leaf is a move") {
                            // What follows the first success does not matter.
                            GoalMove::Settled(true) if matches!(goal, Goal::Reach(_)) => (start, true),
                            GoalMove::Settled(met) => (GoalMove::Settled(met), met),
                            GoalMove::To { state, accepts } => (GoalMove::To { state, accepts: false }, accepts),
                        };
                        Transition { target: states.insert_full(target).0 as u32, fires }.leaf(bdds)
                    })
                }
            });
        }
        Some(Self { bdds, steps }.minimised()).filter(|table| table.steps.len() <= most_states)
    }

    fn minimised(mut self) -> Self {
        let targets =
            |&step| self.bdds.below(step, u32::MAX).into_iter().map(|leaf| Transition::at(leaf, &self.bdds).target);
        let edges = self
            .steps
            .iter()
            .map(targets)
            .enumerate()
            .flat_map(|(state, targets)| targets.map(move |to| (state, to as usize)));
        let edges: Vec<_> = edges.collect();
        let mut step = |state: usize, number: &dyn Fn(usize) -> usize| {
            self.bdds.map_below(self.steps[state], u32::MAX, &mut Memo::default(), &mut |bdds, leaf| {
                let transition = Transition::at(leaf, bdds);
                Transition { target: number(transition.target as usize) as u32, ..transition }.leaf(bdds)
            })
        };
        let leaders =
            coarsest_partition(self.steps.len(), edges, |state, blocks| step(state, &|target| blocks[target]));
        let kept: IndexSet<_> = leaders.iter().copied().collect();
        let number = |target: usize| kept.get_index_of(&leaders[target]).expect("each leader is kept");
        Self { steps: kept.iter().map(|&state| step(state, &number)).collect(), ..self }
    }

    /// How many bits number the states.
    pub fn width(&self) -> u32 {
        self.steps.len().next_power_of_two().ilog2()
    }

    /// For each state, the letters on which it takes a transition that passes a test.
    pub fn letters_where(&mut self, test: impl Fn(Transition) -> bool) -> Vec<Bdd> {
        let mut memo = Memo::default();
        let mut passes = |bdds: &mut Bdds, leaf| Bdd::constant(test(Transition::at(leaf, bdds)));
        self.steps.iter().map(|&step| self.bdds.map_below(step, u32::MAX, &mut memo, &mut passes)).collect()
    }
}
