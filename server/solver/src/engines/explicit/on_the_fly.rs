//! Solves a game while building it: explores a little, decides what it can, and explores what is still open.

use std::collections::VecDeque;

use ctlstar_graph::for_each_component;
use fixedbitset::FixedBitSet;

use super::arena::{Arena, Rules};
use super::component::Component;
use super::graph::VertexId;
use super::strategy::Strategy;
use crate::engines::zielonka::{Game, Part, Player, Solution};
use crate::schedule::games::{FIRST_ROUND_VERTICES, RETRY_FACTOR};

pub(crate) struct OnTheFly {
    pub arena: Arena,
    pub root: VertexId,
    pub strategy: Strategy,
    /// How many vertices the next round expands.
    quota: usize,
    local_indices: Vec<u32>,
}

impl OnTheFly {
    pub fn new(rules: Rules) -> Self {
        let mut arena = Arena::new(rules);
        let root = arena.start();
        Self { arena, root, strategy: Strategy::default(), quota: FIRST_ROUND_VERTICES, local_indices: Vec::new() }
    }

    /// Does one round of work, about as much as all earlier rounds together, and names the winner if that is known.
    pub fn advance(&mut self) -> Option<Player> {
        self.explore();
        self.quota *= usize::from(RETRY_FACTOR);
        self.local_indices.resize(self.arena.graph.vertices.len(), 0);
        tracing::info!(positions = self.arena.position_count(), vertices = self.arena.graph.vertices.len());
        let _span = tracing::info_span!("solve components").entered();
        let (members, ends) = self.open_components();
        for (&start, &end) in std::iter::once(&0).chain(&ends).zip(&ends) {
            match &members[start as usize..end as usize] {
                [only] => self.decide_passing(*only),
                several => self.decide_cyclic(several),
            }
        }
        self.arena.graph.winner(self.root)
    }

    /// The components of the vertices that are expanded, undecided and reachable through such, with no edge to a later
    /// one: their members one after the other, and where each ends.
    fn open_components(&self) -> (Vec<VertexId>, Vec<u32>) {
        let graph = &self.arena.graph;
        let open = |&vertex: &VertexId| {
            (graph.is_expanded(vertex) && graph.winner(vertex).is_none()).then_some(vertex.index())
        };
        let successors = |vertex| graph.successors(VertexId(vertex as u32)).iter().filter_map(open);
        let (mut members, mut ends) = (Vec::new(), Vec::new());
        for_each_component(graph.vertices.len(), open(&self.root), successors, |component| {
            members.extend(component.iter().map(|&vertex| VertexId(vertex as u32)));
            ends.push(members.len() as u32);
        });
        (members, ends)
    }

    fn explore(&mut self) {
        let _span = tracing::info_span!("explore").entered();
        let mut quota = self.quota;
        let mut seen = FixedBitSet::with_capacity(self.arena.graph.vertices.len());
        let mut queue = VecDeque::from([self.root]);
        while let Some(vertex) = queue.pop_front().filter(|_| quota > 0) {
            if self.arena.graph.winner(vertex).is_some() {
                continue;
            }
            if !self.arena.graph.is_expanded(vertex) {
                self.arena.expand(vertex);
                quota -= 1;
                seen.grow(self.arena.graph.vertices.len());
            }
            ctlstar_budget::tick();
            self.decide_passing(vertex);
            if self.arena.graph.winner(vertex).is_none() {
                queue.extend(self.arena.graph.successors(vertex).iter().filter(|next| !seen.put(next.index())));
            }
        }
    }

    /// Decides a vertex by its successors alone, if they allow it. No vertex is its own successor.
    fn decide_passing(&mut self, vertex: VertexId) {
        let graph = &mut self.arena.graph;
        let (owner, successors) = (graph.owner(vertex), graph.successors(vertex));
        if let Some(&won) = successors.iter().find(|&&next| graph.winner(next) == Some(owner)) {
            self.strategy.set(vertex, won);
            graph.vertices[vertex.index()].winner = Some(owner);
        } else if successors.iter().all(|&next| graph.winner(next).is_some()) {
            graph.vertices[vertex.index()].winner = Some(owner.opponent());
        }
    }

    /// A player wins what it wins when every open exit counts against it.
    fn decide_cyclic(&mut self, members: &[VertexId]) {
        let acceptance = members.iter().find_map(|&member| self.arena.acceptance(member));
        let acceptance = acceptance.expect("every cycle passes a position");
        let component = Component::new(&self.arena.graph, members.to_vec(), &mut self.local_indices);
        let graph = &self.arena.graph;
        let is_inside =
            |vertex: VertexId| component.members.get(self.local_indices[vertex.index()] as usize) == Some(&vertex);
        let mut exits = members.iter().flat_map(|&member| graph.successors(member)).filter(|&&next| !is_inside(next));
        let is_closed = exits.all(|&exit| graph.winner(exit).is_some());
        let mut dominions = Vec::new();
        for player in Player::BOTH {
            let mut solution = Solution::new();
            let mut open = component.whole();
            for attracting in [player, player.opponent()] {
                let is_won_exit =
                    |next| !is_inside(next) && graph.winner(next).unwrap_or(player.opponent()) == attracting;
                let (rest, moves) = component.attract_to_exits(graph, attracting, &open, is_won_exit);
                solution.add(&component, attracting, component.difference(&open, &rest), [Part::Moves(moves)]);
                open = rest;
            }
            self.arena.zielonka.solve(&component, open, acceptance, &mut solution, &|_| false);
            dominions.push((player, solution.take(player)));
            if is_closed {
                dominions.push((player.opponent(), solution.take(player.opponent())));
                break;
            }
        }
        for (player, dominion) in dominions {
            for vertex in dominion.states.into_iter().flatten() {
                self.arena.graph.vertices[vertex.index()].winner = Some(player);
            }
            self.strategy.add(dominion.plan);
        }
    }
}
