//! Formulas whose only temporal operator is `X`, read from latches that remember the last few steps.

use ctlstar_logic::{Formula, Kind, Signal, Signals, deeper};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, Element};
use crate::IndexMap;
use crate::translate::objective::negated;

/// A propositional formula, some steps ago.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Past {
    formula: Formula,
    steps: u32,
}

#[derive(Default)]
pub(super) struct History {
    pasts: IndexMap<Past, Signal>,
    /// The latch that delays each formula.
    latches: FxHashMap<Formula, Formula>,
    windows: FxHashMap<(Formula, u32), Formula>,
}

impl History {
    /// The specification may keep some of it already.
    pub fn of(signals: &Signals) -> Self {
        let delays = signals.latches().filter(|(_, latch)| !latch.first);
        let latches = delays.map(|(signal, latch)| (latch.next.clone(), Formula::atom(signal))).collect();
        Self { latches, ..Self::default() }
    }
}

impl Builder<'_> {
    /// How many steps ahead a bounded formula looks.
    pub fn horizon(&self, formula: &Formula) -> u32 {
        formula.look_ahead().expect("the formula is bounded")
    }

    /// What a bounded formula was `ago` steps ago; by default, as recently as can be known.
    pub fn window(&mut self, formula: &Formula, ago: Option<u32>) -> Formula {
        let ago = ago.unwrap_or_else(|| self.horizon(formula));
        if !formula.has_temporal() {
            return self.past(formula, ago);
        }
        if let Some(known) = self.history.windows.get(&(formula.clone(), ago)) {
            return known.clone();
        }
        let window = deeper(|| match formula.kind() {
            Kind::Next(inner) => self.window(inner, Some(ago - 1)),
            kind => {
                let conjunction = matches!(kind, Kind::And(_));
                let (later, now): (Vec<_>, Vec<_>) = kind.children().iter().cloned().partition(Formula::has_temporal);
                let operands = std::iter::once(Formula::junction(conjunction, now)).chain(later);
                Formula::junction(conjunction, operands.map(|operand| self.window(&operand, Some(ago))))
            }
        });
        self.history.windows.insert((formula.clone(), ago), window.clone());
        window
    }

    /// A wire for a past value, which [`Self::connect_history`] connects. A formula shares it with its negation.
    fn past(&mut self, formula: &Formula, steps: u32) -> Formula {
        if steps == 0 || formula.as_constant().is_some() {
            return formula.clone();
        }
        let negation = negated(formula);
        let is_canonical =
            formula.as_literal().map_or(formula.fingerprint() < negation.fingerprint(), |(_, value)| value);
        let past = Past { formula: if is_canonical { formula.clone() } else { negation }, steps };
        let wire = self.history.pasts.get(&past).copied().unwrap_or_else(|| self.reserve());
        self.history.pasts.insert(past, wire);
        Formula::literal(wire, is_canonical)
    }

    /// The bits of the values that the past formulas compute with. Remembering the results would tie each latch to
    /// many bits, which no order of the variables suits.
    fn operand_bits<'f>(&self, formulas: impl Iterator<Item = &'f Vec<Signal>>) -> FxHashSet<Signal> {
        let mut readers = FxHashMap::<&[Signal], usize>::default();
        for signals in formulas {
            let values = signals.iter().filter_map(|&signal| self.signals.variable_of(signal));
            let values: FxHashSet<_> = values.map(|value| value.bits.as_slice()).collect();
            values.into_iter().for_each(|bits| *readers.entry(bits).or_default() += 1);
        }
        let operands = readers.into_iter().filter(|&(bits, count)| bits.len() > 1 && count >= bits.len());
        operands.flat_map(|(bits, _)| bits.iter().copied()).collect()
    }

    /// Among past values that share signals, remembers the signals or the formulas, whichever takes fewer latches.
    pub fn connect_history(&mut self) {
        let pasts = std::mem::take(&mut self.history.pasts);
        let mut formulas = IndexMap::<&Formula, (Vec<Signal>, u32)>::default();
        for Past { formula, steps } in pasts.keys() {
            let (_, most) = formulas.entry(formula).or_insert_with(|| (formula.signals(), 0));
            *most = (*steps).max(*most);
        }
        let remembered = self.operand_bits(formulas.values().map(|(signals, _)| signals));
        formulas.values_mut().for_each(|(signals, _)| signals.retain(|signal| !remembered.contains(signal)));
        formulas.retain(|_, (signals, _)| !signals.is_empty());
        let mut groups = UnionFind::<u32>::new(self.letters as usize);
        let mut signal_steps = vec![0; self.letters as usize];
        for (signals, steps) in formulas.values() {
            for signal in signals {
                groups.union(signals[0].0, signal.0);
                signal_steps[signal.index()] = (*steps).max(signal_steps[signal.index()]);
            }
        }
        let mut saving = vec![0; self.letters as usize];
        let group = |signal: Signal| groups.find(signal.0) as usize;
        (0..).zip(signal_steps).for_each(|(signal, steps)| saving[group(Signal(signal))] += i64::from(steps));
        formulas.values().for_each(|(signals, steps)| saving[group(signals[0])] -= i64::from(*steps));
        for (Past { formula, steps }, wire) in &pasts {
            let value = if formulas.get(formula).is_some_and(|(signals, _)| saving[group(signals[0])] > 0) {
                self.delayed(formula.clone(), *steps)
            } else {
                formula.substitute(|f| matches!(f.kind(), Kind::Atom(_)).then(|| self.delayed(f.clone(), *steps)))
            };
            self.elements[wire.index()] = Element::Wire(value);
        }
    }

    pub fn delayed(&mut self, formula: Formula, steps: u32) -> Formula {
        (0..steps).fold(formula, |next, _| {
            let known = self.history.latches.get(&next).cloned();
            let latch = known.unwrap_or_else(|| Formula::atom(self.add(Element::Latch(next.clone()))));
            self.history.latches.insert(next, latch.clone());
            latch
        })
    }

    /// True from this step on.
    pub fn clock(&mut self, step: u32) -> Formula {
        self.delayed(Formula::constant(true), step)
    }
}
