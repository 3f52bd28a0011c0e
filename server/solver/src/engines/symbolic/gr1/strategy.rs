//! The outputs' functions for each goal's turn. In each position they take a step into the nearest ring that one leads to.
//!
//! That choice reads neither the ring that the play is in nor the environment's rules, which keeps its relation small.

use ctlstar_bdd::{Set, Sifting, Space};
use ctlstar_budget::Quota;
use ctlstar_logic::{Formula, Signal};
use ctlstar_machine::{Layer, LayeredStrategy, Turn};

use super::fixpoints::{Ring, Solution};
use super::form::Form;
use super::game::Game;
use crate::schedule::symbolic::SQUEEZING_STEPS;

pub(super) fn layered<'g>(game: &'g Game, form: &Form, Solution { won, rings }: Solution) -> LayeredStrategy<'g> {
    let _span = tracing::info_span!("strategy").entered();
    let space = &game.space;
    space.set_sifting(Sifting::OnBlowUp);
    let chosen = Vec::from_iter(space.order().into_iter().filter(|own| game.chosen.contains(own)));
    let mut choice = Choice { space, outputs: &chosen, earlier: Vec::new(), quota: Quota(SQUEEZING_STEPS) };

    let staying = game.entering(&won);
    let across = space.and_each(&space.constant(true), &game.system.across);
    let releasing = space.and(&across, &game.releasing);
    let unreleased = space.and_not(&across, &space.exists(&releasing, &game.outputs));
    let safe = space.and_each(&space.and(&unreleased, &staying), &game.system.within);
    let mut turns = Vec::new();
    for ((goal, met), rings) in form.system.justice.iter().zip(&game.system.justice).zip(rings) {
        let functions = choice.functions(space.or(&releasing, &nearest(game, &safe, met, &rings)));
        let awaited = |ring: &Ring| ring.awaited.map(|number| form.environment.justice[number].clone());
        let layers = rings.into_iter().map(|ring| Layer { awaited: awaited(&ring), states: ring.states }).collect();
        turns.push(Turn { goal: goal.clone(), functions, layers });
    }
    if turns.is_empty() {
        let (functions, layer) =
            (choice.functions(space.or(&releasing, &safe)), Layer { states: won.clone(), awaited: None });
        turns.push(Turn { goal: Formula::constant(true), functions, layers: vec![layer] });
    }
    let first = choice.functions(game.first_moves(&staying));
    LayeredStrategy { space, held: game.held.clone(), chosen, first, turns, won }
}

/// In each position, those of the `safe` steps that get nearest to the goal.
fn nearest(game: &Game, safe: &Set, met: &Set, rings: &[Ring]) -> Set {
    let space = &game.space;
    let into_rings = rings.iter().flat_map(|ring| {
        let entering = game.entering(&ring.states);
        let waiting = ring.awaited.map(|number| space.and_not(&entering, &game.environment.justice[number]));
        waiting.into_iter().chain([entering])
    });
    let (mut best, mut rest) = (space.constant(false), safe.clone());
    for steps in [met.clone()].into_iter().chain(into_rings) {
        let taken = space.and(&rest, &steps);
        rest = space.and_not(&rest, &space.exists(&taken, &game.outputs));
        best = space.or(&best, &taken);
    }
    best
}

/// Makes functions of one relation after another.
struct Choice<'a> {
    space: &'a Space,
    outputs: &'a [Signal],
    /// The functions for the relation before.
    earlier: Vec<Set>,
    quota: Quota,
}

impl Choice<'_> {
    /// A function for each output, over the position and the outputs before it, that make a move wherever there is one.
    fn functions(&mut self, moves: Set) -> Vec<Set> {
        let space = self.space;
        let (mut moves, mut functions) = (moves, Vec::new());
        for (place, &output) in self.outputs.iter().enumerate().rev() {
            let [off, on] = [false, true].map(|value| space.cofactor(&moves, output, value));
            functions.push(self.between(place, &space.and_not(&on, &off), &space.and_not(&off, &on)));
            moves = space.or(&on, &off);
        }
        functions.reverse();
        self.earlier = functions.clone();
        functions
    }

    /// A function that is true on `on` and false on `off`. One that the output has in the turn before costs no gates.
    fn between(&mut self, place: usize, on: &Set, off: &Set) -> Set {
        let space = self.space;
        let fits = |function: &&Set| space.implies(on, function) && !space.intersects(off, function);
        let known = self.earlier.get(place).filter(fits).cloned();
        known
            .or_else(|| self.quota.run(|| space.apply(|bdds| bdds.between(on.bdd(), off.bdd()))))
            .unwrap_or_else(|| space.simplify(on, &space.or(on, off)))
    }
}
