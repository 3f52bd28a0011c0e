//! The memory by which duties that compete take turns.
//!
//! A duty is *served* once it has been asked for and met, and then stands back until the round is over. That is when
//! each duty has been served or is met. So a round has only so many turns, and no duty waits for ever. One with a deadline
//! gets a new turn after each other one's.

use ctlstar_aig::{Aig, Literal};
use ctlstar_bdd::Sifting;
use ctlstar_logic::Signal;
use ctlstar_machine::{Meaning, diagram_gates};
use rustc_hash::FxHashMap;

use super::game::Game;
use super::pursuit::Pursuit;
use super::terms::{Duty, Terms};
use crate::engines::symbolic::monitors::Monitors;

pub(super) struct Rounds {
    /// A latch for each duty.
    pub served: Vec<Signal>,
    /// Each of those after the signal that it should stand beside: what its duty reads, and the fewest others do.
    pub neighbours: Vec<(Signal, Signal)>,
    /// The duties differ only in that signal, as a lift's calls do. A junction's each have lights of their own too.
    share_the_rest: bool,
}

impl Rounds {
    /// The latches stay false until they are connected.
    pub fn new(duties: &[Duty], monitors: &mut Monitors) -> Self {
        let supports: Vec<_> = duties.iter().map(|duty| monitors.support([monitors.goals[duty.goal]])).collect();
        let mut readers = FxHashMap::<Signal, usize>::default();
        supports.iter().flatten().for_each(|&signal| *readers.entry(signal).or_default() += 1);
        let served: Vec<_> = duties.iter().map(|_| monitors.add_latch()).collect();
        let rarest = |support: &[Signal]| {
            support.iter().copied().min_by_key(|signal| (readers[signal], !monitors.latches.contains_key(signal)))
        };
        let neighbours = supports.iter().zip(&served).filter_map(|(support, &own)| Some((rarest(support)?, own)));
        let share_the_rest = supports.iter().all(|support| support.iter().filter(|own| readers[own] == 1).count() == 1);
        Self { neighbours: neighbours.collect(), served, share_the_rest }
    }

    /// Orders the variables for a choice among many requests: what they share on top, such as a lift's floor, and below it
    /// each request's latch with its button, the nearest to the start first. Sifting seldom finds that, and the model checker depends on it too.
    pub fn arrange(&self, game: &Game, pursuits: &[Pursuit], monitors: &Monitors) {
        let space = game.space();
        let sources: Vec<_> = monitors.latches.values().map(|&next| monitors.support([next])).collect();
        let is_private = |signal: &Signal| sources.iter().filter(|own| own.contains(signal)).count() == 1;
        let request = |&(latch, served): &(Signal, Signal)| {
            let read = monitors.support([*monitors.latches.get(&latch)?]);
            let buttons = read.iter().copied().filter(|own| !monitors.latches.contains_key(own) && is_private(own));
            is_private(&latch).then(|| (latch, Vec::from_iter(buttons.chain([latch, served]))))
        };
        let Some(requests) = self.neighbours.iter().map(request).collect::<Option<FxHashMap<_, _>>>() else { return };
        if requests.len() < self.served.len() || !self.share_the_rest {
            return;
        }
        let order = space.order();
        let from_start = |(&(latch, _), pursuit): (&(Signal, Signal), &Pursuit)| {
            let start = space.and_not(&space.exists(&game.arena.start, &space.signal_set([latch])), &game.excused);
            let distance = pursuit.by_distance.iter().find(|(_, positions)| space.intersects(positions, &start));
            (distance.map(|(&distance, _)| distance), latch)
        };
        let mut latches: Vec<_> = self.neighbours.iter().zip(pursuits).map(from_start).collect();
        latches.sort_by_key(|&(distance, _)| distance);
        let below: Vec<_> = latches.iter().flat_map(|(_, latch)| &requests[latch]).copied().collect();
        space.put_on_top(&Vec::from_iter(order.iter().filter(|own| !below.contains(own)).chain(&below).copied()));
        space.set_sifting(Sifting::OnBlowUp);
    }

    pub fn connect(&self, game: &Game, terms: &Terms, pursuits: &[Pursuit], monitors: &mut Monitors) {
        let (space, mut done) = (game.space(), FxHashMap::default());
        let (mut turns, mut is_over, mut has_passed) = (Vec::new(), Literal::TRUE, Literal::FALSE);
        for ((duty, pursuit), &latch) in terms.duties.iter().zip(pursuits).zip(&self.served) {
            let (met, goal) = (monitors.goals[duty.goal], terms.goals[duty.goal].formula());
            let mut leaf = |aig: &mut Aig, signal: Signal| aig.input(signal.0);
            done.clear();
            let mut counts =
                space.with(|bdds| diagram_gates(&mut monitors.aig, bdds, pursuit.asked.bdd(), &mut done, &mut leaf));
            // A request that the environment withdraws has had its turn too, or it could lead the system on for ever.
            if pursuit.can_be_withdrawn {
                let waiting = monitors.add_latch();
                monitors.latches[&waiting] = !met;
                monitors.meanings.insert(waiting, Meaning::Waiting(goal.clone()));
                let waiting = monitors.literal(waiting);
                counts = monitors.aig.or(counts, waiting);
            }
            monitors.meanings.insert(latch, Meaning::Served(goal.clone()));
            let (served, aig) = (monitors.literal(latch), &mut monitors.aig);
            let (turn, is_done) = (aig.and(met, counts), aig.or(served, met));
            is_over = aig.and(is_over, is_done);
            if !duty.is_urgent {
                let is_first_turn = aig.and(turn, !served);
                has_passed = aig.or(has_passed, is_first_turn);
            }
            turns.push((served, turn));
        }
        for ((duty, latch), (served, turn)) in terms.duties.iter().zip(&self.served).zip(turns) {
            let aig = &mut monitors.aig;
            let stays = if duty.is_urgent { aig.and(served, !has_passed) } else { served };
            let next = aig.or(stays, turn);
            monitors.latches[latch] = aig.and(next, !is_over);
        }
    }
}
