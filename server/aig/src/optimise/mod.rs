//! Makes a sequential circuit smaller: first in gates, then in latches.
//!
//! The result gives the same outputs on every sequence of inputs, and no output of a Moore circuit comes to read an
//! input. Work is counted in steps, so one circuit always gives the same result.
//!
//! There are three passes. Cut rewriting and resubstitution in a window rest on truth tables, and run first for as long
//! as they pay. Then they alternate with resubstitution under don't-cares, which rests on the `care` set. Moves that gain
//! nothing give the next pass another structure. After three rounds without a gain one pass may add gates, and the best
//! circuit is kept.

mod candidate;
mod care;
mod invariant;
mod network;
mod npn;
mod patterns;
mod query;
mod resubstitute;
mod resynthesis;
mod rewrite;
mod sat;
#[cfg(test)]
mod tests;
mod window;

use ctlstar_budget::steps_taken;
use fastrand::Rng;

use self::care::Care;
use self::network::Network;
use crate::{Aig, Literal};

/// `Leaf::Latch(n)` is latch `n`, which starts false.
#[derive(Clone, Copy)]
pub struct Sequential<'a> {
    pub aig: &'a Aig,
    /// The next value of each latch.
    pub latches: &'a [Literal],
    pub outputs: &'a [Literal],
    /// No output that reads only latches may come to read an input.
    pub is_moore: bool,
}

/// It gives the same outputs on every sequence of inputs, and has no more gates and no more latches.
#[derive(Clone, Debug)]
pub struct Optimised {
    pub aig: Aig,
    pub latches: Vec<Literal>,
    pub outputs: Vec<Literal>,
    /// The number that each latch had. In every step it has the value that it had.
    pub kept_latches: Vec<u32>,
}

/// How long the optimiser may work, in the budget's steps, so that the result is the same in every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    pub steps_per_gate: u64,
    pub most_steps: u64,
    /// How often it may leave a local optimum.
    pub most_escapes: u64,
}

impl Effort {
    /// For a circuit whose size matters little.
    pub const QUICK: Self = Self { steps_per_gate: 1000, most_steps: 2_000_000, most_escapes: 0 };
    /// Milliseconds for a small circuit, and about half a second at most.
    pub const USUAL: Self = Self { steps_per_gate: 15_000, most_steps: 12_000_000, most_escapes: 0 };

    /// All of these steps, whatever the size of the circuit.
    pub fn steps(steps: u64) -> Self {
        Self { steps_per_gate: steps, most_steps: steps, most_escapes: u64::MAX }
    }
}

/// The step at which a pass stops and keeps what it has. The thread's budget unwinds instead.
#[derive(Clone, Copy)]
struct Limit(u64);

impl Limit {
    fn after(steps: u64) -> Self {
        Self(steps_taken().saturating_add(steps))
    }

    fn is_reached(self) -> bool {
        steps_taken() >= self.0
    }

    fn left(self) -> u64 {
        self.0.saturating_sub(steps_taken())
    }

    /// One part in so many of the steps that are left.
    fn share(self, parts: u64) -> Self {
        Self(steps_taken() + self.left() / parts)
    }
}

#[derive(Clone, Copy, Debug)]
enum Pass {
    Rewrite { least_gain: usize },
    ResubstituteLocally { leaves: usize },
    Resubstitute { least_gain: isize },
}

/// These look only at a few gates at a time, so they take off the most for their steps. Without the resubstitution, the
/// competition's AMBA lock for 200 masters keeps a quarter more gates.
const LOCAL_ROUND: [Pass; 4] = [
    Pass::Rewrite { least_gain: 0 },
    Pass::ResubstituteLocally { leaves: 6 },
    Pass::Rewrite { least_gain: 0 },
    Pass::Rewrite { least_gain: 0 },
];
/// Local rounds go on while one saves a gate in so many.
const LOCAL_GAIN_DIVISOR: usize = 30;
/// Moves that gain nothing alternate with passes that profit from the new structure.
const FULL_ROUND: [Pass; 5] = [
    Pass::ResubstituteLocally { leaves: 8 },
    Pass::Resubstitute { least_gain: 0 },
    Pass::Rewrite { least_gain: 0 },
    Pass::ResubstituteLocally { leaves: 10 },
    Pass::Rewrite { least_gain: 0 },
];
/// After so many rounds in a row without a gain, the search leaves its local optimum by moves that add gates.
const IDLE_ROUNDS: usize = 3;

impl Sequential<'_> {
    pub fn optimised(self, effort: Effort) -> Optimised {
        self.optimised_with(effort, |_| {})
    }

    /// Shows `improved` the best circuit so far, for a caller whose budget may interrupt the work.
    pub fn optimised_with(self, effort: Effort, mut improved: impl FnMut(Optimised)) -> Optimised {
        let network = Network::new(&self);
        let size = (network.cost().0 + network.cost().1) as u64;
        let steps = effort.steps_per_gate.saturating_mul(size).min(effort.most_steps);
        let limit = Limit::after(steps);
        let mut optimiser = Optimiser { network, care: None, rng: Rng::with_seed(0), limit };
        optimiser.run_local_rounds();
        let mut best = optimiser.network.clone();
        improved(best.result());
        let (mut idle_rounds, mut escapes) = (0, 0);
        while !optimiser.is_done() {
            let before = optimiser.network.cost();
            let mut lowest = best.cost();
            for pass in FULL_ROUND {
                optimiser.run(pass);
                if optimiser.network.cost() < lowest {
                    lowest = optimiser.network.cost();
                    improved(optimiser.network.result());
                }
            }
            idle_rounds = if optimiser.network.cost() < before { 0 } else { idle_rounds + 1 };
            if optimiser.network.cost() <= best.cost() {
                best.clone_from(&optimiser.network);
            }
            if idle_rounds == IDLE_ROUNDS {
                if escapes == effort.most_escapes {
                    break;
                }
                (idle_rounds, escapes) = (0, escapes + 1);
                optimiser.network.clone_from(&best);
                optimiser.run(Pass::Resubstitute { least_gain: -2 });
            }
        }
        best.result()
    }
}

struct Optimiser {
    /// Compacted between the passes.
    network: Network,
    /// Found when a pass first needs it.
    care: Option<Care>,
    rng: Rng,
    limit: Limit,
}

impl Optimiser {
    fn is_done(&self) -> bool {
        self.limit.is_reached() || self.network.cost().0 == 0 && self.care.is_some()
    }

    /// Leaves some steps, so that even the largest circuit loses the latches that it can spare.
    fn run_local_rounds(&mut self) {
        let limit = self.limit;
        self.limit = Limit(limit.0 - limit.left() / 8);
        self.run(Pass::Rewrite { least_gain: 1 });
        while !self.is_done() {
            let (before, _) = self.network.cost();
            LOCAL_ROUND.into_iter().for_each(|pass| self.run(pass));
            if before - self.network.cost().0 <= before / LOCAL_GAIN_DIVISOR {
                break;
            }
        }
        self.limit = limit;
    }

    fn run(&mut self, pass: Pass) {
        if self.is_done() {
            return;
        }
        let Self { network, care, rng, limit } = self;
        let limit = *limit;
        match pass {
            Pass::Rewrite { least_gain } => rewrite::rewrite(network, least_gain, rng, limit),
            Pass::ResubstituteLocally { leaves } => resubstitute::resubstitute_locally(network, leaves, limit),
            Pass::Resubstitute { least_gain } => {
                let care = care.get_or_insert_with(|| Care::new(network, rng, limit.share(3)));
                care.patterns.forget_gates();
                resubstitute::resubstitute(network, care, least_gain, rng, limit.share(2));
            }
        }
        *network = network.compacted();
    }
}
