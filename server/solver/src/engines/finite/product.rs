//! A deterministic automaton for the whole formula, as latches: the product of one small automaton for each temporal
//! operand of its Boolean operators.
//!
//! What looks only a few steps ahead is checked that many steps late, on latches that hold the signals' last values.
//! All such *checks* of one conjunction share a latch that says that one has failed. So the rules of a game or a plant
//! take about as many latches as its state has bits, however many rules there are.

use ctlstar_aig::{Aig, Literal};
use ctlstar_bdd::{Bdd, Memo};
use ctlstar_logic::{Signal, Signals, deeper};
use ctlstar_machine::{diagram_gates, formula_gates};
use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::ltlf::{Ltlf, Node, Subformula};
use crate::IndexMap;
use crate::engines::symbolic::Monitors;
use crate::schedule::finite::{CHECKS_JOINED_FIRST, LONGEST_PLAIN_CHECK};

pub(super) struct Product {
    /// Its goals are the checks and their negations, whose disjuncts guide the order of the variables.
    pub monitors: Monitors,
    /// Over the latches: the trace so far is not empty, and satisfies the formula.
    pub accepting: Literal,
}

impl Product {
    pub fn new(formula: &Ltlf, signals: &Signals) -> Self {
        let _span = tracing::info_span!("automata").entered();
        let (mut aig, mut done) = (Aig::new(), FxHashMap::default());
        let latches = signals.latches().map(|(signal, latch)| {
            let mut read = |aig: &mut Aig, atom: &ctlstar_logic::Formula| {
                aig.input(atom.as_atom().expect("a latch's next value is propositional").0)
            };
            (signal, formula_gates(&mut aig, &latch.next, &mut done, &mut read))
        });
        let (latches, variables) = (latches.collect(), signals.len() as u32);
        let (goals, meanings) = Default::default();
        let monitors = Monitors { aig, latches, first: signals.first_latches(), goals, variables, meanings };
        let mut builder = Builder {
            formula: formula.clone(),
            signals: variables,
            monitors,
            clock: Vec::new(),
            previous: FxHashMap::default(),
            values: FxHashMap::default(),
            windows: FxHashMap::default(),
        };
        let (begun, holds) = (builder.has_passed(1), builder.value(formula.root, 0));
        let mut monitors = builder.monitors;
        let accepting = monitors.aig.and(begun, holds);
        let needed: rustc_hash::FxHashSet<_> = monitors.cone(monitors.support([accepting])).into_iter().collect();
        monitors.latches.retain(|latch, _| needed.contains(latch));
        tracing::info!(latches = monitors.latches.len());
        Self { monitors, accepting }
    }
}

/// Where the operand of a check must hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Span {
    Once,
    FromThenOn,
}

struct Builder {
    formula: Ltlf,
    signals: u32,
    monitors: Monitors,
    /// The latch at `n` is on once more than `n` steps have passed.
    clock: Vec<Signal>,
    previous: FxHashMap<Signal, Signal>,
    values: FxHashMap<(Subformula, u32), Literal>,
    windows: FxHashMap<(Subformula, u32, u32), Literal>,
}

impl Builder {
    fn has_passed(&mut self, steps: u32) -> Literal {
        while self.clock.len() < steps as usize {
            let (before, latch) = (self.has_passed(self.clock.len() as u32), self.monitors.add_latch());
            self.monitors.latches.insert(latch, before);
            self.clock.push(latch);
        }
        steps.checked_sub(1).map_or(Literal::TRUE, |last| self.monitors.literal(self.clock[last as usize]))
    }

    fn is_plain(&self, subformula: Subformula) -> bool {
        self.formula.look_ahead(subformula).is_some_and(|steps| steps <= LONGEST_PLAIN_CHECK)
    }

    /// Over the latches: whether the subformula holds at step `start` of the trace so far, given that it has that step.
    fn value(&mut self, subformula: Subformula, start: u32) -> Literal {
        if subformula.is_negated() {
            return !self.value(!subformula, start);
        }
        if let Some(&value) = self.values.get(&(subformula, start)) {
            return value;
        }
        let value = deeper(|| match *self.formula.node(subformula) {
            Node::Signal(_) | Node::And(_) => self.conjunction(subformula, start),
            Node::Iff(_) | Node::Next(_) if self.is_plain(subformula) => self.conjunction(subformula, start),
            Node::Until([Subformula::TRUE, _]) => !self.conjunction(!subformula, start),
            Node::Until(_) => self.whole_automaton(subformula, start),
            Node::Iff(pair) => {
                let [left, right] = pair.map(|operand| self.value(operand, start));
                self.monitors.aig.iff(left, right)
            }
            Node::Next(operand) => {
                let (exists, holds) = (self.has_passed(start + 2), self.value(operand, start + 1));
                self.monitors.aig.and(exists, holds)
            }
        });
        self.values.insert((subformula, start), value);
        value
    }

    fn conjunction(&mut self, subformula: Subformula, start: u32) -> Literal {
        let mut open: Vec<_> =
            self.formula.conjuncts(subformula).into_iter().rev().map(|part| (part, Span::Once)).collect();
        let (mut checks, mut values) = (IndexMap::<(Span, u32), Vec<Subformula>>::default(), Vec::new());
        while let Some((part, span)) = open.pop() {
            if let Some(held) = self.formula.invariant(part) {
                open.extend(self.formula.conjuncts(held).into_iter().rev().map(|part| (part, Span::FromThenOn)));
                continue;
            }
            let value = match (self.formula.look_ahead(part), span) {
                _ if self.is_plain(part) => None,
                (_, Span::Once) => Some(self.value(part, start)),
                (Some(_), Span::FromThenOn) => None,
                (None, Span::FromThenOn) => {
                    let always = self.formula.globally(part);
                    Some(self.whole_automaton(always, start))
                }
            };
            match (value, self.formula.look_ahead(part)) {
                (Some(value), _) => values.push(value),
                (None, steps) => checks.entry((span, steps.expect("a check is bounded"))).or_default().push(part),
            }
        }
        values.extend((!checks.is_empty()).then(|| self.checked(checks, start)));
        self.monitors.aig.and_all(values)
    }

    /// That no check has failed, nor does with the trace ending here. They come by their span and their look-ahead.
    fn checked(&mut self, mut checks: IndexMap<(Span, u32), Vec<Subformula>>, start: u32) -> Literal {
        let failed = self.monitors.add_latch();
        let mut held_at_end = vec![!self.monitors.literal(failed)];
        checks.sort_by_key(|&(span, steps), _| (span == Span::Once, steps));
        for (&(span, steps), subformulas) in &checks {
            for age in 1..=steps {
                let due = self.due(subformulas, span, start, age, 1);
                held_at_end.push(self.in_sequence(due));
            }
        }
        let mut held_now = vec![held_at_end[0]];
        for (&(span, steps), subformulas) in &checks {
            held_now.extend(self.due(subformulas, span, start, steps, 0));
            // What held a step ago holds of the latches. Saying so again keeps the diagrams to the values that can
            // occur, without which a game of Nim with six heaps takes over three times as long.
            if (span, steps) == (Span::FromThenOn, 0) {
                let remembered: Vec<_> =
                    subformulas.iter().copied().filter(|&subformula| self.is_remembered(subformula)).collect();
                held_now.extend(self.due(&remembered, span, start, 1, 0));
            }
        }
        let next = !self.in_sequence(held_now);
        self.monitors.latches.insert(failed, next);
        self.monitors.aig.and_all(held_at_end)
    }

    /// Whether there are latches for the last values of all its signals.
    fn is_remembered(&self, subformula: Subformula) -> bool {
        let is_kept =
            |own| !matches!(self.formula.node(own), Node::Signal(signal) if !self.previous.contains_key(signal));
        self.formula.subformulas(subformula).into_iter().all(is_kept)
    }

    /// A conjunction that grows from the left. The rules that exclude most, such as one-hot codes, tend to come first.
    fn in_sequence(&mut self, parts: Vec<Literal>) -> Literal {
        let aig = &mut self.monitors.aig;
        parts.chunks(CHECKS_JOINED_FIRST).fold(Literal::TRUE, |before, chunk| {
            let chunk = aig.and_all(chunk.iter().copied());
            aig.and(before, chunk)
        })
    }

    /// For each subformula: that it holds `age` steps ago, if it was due there. See [`Self::window`].
    fn due(&mut self, subformulas: &[Subformula], span: Span, start: u32, age: u32, newest: u32) -> Vec<Literal> {
        let is_over = if span == Span::Once { self.has_passed(start + age + 1) } else { Literal::FALSE };
        let has_come = self.has_passed(start + age);
        let is_due = self.monitors.aig.and(has_come, !is_over);
        let holds = |&subformula: &Subformula| {
            let holds = self.window(subformula, age, newest);
            self.monitors.goals.extend([!holds, holds].into_iter().filter(|_| newest == 0));
            self.monitors.aig.implies(is_due, holds)
        };
        subformulas.iter().map(holds).collect()
    }

    /// What a bounded subformula was worth `age` steps ago, if the last step of the trace is the one `newest` steps ago.
    fn window(&mut self, subformula: Subformula, age: u32, newest: u32) -> Literal {
        if subformula.is_negated() {
            return !self.window(!subformula, age, newest);
        }
        if let Some(&value) = self.windows.get(&(subformula, age, newest)) {
            return value;
        }
        let value = deeper(|| match self.formula.node(subformula).clone() {
            Node::Signal(signal) => {
                let earlier =
                    |signal, _| *self.previous.entry(signal).or_insert_with(|| self.monitors.previous(signal));
                let latch = (0..age).fold(signal, earlier);
                self.monitors.literal(latch)
            }
            Node::And(operands) => {
                let operands: Vec<_> = operands.into_iter().map(|operand| self.window(operand, age, newest)).collect();
                self.monitors.aig.and_all(operands)
            }
            Node::Iff(pair) => {
                let [left, right] = pair.map(|operand| self.window(operand, age, newest));
                self.monitors.aig.iff(left, right)
            }
            Node::Next(_) if age == newest => Literal::FALSE,
            Node::Next(operand) => self.window(operand, age - 1, newest),
            Node::Until(_) => unreachable!("a check is bounded"),
        });
        self.windows.insert((subformula, age, newest), value);
        value
    }

    fn whole_automaton(&mut self, subformula: Subformula, start: u32) -> Literal {
        let automaton = Automaton::new(&self.formula, subformula, self.signals);
        self.encoded(automaton, start)
    }

    /// Gives the automaton latches for the bits of its state's number. It waits in its first state until step `start`.
    fn encoded(&mut self, Automaton { mut bdds, transitions, accepting }: Automaton, start: u32) -> Literal {
        let width = transitions.len().next_power_of_two().trailing_zeros();
        let latches: Vec<_> = (0..width).map(|_| self.monitors.add_latch()).collect();
        let (is_running, mut done) = (self.has_passed(start), FxHashMap::default());
        for (place, &latch) in latches.iter().enumerate() {
            let mut memo = Memo::default();
            let by_state = transitions.iter().map(|&row| {
                let function = bdds.map_below(row, u32::MAX, &mut memo, &mut |bdds, leaf| {
                    Bdd::constant(bdds.leaf_value(leaf).is_some_and(|state| state >> place & 1 == 1))
                });
                diagram_gates(&mut self.monitors.aig, &bdds, function, &mut done, &mut |aig, own| aig.input(own.0))
            });
            let by_state = by_state.collect();
            let next = self.selected(&latches, by_state);
            let next = self.monitors.aig.and(is_running, next);
            self.monitors.latches.insert(latch, next);
        }
        self.selected(&latches, accepting.into_iter().map(Literal::constant).collect())
    }

    /// The function that the latches' number picks, lowest bit first. A spare number acts as a lower one.
    fn selected(&mut self, latches: &[Signal], mut functions: Vec<Literal>) -> Literal {
        for &latch in latches {
            let bit = self.monitors.literal(latch);
            functions =
                functions.chunks(2).map(|pair| self.monitors.aig.ite(bit, pair[pair.len() - 1], pair[0])).collect();
        }
        functions[0]
    }
}
