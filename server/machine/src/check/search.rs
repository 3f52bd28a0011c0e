//! Finding a short accepted path in a product.

use std::collections::VecDeque;

use petgraph::graph::{EdgeIndex, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::product::{Components, Product};
use super::tableau::SetId;
use crate::lasso::Lasso;
use crate::machine::StateId;

/// The search looks for a cycle whenever the product has grown by this factor, which keeps it linear.
const GROWTH: usize = 8;

impl Product<'_> {
    pub fn accepted_path(&mut self, from: StateId) -> Option<Lasso> {
        let start = self.start_at(from)?;
        let mut limit = 1;
        loop {
            limit *= GROWTH;
            let complete = self.explore(limit);
            let components = self.components();
            if components.is_live(start) {
                return Some(self.lasso(start, &components));
            }
            if complete {
                return None;
            }
        }
    }

    fn lasso(&mut self, start: NodeIndex, components: &Components) -> Lasso {
        let mut steps = Vec::new();
        let mut entry = start;
        if !components.is_accepting(start) {
            let prefix;
            (prefix, entry) = self.shortest(start, |_| true, |edge| components.is_accepting(edge.target()));
            steps.extend(prefix.into_iter().map(|edge| self.step_along(edge, &mut Vec::new())));
        }
        let loop_start = steps.len();
        let mut goals = self.tableau.goals();
        let mut here = entry;
        while !goals.is_empty() || here != entry || steps.len() == loop_start {
            let helps = |edge: EdgeReference<'_, SetId>| match goals.as_slice() {
                [] => edge.target() == entry,
                goals => goals.iter().any(|&goal| !self.tableau.set(*edge.weight()).get(goal)),
            };
            let leg;
            (leg, here) = self.shortest(here, |node| components.together(node, entry), helps);
            steps.extend(leg.into_iter().map(|edge| self.step_along(edge, &mut goals)));
        }
        Lasso { steps, loop_start }.tightened()
    }

    /// The fewest edges through `allowed` nodes of which the last is `wanted`, and where they end.
    fn shortest(
        &self,
        from: NodeIndex,
        allowed: impl Fn(NodeIndex) -> bool,
        wanted: impl Fn(EdgeReference<'_, SetId>) -> bool,
    ) -> (Vec<EdgeIndex>, NodeIndex) {
        let mut reached_by = FxHashMap::<NodeIndex, EdgeReference<'_, SetId>>::default();
        let mut queue = VecDeque::from([from]);
        loop {
            let node = queue.pop_front().expect("the components show that the path exists");
            for edge in self.graph.edges(node).filter(|edge| allowed(edge.target())) {
                ctlstar_budget::tick();
                if wanted(edge) {
                    let backwards = std::iter::successors(Some(edge), |edge| reached_by.get(&edge.source()).copied());
                    let mut path: Vec<_> = backwards.map(|edge| edge.id()).collect();
                    path.reverse();
                    return (path, edge.target());
                }
                if edge.target() != from && !reached_by.contains_key(&edge.target()) {
                    reached_by.insert(edge.target(), edge);
                    queue.push_back(edge.target());
                }
            }
        }
    }
}
