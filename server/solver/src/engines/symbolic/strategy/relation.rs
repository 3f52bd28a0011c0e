//! A won game's plans as one relation: the outputs that the system may set, given its latches and, for a Mealy
//! machine, the inputs.
//!
//! A broken assumption *releases* the system: it then owes nothing but outputs within their types, and the like.

use ctlstar_bdd::{Set, Space};
use ctlstar_budget::{Quota, within};
use ctlstar_logic::{MachineKind, Problem, Role, Signal, Valuation};

use super::dont_cares::DontCares;
use super::memory::Number;
use super::moves::PhaseMoves;
use super::plans::Plans;
use super::quiet;
use crate::engines::symbolic::arena::Arena;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::phases::Phases;
use crate::schedule::symbolic::Thresholds;

pub(super) struct Relation {
    pub space: Space,
    pub outputs: Vec<Signal>,
    pub is_quiet: bool,
    /// It allows something in every state, also in those that no play reaches.
    pub moves: Set,
    /// What the outputs must keep to in every state, released or not.
    pub always: Set,
    /// The steps after which only `always` matters.
    pub releasing: Set,
    /// The inputs outside their types, if all of those release the system.
    pub spare: Set,
    /// Latches that keep their first values until the system is released. Nothing here depends on them.
    pub constant: Vec<Signal>,
    /// Those latches with their values.
    pub fixed: Set,
    /// The inputs of a Moore machine, which it has not seen when it moves.
    pub unseen: Set,
    pub form: Form,
    pub counters: Vec<Number>,
}

/// The larger a strategy, the less of its freedom a relation describes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Every winning move, and any move in a lost state.
    Exact,
    /// Every winning move, but not the freedom of lost states, nor what tells the environment's legal moves from others.
    Loose,
    /// One move in each state that is reached: see [`DontCares::with_lowest`].
    Lowest,
}

impl Relation {
    /// Adds the strategy's own latches to the monitors, and gives all latches their first values.
    pub fn new(
        phases: Phases,
        monitors: &mut Monitors,
        problem: &Problem,
        is_quiet: bool,
        thresholds: Thresholds,
    ) -> Self {
        let outputs: &[_] = &problem.signals.outputs().collect::<Vec<_>>();
        let plans = Plans::new(phases, monitors, outputs, is_quiet);
        let (space, everywhere) = (plans.space(), plans.space().constant(true));
        let unseen = space.signal_set(problem.signals.inputs().filter(|_| problem.kind == MachineKind::Moore));
        let joined = || (0..plans.played.len()).map(|number| plans.moves(number, &everywhere)).collect();
        let moves = Quota(if is_quiet { u64::MAX } else { thresholds.joining_steps }).run(joined);
        let search = || within(thresholds.searching_steps, || lowest(&plans, monitors.clone(), outputs, &unseen));
        let Some((moves, releasing, with_number)) = moves.is_none().then(search).flatten().flatten() else {
            let moves = moves.unwrap_or_else(joined);
            return Self::everywhere(plans, moves, monitors, problem, unseen, is_quiet, thresholds.most_exact_nodes);
        };
        *monitors = with_number;
        Self {
            outputs: outputs.to_vec(),
            is_quiet,
            moves,
            releasing,
            spare: space.constant(false),
            constant: Vec::new(),
            fixed: everywhere,
            unseen,
            form: Form::Lowest,
            always: plans.always,
            counters: plans.counters.numbers().collect(),
            space: plans.phases.arena.space,
        }
    }

    /// From the moves of each phase in all its states.
    fn everywhere(
        mut plans: Plans,
        mut moves: Vec<PhaseMoves>,
        monitors: &mut Monitors,
        problem: &Problem,
        unseen: Set,
        is_quiet: bool,
        most_exact_nodes: usize,
    ) -> Self {
        let outputs: &[_] = &problem.signals.outputs().collect::<Vec<_>>();
        let allows = |(moves, won): (&PhaseMoves, _)| moves.allow(&plans.always, won, &plans.outputs, plans.space());
        if !moves.iter().zip(&plans.won).all(allows) {
            plans.remember_release();
            let everywhere = plans.space().constant(true);
            moves.extend((moves.len()..plans.played.len()).map(|number| plans.moves(number, &everywhere)));
        }
        let (Plans { phases, played, won, always, outputs: own, .. }, space) = (&plans, plans.space());
        let (counted, releasing) = (plans.counters.in_range(space), plans.releasing());
        let size = moves.iter().map(|moves| moves.size(space)).sum::<usize>();
        let is_loose = !is_quiet && size > most_exact_nodes;
        let as_set = |(moves, releasing): (PhaseMoves, &Set)| {
            let free = || space.forall(&space.or(releasing, &space.not(always)), &space.and(own, &unseen));
            if is_loose { moves.loose(&free(), own, space) } else { moves.exact(own, space) }
        };
        let moves: Vec<_> = moves.into_iter().zip(&releasing).map(as_set).collect();
        let steps = moves.iter().zip(won).zip(&releasing);
        let steps: Vec<_> = steps.map(|((moves, won), ends)| space.and_not(&space.and(moves, won), ends)).collect();
        let constant =
            constant_latches(&phases.arena, phases.arena.next.keys().copied().collect(), &steps, &monitors.first);
        let fixed = space.cube(constant.iter().map(|&latch| (latch, monitors.first.get(latch))));
        let settled = |set: &Set| space.restrict(set, &fixed);

        let mut total = Vec::new();
        for (((&phase, moves), won), releasing) in played.iter().zip(&moves).zip(won).zip(&releasing) {
            let as_move = |steps: &Set| match problem.kind {
                MachineKind::Moore => settled(&space.forall(&space.or(steps, releasing), &unseen)),
                MachineKind::Mealy => settled(steps),
            };
            let (moves, won) = (settled(&space.and(moves, always)), settled(won));
            let matters = if is_quiet || is_loose { space.exists(&moves, own) } else { won.clone() };
            let matters = space.and(&counted, &matters);
            let moves = space.ite(&matters, &moves, always);
            total.push(match is_quiet {
                true => quiet::recovering(moves, phases, phase, &won, outputs, &as_move),
                false => moves,
            });
        }
        let number = plans.add_phase_number(monitors);
        let moves = number.select_set(total, space);
        let releasing = settled(&number.select_set(releasing, space));
        let spare = space.make(|bdds| !bdds.of_formula(&problem.signals.in_type(Role::Input)));
        let spare = if space.implies(&space.and(&spare, always), &releasing) { spare } else { space.constant(false) };
        Self {
            outputs: outputs.to_vec(),
            is_quiet,
            moves,
            releasing,
            spare,
            constant,
            fixed,
            unseen,
            form: if is_loose { Form::Loose } else { Form::Exact },
            always: plans.always,
            counters: plans.counters.numbers().collect(),
            space: plans.phases.arena.space,
        }
    }

    /// A quiet controller goes on after a broken assumption, so where that leads matters too.
    pub fn dont_cares<'a>(&'a self, monitors: &'a Monitors) -> DontCares<'a> {
        let Self { space, outputs, always, unseen, .. } = self;
        let ending = if self.is_quiet { &self.spare } else { &self.releasing };
        DontCares { space, monitors, outputs, always, ending, unseen }
    }
}

/// The lowest moves, from plans that are joined only for the states that those reach. With them come the releasing steps,
/// and the monitors with the phase's number. Nothing if the system would have to remember being released.
fn lowest(plans: &Plans, mut monitors: Monitors, outputs: &[Signal], unseen: &Set) -> Option<(Set, Set, Monitors)> {
    let (space, number) = (plans.space(), plans.add_phase_number(&mut monitors));
    let releasing = number.select_set(plans.releasing(), space);
    let moves_in = |states: &Set| {
        let in_phase = |phase| plans.moves(phase, &number.given(phase, states, space)).exact(&plans.outputs, space);
        space.and(&number.select_set((0..plans.played.len()).map(in_phase).collect(), space), &plans.always)
    };
    let dont_cares =
        DontCares { space, monitors: &monitors, outputs, always: &plans.always, ending: &releasing, unseen };
    let moves = dont_cares.with_lowest(monitors.latches.keys().copied(), moves_in)?;
    Some((moves, releasing, monitors))
}

/// The largest part of the given latches that none of the steps changes while they all have their first values. Leaving them out
/// saves an eighth of the steps where there are any, and a tank with an `E` 30% of its gates.
pub(in crate::engines::symbolic) fn constant_latches(
    arena: &Arena,
    mut constant: Vec<Signal>,
    steps: &[Set],
    first: &Valuation,
) -> Vec<Signal> {
    let (space, next) = (&arena.space, &arena.next);
    loop {
        let fixed = space.cube(constant.iter().map(|&latch| (latch, first.get(latch))));
        let steps: Vec<_> = steps.iter().map(|steps| space.and(steps, &fixed)).collect();
        let before = constant.len();
        constant.retain(|latch| {
            let changes = if first.get(*latch) { space.not(&next[latch]) } else { next[latch].clone() };
            !steps.iter().any(|steps| space.intersects(steps, &changes))
        });
        if constant.len() == before {
            return constant;
        }
    }
}
