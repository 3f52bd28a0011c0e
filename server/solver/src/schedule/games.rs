//! The games that the explicit engines take turns at.

use ctlstar_budget::Growing;

use crate::engines::explicit::Sharing;
use crate::engines::zielonka::Player;
use crate::translate::route::Stage;

/// The steps for each try at normalising a formula, and its negation.
pub(crate) const NORMALISING_TURNS: Growing = Growing { first: 20_000, factor: 4 };
/// The vertices that a game expands before it is first solved: enough for the smallest games to need one round.
pub(crate) const FIRST_ROUND_VERTICES: usize = 500;
/// The steps for the first try at translating a formula to automata.
pub(crate) const FIRST_TRANSLATION_STEPS: u64 = 100_000;
/// What is solved or translated afresh gets this many times as much as before, so that all the earlier tries together
/// cost no more than the last.
pub(crate) const RETRY_FACTOR: u8 = 2;

/// Assigning witnesses to directions takes a vertex for each subset of them, so those games get less of the time.
const ASSIGNING_STRIDE: u64 = 3;
/// Each witness ID multiplies the game, and most specifications need only one, so k = 1 gets most of the time.
const LARGER_K_STRIDE: u64 = 4;
/// A bound grows by this fraction of itself: small bounds are all tried, and a large one takes few games to reach.
const BOUND_GROWTH_DIVISOR: u32 = 3;
/// k grows more slowly than the bound, since it costs more.
const BOUNDS_PER_K: usize = 3;

pub(crate) struct ParityGame {
    pub sharing: Sharing,
    pub stride: u64,
}

/// The real game comes last, after the cheaper ones that bound it. Without witnesses they are all the same. Of the
/// paper's arbiters for five clients, `postp_arbiter` needs the witnesses together, and `loop_arbiter` distinct directions,
/// or else takes over three times as long. The game with them apart is for its counter-strategy, which follows one path.
pub(crate) fn parity(has_witnesses: bool) -> Vec<ParityGame> {
    let game = |sharing, stride| ParityGame { sharing, stride };
    let real = game(Sharing::REAL, ASSIGNING_STRIDE);
    if !has_witnesses {
        return vec![real];
    }
    vec![
        game(Sharing::Apart, 1),
        game(Sharing::Together, 1),
        game(Sharing::Assigned { most: 1 }, ASSIGNING_STRIDE),
        real,
    ]
}

/// A series of safety games, for one bound after the other.
#[derive(Clone, Copy)]
pub(crate) struct SafetySeries {
    /// Who has to keep the bound.
    pub safety_player: Player,
    pub sharing: Sharing,
    /// For each bound.
    pub tried_k: fn(u32) -> usize,
    pub stride: u64,
}

/// `first` is the route's stage at k = 1.
pub(crate) fn safety(first: &Stage) -> Vec<SafetySeries> {
    let stride = if first.is_last { 1 } else { LARGER_K_STRIDE };
    let cheapest =
        SafetySeries { safety_player: Player::System, sharing: Sharing::Together, tried_k: |_| 1, stride: 1 };
    let growing_k = SafetySeries { tried_k: |bound| 2 + bound as usize / BOUNDS_PER_K, stride, ..cheapest };
    // The dual game needs plain LTL, and its win counts only at the complete k.
    let safety_player = if first.problem.is_ltl() { Player::Environment } else { Player::System };
    let complete = SafetySeries { safety_player, sharing: Sharing::REAL, tried_k: |_| usize::MAX, stride };
    if first.is_last { vec![cheapest, complete] } else { vec![cheapest, growing_k, complete] }
}

pub(crate) fn bound_after(bound: u32) -> Option<u32> {
    bound.checked_add(1 + bound / BOUND_GROWTH_DIVISOR)
}
