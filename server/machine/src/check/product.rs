//! The product of a machine and a tableau, built breadth first and only as far as the machine reaches.

use std::rc::Rc;

use ctlstar_bdd::{Bdd, Memo};
use ctlstar_logic::{Signal, Valuation};
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::closure::Closure;
use super::tableau::{Class, SetId, Tableau};
use super::variables::Variables;
use crate::machine::{Machine, StateId, Step};

/// Where the value of an entry of [`Closure::given`] comes from.
pub(super) enum Source {
    /// A position in `State::outputs`.
    Output(usize),
    /// A value for each state.
    Table(Rc<[bool]>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub state: StateId,
    obligations: SetId,
}

pub(super) struct Product<'a> {
    /// Each edge carries the goals that it postpones.
    pub graph: DiGraph<Position, SetId>,
    pub tableau: Tableau<'a>,
    machine: &'a Machine,
    sources: Vec<Source>,
    nodes: FxHashMap<Position, Option<NodeIndex>>,
    classes: Vec<Option<Class>>,
    imported: Memo,
    signals: Bdd,
    /// The nodes before this one have their edges.
    explored: usize,
}

impl<'a> Product<'a> {
    pub fn new(machine: &'a Machine, closure: &'a Closure, sources: Vec<Source>, variables: Variables) -> Self {
        let mut tableau = Tableau::new(closure, variables, variables.manager(closure, machine));
        Self {
            graph: DiGraph::new(),
            signals: tableau.bdds.signal_set(variables.signals()),
            tableau,
            machine,
            sources,
            nodes: FxHashMap::default(),
            classes: vec![None; machine.states.len()],
            imported: Memo::default(),
            explored: 0,
        }
    }

    /// The node of the whole formula in a state, unless the formula fails there at once.
    pub fn start_at(&mut self, state: StateId) -> Option<NodeIndex> {
        let obligations = self.tableau.start();
        self.node(Position { state, obligations })
    }

    fn node(&mut self, position: Position) -> Option<NodeIndex> {
        if let Some(&known) = self.nodes.get(&position) {
            return known;
        }
        let class = self.class(position.state);
        let possible = !self.tableau.alternatives(class, position.obligations).is_empty();
        let node = possible.then(|| self.graph.add_node(position));
        self.nodes.insert(position, node);
        node
    }

    fn import(&mut self, function: Bdd) -> Bdd {
        self.tableau.bdds.import(&self.machine.bdds, function, &mut self.imported)
    }

    fn class(&mut self, state: StateId) -> Class {
        if let Some(class) = self.classes[state.index()] {
            return class;
        }
        let value = |source: &Source| match source {
            Source::Output(position) => self.machine.state(state).outputs[*position],
            Source::Table(values) => Bdd::constant(values[state.index()]),
        };
        let functions: Vec<_> = self.sources.iter().map(value).collect();
        let values = functions.into_iter().map(|function| self.import(function)).collect();
        *self.classes[state.index()].insert(self.tableau.class(values))
    }

    /// Gives the first `limit` nodes their edges. Returns whether those are all.
    pub fn explore(&mut self, limit: usize) -> bool {
        while self.explored < self.graph.node_count().min(limit) {
            let node = NodeIndex::new(self.explored);
            let Position { state, obligations } = self.graph[node];
            let class = self.class(state);
            let alternatives = self.tableau.alternatives(class, obligations);
            for edge in &self.machine.state(state).edges {
                let guard = self.import(edge.guard);
                for &alternative in alternatives.iter() {
                    ctlstar_budget::tick();
                    let future = self.tableau.bdds.and_exists(alternative, guard, self.signals);
                    if future == Bdd::FALSE {
                        continue;
                    }
                    for step in self.tableau.moves(future).iter() {
                        if let Some(target) = self.node(Position { state: edge.target, obligations: step.obligations })
                        {
                            self.graph.add_edge(node, target, step.postponed);
                        }
                    }
                }
            }
            self.explored += 1;
        }
        self.explored == self.graph.node_count()
    }

    /// The strongly connected components, each after those that it reaches.
    pub fn components(&self) -> Components {
        let (count, mut members) = (self.graph.node_count(), Vec::<Vec<_>>::new());
        let successors = |node| self.graph.neighbors(NodeIndex::new(node)).map(NodeIndex::index);
        ctlstar_graph::for_each_component(count, 0..count, successors, |nodes| {
            members.push(nodes.iter().copied().map(NodeIndex::new).collect());
        });
        let mut of_node = vec![0; self.graph.node_count()];
        for (number, nodes) in members.iter().enumerate() {
            nodes.iter().for_each(|node| of_node[node.index()] = number);
        }
        let mut components = Components { of_node, accepting: Vec::new(), live: Vec::new() };
        for (number, nodes) in members.iter().enumerate() {
            ctlstar_budget::spend(nodes.len() as u64);
            let mut always_postponed: Option<Vec<Signal>> = None;
            let mut leads_on = false;
            for edge in nodes.iter().flat_map(|&node| self.graph.edges(node)) {
                let (target, postponed) = (components.of_node[edge.target().index()], self.tableau.set(*edge.weight()));
                if target == number {
                    always_postponed.get_or_insert_with(|| postponed.iter().collect()).retain(|&g| postponed.get(g));
                } else {
                    leads_on |= components.live[target];
                }
            }
            let accepting = always_postponed.is_some_and(|goals| goals.is_empty());
            components.accepting.push(accepting);
            components.live.push(accepting || leads_on);
        }
        components
    }

    /// A step of the machine along an edge. It meets as many of the `goals` as it can, and takes those out.
    pub fn step_along(&mut self, edge: EdgeIndex, goals: &mut Vec<Signal>) -> Step {
        let (from, to) = self.graph.edge_endpoints(edge).expect("the edge is in the graph");
        let (from, to) = (self.graph[from], self.graph[to]);
        let edges = self.machine.state(from.state).edges.iter().filter(|edge| edge.target == to.state);
        let guards: Vec<_> = edges.map(|edge| self.import(edge.guard)).collect();
        let class = self.class(from.state);
        let alternatives = self.tableau.alternatives(class, from.obligations);
        let (variables, owed) = (self.tableau.variables, self.tableau.set(to.obligations).clone());
        let all_goals = self.tableau.goals();
        let bdds = &mut self.tableau.bdds;

        let is_obligation = |variable| !variables.is_signal(variable) && !variables.is_postponement(variable);
        let fixed = |variable| is_obligation(variable).then(|| Bdd::constant(owed.get(variable)));
        let (guard, mut memo) = (bdds.or_all(guards), Memo::default());
        let mut ways: Vec<_> = alternatives.iter().map(|&way| bdds.compose(way, &fixed, &mut memo)).collect();
        ways.iter_mut().for_each(|way| *way = bdds.and(*way, guard));
        goals.retain(|&goal| {
            let met = bdds.literal(goal, false);
            let possible = ways.iter().any(|&way| bdds.intersects(way, met));
            if possible {
                ways.iter_mut().for_each(|way| *way = bdds.and(*way, met));
            }
            !possible
        });
        let postponements = bdds.signal_set(all_goals);
        let models = ways.into_iter().filter_map(|way| {
            let inputs = bdds.exists(way, postponements);
            bdds.pick(inputs)
        });
        let values: Valuation = models.min_by_key(|model| model.iter().count()).expect("each edge has a cause");
        self.machine.step(from.state, &values).0
    }
}

pub(super) struct Components {
    of_node: Vec<usize>,
    accepting: Vec<bool>,
    live: Vec<bool>,
}

impl Components {
    pub fn together(&self, one: NodeIndex, other: NodeIndex) -> bool {
        self.of_node[one.index()] == self.of_node[other.index()]
    }

    /// Whether an accepted cycle passes through the node.
    pub fn is_accepting(&self, node: NodeIndex) -> bool {
        self.accepting[self.of_node[node.index()]]
    }

    /// Whether an accepted path starts in the node.
    pub fn is_live(&self, node: NodeIndex) -> bool {
        self.live[self.of_node[node.index()]]
    }
}
