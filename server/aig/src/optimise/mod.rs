//! Makes a sequential circuit smaller: first in gates, then in latches. `docs/optimiser.md` describes the passes.

mod balance;
mod candidate;
mod care;
mod invariant;
mod network;
mod npn;
mod patterns;
mod query;
mod refactor;
mod resubstitute;
mod resynthesis;
mod rewrite;
mod sat;
mod sweep;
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
}

impl Effort {
    /// For comparing several circuits before one gets more.
    pub const QUICK: Self = Self { steps_per_gate: 1000, most_steps: 2_000_000 };
    /// Milliseconds for a small circuit, and about half a second at most.
    pub const USUAL: Self = Self { steps_per_gate: 10_000, most_steps: 12_000_000 };

    /// All of these steps, whatever the size of the circuit.
    pub fn steps(steps: u64) -> Self {
        Self { steps_per_gate: steps, most_steps: steps }
    }
}

/// The step at which a pass stops and keeps what it has. The thread's budget unwinds instead.
#[derive(Clone, Copy)]
struct Limit(u64);

impl Limit {
    fn is_reached(self) -> bool {
        steps_taken() >= self.0
    }

    /// One part in so many of the steps that are left.
    fn share(self, parts: u64) -> Self {
        Self(steps_taken() + self.0.saturating_sub(steps_taken()) / parts)
    }
}

#[derive(Clone, Copy, Debug)]
enum Pass {
    Balance,
    BalanceAtRandom,
    Rewrite { least_gain: usize },
    Refactor { least_gain: usize },
    ResubstituteLocally { leaves: usize },
    Sweep,
    Resubstitute { least_gain: isize },
}

/// The cheap passes, which take off most of what a large circuit has to lose.
const FIRST_PASSES: [Pass; 2] = [Pass::Rewrite { least_gain: 1 }, Pass::ResubstituteLocally { leaves: 6 }];
/// Moves that gain nothing alternate with passes that profit from the new structure.
const ROUND: [Pass; 9] = [
    Pass::Sweep,
    Pass::Resubstitute { least_gain: 1 },
    Pass::Balance,
    Pass::Rewrite { least_gain: 0 },
    Pass::ResubstituteLocally { leaves: 8 },
    Pass::Refactor { least_gain: 0 },
    Pass::Resubstitute { least_gain: 0 },
    Pass::BalanceAtRandom,
    Pass::Rewrite { least_gain: 0 },
];

impl Sequential<'_> {
    pub fn optimised(self, effort: Effort) -> Optimised {
        let network = Network::new(&self);
        let size = (network.cost().0 + network.cost().1) as u64;
        let limit =
            Limit(steps_taken().saturating_add(effort.steps_per_gate.saturating_mul(size).min(effort.most_steps)));
        let network = invariant::merge_latches(&network, limit.share(8)).unwrap_or(network);
        let mut optimiser = Optimiser { network, care: None, rng: Rng::with_seed(0), limit };
        FIRST_PASSES.into_iter().for_each(|pass| optimiser.run(pass));
        while !optimiser.is_done() {
            ROUND.into_iter().for_each(|pass| optimiser.run(pass));
        }
        optimiser.network.result()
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

    fn run(&mut self, pass: Pass) {
        if self.is_done() {
            return;
        }
        let Self { network, care, rng, limit } = self;
        let limit = *limit;
        match pass {
            Pass::Balance => balance::balance(network, None, limit),
            Pass::BalanceAtRandom => balance::balance(network, Some(rng), limit),
            Pass::Rewrite { least_gain } => rewrite::rewrite(network, least_gain, rng, limit),
            Pass::Refactor { least_gain } => refactor::refactor(network, least_gain, limit),
            Pass::ResubstituteLocally { leaves } => resubstitute::resubstitute_locally(network, leaves, limit),
            Pass::Sweep => {
                let care = care.get_or_insert_with(|| Care::new(network, rng, limit.share(4)));
                care.patterns.forget_gates();
                sweep::sweep(network, care, rng, limit.share(3));
            }
            Pass::Resubstitute { least_gain } => {
                let care = care.get_or_insert_with(|| Care::new(network, rng, limit.share(4)));
                care.patterns.forget_gates();
                resubstitute::resubstitute(network, care, least_gain, rng, limit.share(2));
            }
        }
        *network = network.compacted();
    }
}
