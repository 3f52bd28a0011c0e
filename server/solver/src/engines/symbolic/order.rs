//! A first order of the variables, which keeps close what is used together (FORCE: Aloul, Markov and Sakallah, 2003).
//!
//! It moves blocks of variables. A signal's block holds its copies, such as its value a step ago. Values that meet in a
//! sum or a comparison share a block, with their bits interleaved, since any other order makes that exponential.
//! A second order comes from [`affinity`].

use ctlstar_bdd::Space;
use ctlstar_logic::{Problem, Signal, Signals, Timer};
use petgraph::unionfind::UnionFind;

use super::affinity;
use super::monitors::Monitors;
use crate::{IndexMap, IndexSet};

const ROUNDS: usize = 30;
/// A value of this many bits widens a diagram at most 16 times where it is not interleaved. Interleaving ten such values
/// widens it a thousand times.
const WIDEST_NARROW_VALUE: usize = 4;
/// Clustering takes cubic time.
const MOST_CLUSTERED_BLOCKS: usize = 600;

/// From the top: each signal with its copies.
pub(crate) struct Order(Vec<Vec<Signal>>);

impl Order {
    /// `copies` has pairs of a signal and one that should stand beside it.
    pub fn new(problem: &Problem, monitors: &Monitors, copies: &[(Signal, Signal)]) -> Self {
        let blocks = Blocks::new(problem, monitors, copies, 0);
        Self(blocks.in_order(&problem.signals, force(problem, monitors, |signal| blocks.of(signal))).concat())
    }

    /// A second guess, for many narrow values and many rules. Those values are not interleaved, and each is sifted as a
    /// whole. There is none for very many blocks.
    pub fn clustered(problem: &Problem, monitors: &Monitors, copies: &[(Signal, Signal)]) -> Option<Self> {
        let blocks = Blocks::new(problem, monitors, copies, WIDEST_NARROW_VALUE);
        let mut variables = Vec::from_iter((0..monitors.variables).map(Signal));
        let mentioned =
            IndexSet::from_iter(problem.formula.signals().iter().chain(&variables).map(|&own| blocks.of(own)));
        if mentioned.len() > MOST_CLUSTERED_BLOCKS {
            return None;
        }
        let order = IndexSet::from_iter(affinity::clustered(monitors, &mentioned, &|signal| blocks.of(signal)));
        variables.sort_by_key(|&signal| order.get_index_of(&blocks.of(signal)));
        let groups =
            |block: Vec<Vec<Signal>>| if block.len() <= WIDEST_NARROW_VALUE { vec![block.concat()] } else { block };
        Some(Self(blocks.in_order(&problem.signals, variables).into_iter().flat_map(groups).collect()))
    }

    pub fn space(&self) -> Space {
        let space = Space::new(self.0.concat());
        self.0.iter().filter(|group| group.len() > 1).for_each(|group| space.group(group));
        space
    }
}

/// The variables that stay together in a first order.
struct Blocks {
    originals: Vec<Signal>,
    joined: UnionFind<u32>,
}

impl Blocks {
    /// Values of at most `narrow` bits are not joined with those that they meet.
    fn new(problem: &Problem, monitors: &Monitors, copies: &[(Signal, Signal)], narrow: usize) -> Self {
        let originals = originals(monitors, copies);
        let mut joined = meetings(&problem.signals, monitors, narrow);
        originals.iter().zip(0..).for_each(|(original, copy)| _ = joined.union(original.0, copy));
        Self { originals, joined }
    }

    fn of(&self, signal: Signal) -> usize {
        self.joined.find(signal.0) as usize
    }

    /// Each block in the order of its first variable: its signals with their copies, the highest bits first.
    fn in_order(&self, signals: &Signals, variables: Vec<Signal>) -> Vec<Vec<Vec<Signal>>> {
        let mut members = IndexMap::<usize, IndexMap<Signal, Vec<Signal>>>::default();
        for signal in variables {
            members.entry(self.of(signal)).or_default().entry(self.originals[signal.index()]).or_default().push(signal);
        }
        let place = |bit: Signal| significance(signals, bit).map(std::cmp::Reverse);
        let interleaved = |block: IndexMap<Signal, Vec<Signal>>| {
            block.sorted_by(|&a, _, &b, _| place(a).cmp(&place(b))).map(|(_, group)| group).collect()
        };
        members.into_values().map(interleaved).collect()
    }
}

/// For each variable, the signal that it copies, at any remove; or itself.
fn originals(monitors: &Monitors, copies: &[(Signal, Signal)]) -> Vec<Signal> {
    let mut groups = UnionFind::<u32>::new(monitors.variables as usize);
    let delays = monitors.latches.iter().filter_map(|(&latch, &next)| Some((monitors.signal(next)?, latch)));
    // A shift register is no copy of its input: each of its stages may belong somewhere else.
    let delays =
        delays.filter(|(source, _)| monitors.latches.get(source).is_none_or(|&next| monitors.signal(next).is_none()));
    delays.chain(copies.iter().copied()).for_each(|(one, other)| _ = groups.union(one.0, other.0));
    let mut lowest = vec![None; monitors.variables as usize];
    (0..monitors.variables).map(|signal| *lowest[groups.find(signal) as usize].get_or_insert(Signal(signal))).collect()
}

/// A signal's place in the value that it is a bit of.
fn significance(signals: &Signals, bit: Signal) -> Option<u32> {
    let value = signals.variable_of(bit).map(|value| &value.bits);
    let bits = value.or_else(|| signals.timers().map(|timer| &timer.bits).find(|bits| bits.contains(&bit)))?;
    (bits.len() > 1).then(|| bit.0 - bits[0].0)
}

/// Joins the bits of each value, and the values that meet.
fn meetings(signals: &Signals, monitors: &Monitors, narrow: usize) -> UnionFind<u32> {
    let mut blocks = UnionFind::new(monitors.variables as usize);
    let bits = signals.typed_variables().flat_map(|value| value.bits.iter().map(|&bit| [value.bits[0], bit]));
    // Long timers that reach a game unabstracted race each other, so it is their differences that matter.
    let racing: Vec<_> = signals.timers().filter(|timer| timer.is_long()).flat_map(|timer| &timer.bits).collect();
    let racing = racing.iter().filter(|_| racing.len() <= Timer::MOST_RACING_BITS).map(|&&bit| [*racing[0], bit]);
    let is_wide = |&bit: &Signal| signals.variable_of(bit).is_none_or(|value| value.bits.len() > narrow);
    let meetings = signals.meetings().filter(|pair| pair.iter().all(is_wide));
    bits.chain(racing).chain(meetings).for_each(|[one, other]| _ = blocks.union(one.0, other.0));
    blocks
}

/// All variables, by the places of their blocks. It starts from the order in which the formula mentions the signals.
fn force(problem: &Problem, monitors: &Monitors, block: impl Fn(Signal) -> usize) -> Vec<Signal> {
    let blocks_of = |signals: Vec<Signal>| signals.into_iter().map(&block).collect::<IndexSet<_>>();
    let mut order = blocks_of(problem.formula.signals());
    let mut places: Vec<_> =
        (0..monitors.variables as usize).map(|own| order.get_index_of(&own).map(|at| at as f64)).collect();
    let parts = monitors.goals.iter().flat_map(|&goal| monitors.disjuncts(goal));
    let mut edges: Vec<_> = parts.map(|part| blocks_of(monitors.support([part]))).collect();
    for (&latch, &next) in &monitors.latches {
        let mut edge = blocks_of(monitors.support([next]));
        let sources: Vec<_> = edge.iter().filter_map(|&source| places[source]).collect();
        let centre = sources.iter().sum::<f64>() / sources.len().max(1) as f64;
        edge.insert(block(latch));
        edge.iter().for_each(|&own| _ = places[own].get_or_insert(centre));
        order.extend(edge.iter().copied());
        edges.push(edge);
    }
    let mut places: Vec<_> = places.into_iter().map(|place| place.unwrap_or(0.0)).collect();
    edges.retain(|edge| edge.len() > 1);
    for _ in 0..ROUNDS {
        order.sort_by(|&one, &other| places[one].total_cmp(&places[other]));
        order.iter().zip(0..).for_each(|(&own, place)| places[own] = f64::from(place));
        // Each block also pulls gently towards where it is, which keeps the order within an edge.
        let mut pulls: Vec<_> = places.iter().map(|place| (place / 16.0, 1.0 / 16.0)).collect();
        for edge in &edges {
            ctlstar_budget::spend(edge.len() as u64);
            let size = edge.len() as f64;
            let centre = edge.iter().map(|&own| places[own]).sum::<f64>() / size;
            for &own in edge {
                let (sum, weight) = &mut pulls[own];
                (*sum, *weight) = (*sum + centre / size, *weight + 1.0 / size);
            }
        }
        places = pulls.into_iter().map(|(sum, weight)| sum / weight).collect();
    }
    let mut variables: Vec<_> = (0..monitors.variables).map(Signal).collect();
    variables.sort_by_key(|&signal| order.get_index_of(&block(signal)).unwrap_or(usize::MAX));
    variables
}
