//! The steps of the symbolic engine: for its series of games for CTL*, and for making its circuits small.

use ctlstar_budget::Growing;
use ctlstar_logic::Problem;

use crate::options::{Options, Prefer};
use crate::translate::witnesses::Bound;

/// The steps for each try at a game that may settle CTL*. The first is a few seconds, which most designs stay within.
pub(crate) const GAME_TURNS: Growing = Growing { first: 150_000_000, factor: 4 };

/// The steps for each try at building an arena. Most are built within the first, and so keep the first order.
pub(crate) const ORDER_TURNS: Growing = Growing { first: 500_000, factor: 4 };

/// The sizes from which a game is treated as a large one. Tests make them small.
#[derive(Clone, Copy)]
pub(crate) struct Thresholds {
    /// The steps for solving a game on all states, before it starts again on the reachable ones. Without that second try,
    /// the competition's robot on a 5 × 5 grid has eight times the gates.
    pub steps_on_all_states: u64,
    /// The nodes of the largest strategy that gets an exact relation. A larger one gets a loose relation, which gives the
    /// competition's robot `gr_3` 941 gates in place of 18,513.
    pub most_exact_nodes: usize,
    /// The nodes of the largest relation that is made into functions as it stands. From a larger one, moves are picked
    /// only in the states that they reach. That gives an AMBA arbiter for five masters 200 gates, in place of 80,000.
    pub most_nodes_chosen_everywhere: usize,
    /// The steps for joining the parts of a plan into one diagram. Past these, they are joined only in the states that are
    /// reached.
    pub joining_steps: u64,
    /// The steps for picking the moves in the states that they reach. Several seconds, since a large circuit that is
    /// made without that often takes longer to check.
    pub searching_steps: u64,
}

impl Thresholds {
    pub const USUAL: Self = Self {
        steps_on_all_states: 5_000_000,
        most_exact_nodes: 10_000,
        most_nodes_chosen_everywhere: 20_000,
        joining_steps: 5_000_000,
        searching_steps: 60_000_000,
    };

    /// A harder game has a larger strategy. On the AMBA arbiters, the search takes up to three times the game's steps.
    pub fn after_game(self, steps: u64) -> Self {
        Self { searching_steps: self.searching_steps.max(steps.saturating_mul(4)), ..self }
    }
}

/// A larger circuit is made smaller even if nobody reads it, since the model checker gains more than that costs.
pub(crate) const MOST_UNPOLISHED_GATES: usize = 1000;

/// For finding the reachable states: a fifth of a second. If that is too little, the game stays on all states.
pub(crate) const GAME_REACHING_STEPS: u64 = 3_000_000;
/// For the one-phase game that stands in for many contracts. It is a guess, so it gets about a second.
pub(crate) const STRICT_CONTRACTS_STEPS: u64 = 10_000_000;
/// For simplifying one diagram, with the moves that the first mover's rules forbid as don't-cares.
pub(crate) const FACTORING_STEPS: u64 = 1_000_000;

/// For the ways back to the winning states after a broken assumption. The nearer states get theirs first.
pub(crate) const RECOVERING_STEPS: u64 = 3_000_000;
/// For comparing the distances of the duties that compete: about half a second.
pub(crate) const NEAREST_FIRST_STEPS: u64 = 15_000_000;
/// For taking them in a fixed order instead. Past that, the general game's counter costs less than a latch for each.
pub(crate) const ONE_AT_A_TIME_STEPS: u64 = 5_000_000;

/// For finding the latches and inputs that the outputs can do without. A few tenths of a second.
pub(crate) const DETERMINISING_STEPS: u64 = 8_000_000;
/// For the fixpoints of `gr1`, before they go on with the reachable states. Those make the game of a robot's arm many times
/// smaller, but that of a bus arbiter, and its strategy, larger.
pub(crate) const GR1_STEPS_ON_ALL_STATES: u64 = 12_000_000;
/// For small functions in the strategy of `gr1`. Past these, it takes a quicker method that gives several times the gates.
pub(crate) const SQUEEZING_STEPS: u64 = 20_000_000;
/// For finding the reachable states, and choosing the outputs again with all others as don't-cares. That halves the
/// gates of a tank with an `E`.
pub(crate) const DONT_CARE_STEPS: u64 = 10_000_000;
/// For the first of those two. If it takes longer, the second seldom ends in time.
pub(crate) const REACHING_STEPS: u64 = 6_000_000;
/// For finding the states that a prompt controller reaches, and again for its functions on those alone.
pub(crate) const FREEING_STEPS: u64 = 15_000_000;
/// For ordering the variables of a prompt controller's functions.
pub(crate) const SIFTING_STEPS: u64 = 20_000_000;
/// For a try with the moves that serve all liveness goals at once. It mostly gives more gates, but the competition's
/// generalised buffers get a thirtieth as many.
pub(crate) const EAGER_STEPS: u64 = 5_000_000;
/// A smaller circuit does without that try.
pub(crate) const MOST_GATES_WITHOUT_EAGER_TRY: usize = 500;

/// The controllers for the game without `E` that the model checker gets to see, in turn. A design's paths mostly lead
/// to rest, which a quiet controller allows and a small one seldom does. That decides a lift with 8 floors in a quarter
/// of the time that the further games take.
pub(crate) fn candidates(problem: &Problem, options: &Options) -> Vec<Options> {
    let (small, quiet) = (Options { prefer: Prefer::Small, ..*options }, Options { prefer: Prefer::Quiet, ..*options });
    match options.prefer {
        Prefer::Quiet => vec![quiet],
        Prefer::Small if problem.signals.is_boolean() => vec![small],
        Prefer::Small if options.polish => vec![small, Options { only_rests: true, ..quiet }],
        Prefer::Small => vec![quiet, small],
    }
}

/// The games that follow the one without `E`. The only one that refutes is the costliest, and comes last. Without
/// `Standing` a tank with one `E` takes 2.6 times the steps, without `InTurn` the paper's `loop_arbiter2` five times, and
/// without `OneDirection` its `postp_arbiter3` twice.
pub(crate) fn bounds(claims_can_stand: bool) -> [Bound; 4] {
    match claims_can_stand {
        true => [Bound::Standing, Bound::InTurn, Bound::OneDirection, Bound::Challenged],
        false => [Bound::OneDirection, Bound::InTurn, Bound::Challenged, Bound::Standing],
    }
}
