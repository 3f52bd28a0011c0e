//! The machine of a game that the system has won.

use ctlstar_bdd::{Bdd, Memo};
use ctlstar_logic::Valuation;
use ctlstar_machine::{Edge, Machine, State, StateId};
use rustc_hash::FxHashMap;

use super::{Literals, Walk};
use crate::IndexSet;
use crate::engines::explicit::arena::Place;
use crate::engines::explicit::graph::VertexId;
use crate::engines::explicit::search::Search;

/// What a state does on some inputs: the Mealy outputs that it raises, and where it goes.
type Reactions = IndexSet<(Valuation, u32)>;

/// Witnesses that need a direction of their own among some inputs, and the vertex that it leads to.
struct Route {
    inputs: Bdd,
    vertex: VertexId,
}

fn raised(literals: Literals) -> Valuation {
    literals.into_iter().filter_map(|(signal, value)| value.then_some(signal)).collect()
}

impl Search {
    /// Gives nothing if witnesses that the game kept apart turn out to need the same direction.
    pub fn machine(&self) -> Option<Machine> {
        let mut walk = Walk::new(self);
        let mut states = Vec::new();
        while let Some(position) = walk.enter(states.len()) {
            states.push(walk.state(position, states.len() as u32)?);
        }
        let problem = &self.arena.alphabet.problem;
        Some(Machine { signals: problem.signals.clone(), kind: problem.kind, bdds: walk.bdds, states }.trimmed())
    }
}

impl Walk<'_> {
    fn state(&mut self, position: VertexId, number: u32) -> Option<State> {
        let alphabet = &self.search.arena.alphabet;
        let (early, offer) = self.follow(self.next(position), alphabet.inputs.start);
        let (alone, routes) = match self.place(offer) {
            Some(Place::Offer(_)) => (self.successors(offer)[0], self.routes(&self.successors(offer)[1..])),
            _ => (offer, Vec::new()),
        };
        let mut reactions = Reactions::default();
        let mut react = |walk: &mut Self, vertex| {
            let (late, mut end) = walk.follow(vertex, u32::MAX);
            if matches!(walk.place(end), Some(Place::Steer(_))) {
                end = walk.next(end);
            }
            // Once the play is won, any state will do.
            reactions.insert_full((raised(late), if end.is_settled() { number } else { walk.arrive(end) })).0 as u32
        };
        let mut diagram = self.branch_out((alone, alphabet.inputs.end), &mut FxHashMap::default(), &mut react);
        for Route { inputs, vertex } in self.disjoint(routes)? {
            let reaction = react(self, vertex);
            let leaf = self.bdds.leaf(reaction);
            diagram = self.bdds.ite(inputs, leaf, diagram);
        }
        let early = raised(early);
        let outputs = alphabet.problem.signals.outputs().map(|output| {
            self.bdds.map_below(diagram, u32::MAX, &mut Memo::default(), &mut |bdds, leaf| {
                let reaction = bdds.leaf_value(leaf).map(|reaction| &reactions[reaction as usize]);
                Bdd::constant(early.get(output) || reaction.is_some_and(|(late, _)| late.get(output)))
            })
        });
        let outputs = outputs.collect();
        let edge = |(guard, reaction): (Bdd, u32)| Edge { guard, target: StateId(reactions[reaction as usize].1) };
        Some(State { outputs, edges: self.cases(diagram).into_iter().map(edge).collect() })
    }

    /// Where the system sends its witnesses, for each way in which the environment can follow some.
    fn routes(&mut self, challenges: &[VertexId]) -> Vec<Route> {
        let arena = &self.search.arena;
        let mut routes = Vec::new();
        for &(mut vertex) in challenges {
            if !matches!(self.place(vertex), Some(Place::Deal { .. })) {
                let (inputs, vertex) = self.follow(vertex, arena.alphabet.inputs.end);
                routes.push(Route { inputs: self.bdds.cube(inputs), vertex });
                continue;
            }
            while let Some(place) = self.place(vertex) {
                vertex = if let Place::Pick { dealing, direction, .. } = place {
                    let inputs = self.import(arena.dealings[*dealing].directions[*direction].class);
                    routes.push(Route { inputs, vertex: self.successors(vertex)[0] });
                    self.successors(vertex)[1]
                } else {
                    self.next(vertex)
                };
            }
        }
        routes
    }

    /// Narrows the routes until no two share a direction. A route that meets no other keeps its simple guard.
    fn disjoint(&mut self, mut routes: Vec<Route>) -> Option<Vec<Route>> {
        let inputs: Vec<_> = self.search.arena.alphabet.problem.signals.inputs().collect();
        let count = routes.len();
        routes.sort_by_cached_key(|route| self.bdds.pick_several(route.inputs, &inputs, count).len());
        let mut taken = Bdd::FALSE;
        for index in 0..count {
            let mut free = self.bdds.and_not(routes[index].inputs, taken);
            let direction = self.bdds.pick(free)?;
            if routes[index + 1..].iter().any(|later| self.bdds.intersects(later.inputs, free)) {
                free = self.bdds.cube(inputs.iter().map(|&input| (input, direction.get(input))));
            }
            routes[index].inputs = free;
            taken = self.bdds.or(taken, free);
        }
        Some(routes)
    }
}
