//! A transition relation as a conjunction of parts, so that a variable is quantified as soon as no later part reads it
//! (Burch, Clarke and Long, 1991).

use std::cell::OnceCell;

use ctlstar_bdd::{Bdd, Set};
use ctlstar_budget::Budget;
use ctlstar_logic::Signal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::diagrams::{Diagrams, Variable};

/// Parts are joined while the result has at most this many nodes, or no more than they have apart. Small clusters can be
/// joined again for each question: with 2,500, a lift with 8 floors took three times as long.
const CLUSTER_NODES: usize = 60;
/// The same for the clusters of a fixpoint, which are used many times. That saves a lift with 12 floors a third.
const FINAL_CLUSTER_NODES: usize = 1500;
/// An attempt to join two parts may take this many steps for each node that the result may have.
const STEPS_FOR_EACH_NODE: u64 = 16;

#[derive(Clone)]
pub(super) struct Part {
    pub set: Set,
    support: Vec<Signal>,
}

impl Part {
    pub fn new(diagrams: &Diagrams, set: Set) -> Self {
        Self { support: diagrams.space.support(&set), set }
    }
}

fn count_readers(parts: &[Part]) -> FxHashMap<Signal, usize> {
    let mut readers = FxHashMap::default();
    parts.iter().flat_map(|part| &part.support).for_each(|&signal| *readers.entry(signal).or_default() += 1);
    readers
}

/// Greedily, the part that ends the most `hidden` variables and brings in the fewest that are not yet `open`.
fn ordered(mut parts: Vec<Part>, hidden: impl Fn(Signal) -> bool, open: impl Fn(Signal) -> bool) -> Vec<Part> {
    let mut readers = count_readers(&parts);
    let mut opened: FxHashSet<_> = readers.keys().copied().filter(|&signal| open(signal)).collect();
    let mut order = Vec::new();
    loop {
        let cost = |part: &Part| -> i64 {
            ctlstar_budget::spend(1 + part.support.len() as u64 / 4);
            // A variable that few parts still read counts as partly ended.
            let ends = |signal: &Signal| if hidden(*signal) { 1024 / readers[signal] as i64 } else { 0 };
            part.support.iter().map(|signal| 1024 * i64::from(!opened.contains(signal)) - ends(signal)).sum()
        };
        let Some(best) = (0..parts.len()).min_by_key(|&index| cost(&parts[index])) else { return order };
        let part = parts.remove(best);
        for signal in &part.support {
            opened.insert(*signal);
            readers.entry(*signal).and_modify(|count| *count -= 1);
        }
        order.push(part);
    }
}

/// Joins parts that share variables. With `hides`, it quantifies each input and output that only one cluster reads.
pub(super) fn clustered(diagrams: &Diagrams, mut parts: Vec<Part>, hides: bool) -> Vec<Part> {
    let space = &diagrams.space;
    parts.retain(|part| !part.set.is_full());
    let is_hidden = |signal| !matches!(diagrams.variable(signal), Variable::Next(_)) && !diagrams.is_seen(signal);
    let mut readers = count_readers(&parts);
    let mut clusters: Vec<Part> = Vec::new();
    for mut part in ordered(parts, is_hidden, |_| false) {
        let own = part.support.iter().copied().filter(|signal| hides && is_hidden(*signal) && readers[signal] == 1);
        let own = space.signal_set(own);
        if !own.is_full() {
            part = replaced(diagrams, &[&part], space.exists(&part.set, &own), &mut readers);
        }
        while let Some(last) = clusters.last() {
            let is_shared = |signal: &Signal| readers[signal] == 2 && last.support.binary_search(signal).is_ok();
            let shared = part.support.iter().copied().filter(|signal| hides && is_hidden(*signal) && is_shared(signal));
            let shared = space.signal_set(shared);
            let most = if hides { FINAL_CLUSTER_NODES } else { CLUSTER_NODES }
                .max(space.size(&last.set) + space.size(&part.set));
            let mut is_done = true;
            let joint = space.make(|bdds| {
                let budget = Budget::unlimited().with_steps(STEPS_FOR_EACH_NODE * most as u64);
                let joint = budget.run(|| bdds.and_exists(last.set.bdd(), part.set.bdd(), shared.bdd()));
                is_done = joint.is_ok();
                joint.unwrap_or(Bdd::FALSE)
            });
            if !is_done || space.size(&joint) > most {
                break;
            }
            part = replaced(diagrams, &[last, &part], joint, &mut readers);
            clusters.pop();
        }
        clusters.push(part);
    }
    clusters
}

/// Conjoins neighbours for as long as the result is small. A table of cases, written as one invariant each, is far
/// smaller as a whole than in the pieces that [`clustered`] would mix with other parts. The competition's robot `gr_3`
/// takes 1.6 times the steps without this.
pub(super) fn joined(diagrams: &Diagrams, invariants: Vec<Set>) -> Vec<Set> {
    let (space, mut joined) = (&diagrams.space, Vec::<Set>::new());
    let fits = |set: &Set| space.size(set) <= FINAL_CLUSTER_NODES;
    for invariant in invariants {
        let last = joined.last().filter(|last| fits(last) && fits(&invariant));
        let both = last.map(|last| space.and(last, &invariant)).filter(fits);
        joined.truncate(joined.len() - usize::from(both.is_some()));
        joined.push(both.unwrap_or(invariant));
    }
    joined
}

fn replaced(diagrams: &Diagrams, old: &[&Part], set: Set, readers: &mut FxHashMap<Signal, usize>) -> Part {
    let new = Part::new(diagrams, set);
    old.iter().flat_map(|part| &part.support).for_each(|signal| _ = readers.entry(*signal).and_modify(|n| *n -= 1));
    new.support.iter().for_each(|signal| *readers.entry(*signal).or_default() += 1);
    new
}

/// Each part, with the variables to quantify once it is conjoined.
type Schedule = Vec<(Set, Set)>;

pub(super) struct Relation {
    parts: Vec<Part>,
    /// Those whose next values it gives.
    latches: Vec<u32>,
    forwards: OnceCell<Schedule>,
    backwards: OnceCell<Schedule>,
}

impl Relation {
    pub fn new(parts: Vec<Part>, latches: Vec<u32>) -> Self {
        Self { parts, latches, forwards: OnceCell::new(), backwards: OnceCell::new() }
    }

    /// The successors of states over its latches.
    pub fn image(&self, diagrams: &Diagrams, states: &Set) -> Set {
        let schedule = self.forwards.get_or_init(|| {
            let hidden = |variable| !matches!(variable, Variable::Next(_));
            self.schedule(diagrams, self.latches.iter().map(|&latch| diagrams.present(latch)).collect(), hidden)
        });
        diagrams.to_present(&follow(diagrams, schedule, states.clone()))
    }

    /// The predecessors of states over its latches.
    pub fn preimage(&self, diagrams: &Diagrams, states: &Set) -> Set {
        let schedule = self.backwards.get_or_init(|| {
            let hidden = |variable| !matches!(variable, Variable::Present(_));
            self.schedule(diagrams, self.latches.iter().map(|&latch| diagrams.next(latch)).collect(), hidden)
        });
        follow(diagrams, schedule, diagrams.to_next(states))
    }

    /// Preimages that keep the foreseen inputs.
    pub fn foreseeing(&self, diagrams: &Diagrams) -> Preimage {
        let given = self.latches.iter().map(|&latch| diagrams.next(latch)).collect();
        Preimage(self.schedule_hiding(diagrams, given, |signal| !diagrams.is_seen(signal)))
    }

    /// The present and next values of some latches in the steps from the states.
    pub fn projected(&self, diagrams: &Diagrams, states: &Set, kept: &[u32]) -> Set {
        let hidden =
            |variable| !matches!(variable, Variable::Present(own) | Variable::Next(own) if kept.contains(&own));
        let given = self.latches.iter().map(|&latch| diagrams.present(latch)).collect();
        follow(diagrams, &self.schedule(diagrams, given, hidden), states.clone())
    }

    /// `given` are the variables of the set to start with.
    fn schedule(&self, diagrams: &Diagrams, given: FxHashSet<Signal>, hidden: impl Fn(Variable) -> bool) -> Schedule {
        self.schedule_hiding(diagrams, given, |signal| hidden(diagrams.variable(signal)))
    }

    fn schedule_hiding(
        &self,
        diagrams: &Diagrams,
        given: FxHashSet<Signal>,
        is_hidden: impl Fn(Signal) -> bool + Copy,
    ) -> Schedule {
        let parts = ordered(self.parts.clone(), is_hidden, |signal| given.contains(&signal));
        let mut later = FxHashSet::default();
        let mut schedule = Schedule::new();
        for part in parts.into_iter().rev() {
            let ended = part.support.into_iter().filter(|&signal| later.insert(signal) && is_hidden(signal));
            schedule.push((part.set, diagrams.space.signal_set(ended)));
        }
        let unread = diagrams.space.signal_set(given.difference(&later).copied().filter(|&own| is_hidden(own)));
        schedule.extend((!unread.is_full()).then(|| (diagrams.space.constant(true), unread)));
        schedule.reverse();
        schedule
    }
}

pub(super) struct Preimage(Schedule);

impl Preimage {
    /// The states and foreseen inputs with which some step leads to the given states.
    pub fn of(&self, diagrams: &Diagrams, states: &Set) -> Set {
        follow(diagrams, &self.0, diagrams.to_next(states))
    }
}

fn follow(diagrams: &Diagrams, schedule: &Schedule, states: Set) -> Set {
    schedule.iter().fold(states, |states, (part, ended)| diagrams.space.and_exists(&states, part, ended))
}
