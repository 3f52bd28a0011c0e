//! The two fixpoints that `evaluation` is made of: the states that can go on for ever, and those that lead to a target.

use ctlstar_aig::Literal;
use ctlstar_bdd::Set;
use ctlstar_budget::steps_taken;

use super::evaluation::Evaluation;
use crate::sat::GateSolver;

/// A backward search has outgrown the set that it searches once it has so many times its nodes, and so many more.
pub(super) const OUTGROWN: [usize; 2] = [2, 500];

/// A shorter search walks no timer.
const STEPS_BEFORE_JUMPING: usize = 12;

/// How many images [`Evaluation::closed_after`] tries.
const FEW_IMAGES: usize = 3;

/// Every state that leads to a target lies in `candidates`, and each of those leads to a target or into `attractors`.
struct Settling {
    candidates: Set,
    attractors: Set,
}

impl Evaluation<'_> {
    /// At least the states that a `first` step and then steps that meet a condition lead to, if a few images find them.
    pub(super) fn closed_after(&mut self, first: Literal, condition: Literal) -> Option<Set> {
        let domain = &self.product.domain;
        if self.checker.netlist.rounds().next().is_some() {
            return Some(self.with_latches_set(first, condition));
        }
        let mut reached = self.image(first, domain)?;
        for _ in 0..FEW_IMAGES {
            let more = self.image(condition, &reached)?;
            let space = &self.checker.diagrams.space;
            if space.implies(&more, &reached) {
                return Some(reached);
            }
            reached = space.or(&reached, &more);
        }
        None
    }

    /// The states in which each latch has the value that a `first` step gives it, if the later steps keep that value. The
    /// gates above the outputs show that at far less cost than the images of a controller with a round.
    fn with_latches_set(&self, first: Literal, condition: Literal) -> Set {
        let (netlist, diagrams) = (&self.checker.netlist, &self.checker.diagrams);
        let mut solver = GateSolver::above(netlist.output_nodes.clone());
        let mut is_set = |&(latch, value): &(u32, bool)| {
            let (has, loses) =
                (netlist.latch(latch).negated_if(!value), netlist.next[latch as usize].negated_if(value));
            solver.refutes(&netlist.aig, &[first, loses]) && solver.refutes(&netlist.aig, &[condition, has, loses])
        };
        let values = self
            .product
            .latches
            .iter()
            .filter_map(|&latch| [(latch, true), (latch, false)].into_iter().find(&mut is_set));
        let values: Vec<_> = values.map(|(latch, value)| (diagrams.present(latch), value)).collect();
        diagrams.space.and(&self.product.domain, &diagrams.space.cube(values))
    }

    /// The states with an infinite path among them whose steps meet a condition.
    pub(super) fn with_infinite_path(&mut self, states: Set, condition: Literal) -> Set {
        let no_exit = self.checker.diagrams.space.constant(false);
        self.going_on(states, condition, &no_exit)
    }

    /// The largest part of `states` in which each has a step that meets a condition, within the part or into `exits`.
    fn going_on(&mut self, mut states: Set, condition: Literal, exits: &Set) -> Set {
        loop {
            let onward = self.checker.diagrams.space.or(&states, exits);
            let staying = self.preimage_within(condition, &onward, &states);
            if staying == states {
                return states;
            }
            states = staying;
        }
    }

    /// The targets, and the states from which steps that meet a condition lead to them without leaving `within`.
    pub(super) fn leading_to(&mut self, targets: Set, condition: Literal, within: &Set) -> Set {
        self.leading_to_or_until_start(targets, condition, within, u64::MAX)
    }

    /// As [`Self::leading_to`], but once it has spent `effort` of the budget it ends as soon as it holds the start. Each
    /// state that it gives leads to a target through others that it gives.
    pub(super) fn leading_to_or_until_start(
        &mut self,
        targets: Set,
        condition: Literal,
        within: &Set,
        effort: u64,
    ) -> Set {
        let enough = steps_taken().saturating_add(effort);
        let (mut reached, mut frontier) = (targets.clone(), targets.clone());
        let [times, more] = self.checker.outgrown;
        let outgrown = more + times * self.checker.diagrams.space.size(within);
        let (mut settling, mut jumps, mut steps) = (None, Vec::new(), 0);
        while !frontier.is_empty() && reached != *within {
            if steps_taken() >= enough && self.checker.diagrams.space.implies(self.start, &reached) {
                break;
            }
            let before = self.preimage_within(condition, &frontier, within);
            steps += 1;
            if steps == STEPS_BEFORE_JUMPING {
                jumps = self.jumps(condition, within);
            }
            let before = self.with_jumps_to(before, &jumps);
            let space = &self.checker.diagrams.space;
            let new = space.and_not(&before, &reached);
            reached = space.or(&reached, &new);
            let size = space.size(&reached);
            frontier = if space.size(&new) < size { new } else { reached.clone() };
            if size > outgrown && settling.is_none() && self.checker.clocks.is_empty() {
                settling = Some(self.settling(&targets, condition, within));
            }
            let space = &self.checker.diagrams.space;
            if let Some(Some(Settling { candidates, attractors })) = &settling
                && space.implies(attractors, &reached)
            {
                return space.or(candidates, &targets);
            }
        }
        reached
    }

    /// A way to end a backward search early: the states at one distance from a target can be far harder to describe than
    /// all of them together. With its inputs off, each candidate comes to a target or to a cycle, so it is enough that
    /// those cycles lead to a target. That saves a lift with 8 floors and an `E` a third of its steps.
    fn settling(&mut self, targets: &Set, condition: Literal, within: &Set) -> Option<Settling> {
        let others = self.checker.diagrams.space.and_not(within, targets);
        let candidates = self.going_on(others, condition, targets);
        let onward = self.checker.diagrams.space.or(&candidates, targets);
        let mut resting = condition;
        for input in self.inputs() {
            let off = self.checker.netlist.aig.and(resting, !input);
            if self.preimage_within(off, &onward, &candidates) == candidates {
                resting = off;
            }
        }
        // Each candidate has a resting path that ends in a target, or else in a cycle, which lies in every image.
        let mut attractors = candidates.clone();
        loop {
            let successors = self.image(resting, &attractors)?;
            let later = self.checker.diagrams.space.and(&attractors, &successors);
            if later == attractors {
                return Some(Settling { candidates, attractors });
            }
            attractors = later;
        }
    }
}
