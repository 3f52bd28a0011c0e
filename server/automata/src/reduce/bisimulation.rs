//! Merging the states that have the same transitions, up to merging.

use ctlstar_bdd::Bdds;
use ctlstar_graph::coarsest_partition;

use crate::generalised::{Generalised, Transition, merged};

impl Generalised {
    pub fn reduced_by_bisimulation(self, bdds: &mut Bdds) -> Self {
        let edges = self.states.iter().enumerate().flat_map(|(state, out)| out.iter().map(move |t| (state, t.target)));
        let first_alike = coarsest_partition(self.states.len(), edges, |state, blocks| {
            let moves = self.states[state].iter();
            merged(moves.map(|t| Transition { target: blocks[t.target], label: t.label.clone() }).collect(), bdds)
        });
        self.redirected(|state| Some(first_alike[state]), bdds)
    }
}
