//! Splitting a formula into conjuncts that share no output.
//!
//! Conjuncts are found through `&&`, `G`, `X`, `A`, and any `||` or `->` in which only one operand, in a positive
//! place, has outputs. So `assumptions -> (a && b)` splits if the assumptions speak of inputs alone.

use std::collections::BTreeMap;
use std::rc::Rc;

use ctlstar_logic::{Formula, Kind, Problem, Signal, Signals, deeper};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Subproblem {
    pub formula: Formula,
    /// The outputs that this part's machine sets.
    pub outputs: Vec<Signal>,
}

impl Subproblem {
    pub fn whole(problem: &Problem) -> Self {
        Self { formula: problem.formula.clone(), outputs: problem.signals.outputs().collect() }
    }
}

/// A set of outputs that belong together, by one of its members. `None` is for the conjuncts without an output.
type Group = Option<Signal>;

/// The parts, smallest first.
pub(super) fn parts(problem: &Problem) -> Vec<Subproblem> {
    let _span = tracing::info_span!("decompose").entered();
    let mut splitter = Splitter::new(problem);
    splitter.join_within_conjuncts(&problem.formula);
    let formulas = splitter.split(&problem.formula);
    tracing::info!(subproblems = formulas.len());
    if formulas.len() < 2 {
        return vec![Subproblem::whole(problem)];
    }
    let mut outputs: FxHashMap<Group, Vec<_>> = FxHashMap::default();
    problem.signals.outputs().for_each(|output| outputs.entry(Some(splitter.leader(output))).or_default().push(output));
    let part = |(group, formula): &(Group, Formula)| Subproblem {
        formula: formula.clone(),
        outputs: outputs.remove(group).unwrap_or_default(),
    };
    let mut parts: Vec<_> = formulas.iter().map(part).collect();
    parts.sort_by_key(|part| part.formula.size());
    parts
}

/// The latches that depend on an output. Each counts as an output, in one group with those that it reads.
fn steered_latches(signals: &Signals, groups: &mut UnionFind<u32>) -> FxHashSet<Signal> {
    let mut readers = FxHashMap::<Signal, Vec<Signal>>::default();
    for (signal, latch) in signals.latches() {
        latch.next.signals().into_iter().for_each(|source| readers.entry(source).or_default().push(signal));
    }
    let (mut steered, mut stack) = (FxHashSet::default(), signals.outputs().collect::<Vec<_>>());
    while let Some(source) = stack.pop() {
        for &latch in readers.get(&source).into_iter().flatten() {
            groups.union(source.0, latch.0);
            stack.extend(steered.insert(latch).then_some(latch));
        }
    }
    steered
}

struct Splitter<'a> {
    /// One output of each subformula that has any.
    some_output: FxHashMap<&'a Formula, Signal>,
    groups: UnionFind<u32>,
    done: FxHashMap<&'a Formula, Rc<[(Group, Formula)]>>,
}

impl<'a> Splitter<'a> {
    fn new(problem: &'a Problem) -> Self {
        let (mut some_output, mut groups) = (FxHashMap::default(), UnionFind::new(problem.signals.len()));
        let steered = steered_latches(&problem.signals, &mut groups);
        for formula in problem.formula.subformulas() {
            let output = match formula.kind() {
                Kind::Atom(signal) => {
                    Some(*signal).filter(|&signal| problem.signals.is_output(signal) || steered.contains(&signal))
                }
                kind => kind.children().iter().find_map(|operand| some_output.get(operand).copied()),
            };
            some_output.extend(output.map(|output| (formula, output)));
        }
        Self { some_output, groups, done: FxHashMap::default() }
    }

    fn leader(&mut self, output: Signal) -> Signal {
        Signal(self.groups.find_mut(output.0))
    }

    /// The operands in which to look for conjuncts. With none, the formula is a conjunct itself.
    fn inner(&self, formula: &'a Formula) -> &'a [Formula] {
        let has_output = |formula: &Formula| self.some_output.contains_key(formula);
        match formula.kind() {
            _ if !has_output(formula) => &[],
            Kind::And(_) | Kind::Globally(_) | Kind::Next(_) | Kind::All(_) => formula.children(),
            Kind::Implies([premise, conclusion]) if !has_output(premise) => std::slice::from_ref(conclusion),
            Kind::Or(operands) => match operands.iter().filter(|operand| has_output(operand)).collect::<Vec<_>>()[..] {
                [only] => std::slice::from_ref(only),
                _ => &[],
            },
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Finally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => &[],
        }
    }

    fn join_within_conjuncts(&mut self, formula: &'a Formula) {
        let (mut seen, mut stack) = (FxHashSet::default(), vec![(formula, false)]);
        while let Some((formula, is_inside)) = stack.pop() {
            ctlstar_budget::tick();
            let Some(&output) = self.some_output.get(formula).filter(|_| seen.insert((formula, is_inside))) else {
                continue;
            };
            match self.inner(formula) {
                inner if !is_inside && !inner.is_empty() => stack.extend(inner.iter().map(|operand| (operand, false))),
                _ => {
                    for operand in formula.children() {
                        self.some_output.get(operand).map(|other| self.groups.union(output.0, other.0));
                        stack.push((operand, true));
                    }
                }
            }
        }
    }

    /// One formula for each group, such that their conjunction is the given one.
    fn split(&mut self, formula: &'a Formula) -> Rc<[(Group, Formula)]> {
        if let Some(parts) = self.done.get(formula) {
            return parts.clone();
        }
        let parts: Rc<[_]> = match self.inner(formula) {
            [] => {
                Rc::new([(self.some_output.get(formula).copied().map(|output| self.leader(output)), formula.clone())])
            }
            [inner] => {
                let around =
                    |part: &Formula| formula.map_children(|f| if f == inner { part.clone() } else { f.clone() });
                deeper(|| self.split(inner)).iter().map(|(group, part)| (*group, around(part))).collect()
            }
            conjuncts => {
                let mut groups: BTreeMap<Group, Vec<Formula>> = BTreeMap::new();
                for conjunct in conjuncts {
                    let parts = deeper(|| self.split(conjunct));
                    parts.iter().for_each(|(group, part)| groups.entry(*group).or_default().push(part.clone()));
                }
                groups.into_iter().map(|(group, parts)| (group, Formula::and(parts))).collect()
            }
        };
        self.done.insert(formula, parts.clone());
        parts
    }
}
