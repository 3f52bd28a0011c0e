//! Takes each goal apart, and gives each part the kind of monitor that needs the fewest latches.
//!
//! | part | its latches hold |
//! |---|---|
//! | only `X`, a step or two ahead | a short [history](super::history) that all such parts share |
//! | only `X`, far ahead | the history or the open [obligations](super::obligations) |
//! | a large automaton, but no choice between futures | the [triggers](super::triggers) of its operators |
//! | any other | the state of its own automaton, a [`Table`] |

use ctlstar_aig::{Aig, Literal};
use ctlstar_bdd::Bdd;
use ctlstar_logic::{Formula, Kind, MachineKind, Signal, Signals, deeper};
use ctlstar_machine::{diagram_gates, formula_gates};
use rustc_hash::FxHashMap;

use super::Monitors;
use super::history::History;
use super::table::Table;
use crate::IndexMap;
use crate::translate::objective::{
    Classes, Goal, conjuncts, invariants, negated, recurring, response, with_one_eventuality,
};

/// Below this many steps of look-ahead, no monitor is much smaller than the shared history.
const FAR_HORIZON: u32 = 3;
/// A table suits an automaton that counts steps, which has this many states for each `X`, and a few more. Any other
/// state costs several times the gates of a trigger.
const STATES_PER_NEXT: usize = 2;

/// What a proposition of the builder's formulas stands for.
#[derive(Clone)]
pub(super) enum Element {
    /// An input or an output of the problem.
    Letter,
    /// Holds what this formula was a step ago.
    Latch(Formula),
    /// Another name for a formula.
    Wire(Formula),
    /// One function of the letter for each state of a table, picked by the table's latches.
    Lookup { table: usize, latches: Vec<Signal>, rows: Vec<Bdd> },
}

pub(super) struct Builder<'a> {
    pub signals: &'a Signals,
    pub letters: u32,
    /// By signal.
    pub elements: Vec<Element>,
    pub history: History,
    pub states_per_next: usize,
    /// The kind of the machine that is to meet each goal as soon as it is unmet, if it is. A goal must then be unmet in just
    /// the steps in which the machine knows that something is owed.
    pub prompt: Option<MachineKind>,
    tables: Vec<Table>,
    classes: Classes,
    earlier: FxHashMap<Formula, Signal>,
    table_outputs: FxHashMap<Goal, Formula>,
    reached: FxHashMap<(Formula, u32), Formula>,
}

impl<'a> Builder<'a> {
    pub fn new(signals: &'a Signals) -> Self {
        let element =
            |signal| signals.latch(signal).map_or(Element::Letter, |latch| Element::Latch(latch.next.clone()));
        Self {
            signals,
            letters: signals.len() as u32,
            elements: signals.all().map(element).collect(),
            history: History::of(signals),
            states_per_next: STATES_PER_NEXT,
            prompt: None,
            tables: Vec::new(),
            classes: Classes::default(),
            earlier: FxHashMap::default(),
            table_outputs: FxHashMap::default(),
            reached: FxHashMap::default(),
        }
    }

    pub fn build(mut self, goals: &[Goal]) -> Monitors {
        let monitors: Vec<_> = goals.iter().map(|goal| self.monitor(goal)).collect();
        self.connect_history();
        let mut wiring = Wiring { builder: &self, done: FxHashMap::default(), latches: IndexMap::default(), added: 0 };
        let mut aig = Aig::new();
        let goals = monitors.iter().map(|monitor| wiring.gates(&mut aig, monitor)).collect();
        let mut latches = IndexMap::default();
        while let Some((&element, &latch)) = wiring.latches.get_index(latches.len()) {
            let Element::Latch(next) = &self.elements[element.index()] else { unreachable!("it was met as a latch") };
            latches.insert(latch, wiring.gates(&mut aig, next));
        }
        let (first, variables) = (self.signals.first_latches(), self.letters + wiring.added);
        Monitors { aig, latches, first, goals, variables, meanings: IndexMap::default() }
    }

    pub fn add(&mut self, element: Element) -> Signal {
        self.elements.push(element);
        Signal(self.elements.len() as u32 - 1)
    }

    /// Reserves a signal for an element that will refer to it.
    pub fn reserve(&mut self) -> Signal {
        self.add(Element::Letter)
    }

    fn monitor(&mut self, goal: &Goal) -> Formula {
        match goal {
            Goal::Reach(formula) => self.reached(formula, 0),
            Goal::Recur(formula) if self.classes.of(formula).obligation => self.holds_so_far(formula),
            Goal::Recur(formula) => match recurring(formula) {
                Some(body) if self.classes.of(body).is_bounded() => {
                    let is_too_early =
                        self.prompt.filter(|&kind| kind == MachineKind::Moore).map(|_| !self.clock(self.horizon(body)));
                    Formula::or(is_too_early.into_iter().chain([self.window(body, None)]))
                }
                _ => self.answered(formula).unwrap_or_else(|| self.table(goal.clone())),
            },
        }
    }

    /// That no request is left open after this step, for a response and a prompt machine that has seen the request. A table
    /// lets the first step pass.
    fn answered(&mut self, formula: &Formula) -> Option<Formula> {
        let Kind::Globally(body) = formula.kind() else { return None };
        let (request, delay, answer) = response(body)?;
        self.prompt.filter(|&kind| kind == MachineKind::Mealy || delay > 0)?;
        let request = self.delayed(request, delay);
        let latch = self.reserve();
        let is_open = Formula::and([Formula::or([Formula::atom(latch), request]), !answer]);
        self.elements[latch.index()] = Element::Latch(is_open.clone());
        Some(!is_open)
    }

    /// From some step on, true exactly if an obligation holds.
    fn holds_so_far(&mut self, obligation: &Formula) -> Formula {
        let class = self.classes.of(obligation);
        if !class.is_weak() {
            return obligation.map_children(|operand| deeper(|| self.holds_so_far(operand)));
        }
        let now = self.reached(&if class.cosafety { obligation.clone() } else { negated(obligation) }, 0);
        let shown = self.earlier(now);
        if class.cosafety { shown } else { !shown }
    }

    /// True at some step exactly if a co-safety formula holds from step `offset`.
    fn reached(&mut self, formula: &Formula, offset: u32) -> Formula {
        if let Some(known) = self.reached.get(&(formula.clone(), offset)) {
            return known.clone();
        }
        let delayed = |f: Formula| f.ahead(offset);
        let reached = deeper(|| match formula.kind() {
            Kind::Or(operands) => match with_one_eventuality(formula) {
                merged if merged.disjuncts().len() < operands.len() => self.reached(&merged, offset),
                _ => formula.map_children(|operand| self.reached(operand, offset)),
            },
            _ if self.classes.of(formula).is_bounded() => {
                let step = offset + self.horizon(formula);
                Formula::and([self.clock(step), !self.clock(step + 1), self.window(formula, None)])
            }
            Kind::And(_) => formula.map_children(|operand| {
                let now = self.reached(operand, offset);
                Formula::or([self.earlier(now.clone()), now])
            }),
            Kind::Next(inner) => self.reached(inner, offset + 1),
            Kind::Finally(body) => {
                let invariants = invariants(&negated(body), &mut self.classes);
                let invariants = self.with_conditions_joined(invariants);
                let mut far = Vec::new();
                let near: Vec<_> = invariants.iter().filter_map(|own| self.violated(own, offset, &mut far)).collect();
                Formula::or(near.into_iter().chain([self.violated_far_ahead(far, offset)]))
            }
            Kind::Until([waiting, goal]) if self.classes.of(waiting).is_bounded() => {
                let ways = conjuncts(&negated(goal), &mut self.classes);
                Formula::or(ways.iter().map(negated).map(|way| match self.classes.of(&way).is_bounded() {
                    true => self.awaited(waiting, &way, offset),
                    false => self.table(Goal::Reach(delayed(waiting.clone().until(way)))),
                }))
            }
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_)
            | Kind::All(_)
            | Kind::Exists(_)
            | Kind::Coalition(..) => self.table(Goal::Reach(delayed(formula.clone()))),
        });
        self.reached.insert((formula.clone(), offset), reached.clone());
        reached
    }

    /// `a -> p` and `b -> p` become `a || b -> p` if `p` needs an automaton, so that they share it.
    fn with_conditions_joined(&mut self, invariants: Vec<Formula>) -> Vec<Formula> {
        let mut groups = IndexMap::<Formula, Vec<(Formula, Formula)>>::default();
        for invariant in invariants {
            let (later, now): (Vec<_>, Vec<_>) = invariant.disjuncts().iter().cloned().partition(Formula::has_temporal);
            let duty = if self.classes.of(&invariant).is_bounded() { invariant.clone() } else { Formula::or(later) };
            groups.entry(duty).or_default().push((Formula::or(now), invariant));
        }
        let join = |(duty, mut group): (Formula, Vec<(Formula, Formula)>)| match group.len() {
            1 => group.swap_remove(0).1,
            _ => Formula::or([Formula::and(group.into_iter().map(|(excuse, _)| excuse)), duty]),
        };
        groups.into_iter().map(join).collect()
    }

    /// True at some step exactly if an invariant fails at some step from `offset` on. One that looks far ahead joins `far`
    /// instead.
    fn violated(&mut self, invariant: &Formula, offset: u32, far: &mut Vec<Formula>) -> Option<Formula> {
        match invariant.look_ahead() {
            None => Some(self.table(Goal::Reach(negated(invariant).finally().ahead(offset)))),
            Some(..FAR_HORIZON) => Some(self.violated_in_window(invariant, offset)),
            Some(_) => {
                far.push(invariant.clone());
                None
            }
        }
    }

    pub fn violated_in_window(&mut self, invariant: &Formula, offset: u32) -> Formula {
        let first_step = offset + self.horizon(invariant);
        Formula::and([self.clock(first_step), !self.window(invariant, None)])
    }

    /// [`Self::reached`] for `waiting U goal`, both bounded. Strict semantics puts all invariants into such a goal.
    fn awaited(&mut self, waiting: &Formula, goal: &Formula, offset: u32) -> Formula {
        let ago = self.horizon(waiting).max(self.horizon(goal));
        let started = self.clock(offset + ago);
        let gives_up = Formula::and([started.clone(), !self.window(waiting, Some(ago))]);
        Formula::and([started, !self.earlier(gives_up), self.window(goal, Some(ago))])
    }

    /// Whether a formula was true at some earlier step.
    pub fn earlier(&mut self, formula: Formula) -> Formula {
        let latch = self.earlier.get(&formula).copied().unwrap_or_else(|| self.reserve());
        self.elements[latch.index()] = Element::Latch(Formula::or([Formula::atom(latch), formula.clone()]));
        self.earlier.insert(formula, latch);
        Formula::atom(latch)
    }

    fn table(&mut self, goal: Goal) -> Formula {
        if let Some(known) = self.table_outputs.get(&goal) {
            return known.clone();
        }
        let by_triggers = if let Goal::Reach(formula) = &goal { self.reached_by_triggers(formula) } else { None };
        let nexts =
            goal.formula().subformulas().into_iter().filter(|part| matches!(part.kind(), Kind::Next(_))).count();
        let fires = match by_triggers {
            Some(fires) => Table::within(&goal, self.letters, self.states_per_next * (nexts + 3))
                .map_or(fires, |table| self.add_table(table)),
            None => self.add_table(Table::new(&goal, self.letters)),
        };
        self.table_outputs.insert(goal, fires.clone());
        fires
    }

    fn add_table(&mut self, mut table: Table) -> Formula {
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
        fires
    }
}

/// Turns elements into gates, and numbers the latches that it meets.
struct Wiring<'a> {
    builder: &'a Builder<'a>,
    done: FxHashMap<Formula, Literal>,
    latches: IndexMap<Signal, Signal>,
    added: u32,
}

impl Wiring<'_> {
    fn gates(&mut self, aig: &mut Aig, formula: &Formula) -> Literal {
        let mut done = FxHashMap::default();
        if let Some(&known) = self.done.get(formula) {
            return known;
        }
        let literal = formula_gates(aig, formula, &mut done, &mut |aig, atom| {
            let (signal, _) = atom.as_literal().expect("a monitor is propositional");
            deeper(|| self.element(aig, signal))
        });
        self.done.insert(formula.clone(), literal);
        literal
    }

    fn element(&mut self, aig: &mut Aig, signal: Signal) -> Literal {
        let builder = self.builder;
        match &builder.elements[signal.index()] {
            Element::Letter => aig.input(signal.0),
            Element::Latch(_) => {
                let latch = self.latches.entry(signal).or_insert_with(|| {
                    self.added += u32::from(signal.0 >= builder.letters);
                    if signal.0 < builder.letters { signal } else { Signal(builder.letters + self.added - 1) }
                });
                aig.input(latch.0)
            }
            Element::Wire(formula) => self.gates(aig, formula),
            Element::Lookup { table, latches, rows } => {
                let (bdds, mut done) = (&builder.tables[*table].bdds, FxHashMap::default());
                let row = |&row: &Bdd| diagram_gates(aig, bdds, row, &mut done, &mut |aig, own| self.element(aig, own));
                let mut rows: Vec<_> = rows.iter().map(row).collect();
                for &latch in latches {
                    let bit = self.element(aig, latch);
                    rows = rows.chunks(2).map(|pair| aig.ite(bit, pair[pair.len() - 1], pair[0])).collect();
                }
                rows[0]
            }
        }
    }
}
