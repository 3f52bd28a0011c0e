//! Latches that remember the past. Equal requests share them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::word::Word;
use crate::formula::{Formula, Kind};
use crate::signal::{Latch, Role, Signal, Signals};
use crate::timer::Timer;
use crate::variable::bits_for;

/// A window of more earlier steps than this gets a counter in place of a latch for each.
const LONGEST_CHAIN: u32 = 2;

/// All formulas that go in and come out are propositional, unless a method says otherwise.
pub(super) struct Memory {
    pub signals: Signals,
    names: FxHashSet<String>,
    next_number: usize,
    previous: FxHashMap<Formula, Formula>,
    since: FxHashMap<[Formula; 2], Formula>,
    windows: FxHashMap<(Formula, u32, bool), Formula>,
    late: FxHashMap<(Formula, u32), Formula>,
}

impl Memory {
    pub fn new(signals: Signals) -> Self {
        let starting_false = signals.latches().filter(|(_, latch)| !latch.first);
        Self {
            previous: starting_false.map(|(signal, latch)| (latch.next.clone(), Formula::atom(signal))).collect(),
            names: signals.all().map(|signal| signals.name(signal).to_owned()).collect(),
            signals,
            next_number: 0,
            since: FxHashMap::default(),
            windows: FxHashMap::default(),
            late: FxHashMap::default(),
        }
    }

    /// A latch that the caller goes on to define.
    pub fn declare(&mut self, stem: &str) -> Signal {
        loop {
            let name = format!("{stem}{}", self.next_number);
            self.next_number += 1;
            if self.names.insert(name.clone()) {
                return self.signals.add(name, Role::Latch);
            }
        }
    }

    pub fn define(&mut self, signal: Signal, first: bool, next: Formula) {
        if !first {
            self.previous.entry(next.clone()).or_insert_with(|| Formula::atom(signal));
        }
        self.signals.define_latch(signal, Latch { first, next });
    }

    /// `Y formula`
    pub fn previous(&mut self, formula: Formula) -> Formula {
        if formula.as_constant() == Some(false) {
            return formula;
        }
        if !self.previous.contains_key(&formula) {
            let signal = self.declare("past");
            self.define(signal, false, formula.clone());
        }
        self.previous[&formula].clone()
    }

    /// `Y[steps] formula`
    pub fn earlier(&mut self, formula: Formula, steps: u32) -> Formula {
        (0..steps).fold(formula, |formula, _| self.previous(formula))
    }

    /// Holds from this step on.
    pub fn reached(&mut self, step: u32) -> Formula {
        self.earlier(Formula::constant(true), step)
    }

    /// `held S event`
    pub fn since(&mut self, held: Formula, event: Formula) -> Formula {
        if event.as_constant().is_some() || held.as_constant() == Some(false) {
            return event;
        }
        let key = [held.clone(), event.clone()];
        if !self.since.contains_key(&key) {
            let signal = self.declare("past");
            let now = Formula::or([event, Formula::and([held, Formula::atom(signal)])]);
            self.define(signal, false, now.clone());
            self.since.insert(key.clone(), now);
        }
        self.since[&key].clone()
    }

    /// `O formula`
    pub fn once(&mut self, formula: Formula) -> Formula {
        self.since(Formula::constant(true), formula)
    }

    /// `H[0:steps] formula` if `every`, or else `O[0:steps] formula`.
    pub fn window(&mut self, formula: Formula, steps: u32, every: bool) -> Formula {
        if steps <= LONGEST_CHAIN || formula.as_constant() == Some(false) {
            return Formula::junction(every, (0..=steps).map(|back| self.earlier(formula.clone(), back)));
        }
        let key = (formula.clone(), steps, every);
        if !self.windows.contains_key(&key) {
            let before = match every {
                true => self.has_lasted(formula.clone(), steps, false),
                false => !self.has_lasted(!formula.clone(), steps, true),
            };
            self.windows.insert(key.clone(), Formula::junction(every, [formula, before]));
        }
        self.windows[&key].clone()
    }

    /// Whether the formula held in each of the `steps` steps before this one, by a counter that stops at `steps`.
    fn has_lasted(&mut self, formula: Formula, steps: u32, held_before_start: bool) -> Formula {
        let top = i128::from(steps);
        let latches: Vec<_> = (0..bits_for(top)).map(|_| self.declare("past")).collect();
        let counter = Word::new(latches.iter().copied().map(Formula::atom).collect(), 0, top);
        let is_full = !counter.less(&Word::constant(top));
        let counted = Word::ite(&is_full, &Word::constant(top), &counter.add(&Word::constant(1)), 0, top);
        for (position, (&latch, bit)) in latches.iter().zip(counted.encode(0, latches.len())).enumerate() {
            self.define(latch, held_before_start && top >> position & 1 == 1, Formula::and([formula.clone(), bit]));
        }
        self.signals.add_timers([Timer::new(latches, steps.into(), [steps.into()], true)]);
        is_full
    }

    /// What a formula that looks at most `steps` ahead was worth that many steps ago. It is unspecified before then.
    /// Each signal gets its own latches, so a comparison of wide values costs as many as they have bits.
    pub fn late(&mut self, formula: &Formula, steps: u32) -> Formula {
        if steps == 0 {
            return formula.clone();
        }
        let key = (formula.clone(), steps);
        if let Some(result) = self.late.get(&key) {
            return result.clone();
        }
        let result = crate::deeper(|| match formula.kind() {
            Kind::Atom(_) => {
                let later = self.late(formula, steps - 1);
                self.previous(later)
            }
            Kind::Next(operand) => self.late(operand, steps - 1),
            _ => formula.map_children(|operand| self.late(operand, steps)),
        });
        self.late.insert(key, result.clone());
        result
    }
}
