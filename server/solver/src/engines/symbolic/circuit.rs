//! An objective's goals as a sequential circuit that watches the signals. All latches start false.
//!
//! A part whose only temporal operator is `X` reads a short history that all such parts share. Any other part gets
//! the latches of its own automaton.

use ctlstar_bdd::Bdd;
use ctlstar_logic::{Formula, Kind, Signal, deeper};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::table::Table;
use crate::translate::objective::{Classes, Goal, conjuncts, invariants, negated, recurring};

/// What a proposition of the circuit's formulas stands for.
#[derive(Clone)]
pub(super) enum Element {
    /// A signal of the problem.
    Letter,
    /// Holds what this formula was a step ago.
    Latch(Formula),
    /// Another name for a formula.
    Wire(Formula),
    /// One function of the letter for each state of a table, picked by the table's latches.
    Lookup { table: usize, latches: Vec<Signal>, rows: Vec<Bdd> },
}

pub(super) struct Circuit {
    /// By signal.
    pub elements: Vec<Element>,
    pub tables: Vec<Table>,
    /// For each goal: true at some step exactly if it is reached, or again and again exactly if it recurs.
    pub monitors: Vec<Formula>,
}

/// A propositional formula, some steps ago.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Past {
    formula: Formula,
    steps: u32,
}

#[derive(Default)]
struct Builder {
    letters: u32,
    elements: Vec<Element>,
    tables: Vec<Table>,
    classes: Classes,
    latches: FxHashMap<Formula, Formula>,
    earlier: FxHashMap<Formula, Signal>,
    pasts: indexmap::IndexMap<Past, Signal, rustc_hash::FxBuildHasher>,
    table_outputs: FxHashMap<Goal, Formula>,
    horizons: FxHashMap<Formula, u32>,
    windows: FxHashMap<(Formula, u32), Formula>,
    reached: FxHashMap<(Formula, u32), Formula>,
}

impl Circuit {
    pub fn new(goals: &[Goal], letters: u32) -> Self {
        let mut builder = Builder { letters, elements: vec![Element::Letter; letters as usize], ..Builder::default() };
        let monitors = goals.iter().map(|goal| builder.monitor(goal)).collect();
        builder.connect_history();
        Self { elements: builder.elements, tables: builder.tables, monitors }
    }

    /// What an element reads.
    pub fn sources(&self, signal: Signal) -> Vec<Signal> {
        match &self.elements[signal.index()] {
            Element::Letter => Vec::new(),
            Element::Latch(formula) | Element::Wire(formula) => formula.signals(),
            Element::Lookup { table, latches, rows } => {
                let letters = rows.iter().flat_map(|&row| self.tables[*table].bdds.support(row));
                let sources: crate::IndexSet<_> = latches.iter().copied().chain(letters).collect();
                sources.into_iter().collect()
            }
        }
    }
}

impl Builder {
    fn add(&mut self, element: Element) -> Signal {
        self.elements.push(element);
        Signal(self.elements.len() as u32 - 1)
    }

    /// Reserves a signal for an element that will refer to it.
    fn reserve(&mut self) -> Signal {
        self.add(Element::Letter)
    }

    fn monitor(&mut self, goal: &Goal) -> Formula {
        match goal {
            Goal::Reach(formula) => self.reached(formula, 0),
            Goal::Recur(formula) => match recurring(formula) {
                Some(body) if self.classes.of(body).is_bounded() => self.window(body, None),
                _ => self.table(goal.clone()),
            },
        }
    }

    /// True at some step exactly if a co-safety formula holds from step `offset`.
    fn reached(&mut self, formula: &Formula, offset: u32) -> Formula {
        if let Some(known) = self.reached.get(&(formula.clone(), offset)) {
            return known.clone();
        }
        let delayed = |f: Formula| (0..offset).fold(f, |f, _| f.next());
        let reached = deeper(|| match formula.kind() {
            Kind::Or(_) => formula.map_children(|operand| self.reached(operand, offset)),
            _ if self.classes.of(formula).is_bounded() => {
                let step = offset + self.horizon(formula);
                Formula::and([self.clock(step), !self.clock(step + 1), self.window(formula, None)])
            }
            Kind::And(_) => formula.map_children(|operand| {
                let now = self.reached(operand, offset);
                Formula::or([self.earlier(now.clone()), now])
            }),
            Kind::Next(inner) => self.reached(inner, offset + 1),
            Kind::Finally(body) => Formula::or(invariants(&negated(body), &mut self.classes).iter().map(|invariant| {
                if !self.classes.of(invariant).is_bounded() {
                    return self.table(Goal::Reach(delayed(negated(invariant).finally())));
                }
                let first_step = offset + self.horizon(invariant);
                Formula::and([self.clock(first_step), !self.window(invariant, None)])
            })),
            Kind::Until([waiting, goal]) if self.classes.of(waiting).is_bounded() => {
                let ways = conjuncts(&negated(goal), &mut self.classes);
                Formula::or(ways.iter().map(negated).map(|way| match self.classes.of(&way).is_bounded() {
                    true => self.awaited(waiting, &way, offset),
                    false => self.table(Goal::Reach(delayed(waiting.clone().until(way)))),
                }))
            }
            _ => self.table(Goal::Reach(delayed(formula.clone()))),
        });
        self.reached.insert((formula.clone(), offset), reached.clone());
        reached
    }

    /// [`Self::reached`] for `waiting U goal`, both bounded. Strict semantics puts all invariants into such a goal.
    fn awaited(&mut self, waiting: &Formula, goal: &Formula, offset: u32) -> Formula {
        let ago = self.horizon(waiting).max(self.horizon(goal));
        let started = self.clock(offset + ago);
        let gives_up = Formula::and([started.clone(), !self.window(waiting, Some(ago))]);
        Formula::and([started, !self.earlier(gives_up), self.window(goal, Some(ago))])
    }

    /// How many steps ahead a bounded formula looks.
    fn horizon(&mut self, formula: &Formula) -> u32 {
        if !formula.has_temporal() {
            return 0;
        }
        if let Some(&known) = self.horizons.get(formula) {
            return known;
        }
        let furthest = formula.children().iter().map(|child| deeper(|| self.horizon(child))).max().unwrap_or(0);
        let horizon = furthest + u32::from(formula.kind().is_temporal());
        self.horizons.insert(formula.clone(), horizon);
        horizon
    }

    /// What a bounded formula was `ago` steps ago; by default, as recently as can be known.
    fn window(&mut self, formula: &Formula, ago: Option<u32>) -> Formula {
        let ago = ago.unwrap_or_else(|| self.horizon(formula));
        if !formula.has_temporal() {
            return self.past(formula, ago);
        }
        if let Some(known) = self.windows.get(&(formula.clone(), ago)) {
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
        self.windows.insert((formula.clone(), ago), window.clone());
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
        let wire = self.pasts.get(&past).copied().unwrap_or_else(|| self.reserve());
        self.pasts.insert(past, wire);
        Formula::literal(wire, is_canonical)
    }

    /// Among past values that share signals, remembers the signals or the formulas, whichever takes fewer latches.
    fn connect_history(&mut self) {
        let pasts = std::mem::take(&mut self.pasts);
        let mut groups = UnionFind::<u32>::new(self.letters as usize);
        let mut signal_steps = vec![0; self.letters as usize];
        let mut formula_steps = FxHashMap::default();
        for Past { formula, steps } in pasts.keys() {
            let signals = formula.signals();
            for signal in &signals {
                groups.union(signals[0].0, signal.0);
                signal_steps[signal.index()] = (*steps).max(signal_steps[signal.index()]);
            }
            let (_, most) = formula_steps.entry(formula).or_insert((signals[0], 0));
            *most = (*steps).max(*most);
        }
        let mut saving = vec![0; self.letters as usize];
        (0..).zip(signal_steps).for_each(|(signal, steps)| saving[groups.find(signal) as usize] += i64::from(steps));
        formula_steps.values().for_each(|&(signal, steps)| saving[groups.find(signal.0) as usize] -= i64::from(steps));
        for (Past { formula, steps }, wire) in &pasts {
            let value = if saving[groups.find(formula_steps[formula].0.0) as usize] > 0 {
                self.delayed(formula.clone(), *steps)
            } else {
                formula.substitute(|f| matches!(f.kind(), Kind::Atom(_)).then(|| self.delayed(f.clone(), *steps)))
            };
            self.elements[wire.index()] = Element::Wire(value);
        }
    }

    fn delayed(&mut self, formula: Formula, steps: u32) -> Formula {
        (0..steps).fold(formula, |next, _| {
            let known = self.latches.get(&next).cloned();
            let latch = known.unwrap_or_else(|| Formula::atom(self.add(Element::Latch(next.clone()))));
            self.latches.insert(next, latch.clone());
            latch
        })
    }

    /// True from this step on.
    fn clock(&mut self, step: u32) -> Formula {
        self.delayed(Formula::constant(true), step)
    }

    /// Whether a formula was true at some earlier step.
    fn earlier(&mut self, formula: Formula) -> Formula {
        let latch = self.earlier.get(&formula).copied().unwrap_or_else(|| self.reserve());
        self.elements[latch.index()] = Element::Latch(Formula::or([Formula::atom(latch), formula.clone()]));
        self.earlier.insert(formula, latch);
        Formula::atom(latch)
    }

    fn table(&mut self, goal: Goal) -> Formula {
        if let Some(known) = self.table_outputs.get(&goal) {
            return known.clone();
        }
        let mut table = Table::new(&goal, self.letters);
        let latches: Vec<_> = (0..table.width()).map(|_| self.reserve()).collect();
        let lookup = |builder: &mut Self, rows| {
            Formula::atom(builder.add(Element::Lookup { table: builder.tables.len(), latches: latches.clone(), rows }))
        };
        for (bit, latch) in latches.iter().enumerate() {
            let next = lookup(self, table.letters_where(|transition| transition.target >> bit & 1 == 1));
            self.elements[latch.index()] = Element::Latch(next);
        }
        let fires = lookup(self, table.letters_where(|transition| transition.fires));
        self.tables.push(table);
        self.table_outputs.insert(goal, fires.clone());
        fires
    }
}
