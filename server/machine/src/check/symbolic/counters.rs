//! Fair paths of a circuit that takes its liveness goals in turn, with a counter that says whose turn it is, or a
//! latch for each goal that has had its turn.
//!
//! On a path that neglects one goal, the counter cannot go round. So such a path ends with the counter standing still,
//! and one fixpoint finds where it can do that, for all goals at once. Without this, each goal takes a fixpoint that
//! follows the counter through all the others, and a lift with 12 floors takes twice the steps. That some latches count
//! is only the circuit's hint: it is proved here before it is used.

use ctlstar_aig::Literal;
use ctlstar_bdd::Set;

use super::SymbolicChecker;
use super::evaluation::{Context, Evaluation};
use crate::sat::GateSolver;

/// The steps that leave some latches as they are, and at least the states of the fair cycles of such steps.
#[derive(Clone)]
pub(super) struct Standstill {
    /// A label, which reads the latches' next values too.
    pub steps: Literal,
    pub states: Set,
}

impl Evaluation<'_> {
    /// A standstill that every path within `states` comes to, if its steps meet a condition.
    pub(super) fn standstill(&mut self, states: &Set, condition: Literal) -> Option<Standstill> {
        let latches =
            if condition == Literal::TRUE { self.left_alone(states) } else { self.neglecting(states, condition) };
        if latches.is_empty() {
            return None;
        }
        if let Some(known) = self.product.standstills.borrow().get(&latches) {
            return Some(known.clone());
        }
        let unchanged = self.unchanged(&latches);
        let steps = self.checker.diagrams.label(&mut self.checker.netlist, unchanged);
        let in_the_end = self.checker.netlist.aig.and(steps, self.product.lasting);
        let states = self.emerson_lei(self.product.domain.clone(), &Context::NONE.keeping(in_the_end));
        let standstill = Standstill { steps, states };
        self.product.standstills.borrow_mut().insert(latches, standstill.clone());
        Some(standstill)
    }

    /// The latches of the counters that come to stand still if each step meets a condition.
    fn neglecting(&mut self, states: &Set, condition: Literal) -> Vec<u32> {
        let mut latches = Vec::new();
        for mut counter in self.checker.netlist.counters.clone() {
            counter.retain(|latch| self.product.latches.binary_search(latch).is_ok());
            if self.stabilising(&counter, states, condition).len() == counter.len()
                || self.stops(&counter, states, condition)
            {
                latches.extend(counter);
            }
        }
        latches
    }

    /// The latches that come to stand still under the product's own invariant, if a round's are among them. So they do
    /// where that leaves the buttons alone, since requests can then only go out.
    fn left_alone(&mut self, states: &Set) -> Vec<u32> {
        let product = self.product;
        let round =
            Vec::from_iter(self.checker.netlist.rounds().filter(|own| product.latches.binary_search(own).is_ok()));
        if round.is_empty() {
            return round;
        }
        let still = self.stabilising(&product.latches, states, product.invariant);
        if round.iter().all(|latch| still.contains(latch)) { still } else { Vec::new() }
    }

    fn unchanged(&self, latches: &[u32]) -> Set {
        let (diagrams, space) = (&self.checker.diagrams, &self.checker.diagrams.space);
        latches.iter().fold(space.constant(true), |all, &latch| {
            let [present, next] = [diagrams.present(latch), diagrams.next(latch)].map(|own| space.literal(own, true));
            space.and(&all, &space.iff(&present, &next))
        })
    }

    /// Those of the latches that can only rise, or only fall, once others of them stand still (Claessen and
    /// Sörensson, "A liveness checking algorithm that counts", 2012). That takes only the gates above the outputs.
    fn stabilising(&mut self, latches: &[u32], states: &Set, condition: Literal) -> Vec<u32> {
        if latches.is_empty() {
            return Vec::new();
        }
        let SymbolicChecker { diagrams, netlist, .. } = &mut *self.checker;
        let mut known = vec![condition];
        for latch in diagrams.latches_of(states).expect("a set of states") {
            let is_never = |&value: &bool| !diagrams.space.intersects(states, &diagrams.state(&[latch], |_| value));
            known.extend([true, false].into_iter().find(is_never).map(|value| netlist.latch(latch).negated_if(value)));
        }
        let step = |&latch: &u32| {
            let (now, next) = (netlist.latch(latch), netlist.next[latch as usize]);
            (latch, [netlist.aig.and(!now, next), netlist.aig.and(now, !next)])
        };
        let mut open: Vec<_> = latches.iter().map(step).collect();
        let mut solver = GateSolver::above(netlist.output_nodes.clone());
        loop {
            let before = open.len();
            open.retain(|(_, changes)| {
                let is_monotone =
                    changes.iter().any(|&own| solver.refutes(&netlist.aig, &[&known[..], &[own]].concat()));
                known.extend(changes.iter().filter(|_| is_monotone).map(|&own| !own));
                !is_monotone
            });
            if open.is_empty() || open.len() == before {
                return latches.iter().copied().filter(|latch| open.iter().all(|(own, _)| own != latch)).collect();
            }
        }
    }

    /// Whether the changes of the counter's value, in the steps from `states` that meet a condition, form no cycle.
    fn stops(&mut self, counter: &[u32], states: &Set, condition: Literal) -> bool {
        let (condition, states) = self.on_states(condition, states);
        let relation = self.relation(condition, Vec::new());
        let (diagrams, space) = (&self.checker.diagrams, &self.checker.diagrams.space);
        let changes = space.and_not(&relation.projected(diagrams, &states, counter), &self.unchanged(counter));
        let next = space.signal_set(counter.iter().map(|&latch| diagrams.next(latch)));
        let mut changing = space.constant(true);
        loop {
            let still_changing = space.and_exists(&changes, &diagrams.to_next(&changing), &next);
            if still_changing == changing {
                return changing.is_empty();
            }
            changing = still_changing;
        }
    }
}
