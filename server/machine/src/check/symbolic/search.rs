//! Finding single paths and states in a product.

use ctlstar_aig::Literal;
use ctlstar_bdd::Set;
use ctlstar_logic::Valuation;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::diagrams::Variable;
use super::evaluation::{Context, Evaluation};
use super::product::{Product, Scope};
use super::{Position, Run, SymbolicChecker};
use crate::circuit::Memory;
use crate::lasso::Lasso;
use crate::machine::{StateId, Step};

/// With all fair states, a path meets each eventuality as early as it can. Past this budget, any path will do.
pub(super) const STEPS_FOR_ALL_FAIR_STATES: u64 = 500_000;

/// A path so far.
struct Walk<'a> {
    evaluation: Evaluation<'a>,
    fair: Set,
    /// The one state at its end.
    here: Set,
    /// The netlist's inputs that are true in each step.
    inputs: Vec<FxHashSet<u32>>,
    /// The fairness conditions that the cycle has yet to meet.
    unmet: Vec<Literal>,
}

impl SymbolicChecker {
    /// A fair path of the product from a position, which is the scope's one state.
    pub(super) fn fair_run(&mut self, product: &Product, scope: &Scope, position: &Position) -> Option<Run> {
        let start = self.start_in(product, scope);
        let steps = self.steps_for_all_fair_states;
        let mut evaluation = Evaluation::new(self, product, &start);
        let fair = evaluation.fair_or_until_start(product.domain.clone(), &Context::NONE, steps);
        if !evaluation.checker.diagrams.space.intersects(&fair, &start) {
            return None;
        }
        let mut walk = Walk { evaluation, fair, here: start.clone(), inputs: Vec::new(), unmet: Vec::new() };
        // A walk that cannot return has come to a later component, and tries again from there.
        let loop_start = loop {
            let (entry, loop_start) = (walk.here.clone(), walk.inputs.len());
            walk.unmet = product.fairness.iter().copied().chain([Literal::TRUE]).collect();
            while !walk.unmet.is_empty() {
                walk.meet_nearest_condition();
            }
            if walk.go_to(entry) {
                break loop_start;
            }
        };
        let inputs = walk.inputs;
        Some(self.replay(position, &inputs, loop_start))
    }

    /// Repeats the cycle until the latches that the product leaves out repeat too.
    fn replay(&self, from: &Position, inputs: &[FxHashSet<u32>], loop_start: usize) -> Run {
        let mut states = IndexSet::<Position, FxBuildHasher>::from_iter([from.clone()]);
        let (mut steps, mut here) = (Vec::new(), 0);
        let mut entries = IndexSet::<usize, FxBuildHasher>::default();
        let cycle = inputs.len() - loop_start;
        loop {
            let at =
                if steps.len() < loop_start { steps.len() } else { loop_start + (steps.len() - loop_start) % cycle };
            if at == loop_start
                && let (round, false) = entries.insert_full(here)
            {
                let lasso = Lasso { steps, loop_start: loop_start + round * cycle }.tightened();
                return Run { lasso, states: states.into_iter().collect() };
            }
            let (values, next) = self.netlist.step(&states[here], &inputs[at]);
            steps.push(Step { state: StateId(here as u32), values });
            here = states.insert_full(next).0;
        }
    }

    /// The circuit's latches in a reachable state with a step that meets a condition on the outputs.
    pub(super) fn state_with_step(&mut self, condition: Literal) -> Option<Memory> {
        let roots: Vec<_> = self.netlist.outputs.iter().map(|&(_, output)| output).collect();
        let start = self.start();
        let scope = self.scope_at(&start, &roots);
        let product = self.product(&[], &scope, None);
        let first = self.start_in(&product, &scope);
        let mut evaluation = Evaluation::new(self, &product, &first);
        let targets = evaluation.preimage(condition, &product.domain);
        let fair = product.domain.clone();
        let mut walk = Walk { evaluation, fair, here: first.clone(), inputs: Vec::new(), unmet: Vec::new() };
        let inputs = walk.go_to(targets).then_some(walk.inputs)?;
        Some(inputs.iter().fold(start, |position, inputs| self.netlist.step(&position, inputs).1).memory)
    }
}

impl Walk<'_> {
    fn meet_nearest_condition(&mut self) {
        let aig = &mut self.evaluation.checker.netlist.aig;
        let proper: Vec<_> = self.unmet.iter().copied().filter(|&condition| condition != Literal::TRUE).collect();
        let any = if proper.is_empty() { Literal::TRUE } else { aig.or_all(proper) };
        let meeting = self.evaluation.preimage_within(any, &self.fair, &self.fair);
        assert!(self.go_to(meeting), "every fair state leads to each condition");
        self.step(any, &self.fair.clone());
    }

    /// Takes a shortest way to one of the targets, if there is any.
    fn go_to(&mut self, targets: Set) -> bool {
        let mut rings = vec![targets];
        loop {
            let reached = &rings[rings.len() - 1];
            if self.evaluation.checker.diagrams.space.intersects(reached, &self.here) {
                break;
            }
            let before = self.evaluation.preimage_within(Literal::TRUE, reached, &self.fair);
            let wider = self.evaluation.checker.diagrams.space.or(reached, &before);
            if wider == *reached {
                return false;
            }
            rings.push(wider);
        }
        rings.pop();
        while let Some(ring) = rings.pop() {
            self.step(Literal::TRUE, &ring);
        }
        true
    }

    /// Takes a step into the targets that meets a condition, with few inputs on.
    fn step(&mut self, condition: Literal, targets: &Set) {
        let parts = self.evaluation.parts(condition, &[]);
        let (product, SymbolicChecker { diagrams, netlist, .. }) =
            (self.evaluation.product, &mut *self.evaluation.checker);
        let conditions = diagrams.functions(netlist, &self.unmet);
        let definitions = diagrams.definitions(&conditions, &mut product.defined.clone());
        let space = &diagrams.space;
        let sets = parts.into_iter().map(|part| part.set).chain(definitions).chain([diagrams.to_next(targets)]);
        let steps = sets.fold(self.here.clone(), |steps, set| space.and(&steps, &set));
        let chosen: Valuation = space.with(|bdds| {
            let mut steps = steps.bdd();
            let inputs =
                bdds.support(steps).into_iter().filter(|&own| matches!(diagrams.variable(own), Variable::Input(_)));
            for input in inputs.collect::<Vec<_>>() {
                let off = bdds.literal(input, false);
                if bdds.intersects(steps, off) {
                    steps = bdds.and(steps, off);
                }
            }
            bdds.pick(steps).expect("the targets are one step away")
        });
        let mut is_met = conditions.iter().map(|condition| space.with(|bdds| bdds.eval(condition.bdd(), &chosen)));
        self.unmet.retain(|_| is_met.next() != Some(true));
        let input = |signal| if let Variable::Input(number) = diagrams.variable(signal) { Some(number) } else { None };
        self.inputs.push(chosen.iter().filter_map(input).collect());
        self.here = diagrams.state(&product.latches, |latch| chosen.get(diagrams.next(latch)));
    }
}
