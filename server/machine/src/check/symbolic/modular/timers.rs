//! A slice whose timers hold only the stretch that they are in.
//!
//! A new input says whether a timer is at its stretch's exit. If not, it acts as at the entry. Each real path is then a
//! path of the abstraction, on which the timer never counts within a stretch for ever. So what holds on all such fair
//! paths holds on all real ones, and what the real inputs can force against the new ones, they can really bring about.
//!
//! Nothing rests on the specification's word that some latches are a timer. It is proved here, on the circuit's gates.

use ctlstar_aig::{Aig, Leaf, Literal, Node};
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Role, Signal, Stretch, Timer};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::slice::Slice;
use crate::circuit::Circuit;

/// A larger condition on a timer's counting, such as "any motor starts", counts as a variable of its own.
const MOST_CONDITION_NODES: usize = 16;

/// A timer as gates of a slice.
struct Counter {
    /// The number of each bit's latch, and whether the latch holds the bit negated.
    latches: Vec<(u32, bool)>,
    stretches: Vec<Stretch>,
    /// The bits of the number of the next value's stretch.
    next_stretch: Vec<Literal>,
    /// That it counts, and is not yet at the exit.
    is_waiting: Literal,
    stays_in_range: Literal,
}

/// A slice with stretches for timers.
pub(super) struct Abstraction {
    pub slice: Slice,
    /// How many were proved to be timers.
    pub timers: usize,
    /// That no timer waits for ever.
    pub fairness: Formula,
}

impl Slice {
    /// Nothing if no timer can be proved to be one.
    pub(super) fn abstracted(&self, exact_steps: u64) -> Option<Abstraction> {
        let (source, mut aig) = (&self.circuit, self.circuit.aig.clone());
        let conditions = self.conditions(&mut aig);
        let (mut counters, mut taken) = (Vec::new(), FxHashSet::default());
        for timer in &self.timers {
            let Some(counter) = Counter::new(timer, self, exact_steps, &mut aig) else { continue };
            let own: FxHashSet<u32> = counter.latches.iter().map(|&(latch, _)| latch).collect();
            let others = (0..).zip(&source.latches).filter(|(latch, _)| !own.contains(latch)).map(|(_, &next)| next);
            let observers: Vec<_> = others.chain(conditions.iter().copied()).collect();
            if own.len() == counter.latches.len()
                && own.is_disjoint(&taken)
                && counter.is_hidden_from(&observers, &aig, &source.outputs)
            {
                taken.extend(own);
                counters.push(counter);
            }
        }
        (!counters.is_empty()).then(|| self.with_stretches(&aig, &counters))
    }

    /// `aig` has the circuit's gates and the counters'. The timers' own latches stay, but nothing reads them.
    fn with_stretches(&self, aig: &Aig, counters: &[Counter]) -> Abstraction {
        let source = &self.circuit;
        let mut circuit = Circuit { aig: Aig::new(), ..source.clone() };
        let (mut stand_ins, mut places, mut waiting) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        let mut roots =
            [source.outputs.as_slice(), &Vec::from_iter(counters.iter().map(|own| own.is_waiting)), &source.latches]
                .concat();
        let mut latches = source.latches.len() as u32;
        for counter in counters {
            let mut add = |role| circuit.signals.add(circuit.signals.len().to_string(), role);
            let at_exit = add(Role::Input);
            waiting.push(Formula::atom(add(Role::Output)));
            let mut own = vec![Leaf::Input(at_exit.0)];
            // A latch starts false, so the stretch's number is kept as its difference from the first one.
            let (first, mut number) = (counter.first_stretch(), Vec::new());
            for (place, next) in counter.next_stretch.iter().enumerate() {
                number.push(circuit.aig.latch(latches).negated_if(first >> place & 1 == 1));
                roots.push(next.negated_if(first >> place & 1 == 1));
                own.push(Leaf::Latch(latches));
                latches += 1;
            }
            let at_exit = circuit.aig.input(at_exit.0);
            for (place, &(latch, is_negated)) in counter.latches.iter().enumerate() {
                let bit = counter.stand_in(&mut circuit.aig, place, &number, at_exit);
                stand_ins.insert(Leaf::Latch(latch), bit.negated_if(is_negated));
                places.insert(Leaf::Latch(latch), own.clone());
            }
        }
        circuit.outputs = circuit
            .aig
            .import(aig, &roots, |aig, leaf| stand_ins.get(&leaf).copied().unwrap_or_else(|| aig.leaf(leaf)));
        circuit.latches = circuit.outputs.split_off(source.outputs.len() + counters.len());
        circuit.order =
            source.order.iter().flat_map(|leaf| places.get(leaf).cloned().unwrap_or_else(|| vec![*leaf])).collect();

        let fairness = Formula::and(waiting.into_iter().map(|waits| (!waits).finally().globally()));
        let exits: Vec<_> = circuit.signals.inputs().filter(|&input| !source.signals.is_input(input)).collect();
        let (formula, foreseen) = (self.formula.clone(), [&self.foreseen[..], &exits].concat());
        let slice = Self { circuit: circuit.trimmed(), formula, timers: Vec::new(), rankings: Vec::new(), foreseen };
        Abstraction { slice, timers: counters.len(), fairness }
    }
}

impl Counter {
    /// Nothing unless each bit is a latch. Timers that always agree share their latches, and so their thresholds.
    fn new(timer: &Timer, slice: &Slice, exact_steps: u64, aig: &mut Aig) -> Option<Self> {
        let circuit = &slice.circuit;
        let outputs = FxHashMap::from_iter(circuit.output_functions());
        let bits_of = |timer: &Timer| timer.bits.iter().map(|bit| outputs[bit]).collect::<Vec<_>>();
        let now = bits_of(timer);
        let twins = slice.timers.iter().filter(|other| bits_of(other) == now);
        let mut thresholds: Vec<_> =
            twins.flat_map(|twin| &twin.thresholds).copied().filter(|&own| own <= timer.top).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        let stretches = Timer { thresholds, ..timer.clone() }.stretches(exact_steps);
        let latches = slice.latches(&timer.bits)?;
        let next: Vec<_> =
            latches.iter().map(|&(latch, is_negated)| circuit.latches[latch as usize].negated_if(is_negated)).collect();

        let mut is_in = |value: &[Literal], low: u64, high: u64| {
            let (under, over) =
                (less(aig, value, &constant(low, value.len())), less(aig, &constant(high, value.len()), value));
            aig.and(!under, !over)
        };
        let entered: Vec<_> = stretches.iter().map(|stretch| is_in(&next, stretch.low, stretch.high)).collect();
        let exits: Vec<_> = stretches.iter().map(|stretch| is_in(&now, stretch.exit, stretch.exit)).collect();
        let stays_in_range = is_in(&next, 0, timer.top);
        let bit = |place| {
            aig.or_all(entered.iter().enumerate().filter(|(number, _)| number >> place & 1 == 1).map(|(_, &own)| own))
        };
        let next_stretch = (0..stretches.len().next_power_of_two().ilog2()).map(bit).collect();
        let counts = if timer.counts_up { less(aig, &now, &next) } else { less(aig, &next, &now) };
        let is_at_exit = aig.or_all(exits);
        let counter =
            Self { latches, stretches, next_stretch, is_waiting: aig.and(counts, !is_at_exit), stays_in_range };
        (counter.first_value() <= timer.top).then_some(counter)
    }

    fn first_value(&self) -> u64 {
        self.latches.iter().enumerate().map(|(place, &(_, is_negated))| u64::from(is_negated) << place).sum()
    }

    fn first_stretch(&self) -> usize {
        self.stretches.partition_point(|stretch| stretch.high < self.first_value())
    }

    /// A bit of the value that stands for the timer's. A spare number counts as some stretch.
    fn stand_in(&self, aig: &mut Aig, place: usize, number: &[Literal], at_exit: Literal) -> Literal {
        let bit = |value: u64| Literal::constant(value >> place & 1 == 1);
        let mut cases: Vec<_> =
            self.stretches.iter().map(|own| aig.ite(at_exit, bit(own.exit), bit(own.entry))).collect();
        for &chooser in number {
            cases = cases.chunks(2).map(|pair| aig.ite(chooser, pair[pair.len() - 1], pair[0])).collect();
        }
        cases[0]
    }

    /// The gates that compute the timer's next value from the circuit's outputs, its inputs and its latches.
    fn gates_above(&self, aig: &Aig, outputs: &[Literal]) -> FxHashSet<usize> {
        let ports: FxHashSet<_> = outputs.iter().map(|output| output.node()).collect();
        let (mut stack, mut gates) =
            ([&self.next_stretch[..], &[self.is_waiting, self.stays_in_range]].concat(), FxHashSet::default());
        while let Some(literal) = stack.pop() {
            if let Node::And(operands) = aig.node(literal)
                && !ports.contains(&literal.node())
                && gates.insert(literal.node())
            {
                stack.extend(operands);
            }
        }
        gates
    }

    /// Whether the timer stays in its range, and neither the observers nor its own abstraction can tell two values of a
    /// stretch apart, but for the exit.
    ///
    /// Each gate gets a diagram, which is exact for the timer's own gates. Any other that cannot tell such values apart
    /// becomes a new variable, and forgets all but what the timer's value settles. So the diagrams stay as small as an adder's.
    fn is_hidden_from(&self, observers: &[Literal], aig: &Aig, outputs: &[Literal]) -> bool {
        let (mut bdds, width) = (Bdds::new(), self.latches.len() as u32);
        // The highest bit is on top, and all other variables are below the lowest.
        let bits: Vec<_> = (0..width).rev().map(|place| bdds.var(Signal(place))).collect();
        let all_bits = bdds.signal_set((0..width).map(Signal));
        let below = |bdds: &mut Bdds, bound: u128| {
            let lower = |lower, (place, &bit): (usize, &Bdd)| {
                if bound >> place & 1 == 1 { bdds.or(!bit, lower) } else { bdds.and(!bit, lower) }
            };
            let is_below = bits.iter().enumerate().fold(Bdd::FALSE, lower);
            if bound >> width > 0 { Bdd::TRUE } else { is_below }
        };
        let mut between = |low: u64, high: u64| {
            let (under, up_to) = (below(&mut bdds, low.into()), below(&mut bdds, u128::from(high) + 1));
            bdds.and(up_to, !under)
        };
        let in_range = between(0, self.stretches[self.stretches.len() - 1].high);
        let long = self.stretches.iter().filter(|own| own.high - own.low > 1);
        let interiors: Vec<_> =
            long.map(|own| {
                if own.exit == own.high { between(own.low, own.high - 1) } else { between(own.low + 1, own.high) }
            })
            .collect();
        let is_blind = |bdds: &mut Bdds, function: Bdd| {
            interiors.iter().all(|&interior| {
                let [on, off] = [function, !function].map(|side| bdds.and_exists(side, interior, all_bits));
                !bdds.intersects(on, off)
            })
        };

        let own: FxHashMap<_, _> = self
            .latches
            .iter()
            .zip(&bits)
            .map(|(&(latch, is_negated), &bit)| (latch, signed(bit, is_negated)))
            .collect();
        let roots = [observers, &self.next_stretch, &[self.is_waiting, self.stays_in_range]].concat();
        let local = self.gates_above(aig, outputs);
        // Nothing for a gate that is a variable of its own.
        let mut diagrams: Vec<Option<Bdd>> = vec![None; aig.nodes().len()];
        // In the order of their first use, which keeps each device's together.
        let mut variables = IndexSet::<usize, FxBuildHasher>::default();
        let mut opaque = |bdds: &mut Bdds, node: usize| bdds.var(Signal(width + variables.insert_full(node).0 as u32));
        for node in aig.cone(roots.iter().copied()) {
            diagrams[node] = match aig.nodes()[node] {
                Node::Leaf(Leaf::Latch(latch)) => own.get(&latch).copied(),
                Node::And(operands)
                    if local.contains(&node) || operands.iter().any(|own| diagrams[own.node()].is_some()) =>
                {
                    let [left, right] = operands.map(|own| {
                        signed(diagrams[own.node()].unwrap_or_else(|| opaque(&mut bdds, own.node())), own.is_negated())
                    });
                    let function = bdds.and(left, right);
                    if bdds.level(function) >= width && bdds.size([function]) > MOST_CONDITION_NODES {
                        None
                    } else if !local.contains(&node) && is_blind(&mut bdds, function) {
                        let unknown = opaque(&mut bdds, node);
                        let mut settled = |_: &mut Bdds, rest: Bdd| if rest.is_constant() { rest } else { unknown };
                        let function = bdds.map_below(function, width, &mut Default::default(), &mut settled);
                        Some(function).filter(|&function| function != unknown)
                    } else {
                        Some(function)
                    }
                }
                Node::And(_) | Node::Leaf(Leaf::Input(_)) | Node::False => None,
            };
        }
        let in_range_later = match self.stays_in_range.as_constant() {
            Some(value) => Bdd::constant(value),
            None => diagrams[self.stays_in_range.node()]
                .map_or(Bdd::FALSE, |own| signed(own, self.stays_in_range.is_negated())),
        };
        bdds.implies(in_range, in_range_later)
            && roots.iter().filter_map(|root| diagrams[root.node()]).all(|function| is_blind(&mut bdds, function))
    }
}

pub(super) fn signed(function: Bdd, is_negated: bool) -> Bdd {
    if is_negated { !function } else { function }
}

fn constant(value: u64, width: usize) -> Vec<Literal> {
    (0..width).map(|place| Literal::constant(value >> place & 1 == 1)).collect()
}

/// Compares numbers of equal width, whose lowest bits come first.
fn less(aig: &mut Aig, left: &[Literal], right: &[Literal]) -> Literal {
    left.iter().zip(right).fold(Literal::FALSE, |lower, (&left, &right)| {
        let differs = aig.xor(left, right);
        aig.ite(differs, right, lower)
    })
}
