//! Valuations of the inputs and latches, and each node's value in all of them: its *signature*.

use ctlstar_budget::spend;
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::candidate::Candidate;
use super::invariant::Invariant;
use super::network::Network;
use super::window::mask;
use crate::Literal;

/// Few, since each counterexample is worth many random patterns.
const SAMPLED_WORDS: usize = 16;
/// Up to this many patterns, going through all of them costs less than asking a SAT solver, and finds more:
/// a robot on a 5 × 5 grid has 30% more gates without.
const MOST_EXHAUSTIVE_PATTERNS: usize = 1 << 13;

pub(super) struct Patterns {
    pub words: usize,
    /// By node.
    signatures: Vec<u64>,
    /// How many counterexamples there have been, plus one. Each overwrites the oldest pattern.
    version: usize,
    /// For each gate, the version that its signature is of. 0 if it has none.
    versions: Vec<usize>,
}

/// The value of every node of a compacted network in 64 valuations, given those of the leaves.
pub(super) fn simulate(network: &Network, values: &mut [u64]) {
    spend(1 + network.len() as u64 / 8);
    for gate in network.gate_nodes() {
        let [left, right] = network.fanins(gate);
        values[gate] = value(values, left) & value(values, right);
    }
}

pub(super) fn value(values: &[u64], literal: Literal) -> u64 {
    values[literal.node()] ^ mask(literal.is_negated())
}

/// Takes 64 runs one step on, with random inputs.
pub(super) fn step(network: &Network, values: &mut [u64], rng: &mut Rng) {
    simulate(network, values);
    let next: Vec<_> = network.latches().map(|latch| value(values, network.next(latch))).collect();
    network.latches().zip(next).for_each(|(latch, next)| values[network.latch_node(latch)] = next);
    randomise_inputs(network, values, rng);
}

/// In some runs most inputs are off, and in some most are on, since a controller may wait for either.
pub(super) fn randomise_inputs(network: &Network, values: &mut [u64], rng: &mut Rng) {
    for input in network.input_nodes() {
        let rare = rng.u64(..) & rng.u64(..) & rng.u64(..);
        values[input] = rng.u64(..) << 32 | rare & 0xFFFF_0000 | !rare & 0xFFFF;
    }
}

impl Patterns {
    fn new(network: &Network, words: usize) -> Self {
        Self { words, signatures: vec![0; network.first_gate() * words], version: 1, versions: Vec::new() }
    }

    /// Every input in every reachable state, if those are few enough.
    pub fn exhaustive(network: &Network, rng: &mut Rng) -> Option<Self> {
        let read: Vec<_> = network.input_nodes().filter(|&input| network.references(input) > 0).collect();
        let latches: Vec<_> = network.latches().collect();
        let most_states = MOST_EXHAUSTIVE_PATTERNS.checked_shr(read.len() as u32)?;
        let mut states = vec![vec![false; latches.len()]];
        let mut seen = FxHashSet::from_iter(states.clone());
        let load = |values: &mut [u64], states: &[Vec<bool>], patterns: &[usize]| {
            let word = |bit: &dyn Fn(usize) -> bool| {
                (0..64).fold(0, |word, at| word | u64::from(bit(patterns[at % patterns.len()])) << at)
            };
            spend(4 * (read.len() + latches.len()) as u64);
            read.iter()
                .enumerate()
                .for_each(|(place, &input)| values[input] = word(&|pattern| pattern >> place & 1 == 1));
            for (place, &latch) in latches.iter().enumerate() {
                values[network.latch_node(latch)] = word(&|pattern| states[pattern >> read.len()][place]);
            }
        };
        let (mut patterns, mut values) = (Vec::new(), vec![0; network.len()]);
        while patterns.len() < states.len() << read.len() {
            if states.len() > most_states {
                return None;
            }
            let first = patterns.len();
            patterns.extend((first..states.len() << read.len()).take(64));
            load(&mut values, &states, &patterns[first..]);
            simulate(network, &mut values);
            for at in 0..patterns.len() - first {
                let next: Vec<_> =
                    latches.iter().map(|&latch| value(&values, network.next(latch)) >> at & 1 == 1).collect();
                spend(1 + latches.len() as u64 / 8);
                if !seen.contains(&next) {
                    seen.insert(next.clone());
                    states.push(next);
                }
            }
        }
        // Mixed, so that the first word tells most functions apart.
        rng.shuffle(&mut patterns);
        let mut all = Self::new(network, patterns.len().div_ceil(64));
        for (word, patterns) in patterns.chunks(64).enumerate() {
            load(&mut values, &states, patterns);
            all.set_word(network, word, &values);
        }
        Some(all)
    }

    /// From random runs, and from random states in which the invariant holds.
    pub fn sampled(network: &Network, invariant: &Invariant, rng: &mut Rng) -> Self {
        let (mut all, mut values) = (Self::new(network, SAMPLED_WORDS), vec![0; network.len()]);
        for word in 0..SAMPLED_WORDS {
            if word < SAMPLED_WORDS / 2 {
                (0..word.max(1)).for_each(|_| step(network, &mut values, rng));
            } else {
                invariant.complete(network, &mut values, |_| false, rng);
                randomise_inputs(network, &mut values, rng);
            }
            all.set_word(network, word, &values);
        }
        all
    }

    fn set_word(&mut self, network: &Network, word: usize, values: &[u64]) {
        (0..network.first_gate()).for_each(|leaf| self.signatures[leaf * self.words + word] = values[leaf]);
    }

    /// Takes in the first of the 64 valuations of the leaves.
    pub fn add(&mut self, network: &Network, values: &[u64]) {
        let (word, bit) = (self.version / 64 % self.words, 1 << (self.version % 64));
        for (leaf, value) in values[..network.first_gate()].iter().enumerate() {
            let signature = &mut self.signatures[leaf * self.words + word];
            *signature = *signature & !bit | mask(value & 1 == 1) & bit;
        }
        self.version += 1;
    }

    /// For a network whose gates have new numbers.
    pub fn forget_gates(&mut self) {
        self.versions.clear();
    }

    /// For a gate whose function has changed.
    pub fn forget(&mut self, gate: usize) {
        self.versions[gate] = 0;
    }

    /// Brings the signatures of some nodes up to date.
    pub fn update(&mut self, network: &Network, nodes: impl IntoIterator<Item = usize>) {
        self.versions.resize(network.len(), 0);
        self.signatures.resize(network.len() * self.words, 0);
        let is_stale = |this: &Self, node: usize| network.is_gate(node) && this.versions[node] != this.version;
        let mut stack: Vec<_> = nodes.into_iter().filter(|&node| is_stale(self, node)).collect();
        let mut work = 0;
        while let Some(&gate) = stack.last() {
            let fanins = network.fanins(gate);
            if let Some(stale) = fanins.iter().find(|fanin| is_stale(self, fanin.node())) {
                stack.push(stale.node());
                continue;
            }
            stack.pop();
            let since = std::mem::replace(&mut self.versions[gate], self.version);
            let changed =
                if since == 0 { self.words } else { ((self.version - 1) / 64 + 1 - since / 64).min(self.words) };
            let first = if changed == self.words { 0 } else { since / 64 % self.words };
            for word in (first..self.words).chain(0..first).take(changed) {
                let [left, right] = fanins.map(|fanin| self.signature(fanin.node())[word] ^ mask(fanin.is_negated()));
                self.signatures[gate * self.words + word] = left & right;
            }
            work += 6 + changed as u64;
        }
        spend(work / 12);
    }

    /// The signature of a candidate whose operands are up to date.
    pub fn evaluate(&self, candidate: &Candidate, operands: &[Literal]) -> Vec<u64> {
        spend((self.words * (1 + candidate.gates.len()) / 8) as u64);
        let mut values = Vec::new();
        let word = |word: usize| {
            values.clear();
            values.push(0);
            values.extend(
                operands.iter().map(|operand| self.signature(operand.node())[word] ^ mask(operand.is_negated())),
            );
            for &[left, right] in &candidate.gates {
                values.push(value(&values, left) & value(&values, right));
            }
            value(&values, candidate.root)
        };
        (0..self.words).map(word).collect()
    }

    /// Of a leaf, or of a gate that is up to date.
    pub fn signature(&self, node: usize) -> &[u64] {
        &self.signatures[node * self.words..][..self.words]
    }
}
