//! A universal co-Büchi automaton made a safety automaton: no run may visit rejecting states more often than a bound
//! within one strongly connected component (Filiot, Jin and Raskin, CAV 2009). It accepts a part of the language.

use ctlstar_automata::Nbw;
use ctlstar_bdd::{Bdd, Bdds, Memo};
use rustc_hash::FxHashMap;

use super::{WordAutomaton, WordState};
use crate::IndexSet;
use crate::engines::zielonka::{Acceptance, Colours, Conditions, Player};

/// The runs that are alive, sorted by state, each with its most visits.
type Runs = Vec<Run>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Run {
    state: u32,
    visits: u32,
}

pub(crate) struct Counting {
    /// Accepts what the `safety_player` must avoid.
    violations: Nbw,
    starts: Vec<u32>,
    component: Vec<usize>,
    bound: u32,
    /// Who wins the plays that stay within the bound.
    safety_player: Player,
    states: IndexSet<Runs>,
    run_steps: FxHashMap<Run, Bdd>,
    unions: FxHashMap<(Bdd, Bdd), Bdd>,
}

impl Counting {
    /// The `safety_player` must keep all the automata from accepting.
    pub fn new(automata: &[Nbw], bound: u32, safety_player: Player) -> Self {
        let (mut violations, mut starts) = (Nbw::default(), Vec::new());
        for automaton in automata.iter().filter(|automaton| !automaton.is_empty()) {
            let offset = violations.len();
            starts.push(offset as u32);
            violations.states.extend(automaton.states.iter().cloned());
            violations.states[offset..]
                .iter_mut()
                .flat_map(|state| &mut state.edges)
                .for_each(|edge| edge.target += offset);
        }
        let component = violations.components().of;
        let (states, run_steps, unions) = Default::default();
        Self { violations, starts, component, bound, safety_player, states, run_steps, unions }
    }

    fn settled(&self, kept: bool) -> Bdd {
        Bdd::constant(kept == (self.safety_player == Player::System))
    }

    fn leaf(&mut self, runs: Runs, bdds: &mut Bdds) -> Bdd {
        let is_over = |run: &Run| run.visits > self.bound || self.violations.is_accepting_sink(run.state as usize);
        if runs.is_empty() || runs.iter().any(is_over) {
            return self.settled(runs.is_empty());
        }
        bdds.leaf(self.states.insert_full(runs).0 as u32)
    }

    fn union(&mut self, one: Bdd, other: Bdd, bdds: &mut Bdds) -> Bdd {
        let (none, over) = (self.settled(true), self.settled(false));
        bdds.zip((one, other), &mut self.unions, &mut |bdds, one, other| {
            if one == none || other == over {
                return Some(other);
            }
            if other == none || one == over {
                return Some(one);
            }
            let [one, other] = [bdds.leaf_value(one)?, bdds.leaf_value(other)?].map(|leaf| &self.states[leaf as usize]);
            let mut runs = [one.as_slice(), other].concat();
            runs.sort_unstable_by_key(|run| (run.state, std::cmp::Reverse(run.visits)));
            runs.dedup_by_key(|run| run.state);
            ctlstar_budget::spend(runs.len() as u64);
            Some(bdds.leaf(self.states.insert_full(runs).0 as u32))
        })
    }

    fn run_step(&mut self, run: Run, bdds: &mut Bdds) -> Bdd {
        if let Some(&step) = self.run_steps.get(&run) {
            return step;
        }
        let none = self.settled(true);
        let mut step = none;
        for edge in self.violations.states[run.state as usize].edges.clone() {
            let stays = self.component[edge.target] == self.component[run.state as usize];
            let visits = if stays { run.visits + u32::from(self.violations.states[edge.target].accepting) } else { 0 };
            let taken = self.leaf(vec![Run { state: edge.target as u32, visits }], bdds);
            let edge_step = bdds.map_below(edge.guard, u32::MAX, &mut Memo::default(), &mut |_, holds| {
                if holds == Bdd::TRUE { taken } else { none }
            });
            step = self.union(step, edge_step, bdds);
        }
        self.run_steps.insert(run, step);
        step
    }
}

impl WordAutomaton for Counting {
    fn start(&mut self, bdds: &mut Bdds) -> Bdd {
        self.leaf(self.starts.iter().map(|&state| Run { state, visits: 0 }).collect(), bdds)
    }

    fn step(&mut self, state: WordState, bdds: &mut Bdds, _: &mut Conditions) -> Bdd {
        self.states[state.0 as usize].clone().into_iter().fold(self.settled(true), |so_far, run| {
            let step = self.run_step(run, bdds);
            self.union(so_far, step, bdds)
        })
    }

    fn transition(&mut self, leaf: u32, _: &mut Colours) -> WordState {
        WordState(leaf)
    }

    fn acceptance(&self, _: WordState) -> Acceptance {
        Acceptance::won_by(self.safety_player)
    }

    fn colour_count(&self) -> usize {
        0
    }
}
