//! A goal that is reached stays reached. So a play goes through phases, each named by what is left of the acceptance
//! condition, and the later phases are solved first.

use ctlstar_bdd::Set;
use ctlstar_logic::{Formula, Signal, Signals, deeper};
use rustc_hash::FxHashMap;

use super::arena::{Arena, Exits, Subgame};
use super::monitors::Monitors;
use super::reachable::reachable;
use crate::IndexMap;
use crate::engines::zielonka::{Acceptance, Game, Part, Player, Solution, Zielonka};
use crate::translate::objective::Goal;

pub(super) struct Phases {
    pub arena: Arena,
    pub goals: Vec<Goal>,
    pub zielonka: Zielonka,
    pub first: Acceptance,
    pub solved: FxHashMap<Acceptance, Phase>,
    /// The goals whose reaching harms the system, and that it can avoid for ever, all at once, by its outputs alone. An
    /// output outside its type is the usual one.
    pub avoidable: Vec<usize>,
    /// Whether to solve each phase [`Arena::factored`].
    pub factors: bool,
    /// Goals that are taken to turn out well once nothing else is left. A win then proves nothing.
    waived: Vec<usize>,
    /// Goals that can be reached only in the first step, so that no later phase need mind them.
    initial: Vec<usize>,
    /// Goals with the states from which they can no longer be reached, as under the strict semantics once an assumption
    /// is broken. Finding those costs a fixpoint, which only recovery needs.
    expiring: Vec<(usize, Set)>,
    /// At least the states that a play can be in during the first phase.
    reached: Set,
    letters: Set,
    /// While this is set, a step that breaks a guarantee counts as lost, even if the system could still win after it.
    keeps_guarantees: bool,
    /// Whether that has ruled out a step, so that a loss proves nothing.
    has_ruled_out_step: bool,
}

pub(super) struct Phase {
    pub solution: Solution<Arena>,
    /// Outside this, the second mover's plan is arbitrary, but for its first part: the moves that end the phase.
    pub frame: Set,
    /// The steps that end it.
    pub transitions: Vec<Transition>,
    /// The goals to reach that can only make it harder: the broken guarantees.
    pub harmful: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Transition {
    pub target: Acceptance,
    pub edges: Set,
    /// The same over the goals: signal `n` stands for goal `n` being reached in this step.
    pub condition: Formula,
}

impl Phases {
    pub fn new(
        arena: Arena,
        goals: Vec<Goal>,
        mut zielonka: Zielonka,
        first: Acceptance,
        signals: &Signals,
        waived: Vec<usize>,
    ) -> Self {
        let (space, mut avoidable, mut initial) = (&arena.space, Vec::new(), Vec::new());
        let letters = space.signal_set(signals.inputs().chain(signals.outputs()));
        let mut safe = space.constant(true);
        for (goal, monitor) in
            arena.monitors.iter().enumerate().filter(|&(goal, _)| matches!(goals[goal], Goal::Reach(_)))
        {
            if arena.entering(&space.exists(monitor, &letters)).is_empty() {
                initial.push(goal);
            }
            let is_on_outputs = space.support(monitor).into_iter().all(|signal| signals.is_output(signal));
            if is_on_outputs && zielonka.conditions.is_harmful(first, goal) && !space.implies(&safe, monitor) {
                safe = space.and_not(&safe, monitor);
                avoidable.push(goal);
            }
        }
        Self {
            reached: space.constant(true),
            arena,
            goals,
            zielonka,
            first,
            solved: FxHashMap::default(),
            avoidable,
            factors: false,
            waived,
            initial,
            expiring: Vec::new(),
            letters,
            keeps_guarantees: false,
            has_ruled_out_step: false,
        }
    }

    /// Finds the goals that can become impossible to reach, so that the phases after that can drop them.
    pub fn find_expiring_goals(&mut self) {
        let (arena, space) = (&self.arena, &self.arena.space);
        for goal in (0..self.goals.len()).filter(|&goal| matches!(self.goals[goal], Goal::Reach(_))) {
            let open = arena.leading_to(&arena.monitors[goal], &self.letters);
            self.expiring.extend((!open.is_full()).then(|| (goal, arena.entering(&space.not(&open)))));
        }
    }

    /// Lets [`Self::winner`] leave out the states that no play reaches in the first phase.
    pub fn find_reachable_states(&mut self, monitors: &Monitors) {
        let _span = tracing::info_span!("reachable states").entered();
        let mut goals = self.zielonka.conditions.colours(self.first);
        goals.retain(|&goal| matches!(self.goals[goal], Goal::Reach(_)));
        let staying = self.transitions(self.first, &goals).swap_remove(0).edges;
        let latches: Vec<_> = monitors.latches.keys().copied().collect();
        let Arena { space, start, .. } = &self.arena;
        self.reached = reachable(space, monitors, &latches, start, &[staying]);
    }

    /// Who wins from the start. With `start_only`, the solution may leave out other states.
    pub fn winner(&mut self, start_only: bool) -> Player {
        // A try that was cut short may have left phases in which steps were ruled out.
        self.solved.clear();
        // People expect a strategy that keeps every guarantee, and not one that breaks a guarantee and then forces the
        // environment to break an assumption. So that kind is sought first.
        (self.keeps_guarantees, self.has_ruled_out_step) = (self.arena.records_moves, false);
        let mut won = self.won_by_system(self.first, start_only);
        if self.has_ruled_out_step && !self.arena.holds_start(&won) {
            self.keeps_guarantees = false;
            self.solved.clear();
            won = self.won_by_system(self.first, start_only);
        }
        Player::winning_if(self.arena.holds_start(&won))
    }

    /// Whether the system wins a phase from every state just by avoiding the [`Self::avoidable`] goals. That is how
    /// things stand once the environment has broken an assumption.
    pub fn is_released(&mut self, phase: Acceptance) -> bool {
        let conditions = &mut self.zielonka.conditions;
        let rest = self.avoidable.iter().fold(phase, |rest, &goal| conditions.given(rest, goal, false));
        conditions.at_best(rest, self.waived.iter().copied()).settled() == Some(Player::System)
    }

    pub fn won_by_system(&mut self, phase: Acceptance, start_only: bool) -> Set {
        if phase.settled().is_some() || self.is_released(phase) {
            return self.arena.space.constant(phase.settled() != Some(Player::Environment));
        }
        if !self.solved.contains_key(&phase) {
            let solved = deeper(|| self.solve(phase, start_only));
            self.solved.insert(phase, solved);
        }
        self.solved[&phase].solution[Player::System].states.clone().unwrap_or_else(|| self.arena.space.constant(false))
    }

    /// Each phase that one step can lead to. This phase is always among them, and first.
    fn transitions(&mut self, phase: Acceptance, reachable: &[usize]) -> Vec<Transition> {
        let (space, conditions) = (&self.arena.space, &mut self.zielonka.conditions);
        let mut transitions =
            vec![Transition { target: phase, edges: space.constant(true), condition: Formula::constant(true) }];
        for &goal in reachable {
            let mut finer = IndexMap::<_, Transition>::default();
            for before in transitions {
                let (after, monitor) = (conditions.given(before.target, goal, true), &self.arena.monitors[goal]);
                let half = |target, reached: bool| Transition {
                    target,
                    edges: if reached {
                        space.and(&before.edges, monitor)
                    } else {
                        space.and_not(&before.edges, monitor)
                    },
                    condition: Formula::and([before.condition.clone(), Formula::literal(Signal(goal as u32), reached)]),
                };
                let halves = if after == before.target {
                    vec![before]
                } else {
                    vec![half(before.target, false), half(after, true)]
                };
                for half in halves.into_iter().filter(|half| half.target == phase || !half.edges.is_empty()) {
                    let join = |known: &mut Transition| {
                        known.edges = space.or(&known.edges, &half.edges);
                        known.condition = Formula::or([known.condition.clone(), half.condition.clone()]);
                    };
                    finer.entry(half.target).and_modify(join).or_insert(half);
                }
            }
            transitions = finer.into_values().collect();
        }
        for Transition { target, edges, .. } in &mut transitions[1..] {
            let expired =
                self.expiring.iter().filter(|(_, expiring)| space.implies(edges, expiring)).map(|(goal, _)| goal);
            *target =
                self.initial.iter().chain(expired).fold(*target, |rest, &goal| conditions.given(rest, goal, false));
        }
        transitions
    }

    fn solve(&mut self, phase: Acceptance, start_only: bool) -> Phase {
        let goals = self.zielonka.conditions.colours(phase).into_iter();
        let (reachable, recurring): (Vec<_>, Vec<_>) =
            goals.partition(|&goal| matches!(self.goals[goal], Goal::Reach(_)));
        let mut transitions = self.transitions(phase, &reachable);
        let staying = transitions.remove(0).edges;
        let nothing = self.arena.space.constant(false);
        let (mut won, mut lost) = (nothing.clone(), nothing.clone());
        let later = self.initial.iter().fold(phase, |rest, &goal| self.zielonka.conditions.given(rest, goal, false));
        for Transition { target, edges, .. } in &transitions {
            let is_ruled_out =
                self.keeps_guarantees && target.settled().is_none() && self.zielonka.conditions.implies(*target, later);
            self.has_ruled_out_step |= is_ruled_out;
            let won_there = if is_ruled_out { nothing.clone() } else { self.won_by_system(*target, false) };
            let (space, entering) = (&self.arena.space, self.arena.entering(&won_there));
            won = space.or(&won, &space.and(edges, &entering));
            lost = space.or(&lost, &space.and_not(edges, &entering));
        }
        // Only a strategy reads the transitions, and only those that the system wins.
        transitions
            .retain(|transition| self.arena.records_moves && self.arena.space.intersects(&transition.edges, &won));
        let harmful = reachable.into_iter().filter(|&goal| self.zielonka.conditions.is_harmful(phase, goal)).collect();
        self.arena.colours = recurring;
        let arena = &self.arena;
        let mut solution = Solution::new();
        let states = if start_only && phase == self.first { self.reached.clone() } else { arena.space.constant(true) };
        let mut open = arena.subgame(states, staying);
        let is_answered = |open: &Subgame| start_only && !arena.holds_start(&open.states);
        for (player, exits) in [
            (Player::Environment, Exits { wanted: lost, escapes: won.clone() }),
            (Player::System, Exits { wanted: won, escapes: nothing.clone() }),
        ] {
            let before = open.states.clone();
            let (rest, moves) = arena.attractor(player, &exits, &nothing, open);
            solution.add(arena, player, arena.space.and_not(&before, &rest.states), [Part::Moves(moves)]);
            open = rest;
            if arena.is_empty(&open) || is_answered(&open) {
                return Phase { solution, frame: open.frame, transitions, harmful };
            }
        }
        open = if self.factors { arena.factored(open) } else { open };
        let frame = open.frame.clone();
        self.zielonka.solve(arena, open, phase, &mut solution, &is_answered);
        Phase { solution, frame, transitions, harmful }
    }
}
