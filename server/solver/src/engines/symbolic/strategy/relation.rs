//! A won game's plans as one relation: the outputs that the system may set, given its latches and, for a Mealy
//! machine, the inputs.
//!
//! The circuit does not remember that it was released from its guarantees. It goes on as in the phase that it was in,
//! which is allowed, saves latches, and lets it go back to work after a broken assumption.

use ctlstar_aig::Literal;
use ctlstar_bdd::{Set, Space};
use ctlstar_logic::{MachineKind, Problem, Role, Signal, Valuation};
use ctlstar_machine::formula_gates;

use super::memory::{Counters, Number};
use super::moves::PhaseMoves;
use super::quiet;
use crate::IndexSet;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::phases::{Phases, Transition};
use crate::engines::zielonka::{Acceptance, Player};

pub(super) struct Relation {
    pub space: Space,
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
    /// Whether `moves` came from [`PhaseMoves::loose`]. It then leaves no freedom in lost states.
    pub is_loose: bool,
    pub counters: Vec<Number>,
}

/// The phases that a play can pass through, and the released ones beyond them.
fn visited(phases: &mut Phases) -> (IndexSet<Acceptance>, IndexSet<Acceptance>) {
    let (mut played, mut released) = (IndexSet::from_iter([phases.first]), IndexSet::default());
    let mut done = 0;
    while let Some(&phase) = played.get_index(done) {
        for Transition { target, .. } in transitions(phases, phase).to_vec() {
            if phases.is_released(target) { &mut released } else { &mut played }.insert(target);
        }
        done += 1;
    }
    (played, released)
}

fn transitions(phases: &Phases, phase: Acceptance) -> &[Transition] {
    phases.solved.get(&phase).map_or(&[], |solved| &solved.transitions)
}

/// The outputs with which the system wins all these released phases.
fn avoiding<'a>(phases: &Phases, released: impl IntoIterator<Item = &'a Acceptance>) -> Set {
    let space = &phases.arena.space;
    let goals = released.into_iter().flat_map(|&phase| phases.zielonka.conditions.colours(phase));
    let avoided = goals.filter(|goal| phases.avoidable.contains(goal));
    avoided.fold(space.constant(true), |safe, goal| space.and_not(&safe, &phases.arena.monitors[goal]))
}

impl Relation {
    /// Adds the strategy's own latches to the monitors, and gives all latches their first values.
    pub fn new(
        mut phases: Phases,
        monitors: &mut Monitors,
        problem: &Problem,
        is_quiet: bool,
        most_exact_nodes: usize,
    ) -> Self {
        let outputs: &[_] = &problem.signals.outputs().collect::<Vec<_>>();
        let (mut played, released) = visited(&mut phases);
        let won: Vec<_> = played.iter().map(|&phase| phases.won_by_system(phase, true)).collect();
        let start = phases.arena.space.and(&won[0], &phases.arena.start);
        monitors.first = phases.arena.space.with(|bdds| bdds.pick(start.bdd())).expect("the system wins");

        let first_own = monitors.variables;
        let mut counters = Counters::default();
        let plan = |phase| phases.solved.get(phase).map(|solved| &solved.solution[Player::System].plan);
        played.iter().filter_map(plan).for_each(|plan| counters.add(plan, is_quiet, monitors));
        let space = &phases.arena.space;
        space.put_on_top(&(first_own..monitors.variables).rev().map(Signal).collect::<Vec<_>>());
        let own = space.signal_set(outputs.iter().copied());
        let moves = |phase| match phases.solved.get(phase) {
            Some(solved) => PhaseMoves::new(solved, &counters, &own, space),
            None => PhaseMoves::everywhere(avoiding(&phases, [phase]), space),
        };
        let mut moves: Vec<_> = played.iter().map(moves).collect();
        let mut won = won;

        let mut always = avoiding(&phases, &released);
        let counted = counters.in_range(space);
        if !moves.iter().zip(&won).all(|(moves, won)| moves.allow(&always, won, &own, space)) {
            // It wins by what a released phase forbids, so it has to remember being released.
            for phase in released.iter().filter(|phase| phase.settled().is_none()) {
                played.insert(*phase);
                moves.push(PhaseMoves::everywhere(avoiding(&phases, [phase]), space));
                won.push(space.constant(true));
            }
            always = space.constant(true);
        }

        let forgotten = |phase: &Acceptance| {
            let ends = transitions(&phases, *phase).iter().filter(|transition| !played.contains(&transition.target));
            ends.fold(space.constant(false), |edges, transition| space.or(&edges, &transition.edges))
        };
        let releasing: Vec<_> = played.iter().map(forgotten).collect();
        let unseen = space.signal_set(problem.signals.inputs().filter(|_| problem.kind == MachineKind::Moore));
        let size = moves.iter().map(|moves| moves.size(space)).sum::<usize>();
        let is_loose = !is_quiet && size > most_exact_nodes;
        let as_set = |(moves, releasing): (PhaseMoves, &Set)| {
            let free = || space.forall(&space.or(releasing, &space.not(&always)), &space.and(&own, &unseen));
            if is_loose { moves.loose(&free(), &own, space) } else { moves.exact(&own, space) }
        };
        let moves: Vec<_> = moves.into_iter().zip(&releasing).map(as_set).collect();
        let steps = moves.iter().zip(&won).zip(&releasing);
        let steps: Vec<_> = steps.map(|((moves, won), ends)| space.and_not(&space.and(moves, won), ends)).collect();
        let constant = constant_latches(&phases, &steps, &monitors.first);
        let fixed = space.make(|bdds| bdds.cube(constant.iter().map(|&latch| (latch, monitors.first.get(latch)))));
        let settled = |set: &Set| space.apply(|bdds| bdds.restrict(set.bdd(), fixed.bdd()));

        let mut total = Vec::new();
        for (((&phase, moves), won), releasing) in played.iter().zip(&moves).zip(&won).zip(&releasing) {
            let as_move = |steps: &Set| match problem.kind {
                MachineKind::Moore => settled(&space.forall(&space.or(steps, releasing), &unseen)),
                MachineKind::Mealy => settled(steps),
            };
            let (moves, won) = (settled(&space.and(moves, &always)), settled(won));
            let matters = if is_quiet || is_loose { space.exists(&moves, &own) } else { won.clone() };
            let matters = space.and(&counted, &matters);
            let moves = space.ite(&matters, &moves, &always);
            total.push(match is_quiet {
                true => quiet::recovering(moves, &phases, phase, &won, outputs, &as_move),
                false => moves,
            });
        }
        let first_own = monitors.variables;
        let number = Number::new(played.len(), monitors);
        space.put_on_top(&(first_own..monitors.variables).rev().map(Signal).collect::<Vec<_>>());
        connect(&number, &played, &phases, monitors);
        let moves = number.select_set(total, space);
        let releasing = settled(&number.select_set(releasing, space));
        let spare = space.make(|bdds| !bdds.of_formula(&problem.signals.in_type(Role::Input)));
        let spare = if space.implies(&space.and(&spare, &always), &releasing) { spare } else { space.constant(false) };
        Self {
            space: phases.arena.space,
            moves,
            always,
            releasing,
            spare,
            constant,
            fixed,
            unseen,
            is_loose,
            counters: counters.numbers().collect(),
        }
    }

    /// The moves, and any others that are sure to make one of the releasing `steps`.
    pub fn freed(&self, moves: &Set, steps: &Set) -> Set {
        self.space.or(moves, &self.space.and(&self.always, &self.space.forall(steps, &self.unseen)))
    }
}

/// The largest set of latches that none of the steps changes while they all have their first values.
fn constant_latches(phases: &Phases, steps: &[Set], first: &Valuation) -> Vec<Signal> {
    let (space, next) = (&phases.arena.space, &phases.arena.next);
    let mut constant: Vec<_> = next.keys().copied().collect();
    loop {
        let fixed = space.make(|bdds| bdds.cube(constant.iter().map(|&latch| (latch, first.get(latch)))));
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

/// Gives the phase's number its next value.
fn connect(number: &Number, played: &IndexSet<Acceptance>, phases: &Phases, monitors: &mut Monitors) {
    let Monitors { aig, goals, .. } = &mut *monitors;
    let mut cases: Vec<(Literal, usize)> = Vec::new();
    for (source, &phase) in played.iter().enumerate() {
        let mut stays = number.equals(source, aig);
        for Transition { target, condition, .. } in transitions(phases, phase) {
            let Some(target) = played.get_index_of(target) else { continue };
            let reached = formula_gates(aig, condition, &mut Default::default(), &mut |_, atom| {
                goals[atom.as_atom().expect("a condition is propositional").index()]
            });
            cases.push((aig.and(stays, reached), target));
            stays = aig.and(stays, !reached);
        }
        cases.push((stays, source));
    }
    number.assign(&cases, monitors);
}
