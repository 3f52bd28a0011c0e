//! A deterministic parity automaton for a path formula, for the games of coalitions.
//!
//! It is Safra's construction on the checker's own tableau, with the nodes named by age (Piterman, "From
//! nondeterministic Büchi and Streett automata to deterministic parity automata", 2007).

use std::collections::BTreeSet;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_graph::Components;
use ctlstar_logic::{Formula, Signal, deeper};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::closure::Closure;
use super::tableau::{Class, SetId, Tableau};
use super::variables::Variables;

/// It starts in state 0. A run is accepted if the highest rank that it meets again and again is odd.
pub(super) struct ParityAutomaton {
    pub bdds: Bdds,
    pub states: usize,
    /// The guards of a state's edges partition the letters.
    pub edges: Vec<ParityEdge>,
}

pub(super) struct ParityEdge {
    pub source: usize,
    pub guard: Bdd,
    pub target: usize,
    pub rank: usize,
}

/// A state of the Büchi automaton: some obligations, and the number of the goal that it waits for.
type BuchiState = (SetId, usize);

/// The nodes of a Safra tree, oldest first, each with its parent and its states.
type Tree = Vec<(usize, BTreeSet<BuchiState>)>;

/// The priority of a step in which nothing happens to a tree. The least that recurs decides, and must be even.
const UNEVENTFUL: usize = usize::MAX;

impl ParityAutomaton {
    /// The formula has no quantifier, and reads only the signals below `letters`.
    pub fn new(formula: &Formula, letters: u32) -> Self {
        let closure = Closure::new(formula, &|_| false);
        let bdds = Bdds::with_order((0..letters).map(Signal));
        let mut tableau = Tableau::new(&closure, Variables::new(&closure, letters), bdds);
        let (class, goals) = (tableau.class(Vec::new()), tableau.goals());
        let first = vec![(0, BTreeSet::from([(tableau.start(), 0)]))];
        let mut trees = IndexSet::<Tree, FxBuildHasher>::from_iter([first]);
        let mut buchi = Buchi { tableau, class, goals };
        let (mut edges, mut source) = (Vec::new(), 0);
        while let Some(tree) = trees.get_index(source).cloned() {
            let mut guards = IndexMap::<_, Bdd, FxBuildHasher>::default();
            for (letters, futures) in buchi.cases(&tree) {
                let (successor, priority) = buchi.successor(&tree, &futures);
                let guard = guards.entry((trees.insert_full(successor).0, priority)).or_insert(Bdd::FALSE);
                *guard = buchi.tableau.bdds.or(*guard, letters);
            }
            edges.extend(guards.into_iter().map(|((target, rank), guard)| ParityEdge { source, guard, target, rank }));
            source += 1;
        }
        let ranks = [0, 1].map(|lowest| {
            let mut ranks = vec![lowest; edges.len()];
            let highest = rank(&edges, (0..edges.len()).collect(), lowest, &mut ranks);
            (highest - lowest, ranks)
        });
        let (_, ranks) = ranks.into_iter().min_by_key(|(count, _)| *count).expect("there are two");
        edges.iter_mut().zip(ranks).for_each(|(edge, rank)| edge.rank = rank);
        Self { bdds: buchi.tableau.bdds, states: trees.len(), edges }
    }
}

/// Turns the priorities of some edges into the fewest ranks from `lowest` on, and gives the highest (Carton and
/// Maceiras, "Computing the Rabin index of a parity automaton", 1999).
fn rank(edges: &[ParityEdge], among: Vec<usize>, lowest: usize, ranks: &mut [usize]) -> usize {
    let ends = || among.iter().map(|&edge| (edges[edge].source, edges[edge].target));
    let components = Components::new(ends().map(|(from, to)| from.max(to) + 1).max().unwrap_or(0), ends());
    let mut cyclic = IndexMap::<usize, Vec<usize>, FxBuildHasher>::default();
    for (&edge, (from, _)) in among.iter().zip(ends()).filter(|(_, (from, to))| components.together(*from, *to)) {
        cyclic.entry(components.of[from]).or_default().push(edge);
    }
    let highest = cyclic.into_values().map(|inside| {
        let least = inside.iter().map(|&edge| edges[edge].rank).min().expect("a cycle has an edge");
        let (deciding, rest): (Vec<_>, Vec<_>) = inside.into_iter().partition(|&edge| edges[edge].rank == least);
        let below = deeper(|| rank(edges, rest, lowest, ranks));
        let own = below + usize::from(below % 2 == least % 2);
        deciding.into_iter().for_each(|edge| ranks[edge] = own);
        own
    });
    highest.max().unwrap_or(lowest)
}

struct Buchi<'a> {
    tableau: Tableau<'a>,
    class: Class,
    goals: Vec<Signal>,
}

/// For each set of obligations of a tree, what it leaves for later on one letter.
type Futures = Vec<(SetId, Bdd)>;

impl Buchi<'_> {
    /// The sets of letters that a tree cannot tell apart.
    fn cases(&mut self, tree: &Tree) -> Vec<(Bdd, Futures)> {
        let sets: BTreeSet<_> = tree.iter().flat_map(|(_, states)| states).map(|&(set, _)| set).collect();
        let variables = self.tableau.variables;
        let mut cases = vec![(Bdd::TRUE, Futures::new())];
        for set in sets {
            let alternatives = self.tableau.alternatives(self.class, set);
            let bdds = &mut self.tableau.bdds;
            let step = bdds.or_all(alternatives.iter().copied());
            let own = bdds.cases(step, variables.signals().count() as u32);
            let pairs = cases.iter().flat_map(|case| own.iter().map(move |own| (case, own)));
            let finer = pairs.filter_map(|((letters, futures), &(guard, future))| {
                let both = bdds.and(*letters, guard);
                (both != Bdd::FALSE).then(|| (both, [futures.as_slice(), &[(set, future)]].concat()))
            });
            cases = finer.collect();
        }
        cases
    }

    /// The states that some states lead to, and those that they lead to by an accepting step.
    fn image(&mut self, states: &BTreeSet<BuchiState>, futures: &Futures) -> [BTreeSet<BuchiState>; 2] {
        let [mut all, mut accepted] = [BTreeSet::new(), BTreeSet::new()];
        for &(set, awaited) in states {
            let (_, future) = futures.iter().find(|(own, _)| *own == set).expect("the tree has the set");
            for step in self.tableau.moves(*future).iter() {
                ctlstar_budget::tick();
                let postponed = self.tableau.set(step.postponed);
                let next = (awaited..self.goals.len()).find(|&goal| postponed.get(self.goals[goal]));
                let target = (step.obligations, next.unwrap_or(0));
                all.insert(target);
                accepted.extend(next.is_none().then_some(target));
            }
        }
        [all, accepted]
    }

    /// The next tree, and the priority of the step.
    fn successor(&mut self, tree: &Tree, futures: &Futures) -> (Tree, usize) {
        let (mut nodes, mut children) = (Tree::new(), Tree::new());
        for (node, (parent, states)) in tree.iter().enumerate() {
            let [all, accepted] = self.image(states, futures);
            nodes.push((*parent, all));
            children.push((node, accepted));
        }
        nodes.append(&mut children);
        // A state stays only with the oldest sibling that has it. `own` is what no child has taken yet.
        let mut own: Vec<BTreeSet<_>> = Vec::new();
        for (node, (parent, states)) in nodes.iter_mut().enumerate() {
            if node > 0 {
                states.retain(|state| own[*parent].remove(state));
            }
            own.push(states.clone());
        }
        // A node whose children have all its states has accepted, and they go.
        let (mut kept, mut places, mut priority) = (Tree::new(), Vec::<Option<usize>>::new(), UNEVENTFUL);
        for (node, (parent, states)) in nodes.into_iter().enumerate() {
            let parent = if node == 0 { Some(0) } else { places[parent].filter(|_| !own[parent].is_empty()) };
            let parent = parent.filter(|_| !states.is_empty());
            match parent {
                None if node < tree.len() => priority = priority.min(2 * node + 1),
                Some(_) if own[node].is_empty() => priority = priority.min(2 * node + 2),
                None | Some(_) => {}
            }
            places.push(parent.map(|_| kept.len()));
            kept.extend(parent.map(|parent| (parent, states)));
        }
        (kept, priority)
    }
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::{Signals, Valuation, random};
    use fastrand::Rng;

    use super::*;
    use crate::{Lasso, StateId, Step};

    fn accepts(automaton: &ParityAutomaton, word: &Lasso) -> bool {
        let (mut seen, mut ranks, mut here) = (IndexSet::<_, FxBuildHasher>::default(), Vec::new(), (0, 0));
        loop {
            if let (first, false) = seen.insert_full(here) {
                return ranks[first..].iter().max().unwrap() % 2 == 1;
            }
            let fits = |edge: &&ParityEdge| {
                edge.source == here.0 && automaton.bdds.eval(edge.guard, &word.steps[here.1].values)
            };
            let [edge] = automaton.edges.iter().filter(fits).collect::<Vec<_>>()[..] else {
                panic!("not deterministic")
            };
            ranks.push(edge.rank);
            here = (edge.target, word.after(here.1));
        }
    }

    #[test]
    fn it_accepts_the_words_that_satisfy_the_formula() {
        let (mut rng, signals) = (Rng::with_seed(1), Signals::new(&["a", "b", "c"], &[]));
        for round in 0..1500 {
            let formula = random::formula(&mut rng, &signals, 1 + round % 8, false);
            let automaton = ParityAutomaton::new(&formula, 3);
            for _ in 0..20 {
                let length = rng.usize(1..7);
                let mut letter = || signals.all().filter(|_| rng.bool()).collect::<Valuation>();
                let steps = (0..length).map(|_| Step { state: StateId::START, values: letter() }).collect();
                let word = Lasso { steps, loop_start: rng.usize(..length) };
                assert_eq!(accepts(&automaton, &word), word.satisfies(&formula), "{formula:?} on {word:?}");
            }
        }
    }
}
