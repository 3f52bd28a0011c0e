//! A backward search that jumps over the steps in which only timers move, 2^k at a time.
//!
//! Let a state be *idle* for some timers if a step from it counts each of them by one, and changes no other latch. It has
//! 2^(k+1) such steps in a row if it has 2^k, and so has the state in which those timers are 2^k further on. So a jump
//! finds only states that single steps would find too.

use ctlstar_aig::Literal;
use ctlstar_bdd::{Set, Substitution};
use ctlstar_logic::Signal;

use super::diagrams::Diagrams;
use super::evaluation::Evaluation;

/// Each set of timers that can count together is tried, so there may be only a few.
const MOST_TIMERS: usize = 6;

/// Latches that hold a number.
pub(super) struct Clock {
    /// The lowest first, each with whether it holds its bit negated.
    pub latches: Vec<(u32, bool)>,
    pub counts_up: bool,
}

pub(super) struct Jump {
    /// The states that can make it.
    from: Set,
    /// Puts the state that it leads to in a state's place.
    to: Substitution,
}

impl Clock {
    /// Each latch's value after 2^`power` counts. It wraps around.
    fn after(&self, diagrams: &Diagrams, power: usize) -> Vec<(u32, Set)> {
        let (space, mut carry) = (&diagrams.space, diagrams.space.constant(true));
        let later = |(place, &(latch, is_negated)): (usize, &(u32, bool))| {
            let now = space.literal(diagrams.present(latch), true);
            if place < power {
                return (latch, now);
            }
            let flipped = space.not(&space.iff(&now, &carry));
            carry = space.and(&carry, &space.literal(diagrams.present(latch), self.counts_up != is_negated));
            (latch, flipped)
        };
        self.latches.iter().enumerate().map(later).collect()
    }
}

impl Evaluation<'_> {
    /// The jumps by steps that meet a condition and stay `within` some states, the shortest of each kind first.
    pub(super) fn jumps(&mut self, condition: Literal, within: &Set) -> Vec<Jump> {
        let latches = &self.product.latches;
        let is_known = |own: &usize| self.checker.clocks[*own].latches.iter().all(|(latch, _)| latches.contains(latch));
        let clocks: Vec<_> = (0..self.checker.clocks.len()).filter(is_known).take(MOST_TIMERS).collect();
        let mut jumps = Vec::new();
        for choice in 1..1 << clocks.len() {
            let counting = clocks.iter().enumerate().filter(|(place, _)| choice >> place & 1 == 1);
            let counting: Vec<_> = counting.map(|(_, &own)| own).collect();
            let idle = self.idle_steps(&counting);
            let idle = self.checker.diagrams.label(&mut self.checker.netlist, idle);
            let steps = self.checker.netlist.aig.and(condition, idle);
            let mut from = self.preimage_within(steps, within, within);
            let (diagrams, space) = (&self.checker.diagrams, &self.checker.diagrams.space);
            let widest = counting.iter().map(|&own| self.checker.clocks[own].latches.len()).max().unwrap_or(0);
            for power in 0..widest {
                if from.is_empty() {
                    break;
                }
                let later = counting.iter().flat_map(|&own| self.checker.clocks[own].after(diagrams, power));
                let to = space.substitution(later.map(|(latch, value)| (diagrams.present(latch), value)));
                let twice = space.and(&from, &space.substitute(&from, &to));
                jumps.push(Jump { from: std::mem::replace(&mut from, twice), to });
            }
        }
        jumps
    }

    /// The steps in which these clocks count by one, and no other latch of the product changes.
    fn idle_steps(&self, counting: &[usize]) -> Set {
        let (diagrams, space) = (&self.checker.diagrams, &self.checker.diagrams.space);
        let counted: Vec<_> = counting.iter().flat_map(|&own| self.checker.clocks[own].after(diagrams, 0)).collect();
        self.product.latches.iter().fold(space.constant(true), |all, &latch| {
            let own = counted.iter().find(|(own, _)| *own == latch).map(|(_, value)| value.clone());
            let [now, next]: [Signal; 2] = [diagrams.present(latch), diagrams.next(latch)];
            space.and(&all, &space.iff(&space.literal(next, true), &own.unwrap_or_else(|| space.literal(now, true))))
        })
    }

    /// The states, and those that jump to them.
    pub(super) fn with_jumps_to(&self, states: Set, jumps: &[Jump]) -> Set {
        let (diagrams, space) = (&self.checker.diagrams, &self.checker.diagrams.space);
        let read = if jumps.is_empty() { None } else { diagrams.latches_of(&states) };
        if !read.is_some_and(|read| read.iter().all(|latch| self.product.latches.binary_search(latch).is_ok())) {
            return states;
        }
        jumps.iter().fold(states, |states, Jump { from, to }| {
            space.or(&states, &space.and(from, &space.substitute(&states, to)))
        })
    }
}
