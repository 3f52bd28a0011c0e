//! The machine of a game that the system has won.

use ctlstar_bdd::{Bdd, Memo};
use ctlstar_logic::Valuation;
use ctlstar_machine::{Edge, Machine, State, StateId};
use rustc_hash::FxHashMap;

use super::{Literals, Walk};
use crate::IndexSet;
use crate::engines::explicit::arena::VertexKind;
use crate::engines::explicit::graph::VertexId;
use crate::engines::explicit::on_the_fly::OnTheFly;

/// What a state does on some inputs: the Mealy outputs that it raises, and where it goes.
type Reactions = IndexSet<(Valuation, u32)>;

/// Witnesses that need a direction of their own among some inputs, and the vertex that it leads to.
struct Branch {
    inputs: Bdd,
    vertex: VertexId,
}

fn raised(literals: Literals) -> Valuation {
    literals.into_iter().filter_map(|(signal, value)| value.then_some(signal)).collect()
}

impl OnTheFly {
    /// Gives nothing if witnesses that the game kept apart turn out to need the same direction.
    pub fn machine(&self) -> Option<Machine> {
        let _span = tracing::info_span!("extract machine").entered();
        let mut walk = Walk::new(self);
        let mut states = Vec::new();
        while let Some(position) = walk.enter(states.len()) {
            states.push(walk.state(position, states.len() as u32)?);
        }
        tracing::info!(states = states.len());
        let problem = &self.arena.alphabet.problem;
        Some(Machine { signals: problem.signals.clone(), kind: problem.kind, bdds: walk.bdds, states }.trimmed())
    }
}

impl Walk<'_> {
    fn state(&mut self, position: VertexId, number: u32) -> Option<State> {
        let alphabet = &self.search.arena.alphabet;
        let (early, follow) = self.follow(self.next(position), alphabet.inputs.start);
        let (alone, branches) = match self.kind(follow) {
            Some(VertexKind::Follow(_)) => (self.successors(follow)[0], self.branches(&self.successors(follow)[1..])),
            _ => (follow, Vec::new()),
        };
        let mut reactions = Reactions::default();
        let mut react = |walk: &mut Self, vertex| {
            let (late, mut end) = walk.follow(vertex, u32::MAX);
            if matches!(walk.kind(end), Some(VertexKind::Extend(_))) {
                end = walk.next(end);
            }
            // Once the play is won, any state will do.
            reactions.insert_full((raised(late), if end.is_settled() { number } else { walk.arrive(end) })).0 as u32
        };
        let mut diagram = self.branch_out((alone, alphabet.inputs.end), &mut FxHashMap::default(), &mut react);
        for Branch { inputs, vertex } in self.disjoint(branches)? {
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
    fn branches(&mut self, challenges: &[VertexId]) -> Vec<Branch> {
        let arena = &self.search.arena;
        let mut branches = Vec::new();
        for &(mut vertex) in challenges {
            if !matches!(self.kind(vertex), Some(VertexKind::Assign { .. })) {
                let (inputs, vertex) = self.follow(vertex, arena.alphabet.inputs.end);
                branches.push(Branch { inputs: self.bdds.cube(inputs), vertex });
                continue;
            }
            while let Some(kind) = self.kind(vertex) {
                vertex = if let VertexKind::Challenge { assignment, direction, .. } = kind {
                    let inputs = self.import(arena.assignments[*assignment].directions[*direction].class);
                    branches.push(Branch { inputs, vertex: self.successors(vertex)[0] });
                    self.successors(vertex)[1]
                } else {
                    self.next(vertex)
                };
            }
        }
        branches
    }

    /// Narrows the branches until no two share a direction. A branch that meets no other keeps its simple guard.
    fn disjoint(&mut self, mut branches: Vec<Branch>) -> Option<Vec<Branch>> {
        let inputs: Vec<_> = self.search.arena.alphabet.problem.signals.inputs().collect();
        let count = branches.len();
        branches.sort_by_cached_key(|branch| self.bdds.pick_several(branch.inputs, &inputs, count).len());
        let mut taken = Bdd::FALSE;
        for index in 0..count {
            let mut free = self.bdds.and_not(branches[index].inputs, taken);
            let direction = self.bdds.pick(free)?;
            if branches[index + 1..].iter().any(|later| self.bdds.intersects(later.inputs, free)) {
                free = self.bdds.cube(inputs.iter().map(|&input| (input, direction.get(input))));
            }
            branches[index].inputs = free;
            taken = self.bdds.or(taken, free);
        }
        Some(branches)
    }
}
