//! What holds of the state in every step. A rule may do anything in the other states, which makes it shorter.
//!
//! The candidates say that a fact about the state never holds, or that two never hold together. Runs refute most of
//! them. The rest are weakened until they are inductive (Houdini, after Flanagan and Leino).

use std::collections::BTreeSet;

use ctlstar_aig::{Aig, Leaf, Literal, Node, Simulation};
use ctlstar_budget::spend;
use ctlstar_logic::Variable;
use ctlstar_machine::GateSolver;
use fastrand::Rng;
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::world::World;

/// A run ends after so many steps in a row that refute nothing: from the start, and from a counterexample.
const QUIET_STEPS_FROM_START: usize = 24;
const QUIET_STEPS_FROM_COUNTEREXAMPLE: usize = 2;

/// Latches and outputs that depend on each other, such as those of one valve.
#[derive(Default)]
pub(crate) struct Device {
    pub latches: BTreeSet<u32>,
    /// Positions among the functions that [`devices`] was given.
    pub outputs: Vec<usize>,
}

/// Memory that follows only inputs joins no two devices. It belongs to each that reads it, or all of those inputs.
pub(crate) fn devices(world: &World, outputs: &[Literal]) -> Vec<Device> {
    let count = world.next.len();
    let is_read = |latch: usize| latch >= count || world.aig.find(Node::Leaf(Leaf::Latch(latch as u32))).is_some();
    let functions = world.next.iter().chain(outputs).enumerate().filter(|&(own, _)| is_read(own));
    let supports: IndexMap<_, _> = functions.map(|(own, &function)| (own, world.support([function]))).collect();
    let is_delay = |latch: usize| supports[&latch].iter().all(|leaf| matches!(leaf, Leaf::Input(_)));
    let mut groups = UnionFind::<usize>::new(count + outputs.len());
    for (&own, support) in &supports {
        for leaf in support {
            if let &Leaf::Latch(latch) = leaf
                && !is_delay(latch as usize)
            {
                groups.union(own, latch as usize);
            }
        }
    }
    let mut devices = IndexMap::<usize, (Device, BTreeSet<Leaf>)>::new();
    for (&own, support) in &supports {
        let (device, read) = devices.entry(groups.find(own)).or_default();
        match own.checked_sub(count) {
            Some(output) => device.outputs.push(output),
            None => _ = device.latches.insert(own as u32),
        }
        read.extend(support);
    }
    let (followers, devices): (Vec<_>, Vec<_>) = devices.into_values().partition(|own| own.0.outputs.is_empty());
    let with_followers = |(mut device, read): (Device, BTreeSet<Leaf>)| {
        spend(followers.len() as u64);
        for (Device { latches, .. }, followed) in &followers {
            let is_shared = |leaf: &Leaf| matches!(leaf, Leaf::Latch(_)) || read.contains(leaf);
            if followed.iter().all(is_shared) || latches.iter().any(|&own| read.contains(&Leaf::Latch(own))) {
                device.latches.extend(latches);
            }
        }
        device
    };
    devices.into_iter().map(with_followers).collect()
}

/// Those of some conditions on the state that hold in every step.
pub(crate) fn always_true(world: &World, conditions: &[Literal]) -> Vec<Literal> {
    let facts: Vec<_> = conditions.iter().map(|&condition| !condition).collect();
    let excluded = (0..facts.len()).map(|own| vec![own]).collect();
    Induction::new(world, &facts, excluded).surviving().into_iter().map(|(fact, _)| !facts[fact]).collect()
}

/// The clauses of one or two of these conditions on the state, or of their negations, that hold in every step.
pub(crate) fn clauses_over(world: &mut World, conditions: &[Literal]) -> Vec<Literal> {
    let facts: Vec<_> = conditions.iter().flat_map(|&condition| [condition, !condition]).collect();
    let excluded = (0..facts.len()).map(|own| (own..facts.len()).filter(|other| other ^ 1 != own).collect()).collect();
    let pairs = Induction::new(world, &facts, excluded).surviving();
    pairs.into_iter().map(|(one, other)| !world.aig.and(facts[one], facts[other])).collect()
}

/// It works on a copy of just the gates that the facts depend on.
struct Induction<'a> {
    aig: Aig,
    facts: Vec<Literal>,
    /// Each fact in the next step.
    later: Vec<Literal>,
    next: Vec<(u32, Literal)>,
    /// What is known already of a step: the inputs' types, and earlier invariants of these latches.
    known: Vec<Literal>,
    narrow_inputs: &'a [Variable],
    /// For each fact, those from itself on that have not been seen to hold with it.
    excluded: Vec<Vec<usize>>,
    rng: Rng,
}

impl<'a> Induction<'a> {
    fn new(world: &'a World, facts: &[Literal], excluded: Vec<Vec<usize>>) -> Self {
        let cone = world.aig.sequential_cone(facts.iter().copied(), |latch| Some(world.next[latch as usize]));
        let leaves: BTreeSet<_> = world.aig.leaves(&cone).collect();
        let number = |leaf: &Leaf| if let Leaf::Latch(number) = *leaf { Some(number) } else { None };
        let latches: Vec<_> = leaves.iter().filter_map(number).collect();
        let mut is_inside = vec![true; world.aig.nodes().len()];
        for node in world.aig.cone(world.invariant.iter().copied()) {
            is_inside[node] = match world.aig.nodes()[node] {
                Node::False => true,
                Node::Leaf(leaf) => leaves.contains(&leaf),
                Node::And(operands) => operands.iter().all(|operand| is_inside[operand.node()]),
            };
        }
        let known = world.invariant.iter().copied().filter(|own| is_inside[own.node()]).chain([world.in_type]);

        let mut aig = Aig::new();
        let mut copy = |functions: Vec<Literal>| aig.import(&world.aig, &functions, Aig::leaf);
        let (now, known) = (copy(facts.to_vec()), copy(known.collect()));
        let next = copy(latches.iter().map(|&latch| world.next[latch as usize]).collect());
        let next: Vec<_> = latches.into_iter().zip(next).collect();
        let later = aig.import(&world.aig, facts, |aig, leaf| match number(&leaf) {
            Some(latch) => next[next.partition_point(|own| own.0 < latch)].1,
            None => aig.leaf(leaf),
        });
        let narrow_inputs = &world.narrow_inputs;
        Self { aig, facts: now, later, next, known, narrow_inputs, excluded, rng: Rng::with_seed(0) }
    }

    /// The pairs that never hold together. A fact that never holds is paired only with itself.
    fn surviving(mut self) -> Vec<(usize, usize)> {
        self.run(FxHashMap::default(), QUIET_STEPS_FROM_START);
        while self.weaken() {}
        self.pairs()
    }

    fn pairs(&self) -> Vec<(usize, usize)> {
        let is_never = |fact: usize| self.excluded[fact].first() == Some(&fact);
        let pairs =
            self.excluded.iter().enumerate().flat_map(|(one, others)| others.iter().map(move |&own| (one, own)));
        pairs.filter(|&(one, other)| one == other || !is_never(one) && !is_never(other)).collect()
    }

    /// Drops candidates that a step can break although all hold before it. Says whether there were any.
    fn weaken(&mut self) -> bool {
        let (mut solver, pairs) = (GateSolver::default(), self.pairs());
        spend(2000 + 10 * pairs.len() as u64);
        self.known.iter().for_each(|&condition| solver.add(&self.aig, &[condition]));
        pairs.iter().for_each(|&(one, other)| solver.add(&self.aig, &[!self.facts[one], !self.facts[other]]));
        let mut has_changed = false;
        for group in pairs.chunk_by(|one, other| one.0 == other.0) {
            let fact = group[0].0;
            loop {
                let left = group.iter().filter(|pair| self.excluded[fact].binary_search(&pair.1).is_ok());
                let any = self.aig.or_all(left.map(|pair| self.later[pair.1]));
                if !solver.is_possible(&self.aig, &[self.later[fact], any]) {
                    break;
                }
                // Whatever the solver has not read is as in the first step, where it breaks no candidate either.
                let value = |leaf| self.aig.find(Node::Leaf(leaf)).and_then(|own| solver.value(own));
                let step = self.aig.simulate(|leaf| if value(leaf) == Some(true) { u64::MAX } else { 0 });
                self.run(self.state_after(&step), QUIET_STEPS_FROM_COUNTEREXAMPLE);
                has_changed = true;
            }
        }
        has_changed
    }

    fn state_after(&self, step: &Simulation) -> FxHashMap<Leaf, u64> {
        self.next.iter().map(|&(latch, next)| (Leaf::Latch(latch), step.word(next))).collect()
    }

    /// Drops the candidates that 64 random runs from a state refute. A latch that is missing is false.
    fn run(&mut self, mut words: FxHashMap<Leaf, u64>, quiet_steps: usize) {
        let mut quiet = 0;
        while quiet < quiet_steps {
            for input in self.narrow_inputs {
                let bits = input.bits.iter().map(|bit| Leaf::Input(bit.0));
                words.extend(bits.zip(random_codes(input, &mut self.rng)));
            }
            let step = self.aig.simulate(|leaf| match (words.get(&leaf), leaf) {
                (Some(&word), _) => word,
                (None, Leaf::Input(_)) => self.rng.u64(..),
                (None, Leaf::Latch(_)) => 0,
            });
            let holds: Vec<_> = self.facts.iter().map(|&fact| step.word(fact)).collect();
            quiet += 1;
            for (word, others) in holds.iter().zip(&mut self.excluded).filter(|own| *own.0 != 0) {
                let before = others.len();
                spend(1 + before as u64 / 8);
                others.retain(|&other| word & holds[other] == 0);
                if others.len() < before {
                    quiet = 0;
                }
            }
            words = self.state_after(&step);
        }
    }
}

/// A word for each bit of a variable, which together hold 64 values of its type.
fn random_codes(variable: &Variable, rng: &mut Rng) -> Vec<u64> {
    spend(16);
    let mut words = vec![0; variable.bits.len()];
    for lane in 0..64 {
        let code = match &variable.members {
            Some(members) => members[rng.u64(..members.len() as u64) as usize].abs_diff(members[0]),
            None => rng.u128(..variable.kind.count()) as u64,
        };
        words.iter_mut().enumerate().for_each(|(place, word)| *word |= (code >> place & 1) << lane);
    }
    words
}
