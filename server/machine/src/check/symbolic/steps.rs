//! One step of a game on the netlist, taken backwards.

use ctlstar_bdd::{Set, Substitution};

use super::diagrams::Diagrams;
use super::product::Product;
use super::relation::{Part, Preimage, Relation, clustered};

/// Who sets which inputs when.
pub(super) enum Moves {
    /// The coalition goes first. `step` puts each latch's next value in its place.
    First { own: Set, others: Set, step: Substitution },
    /// The coalition sees the `foreseen` inputs, and sets all others. So those can be quantified early, as for an `E`.
    Last { foreseen: Set, clusters: Vec<Part>, latches: Vec<u32>, preimages: Vec<(Set, Preimage)> },
}

pub(super) struct Steps<'a> {
    pub diagrams: &'a Diagrams,
    /// No step leaves it.
    pub domain: Set,
    /// The part of the domain that the game is played in.
    pub played: Set,
    pub moves: Moves,
}

impl<'a> Steps<'a> {
    /// In a product. The steps that it is asked about may read the same outputs as the `conditions` do.
    pub fn moving_last(
        diagrams: &'a Diagrams,
        product: &Product,
        conditions: &[Set],
        domain: &Set,
        within: Option<&Set>,
    ) -> Self {
        let definitions = diagrams.definitions(conditions, &mut product.defined.clone());
        let definitions = definitions.into_iter().map(|set| Part::new(diagrams, set));
        let (clusters, latches) =
            (definitions.chain(product.clusters.iter().cloned()).collect(), product.latches.clone());
        let space = &diagrams.space;
        let played = within.map_or_else(|| domain.clone(), |states| space.and(domain, states));
        let foreseen = space.signal_set(space.order().into_iter().filter(|&own| diagrams.is_foreseen(own)));
        let moves = Moves::Last { foreseen, clusters, latches, preimages: Vec::new() };
        Self { diagrams, domain: domain.clone(), played, moves }
    }

    /// Those of the steps that lead to the states. If the coalition moves last, they are without its inputs.
    pub fn entering(&mut self, steps: &Set, states: &Set) -> Set {
        let (diagrams, space) = (self.diagrams, &self.diagrams.space);
        let states = space.simplify(states, &self.domain);
        match &mut self.moves {
            _ if steps.is_empty() || states.is_empty() => space.constant(false),
            Moves::First { step, .. } => space.and(steps, &space.substitute(&states, step)),
            Moves::Last { clusters, latches, preimages, .. } => {
                let place = preimages.iter().position(|(known, _)| known == steps).unwrap_or_else(|| {
                    let parts = [&[Part::new(diagrams, steps.clone())], clusters.as_slice()].concat();
                    let relation = Relation::new(clustered(diagrams, parts, true), latches.clone());
                    preimages.push((steps.clone(), relation.foreseeing(diagrams)));
                    preimages.len() - 1
                });
                space.and(&preimages[place].1.of(diagrams, &states), &self.played)
            }
        }
    }

    /// The states from which the coalition can force one of the steps that [`Self::entering`] gave.
    pub fn forcing(&self, steps: &Set) -> Set {
        let space = &self.diagrams.space;
        match &self.moves {
            Moves::First { own, others, .. } => space.and_exists(&space.forall(steps, others), &self.played, own),
            Moves::Last { foreseen, .. } => space.and(&space.forall(steps, foreseen), &self.played),
        }
    }
}
