//! Invariants that look far ahead, with one latch for each thing that may be owed in the next step.
//!
//! `start -> (data <-> X[8] line)` needs no memory of `start` and `data`: only whether `X[7] line` is owed, or
//! `X[7] !line`, and so on down. Invariants that ask for the same later steps share those latches.

use ctlstar_logic::{Formula, Kind, Signal, deeper};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::builder::{Builder, Element};
use crate::IndexMap;
use crate::translate::objective::negated;

/// A disjunction multiplies its operands' rules. Past this many, the history is the better monitor.
const MOST_RULES: usize = 64;

/// Where `guard` holds now, `owed` must hold in the next step.
#[derive(Clone)]
struct Rule {
    guard: Formula,
    owed: Formula,
}

type Closure = IndexMap<Formula, Vec<Rule>>;

/// Rules that together mean what a bounded formula in negation normal form does.
fn rules(formula: &Formula) -> Option<Vec<Rule>> {
    ctlstar_budget::tick();
    let rule = |guard, owed| Rule { guard, owed };
    if !formula.has_temporal() {
        return Some(vec![rule(negated(formula), Formula::constant(false))]);
    }
    if let Kind::Next(inner) = formula.kind() {
        return Some(inner.conjuncts().iter().map(|owed| rule(Formula::constant(true), owed.clone())).collect());
    }
    let is_conjunction = matches!(formula.kind(), Kind::And(_));
    let mut so_far = if is_conjunction { Vec::new() } else { rules(&Formula::constant(false))? };
    for operand in formula.children() {
        let more = deeper(|| rules(operand))?;
        if is_conjunction {
            so_far.extend(more);
        } else {
            let both = |one: &Rule, other: &Rule| {
                let guard = Formula::and([one.guard.clone(), other.guard.clone()]);
                rule(guard, Formula::or([one.owed.clone(), other.owed.clone()]))
            };
            so_far = so_far.iter().flat_map(|one| more.iter().map(|other| both(one, other))).collect();
        }
        if so_far.len() > MOST_RULES {
            return None;
        }
    }
    Some(so_far)
}

/// Everything that these invariants can come to owe, with its rules; nothing if that is more than `most` things.
fn closure(invariants: &[Formula], most: usize) -> Option<Closure> {
    let mut waiting = Vec::new();
    for invariant in invariants {
        waiting.extend(rules(invariant)?);
    }
    let mut closure = IndexMap::default();
    while let Some(Rule { owed, .. }) = waiting.pop() {
        if owed.as_constant().is_none() && !closure.contains_key(&owed) {
            let own = rules(&owed).filter(|_| closure.len() < most)?;
            waiting.extend(own.iter().cloned());
            closure.insert(owed, own);
        }
    }
    Some(closure)
}

impl Builder<'_> {
    /// True at some step exactly if one of the invariants fails at some step from `offset` on. Those that share signals
    /// get the same kind of monitor, since they then share its latches too.
    pub fn violated_far_ahead(&mut self, invariants: Vec<Formula>, offset: u32) -> Formula {
        let mut groups = UnionFind::<u32>::new(if invariants.is_empty() { 0 } else { self.letters as usize });
        let far: Vec<_> = invariants.into_iter().map(|invariant| (invariant.signals(), invariant)).collect();
        for (signals, _) in &far {
            signals.iter().for_each(|signal| _ = groups.union(signals[0].0, signal.0));
        }
        let mut clusters = IndexMap::<u32, Vec<_>>::default();
        far.into_iter().for_each(|(signals, own)| clusters.entry(groups.find(signals[0].0)).or_default().push(own));
        Formula::or(clusters.into_values().map(|invariants| {
            match closure(&invariants, self.history_latches(&invariants).saturating_sub(1)) {
                Some(closure) => self.obligation_failed(&invariants, offset, &closure),
                None => Formula::or(invariants.iter().map(|invariant| self.violated_in_window(invariant, offset))),
            }
        }))
    }

    /// How many latches it would take to remember each signal for as long as some invariant needs it.
    fn history_latches(&mut self, invariants: &[Formula]) -> usize {
        let mut longest = FxHashMap::<Signal, u32>::default();
        let mut seen = rustc_hash::FxHashSet::default();
        let mut stack: Vec<_> = invariants.iter().map(|own| (own, self.horizon(own))).collect();
        while let Some((formula, ago)) = stack.pop() {
            ctlstar_budget::tick();
            if let Kind::Atom(signal) = formula.kind() {
                longest.entry(*signal).and_modify(|known| *known = ago.max(*known)).or_insert(ago);
            } else if seen.insert((formula, ago)) {
                let ago = ago - u32::from(formula.kind().is_temporal());
                stack.extend(formula.children().iter().map(|operand| (operand, ago)));
            }
        }
        longest.values().sum::<u32>() as usize
    }

    fn obligation_failed(&mut self, invariants: &[Formula], offset: u32, closure: &Closure) -> Formula {
        let latches: FxHashMap<_, _> = closure.keys().map(|owed| (owed, self.reserve())).collect();
        let mut sources: Vec<_> =
            closure.iter().map(|(owed, own)| (Formula::atom(latches[owed]), own.clone())).collect();
        for invariant in invariants {
            sources.push((self.clock(offset), rules(invariant).expect("the closure began with them")));
        }
        let mut causes = FxHashMap::<Formula, Vec<Formula>>::default();
        for (is_owed, rules) in sources {
            for Rule { guard, owed } in rules {
                causes.entry(owed).or_default().push(Formula::and([is_owed.clone(), guard]));
            }
        }
        let mut cause = |owed: &Formula| Formula::or(causes.remove(owed).unwrap_or_default());
        for owed in closure.keys() {
            self.elements[latches[owed].index()] = Element::Latch(cause(owed));
        }
        cause(&Formula::constant(false))
    }
}
