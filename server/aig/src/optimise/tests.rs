//! The optimiser on seeded circuits, held against their product with the original.

use ctlstar_budget::{Budget, Interrupted};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::window::WORD_VARIABLES;
use super::{Effort, Optimised, Sequential};
use crate::{Aig, Leaf, Literal};

struct Circuit {
    aig: Aig,
    latches: Vec<Literal>,
    outputs: Vec<Literal>,
    inputs: u32,
    is_moore: bool,
}

impl Circuit {
    fn optimised(&self, effort: Effort) -> Optimised {
        Sequential { aig: &self.aig, latches: &self.latches, outputs: &self.outputs, is_moore: self.is_moore }
            .optimised(effort)
    }

    fn gates(&self) -> usize {
        self.aig.gate_count(self.latches.iter().chain(&self.outputs).copied())
    }

    /// Goes through every input in every reachable state.
    fn assert_same_as(&self, smaller: &Optimised, case: u64) {
        let start = vec![false; self.latches.len()];
        let (mut seen, mut stack) = (FxHashSet::from_iter([start.clone()]), vec![start]);
        while let Some(state) = stack.pop() {
            for word in 0..1_u64 << self.inputs.saturating_sub(6) {
                let all = |value: bool| if value { u64::MAX } else { 0 };
                let simulate = |aig: &Aig, old_number: &dyn Fn(u32) -> u32| {
                    aig.simulate(|leaf| match leaf {
                        Leaf::Input(input @ ..6) => WORD_VARIABLES[input as usize],
                        Leaf::Input(input) => all(word >> (input - 6) & 1 == 1),
                        Leaf::Latch(latch) => all(state[old_number(latch) as usize]),
                    })
                };
                let old = simulate(&self.aig, &|latch| latch);
                let new = simulate(&smaller.aig, &|latch| smaller.kept_latches[latch as usize]);
                let kept = smaller.kept_latches.iter().map(|&latch| &self.latches[latch as usize]);
                let mut pairs = self.outputs.iter().chain(kept).zip(smaller.outputs.iter().chain(&smaller.latches));
                assert!(pairs.all(|(&was, &is)| old.word(was) == new.word(is)), "case {case}");
                let mut open = u64::MAX;
                while open != 0 {
                    let next: Vec<_> =
                        self.latches.iter().map(|&next| old.word(next) >> open.trailing_zeros() & 1 == 1).collect();
                    open &= self
                        .latches
                        .iter()
                        .zip(&next)
                        .fold(0, |other, (&latch, &on)| other | old.word(latch) ^ all(on));
                    stack.extend(seen.insert(next.clone()).then_some(next));
                }
            }
        }
    }
}

fn gates(smaller: &Optimised) -> usize {
    smaller.aig.gate_count(smaller.latches.iter().chain(&smaller.outputs).copied())
}

fn reads_an_input(aig: &Aig, outputs: &[Literal]) -> bool {
    aig.leaves(&aig.cone(outputs.iter().copied())).any(|leaf| matches!(leaf, Leaf::Input(_)))
}

fn pick(pool: &[Literal], rng: &mut Rng) -> Literal {
    let among = if rng.bool() { pool.len() } else { pool.len().min(8) };
    pool[pool.len() - 1 - rng.usize(..among)].negated_if(rng.bool())
}

fn grow(aig: &mut Aig, pool: &mut Vec<Literal>, count: usize, rng: &mut Rng) {
    for _ in 0..count {
        let [a, b, c] = [(); 3].map(|()| pick(pool, rng));
        pool.push(match rng.u8(..6) {
            0 => aig.xor(a, b),
            1 | 2 => aig.ite(a, b, c),
            _ => aig.and(a, b),
        });
    }
}

fn random_circuit(rng: &mut Rng, inputs: u32, size: usize) -> Circuit {
    let (mut aig, latches, is_moore) = (Aig::new(), rng.u32(1..7), rng.bool());
    let mut pool: Vec<_> = (0..latches).map(|latch| aig.latch(latch)).collect();
    grow(&mut aig, &mut pool, size / 4, rng);
    let early = pool.clone();
    pool.extend((0..inputs).map(|input| aig.input(input)));
    grow(&mut aig, &mut pool, size, rng);
    let mut next: Vec<Literal> = Vec::new();
    for _ in 0..latches {
        // Latches that exclude or imply each other leave states unreachable.
        let (own, other) = (pick(&pool, rng), next.last().filter(|_| rng.bool()));
        next.push(other.map_or(own, |other| aig.and(own, other.negated_if(rng.bool()))));
    }
    let outputs = (0..rng.usize(1..6)).map(|_| pick(if is_moore { &early } else { &pool }, rng)).collect();
    Circuit { aig, latches: next, outputs, inputs, is_moore }
}

fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CTLSTAR_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

fn assert_sound(cases: std::ops::Range<u64>, inputs: std::ops::Range<u32>, size: std::ops::Range<usize>) {
    let (mut before, mut after) = (0, 0);
    for case in cases {
        let mut rng = Rng::with_seed(case);
        let (inputs, size) = (rng.u32(inputs.clone()), rng.usize(size.clone()));
        let circuit = random_circuit(&mut rng, inputs, size);
        let smaller = circuit.optimised(Effort::steps(if case % 4 == 0 { rng.u64(..20_000) } else { 150_000 }));
        circuit.assert_same_as(&smaller, case);
        assert!(gates(&smaller) <= circuit.gates() && smaller.outputs.len() == circuit.outputs.len(), "case {case}");
        assert!(!circuit.is_moore || !reads_an_input(&smaller.aig, &smaller.outputs), "case {case}");
        (before, after) = (before + circuit.gates(), after + gates(&smaller));
    }
    assert!(3 * after < 2 * before, "{before} gates became {after}");
}

#[test]
fn circuits_with_few_patterns_keep_their_behaviour() {
    assert_sound(rounds(200), 0..7, 0..60);
}

#[test]
fn circuits_that_need_the_sat_solver_keep_their_behaviour() {
    assert_sound(rounds(100), 14..16, 60..150);
}

/// Too many inputs to go through, each of which matters.
fn with_many_inputs(build: impl FnOnce(&mut Aig, Literal) -> (Vec<Literal>, Vec<Literal>)) -> Circuit {
    let mut aig = Aig::new();
    let inputs: Vec<_> = (0..16).map(|input| aig.input(input)).collect();
    let all = aig.and_all(inputs);
    let (latches, outputs) = build(&mut aig, all);
    Circuit { aig, latches, outputs, inputs: 16, is_moore: true }
}

#[test]
fn dead_constant_and_equal_latches_go() {
    let circuit = with_many_inputs(|aig, all| {
        let [toggle, twin, never, dead] = [0, 1, 2, 3].map(|latch| aig.latch(latch));
        let (stays, rises) = (aig.and(twin, !all), aig.and(!twin, all));
        let (differ, twin_next) = (aig.xor(toggle, twin), aig.or(stays, rises));
        (vec![aig.xor(toggle, all), twin_next, aig.or(never, differ), !dead], vec![toggle, twin, never])
    });
    let smaller = circuit.optimised(Effort::USUAL);
    circuit.assert_same_as(&smaller, 0);
    assert_eq!((smaller.latches.len(), gates(&smaller)), (1, 18));
}

#[test]
fn a_state_that_no_random_run_reaches_still_counts() {
    let circuit = with_many_inputs(|aig, all| {
        let latches = [0, 1, 2].map(|latch| aig.latch(latch));
        (vec![all, aig.and(latches[0], all), aig.and(latches[1], all)], vec![latches[2]])
    });
    let smaller = circuit.optimised(Effort::USUAL);
    circuit.assert_same_as(&smaller, 0);
    assert_eq!(smaller.latches.len(), 3);
}

#[test]
fn the_result_is_the_same_in_every_run_and_a_budget_interrupts() {
    let circuit = random_circuit(&mut Rng::with_seed(1), 15, 300);
    let first = circuit.optimised(Effort::QUICK);
    ctlstar_budget::spend(12_345);
    assert_eq!(first.aig.nodes(), circuit.optimised(Effort::QUICK).aig.nodes());
    let endless = Budget::unlimited().with_steps(100_000).run(|| circuit.optimised(Effort::steps(u64::MAX)));
    assert_eq!(endless.err(), Some(Interrupted::Steps));
}

#[test]
fn a_deep_chain_needs_no_deep_stack() {
    let mut aig = Aig::new();
    let chain = (0..50_000).fold(Literal::TRUE, |so_far, link| {
        let input = aig.input(link % 40);
        aig.and(!so_far, input.negated_if(link % 3 == 0))
    });
    let circuit = Circuit { aig, latches: Vec::new(), outputs: vec![chain], inputs: 40, is_moore: false };
    assert!(gates(&circuit.optimised(Effort::USUAL)) <= circuit.gates());
}
