//! The product of the unknown machine with one automaton, and the clauses that make it accept.

use ctlstar_bdd::Bdd;
use rustc_hash::FxHashMap;

use super::clauses::{Clauses, Lit};
use super::cycles::Cycles;
use super::instance::{Instance, PathAutomaton};
use super::template::{Node, Shape};

/// A machine state with an automaton state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub machine: usize,
    pub automaton: usize,
}

/// A step that a witness may take.
pub(super) struct WitnessStep {
    pub taken: Lit,
    pub from: usize,
    pub guard: Bdd,
    pub to: usize,
}

pub(super) struct Product {
    /// By automaton state, then by machine state: whether a run gets there.
    visited: Vec<Vec<Lit>>,
    cycles: Vec<Cycles>,
    steps: FxHashMap<(Pair, Pair), Lit>,
    states: usize,
}

impl Product {
    /// `at_sink` says whether a run may enter an accepting sink.
    fn new(path: &PathAutomaton, nodes: &[Node], shape: Shape, at_sink: Lit, clauses: &mut Clauses) -> Self {
        let states = nodes.len();
        let row = |q| if path.automaton.is_accepting_sink(q) { vec![at_sink; states] } else { clauses.several(states) };
        let visited = (0..path.automaton.len()).map(row).collect();
        let cycles = path.sccs.iter().map(|scc| {
            // In a chain, each cycle of the machine but a loop passes through the first state.
            let watched = if shape == Shape::Chain && scc.marked.len() == 1 { 1 } else { states };
            let marked = scc.marked.iter().flat_map(|&marked| (0..states).map(move |state| marked && state < watched));
            Cycles::new(marked.collect(), scc.edges * shape.edges(states), clauses)
        });
        let product = Self { visited, cycles: cycles.collect(), steps: FxHashMap::default(), states };
        for (machine, node) in nodes.iter().enumerate() {
            let visited = product.visited.first().map_or(!at_sink, |initial| initial[machine]);
            clauses.add(&[!node.starts(machine, path.claim), visited]);
        }
        product
    }

    fn visited(&self, pair: Pair) -> Lit {
        self.visited[pair.automaton][pair.machine]
    }

    /// A literal that lets a run step from one pair to the other.
    fn step(&mut self, from: Pair, to: Pair, path: &PathAutomaton, clauses: &mut Clauses) -> Lit {
        let arrives = self.visited(to);
        let Some((source, target)) = path.within_scc(from.automaton, to.automaton) else { return arrives };
        if from == to {
            return Lit::constant(!path.sccs[source.scc].marked[source.position]);
        }
        *self.steps.entry((from, to)).or_insert_with(|| {
            let (start, end) =
                (source.position * self.states + from.machine, target.position * self.states + to.machine);
            let edge = self.cycles[source.scc].edge(start, end, clauses);
            clauses.add(&[!edge, arrives]);
            edge
        })
    }

    /// Every run of a UCW, as far as the states alone tell: over the edges that each input enables.
    pub fn universal(
        index: usize,
        nodes: &mut [Node],
        shape: Shape,
        instance: &mut Instance,
        clauses: &mut Clauses,
    ) -> Self {
        let path = &instance.universal[index];
        let mut product = Self::new(path, nodes, shape, Lit::FALSE, clauses);
        for (source, edge) in path.automaton.edges() {
            let always = instance.bdds.forall(edge.guard, instance.edge_signals);
            for (machine, node) in nodes.iter_mut().enumerate() {
                let enabled = node.letter.satisfies(always, &instance.bdds, clauses);
                let from = Pair { machine, automaton: source };
                product.follow(from, enabled, &node.successors, edge.target, path, clauses);
            }
        }
        product
    }

    /// Every run of a UCW along the latest transition of a state.
    pub fn cover_transition(
        &mut self,
        index: usize,
        machine: usize,
        node: &mut Node,
        instance: &mut Instance,
        clauses: &mut Clauses,
    ) {
        let (path, transition) =
            (&instance.universal[index], node.transitions.last_mut().expect("a transition was just added"));
        for (source, edge) in path.automaton.edges() {
            let always = instance.bdds.forall(edge.guard, instance.edge_signals);
            let enabled = transition.letter.satisfies(edge.guard, &instance.bdds, clauses);
            if enabled != node.letter.satisfies(always, &instance.bdds, clauses) {
                self.follow(
                    Pair { machine, automaton: source },
                    enabled,
                    &transition.targets,
                    edge.target,
                    path,
                    clauses,
                );
            }
        }
    }

    fn follow(
        &mut self,
        from: Pair,
        enabled: Lit,
        targets: &[Lit],
        automaton: usize,
        path: &PathAutomaton,
        clauses: &mut Clauses,
    ) {
        let visited = self.visited(from);
        if enabled == Lit::FALSE || visited == Lit::FALSE {
            return;
        }
        if path.automaton.is_accepting_sink(automaton) {
            return clauses.add(&[!visited, !enabled]);
        }
        for (machine, &target) in targets.iter().enumerate().filter(|&(_, &target)| target != Lit::FALSE) {
            let step = self.step(from, Pair { machine, automaton }, path, clauses);
            clauses.add(&[!visited, !enabled, !target, step]);
        }
    }

    /// One run of an NBW from each claim, along the transitions that the states have now.
    pub fn existential(
        index: usize,
        nodes: &mut [Node],
        shape: Shape,
        instance: &mut Instance,
        clauses: &mut Clauses,
    ) -> Vec<WitnessStep> {
        let path = &instance.existential[index];
        let mut product = Self::new(path, nodes, shape, Lit::TRUE, clauses);
        let mut steps = Vec::new();
        for (machine, node) in nodes.iter_mut().enumerate() {
            for automaton in (0..path.automaton.len()).filter(|&q| !path.automaton.is_accepting_sink(q)) {
                let from = Pair { machine, automaton };
                let mut goes_on = vec![!product.visited(from)];
                for edge in &path.automaton.states[automaton].edges {
                    let sometimes = instance.bdds.exists(edge.guard, instance.edge_signals);
                    let possible = node.letter.satisfies(sometimes, &instance.bdds, clauses);
                    for to in (0..product.states).filter(|&to| node.successors[to] != Lit::FALSE) {
                        let taken = clauses.fresh();
                        let step = product.step(from, Pair { machine: to, automaton: edge.target }, path, clauses);
                        [step, possible, node.successors[to]].iter().for_each(|&need| clauses.add(&[!taken, need]));
                        let carriers = node.transitions.iter_mut().map(|transition| {
                            let enabled = transition.letter.satisfies(edge.guard, &instance.bdds, clauses);
                            if enabled == possible {
                                transition.targets[to]
                            } else {
                                clauses.and(enabled, transition.targets[to])
                            }
                        });
                        let carried: Vec<_> = carriers.chain([!taken]).collect();
                        clauses.add(&carried);
                        goes_on.push(taken);
                        steps.push(WitnessStep { taken, from: machine, guard: edge.guard, to });
                    }
                }
                clauses.add(&goes_on);
            }
        }
        steps
    }
}
