//! The CTL* model checker for lists of states. Its twin for circuits is in `symbolic`.
//!
//! It labels the states with each quantified subformula, innermost first (Emerson and Lei, 1987). For a path formula
//! it explores the product of the machine with a tableau of its own, so it shares no automaton with the solver that
//! it checks. Each state's output functions take the place of the outputs, and no input is ever enumerated.
//! For a fixed formula, time and memory are linear in the machine.
//!
//! A function of the machine may read signals that are no inputs. Each path chooses those freely, as it does inputs.

mod closure;
mod coalitions;
mod layers;
mod parity;
mod premises;
mod product;
mod search;
mod symbolic;
mod tableau;
#[cfg(test)]
mod tests;
mod variables;

use std::rc::Rc;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Kind, MachineKind, Problem, Signals, deeper};
use rustc_hash::FxHashMap;

use self::closure::Closure;
pub use self::layers::{HeldOutput, Layer, LayeredStrategy, Turn, last_values};
use self::product::{Product, Source};
pub use self::symbolic::{Position, Run, SymbolicChecker, equal_latches, has_sound_timers};
use self::variables::Variables;
use crate::lasso::{Lasso, Truth};
use crate::machine::{Edge, Machine, State, StateId};

/// Why a machine does not solve a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("the machine is malformed: {0}")]
    Shape(String),
    #[error("the machine violates the specification")]
    Violation(Lasso),
}

impl Machine {
    /// Checks that this is a well-formed machine of the problem's kind, and that it satisfies the formula.
    pub fn check(&self, problem: &Problem) -> Result<(), Fault> {
        if self.signals != problem.signals || self.kind != problem.kind {
            return Err(Fault::Shape("its signals or its kind are not the problem's".into()));
        }
        if let Some(fault) = self.shape_fault() {
            return Err(Fault::Shape(fault));
        }
        let product = problem.signals.has_latches().then(|| self.with_latches_as_outputs(&problem.signals));
        Checker::new(product.as_ref().unwrap_or(self))
            .violation(&problem.formula)
            .map_or(Ok(()), |path| Err(Fault::Violation(path)))
    }
}

/// Whether some sequence of values satisfies a formula without quantifiers.
pub fn is_satisfiable(formula: &Formula) -> bool {
    satisfying_word(formula, Signals::default()).is_some()
}

/// A sequence of values that satisfies a formula without quantifiers. It shows those of the inputs.
pub fn satisfying_word(formula: &Formula, signals: Signals) -> Option<Lasso> {
    let state = State { outputs: Vec::new(), edges: vec![Edge { guard: Bdd::TRUE, target: StateId::START }] };
    let bdds = Bdds::with_order(formula.signals());
    let anything = Machine { signals, kind: MachineKind::Mealy, bdds, states: vec![state] };
    Checker::new(&anything).path_from(StateId::START, formula)
}

/// Answers questions about one machine, and remembers where each quantified formula holds.
pub struct Checker<'m> {
    machine: &'m Machine,
    /// The machine reads only the signals below this one. Some may be past its table.
    read: u32,
    /// By the body of an `E`, in negation normal form.
    tables: FxHashMap<Formula, Rc<[bool]>>,
}

impl<'m> Checker<'m> {
    pub fn new(machine: &'m Machine) -> Self {
        let read = machine.signals_read().last().map_or(0, |signal| signal.0 + 1).max(machine.signals.len() as u32);
        Self { machine, read, tables: FxHashMap::default() }
    }

    /// Whether all paths from the start satisfy the formula.
    pub fn holds(&mut self, formula: &Formula) -> bool {
        self.violation(formula).is_none()
    }

    /// A path from a state on which the formula holds.
    pub fn path_from(&mut self, state: StateId, formula: &Formula) -> Option<Lasso> {
        self.with_product(formula, |product| product.accepted_path(state))
    }

    /// For each state, whether the formula holds on some path from it.
    pub fn exists(&mut self, formula: &Formula) -> Rc<[bool]> {
        let formula = formula.nnf();
        if let Some(table) = self.tables.get(&formula) {
            return table.clone();
        }
        if formula.as_coalition().is_some() {
            let table = coalitions::table(self.machine, &formula);
            return self.tables.entry(formula).or_insert(table).clone();
        }
        let states = self.machine.state_ids();
        let table: Rc<[bool]> = self.with_product(&formula, |product| {
            let starts: Vec<_> = states.map(|state| product.start_at(state)).collect();
            product.explore(usize::MAX);
            let components = product.components();
            starts.into_iter().map(|start| start.is_some_and(|node| components.is_live(node))).collect()
        });
        self.tables.insert(formula, table.clone());
        table
    }

    /// The value of each subformula at each position of a path of the machine.
    pub fn evaluate<'f>(&mut self, path: &Lasso, formula: &'f Formula) -> Truth<'f> {
        path.evaluate(formula, |quantified| match quantified.kind() {
            Kind::All(body) => self.exists(&!body.clone()).iter().map(|fails| !fails).collect(),
            Kind::Coalition(..) => self.exists(quantified).to_vec(),
            Kind::Exists(body) => self.exists(body).to_vec(),
            Kind::True
            | Kind::False
            | Kind::Atom(_)
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_) => unreachable!("{quantified:?} is no quantifier"),
        })
    }

    fn with_product<T>(&mut self, formula: &Formula, work: impl FnOnce(&mut Product<'_>) -> T) -> T {
        let signals = &self.machine.signals;
        let closure = Closure::new(formula, &|signal| signals.is_output(signal));
        let outputs: Vec<_> = signals.outputs().collect();
        let source = |given: &Formula| match given.kind() {
            Kind::Atom(output) => Source::Output(outputs.partition_point(|earlier| earlier < output)),
            Kind::Coalition(..) => Source::Table(self.exists(given)),
            Kind::All(body) | Kind::Exists(body) => Source::Table(deeper(|| self.exists(body))),
            Kind::True
            | Kind::False
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Implies(_)
            | Kind::Iff(_)
            | Kind::Next(_)
            | Kind::Finally(_)
            | Kind::Globally(_)
            | Kind::Until(_)
            | Kind::WeakUntil(_)
            | Kind::Release(_) => unreachable!("{given:?} is neither a signal nor a quantifier"),
        };
        let sources = closure.given.iter().map(source).collect();
        work(&mut Product::new(self.machine, &closure, sources, Variables::new(&closure, self.read)))
    }
}
