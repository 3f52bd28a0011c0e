//! Watches any property with a deterministic automaton, whose states are what the rest of the run must satisfy.
//!
//! A state is a Boolean function of subformulas, and a step unfolds each of them once. A step breaks the property if it
//! leads to a state that no continuation satisfies.

use std::collections::BTreeMap;

use ctlstar_automata::is_satisfiable;
use ctlstar_bdd::{Bdd, Bdds, Memo};
use ctlstar_graph::coarsest_partition;
use ctlstar_logic::{Comparison, Expression, Formula, Kind, Signal, Term, Type, TypedFormula, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Watch;
use super::memory::Memory;
use super::rewrite::{compare, ite};
use super::skeleton::Skeleton;

const MOST_STATES: usize = 2_000;
/// The number of the state in which nothing is left to satisfy.
const DONE: usize = 0;

/// The smallest automaton. It starts in state 0.
pub(super) struct Automaton(Vec<Vec<Edge>>);

struct Edge {
    /// Over the atoms of the skeleton.
    guard: Formula,
    target: usize,
    breaks: bool,
    owes: bool,
}

impl Automaton {
    /// Nothing if it would have too many states.
    pub fn new(skeleton: &Skeleton, is_finite: bool) -> Option<Self> {
        let mut graph = Graph::new(skeleton);
        let formula: Formula = skeleton.formula.convert(|_| None);
        let first = graph.later(&formula);
        let first = graph.states.insert_full(first).0;
        graph.explore()?;
        let states = Vec::from_iter(graph.states.iter().copied());
        let owes: Vec<_> = states.iter().map(|&state| graph.owes(state, is_finite)).collect();
        let is_live = match is_finite {
            true => graph.can_end(&owes),
            false => states.iter().map(|&state| is_satisfiable(&graph.meaning(state))).collect(),
        };
        // After a break, `G` starts afresh.
        let restart = if matches!(formula.kind(), Kind::Globally(_)) && is_live[first] { first } else { DONE };
        let outcome =
            |target: usize| if is_live[target] { (target, false, owes[target]) } else { (restart, true, false) };
        Some(graph.smallest(first, outcome))
    }

    pub fn watch(&self, skeleton: &Skeleton, memory: &mut Memory) -> Watch {
        let kind = Type::Range { low: 0, high: self.0.len() as i64 - 1 };
        let register = (self.0.len() > 1).then(|| memory.declare("phase", kind, "the state of its automaton"));
        let phase = register.as_ref().map_or(Term::number(0), Term::variable);
        let (mut watch, mut later) = (Watch::default(), None);
        for (number, edges) in self.0.iter().enumerate().rev() {
            let is_here = compare(&phase, Comparison::Equal, number as i64);
            let (mut target, own) = (None, |edge: &Edge| Term::number(edge.target as i64));
            for edge in edges.iter().rev() {
                let guard = skeleton.present(&edge.guard);
                let is_taken = TypedFormula::and([is_here.clone(), guard.clone()]);
                watch.breaks.extend(edge.breaks.then(|| is_taken.clone()));
                watch.owed.extend(edge.owes.then_some(is_taken));
                target = Some(target.map_or_else(|| own(edge), |otherwise| ite(guard, own(edge), otherwise)));
            }
            let target = target.expect("a state has an edge for each step");
            later = Some(later.map_or_else(|| target.clone(), |otherwise| ite(is_here, target.clone(), otherwise)));
        }
        watch.breaks.reverse();
        if let Some((register, later)) = register.zip(later) {
            memory.define(&register, Expression::Term(later));
        }
        watch
    }
}

/// The diagrams have the atoms on top. Each signal below them says that a subformula holds from the next step on.
struct Graph<'a> {
    skeleton: &'a Skeleton,
    bdds: Bdds,
    subformulas: IndexSet<Formula, FxBuildHasher>,
    unfolded: FxHashMap<Formula, Bdd>,
    states: IndexSet<Bdd, FxBuildHasher>,
    /// For each state, the guards with their targets.
    edges: Vec<Vec<(Bdd, usize)>>,
}

impl<'a> Graph<'a> {
    fn new(skeleton: &'a Skeleton) -> Self {
        Self {
            skeleton,
            bdds: Bdds::new(),
            subformulas: IndexSet::default(),
            unfolded: FxHashMap::default(),
            states: IndexSet::from_iter([Bdd::TRUE]),
            edges: Vec::new(),
        }
    }

    fn subformula(&self, signal: Signal) -> &Formula {
        &self.subformulas[(signal.0 - self.skeleton.atom_count()) as usize]
    }

    /// That a formula holds from the next step on.
    fn later(&mut self, formula: &Formula) -> Bdd {
        let (subformulas, atoms) = (&mut self.subformulas, self.skeleton.atom_count());
        self.bdds.of_skeleton(formula, &mut FxHashMap::default(), &mut |bdds, part| {
            bdds.var(Signal(atoms + subformulas.insert_full(part.clone()).0 as u32))
        })
    }

    /// That a formula holds from this step on.
    fn unfold(&mut self, formula: &Formula) -> Bdd {
        if let Some(&known) = self.unfolded.get(formula) {
            return known;
        }
        let result = match formula.kind() {
            Kind::Atom(atom) => {
                self.skeleton.present(formula).as_constant().map_or_else(|| self.bdds.var(*atom), Bdd::constant)
            }
            Kind::Next(operand) => self.later(operand),
            kind => {
                let now: Vec<_> = kind.children().iter().map(|operand| deeper(|| self.unfold(operand))).collect();
                let again = if kind.is_temporal() { self.later(formula) } else { Bdd::FALSE };
                match kind {
                    Kind::Not(_) => self.bdds.not(now[0]),
                    Kind::True | Kind::And(_) => self.bdds.and_all(now),
                    Kind::False | Kind::Or(_) => self.bdds.or_all(now),
                    Kind::Finally(_) => self.bdds.or(now[0], again),
                    Kind::Globally(_) => self.bdds.and(now[0], again),
                    Kind::Until(_) | Kind::WeakUntil(_) => {
                        let waits = self.bdds.and(now[0], again);
                        self.bdds.or(now[1], waits)
                    }
                    Kind::Release(_) => {
                        let ends_or_goes_on = self.bdds.or(now[0], again);
                        self.bdds.and(now[1], ends_or_goes_on)
                    }
                    _ => unreachable!("a skeleton is in negation normal form, and has no quantifier"),
                }
            }
        };
        self.unfolded.insert(formula.clone(), result);
        result
    }

    /// A state with another function in the place of some of its subformulas.
    fn replaced(&mut self, state: Bdd, mut function: impl FnMut(&mut Self, &Formula) -> Option<Bdd>) -> Bdd {
        let mut functions = FxHashMap::default();
        for signal in self.bdds.support(state) {
            let part = self.subformula(signal).clone();
            functions.extend(function(self, &part).map(|function| (signal, function)));
        }
        self.bdds.compose(state, &|signal| functions.get(&signal).copied(), &mut Memo::default())
    }

    fn explore(&mut self) -> Option<()> {
        while let Some(&state) = self.states.get_index(self.edges.len()) {
            let step = self.replaced(state, |graph, part| Some(graph.unfold(part)));
            let cases = self.bdds.cases(step, self.skeleton.atom_count());
            let edges = cases.into_iter().map(|(guard, target)| (guard, self.states.insert_full(target).0)).collect();
            self.edges.push(edges);
            (self.states.len() <= MOST_STATES).then_some(())?;
        }
        Some(())
    }

    fn meaning(&mut self, state: Bdd) -> Formula {
        self.bdds.formula(state).substitute(|part| Some(self.subformula(part.as_atom()?).clone()))
    }

    /// Whether a finite trace must not end here. On infinite runs, whether some `F` or `U` is yet to be met.
    fn owes(&mut self, state: Bdd, is_finite: bool) -> bool {
        let value = |graph: &mut Self, part: &Formula| match is_finite {
            true => Some(Bdd::constant(graph.skeleton.holds_after_the_end(part))),
            false => matches!(part.kind(), Kind::Finally(_) | Kind::Until(_)).then_some(Bdd::FALSE),
        };
        self.replaced(state, value) == Bdd::FALSE
    }

    /// The states from which a finite trace can end, now or later.
    fn can_end(&self, owes: &[bool]) -> Vec<bool> {
        let mut can_end: Vec<_> = owes.iter().map(|owes| !owes).collect();
        loop {
            let before = can_end.clone();
            for (state, edges) in self.edges.iter().enumerate().rev() {
                ctlstar_budget::spend(edges.len() as u64);
                can_end[state] |= edges.iter().any(|&(_, target)| can_end[target]);
            }
            if can_end == before {
                return can_end;
            }
        }
    }

    /// `outcome` says of an edge's target where the edge leads in fact, whether it breaks, and whether it owes.
    fn smallest(mut self, first: usize, outcome: impl Fn(usize) -> (usize, bool, bool)) -> Automaton {
        let (edges, bdds) = (&self.edges, &mut self.bdds);
        let merged = |bdds: &mut Bdds, state: usize, blocks: &[usize]| {
            let mut guards = BTreeMap::new();
            for &(guard, target) in &edges[state] {
                let (target, breaks, owes) = outcome(target);
                let known = guards.entry((blocks[target], breaks, owes)).or_insert(Bdd::FALSE);
                *known = bdds.or(*known, guard);
            }
            guards
        };
        let pairs = edges.iter().enumerate().flat_map(|(source, own)| own.iter().map(move |edge| (source, edge.1)));
        let pairs = pairs.map(|(source, target)| (source, outcome(target).0));
        let blocks = coarsest_partition(edges.len(), pairs, |state, blocks| merged(bdds, state, blocks));
        let (mut reached, mut states) = (IndexSet::<_, FxBuildHasher>::from_iter([blocks[first]]), Vec::new());
        while let Some(&state) = reached.get_index(states.len()) {
            let guards = merged(bdds, state, &blocks);
            let edge = |((target, breaks, owes), guard)| Edge {
                guard: bdds.formula(guard),
                target: reached.insert_full(target).0,
                breaks,
                owes,
            };
            states.push(guards.into_iter().map(edge).collect());
        }
        Automaton(states)
    }
}
