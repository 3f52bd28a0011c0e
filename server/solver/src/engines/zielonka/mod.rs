//! Zielonka's algorithm (1998) for games with Emerson-Lei conditions, over explicit and symbolic graphs alike.
//!
//! It walks the condition's Zielonka tree, whose leaves are the memory of a parity game, without building that game.

mod acceptance;
mod plan;

use std::ops::{Index, IndexMut};

use ctlstar_logic::deeper;

pub(crate) use acceptance::{Acceptance, Colours, Conditions};
use plan::{Cycle, CycleId};
pub(crate) use plan::{Memory, Part, Plan, Round};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Player {
    System,
    Environment,
}

impl Player {
    pub const BOTH: [Self; 2] = [Self::System, Self::Environment];

    pub fn winning_if(formula_holds: bool) -> Self {
        if formula_holds { Self::System } else { Self::Environment }
    }

    pub fn opponent(self) -> Self {
        Self::winning_if(self == Self::Environment)
    }
}

pub(crate) enum Target<'a, G: Game> {
    Colours(&'a Colours),
    States(&'a G::States),
}

/// A game graph whose colours are on vertices with one successor.
pub(crate) trait Game: Sized {
    /// A part of the graph in which every vertex has a successor.
    type Subgame;
    type States;
    /// A choice of successor for some vertices.
    type Moves;

    fn states(&self, subgame: &Self::Subgame) -> Self::States;
    fn is_empty(&self, subgame: &Self::Subgame) -> bool;
    fn union(&self, one: Self::States, other: Self::States) -> Self::States;
    /// The states of `whole` that are not in `rest`.
    fn difference(&self, whole: &Self::Subgame, rest: &Self::Subgame) -> Self::States;
    /// At least the colours that lie on cycles.
    fn colours(&self, subgame: &Self::Subgame) -> Colours;
    /// The subgame from which the player cannot force the target, and the moves that force it from elsewhere.
    fn attract(&self, player: Player, target: Target<Self>, within: &Self::Subgame) -> (Self::Subgame, Self::Moves);
    /// Moves that keep the play in the subgame.
    fn stay(&self, player: Player, within: &Self::Subgame) -> Self::Moves;
}

/// Where a player wins, and how.
pub(crate) struct Dominion<G: Game> {
    pub states: Option<G::States>,
    pub plan: Plan<G>,
}

pub(crate) struct Solution<G: Game>([Dominion<G>; 2]);

impl<G: Game> Solution<G> {
    pub fn new() -> Self {
        Self(Player::BOTH.map(|_| Dominion { states: None, plan: Vec::new() }))
    }

    pub fn take(&mut self, player: Player) -> Dominion<G> {
        std::mem::replace(&mut self[player], Dominion { states: None, plan: Vec::new() })
    }

    pub fn add(&mut self, game: &G, player: Player, states: G::States, plan: impl IntoIterator<Item = Part<G>>) {
        let dominion = &mut self[player];
        dominion.states = Some(match dominion.states.take() {
            Some(earlier) => game.union(earlier, states),
            None => states,
        });
        dominion.plan.extend(plan);
    }
}

impl<G: Game> Index<Player> for Solution<G> {
    type Output = Dominion<G>;

    fn index(&self, player: Player) -> &Dominion<G> {
        &self.0[player as usize]
    }
}

impl<G: Game> IndexMut<Player> for Solution<G> {
    fn index_mut(&mut self, player: Player) -> &mut Dominion<G> {
        &mut self.0[player as usize]
    }
}

/// The solver's state between games.
#[derive(Clone, Default)]
pub(crate) struct Zielonka {
    pub conditions: Conditions,
    cycles: u32,
}

impl Zielonka {
    /// Adds the winners of a subgame to `solution`. Stops early once the part that is still open is `of_no_interest`.
    pub fn solve<G: Game>(
        &mut self,
        game: &G,
        mut open: G::Subgame,
        acceptance: Acceptance,
        solution: &mut Solution<G>,
        of_no_interest: &dyn Fn(&G::Subgame) -> bool,
    ) {
        // Going on with the child after the one that failed finds the opponent's dominions sooner than starting over.
        let mut first_child = 0;
        'shrink: while !game.is_empty(&open) && !of_no_interest(&open) {
            let present = game.colours(&open);
            let player = self.conditions.winner(acceptance, &present);
            let mut children = self.conditions.children(acceptance, &present);
            let turn = first_child % children.len().max(1);
            children.rotate_left(turn);
            let mut rounds = Vec::new();
            for awaited in children {
                let (avoiding, towards_colours) = game.attract(player, Target::Colours(&awaited), &open);
                let mut inner = Solution::new();
                deeper(|| self.solve(game, avoiding, acceptance, &mut inner, &|_| false));
                if let Dominion { states: Some(trap), plan } = inner.take(player.opponent()) {
                    let (rest, towards_trap) = game.attract(player.opponent(), Target::States(&trap), &open);
                    let plan = plan.into_iter().chain([Part::Moves(towards_trap)]);
                    solution.add(game, player.opponent(), game.difference(&open, &rest), plan);
                    (open, first_child) = (rest, turn + rounds.len() + 1);
                    continue 'shrink;
                }
                let plan = std::iter::once(Part::Moves(towards_colours)).chain(inner.take(player).plan).collect();
                rounds.push(Round { awaited, plan });
            }
            let plan = match rounds.len() {
                0 => vec![Part::Moves(game.stay(player, &open))],
                1 => rounds.swap_remove(0).plan,
                _ => {
                    self.cycles += 1;
                    vec![Part::Cycle(Cycle { id: CycleId(self.cycles), region: game.states(&open), rounds })]
                }
            };
            return solution.add(game, player, game.states(&open), plan);
        }
    }
}
