//! A won game's plans, phase by phase, with the latches that say which part of them is in force.
//!
//! The circuit does not remember that it was released from its guarantees. It goes on as in the phase that it was in,
//! which is allowed, saves latches, and lets it go back to work after a broken assumption.

use ctlstar_aig::Literal;
use ctlstar_bdd::{Set, Space};
use ctlstar_logic::Signal;
use ctlstar_machine::formula_gates;

use super::memory::{Counters, Number};
use super::moves::PhaseMoves;
use crate::IndexSet;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::phases::{Phases, Transition};
use crate::engines::zielonka::{Acceptance, Player};

pub(super) struct Plans {
    pub phases: Phases,
    /// The phases that the circuit tells apart.
    pub played: IndexSet<Acceptance>,
    /// The winning states of each.
    pub won: Vec<Set>,
    released: IndexSet<Acceptance>,
    /// What the outputs must keep to in every state, released or not.
    pub always: Set,
    pub counters: Counters,
    pub outputs: Set,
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

impl Plans {
    /// Adds the counters to the monitors, and gives all latches their first values.
    pub fn new(mut phases: Phases, monitors: &mut Monitors, outputs: &[Signal], is_quiet: bool) -> Self {
        let (played, released) = visited(&mut phases);
        let won: Vec<_> = played.iter().map(|&phase| phases.won_by_system(phase, true)).collect();
        let start = phases.arena.space.and(&won[0], &phases.arena.start);
        monitors.first = phases.arena.space.with(|bdds| bdds.pick(start.bdd())).expect("the system wins");

        let first_own = monitors.variables;
        let mut counters = Counters::default();
        let plan = |phase| phases.solved.get(phase).map(|solved| &solved.solution[Player::System].plan);
        played.iter().filter_map(plan).for_each(|plan| counters.add(plan, is_quiet, monitors));
        let space = &phases.arena.space;
        space.put_on_top(&(first_own..monitors.variables).rev().map(Signal).collect::<Vec<_>>());
        let (always, outputs) = (avoiding(&phases, &released), space.signal_set(outputs.iter().copied()));
        Self { phases, played, won, released, always, counters, outputs }
    }

    pub fn space(&self) -> &Space {
        &self.phases.arena.space
    }

    /// The moves of the played phase with this number. Outside some states they are arbitrary.
    pub fn moves(&self, number: usize, states: &Set) -> PhaseMoves {
        match self.phases.solved.get(&self.played[number]) {
            Some(solved) => PhaseMoves::new(solved, &self.counters, states, &self.outputs, self.space()),
            None => PhaseMoves::everywhere(avoiding(&self.phases, [&self.played[number]]), self.space()),
        }
    }

    /// For a system that wins by what a released phase forbids.
    pub fn remember_release(&mut self) {
        for phase in self.released.iter().filter(|phase| phase.settled().is_none()) {
            self.played.insert(*phase);
            self.won.push(self.space().constant(true));
        }
        self.always = self.space().constant(true);
    }

    /// For each played phase, the steps after which only `always` matters.
    pub fn releasing(&self) -> Vec<Set> {
        let space = self.space();
        let forgotten = |phase: &Acceptance| {
            let ends = transitions(&self.phases, *phase).iter().filter(|own| !self.played.contains(&own.target));
            ends.fold(space.constant(false), |edges, transition| space.or(&edges, &transition.edges))
        };
        self.played.iter().map(forgotten).collect()
    }

    /// Adds the latches that hold the number of the phase.
    pub fn add_phase_number(&self, monitors: &mut Monitors) -> Number {
        let first_own = monitors.variables;
        let number = Number::new(self.played.len(), monitors);
        self.space().put_on_top(&(first_own..monitors.variables).rev().map(Signal).collect::<Vec<_>>());
        connect(&number, &self.played, &self.phases, monitors);
        number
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
