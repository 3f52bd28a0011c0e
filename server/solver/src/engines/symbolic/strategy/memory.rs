//! The latches that a strategy needs beside the monitors: the number of its phase, and a counter for each cycle.

use ctlstar_aig::{Aig, Literal};
use ctlstar_bdd::{Set, Space};
use ctlstar_logic::Signal;

use crate::IndexMap;
use crate::engines::symbolic::arena::Arena;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::zielonka::{Colours, Part, Round};

/// Latches that hold a number in binary, lowest bit first.
pub(super) struct Number(pub Vec<Signal>);

impl Number {
    pub fn new(values: usize, monitors: &mut Monitors) -> Self {
        Self((0..values.next_power_of_two().ilog2()).map(|_| monitors.add_latch()).collect())
    }

    fn literals(&self, value: usize) -> impl Iterator<Item = (Signal, bool)> {
        self.0.iter().enumerate().map(move |(place, &bit)| (bit, value >> place & 1 == 1))
    }

    pub fn equals(&self, value: usize, aig: &mut Aig) -> Literal {
        let bits: Vec<_> = self.literals(value).map(|(bit, on)| aig.input(bit.0).negated_if(!on)).collect();
        aig.and_all(bits)
    }

    /// The case that the number picks. A spare code picks what keeps the result small.
    fn select<T: Clone>(&self, cases: Vec<T>, mut choose: impl FnMut(Signal, &T, &T) -> T) -> T {
        let halve =
            |cases: Vec<T>, &bit| cases.chunks(2).map(|pair| choose(bit, &pair[pair.len() - 1], &pair[0])).collect();
        self.0.iter().fold(cases, halve).swap_remove(0)
    }

    pub fn select_set(&self, cases: Vec<Set>, space: &Space) -> Set {
        self.select(cases, |bit, high, low| space.ite(&space.literal(bit, true), high, low))
    }

    /// What a set is where the number has a value.
    pub fn given(&self, value: usize, set: &Set, space: &Space) -> Set {
        space.restrict(set, &space.cube(self.literals(value)))
    }

    /// The number is below `values`.
    pub fn in_range(&self, values: usize, space: &Space) -> Set {
        self.select_set((0..1 << self.0.len()).map(|value| space.constant(value < values)).collect(), space)
    }

    /// Gives the latches their next values: that of the one case that holds, or 0.
    pub fn assign(&self, cases: &[(Literal, usize)], monitors: &mut Monitors) {
        for (place, bit) in self.0.iter().enumerate() {
            let setting = cases.iter().filter(|(_, value)| value >> place & 1 == 1).map(|&(when, _)| when);
            monitors.latches[bit] = monitors.aig.or_all(setting);
        }
    }
}

/// A counter moves on whenever what its round awaits shows, wherever the play is. If it moves for ever, all its rounds
/// are met; if it stops, one round's plan stays in force. So cycles that await the same colours can share one.
#[derive(Default)]
pub(super) struct Counters(IndexMap<Vec<Colours>, Number>);

fn sorted(rounds: &[Round<Arena>]) -> Vec<&Round<Arena>> {
    let mut rounds: Vec<_> = rounds.iter().collect();
    rounds.sort_by_key(|round| round.awaited.ones().collect::<Vec<_>>());
    rounds
}

fn key(rounds: &[&Round<Arena>]) -> Vec<Colours> {
    rounds.iter().map(|round| round.awaited.clone()).collect()
}

impl Counters {
    /// Adds those of a plan. One that `skips` passes in a single step all the rounds that are met in it, so that a quiet
    /// controller loses no time. One that only counts takes far fewer gates: under half for an arbiter with 10 clients.
    pub fn add(&mut self, plan: &[Part<Arena>], skips: bool, monitors: &mut Monitors) {
        for part in plan {
            let Part::Cycle(cycle) = part else { continue };
            self.0.entry(key(&sorted(&cycle.rounds))).or_insert_with_key(|rounds| {
                let counter = Number::new(rounds.len(), monitors);
                let met = |round: &Colours| monitors.aig.or_all(round.ones().map(|goal| monitors.goals[goal]));
                let met: Vec<_> = rounds.iter().map(met).collect();
                if skips {
                    skip(&counter, &met, monitors)
                } else {
                    count(&counter, met, monitors)
                }
                counter
            });
            cycle.rounds.iter().for_each(|round| self.add(&round.plan, skips, monitors));
        }
    }

    pub fn numbers(self) -> impl Iterator<Item = Number> {
        self.0.into_values()
    }

    pub fn in_range(&self, space: &Space) -> Set {
        let each = self.0.iter().map(|(rounds, counter)| counter.in_range(rounds.len(), space));
        each.fold(space.constant(true), |all, own| space.and(&all, &own))
    }

    /// The moves of a plan, given the counters. Where several parts have one, the first counts. Outside `states` they
    /// are arbitrary.
    pub fn moves(&self, plan: &[Part<Arena>], states: &Set, outputs: &Set, space: &Space) -> Set {
        plan.iter().filter(|_| !states.is_empty()).fold(space.constant(false), |moves, part| {
            let offered = match part {
                Part::Moves(moves) => space.and(moves, states),
                Part::Cycle(cycle) => {
                    let rounds = sorted(&cycle.rounds);
                    let counter = &self.0[&key(&rounds)];
                    let case =
                        |own: usize| self.moves(&rounds[own].plan, &counter.given(own, states, space), outputs, space);
                    counter.select_set((0..rounds.len()).map(case).collect(), space)
                }
            };
            space.ite(&space.exists(&moves, outputs), &moves, &offered)
        })
    }
}

/// Adds one when the present round is met.
fn count(counter: &Number, met: Vec<Literal>, monitors: &mut Monitors) {
    let (last, aig) = (met.len() - 1, &mut monitors.aig);
    let mut carry = counter.select(met, |bit, &high, &low| {
        let bit = aig.input(bit.0);
        aig.ite(bit, high, low)
    });
    let last_bits: Vec<_> = counter.literals(last).filter(|&(_, on)| on).map(|(bit, _)| aig.input(bit.0)).collect();
    let wraps =
        if (last + 1).is_power_of_two() { Literal::FALSE } else { aig.and_all(last_bits.into_iter().chain([carry])) };
    for latch in &counter.0 {
        let bit = aig.input(latch.0);
        let sum = aig.xor(bit, carry);
        monitors.latches[latch] = aig.and(sum, !wraps);
        carry = aig.and(bit, carry);
    }
}

/// Goes to the first round from the present one on that is not met, or to round 0 if all are.
fn skip(counter: &Number, met: &[Literal], monitors: &mut Monitors) {
    let aig = &mut monitors.aig;
    let here: Vec<_> = (0..met.len()).map(|round| counter.equals(round, aig)).collect();
    let arrive = |aig: &mut Aig, mut passed: Literal| {
        let mut stops = Vec::new();
        for (round, (&here, &met)) in here.iter().zip(met).enumerate() {
            let reached = aig.or(passed, here);
            stops.push((aig.and(reached, !met), round));
            passed = aig.and(reached, met);
        }
        (stops, passed)
    };
    // Once the search has wrapped around, the present round is met, so it cannot stop twice.
    let (_, wraps) = arrive(aig, Literal::FALSE);
    let (stops, _) = arrive(aig, wraps);
    counter.assign(&stops, monitors);
}
