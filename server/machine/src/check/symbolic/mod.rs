//! The CTL* model checker for circuits. It lists no states, and shares no automaton construction with the solver.
//!
//! The circuit and the specification's latches become one `netlist`. A formula is split into `tasks`, each of which
//! asks for a path that keeps some premises and reaches a goal. The premises become a `monitor`, whose `product` with
//! the netlist is explored once for all their goals. `evaluation` then works backwards from each goal, and finds fair
//! cycles as Emerson and Lei (1986) do. Long timers and many devices first get a `modular` proof.

mod counters;
mod diagrams;
mod equal_latches;
mod evaluation;
mod exploration;
mod fixpoints;
mod games;
mod homing;
mod jumps;
mod modular;
mod monitor;
mod netlist;
mod objective;
mod paths;
mod placement;
mod product;
mod relation;
mod search;
mod steps;
mod tasks;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use ctlstar_aig::{Leaf, Literal};
use ctlstar_bdd::{Set, Sifting};
use ctlstar_budget::{Budget, Cancel, Growing, within};
use ctlstar_logic::{Formula, Kind, MachineKind, Problem, Role, Signal, Signals, Valuation};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use self::diagrams::Diagrams;
pub use self::equal_latches::representatives as equal_latches;
use self::exploration::{Exploration, Search};
use self::jumps::Clock;
use self::modular::Proofs;
pub use self::modular::has_sound_timers;
use self::netlist::Netlist;
use self::paths::Paths;
use self::product::{Product, Scope};
use self::relation::Part;
use self::tasks::Setting;
use super::Fault;
use crate::circuit::{Circuit, Memory};
use crate::lasso::{Lasso, Truth};

/// The steps for each attempt that takes all states to be reachable.
const ATTEMPTS: Growing = Growing { first: 4_000_000, factor: 4 };
/// Before each of those, a search for the reachable states may take this many times as many.
const EXPLORING_FACTOR: u64 = 3;

/// A node of the circuit's tree, as far as a formula can tell it from another.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Position {
    pub memory: Memory,
    /// The specification's latches.
    pub latches: Valuation,
}

/// An infinite path of a circuit. The values of its steps include the specification's latches.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    pub lasso: Lasso,
    /// By the `state` of a step. They are numbered as the path first meets them.
    pub states: Vec<Position>,
}

impl Circuit {
    /// Checks that this is a well-formed circuit of the problem's kind, and that it satisfies the formula.
    pub fn check(&self, problem: &Problem) -> Result<(), Fault> {
        self.check_resuming(problem, &mut None)
    }

    /// [`Self::check`] for a caller whose budget may interrupt it. Given the same `checker` again, it goes on.
    pub fn check_resuming(&self, problem: &Problem, checker: &mut Option<SymbolicChecker>) -> Result<(), Fault> {
        let _span = tracing::info_span!("symbolic model check").entered();
        self.fits(problem)?;
        let checker = checker.get_or_insert_with(|| SymbolicChecker::new(self, &problem.signals));
        if let Some(run) = checker.violation(&problem.formula) {
            return Err(Fault::Violation(run.lasso));
        }
        self.has_its_kind(checker)
    }

    /// Whether a proof part by part shows what [`Self::check`] asks. It looks for no counterexample.
    pub(crate) fn is_proved_by_parts(&self, problem: &Problem) -> bool {
        self.fits(problem).is_ok() && {
            let mut checker = SymbolicChecker::new(self, &problem.signals);
            checker.holds_by_parts(&problem.formula) && self.has_its_kind(&mut checker).is_ok()
        }
    }

    fn fits(&self, problem: &Problem) -> Result<(), Fault> {
        let same_ports =
            self.signals.inputs().eq(problem.signals.inputs()) && self.signals.outputs().eq(problem.signals.outputs());
        if !same_ports || self.kind != problem.kind {
            return Err(Fault::Shape("its signals or its kind are not the problem's".into()));
        }
        self.shape_fault().map_or(Ok(()), |fault| Err(Fault::Shape(fault)))
    }

    fn has_its_kind(&self, checker: &mut SymbolicChecker) -> Result<(), Fault> {
        match (self.kind == MachineKind::Moore).then(|| checker.mealy_output()).flatten() {
            Some((_, output)) => {
                Err(Fault::Shape(format!("the Moore output `{}` depends on the inputs", self.signals.name(output))))
            }
            None => Ok(()),
        }
    }

    /// How many values of the latches are reachable on inputs within their types, unless that takes more than `steps` to find out.
    pub fn count_states(&self, steps: u64) -> Option<u128> {
        let count = || {
            let mut checker = SymbolicChecker::new(self, &Signals::default());
            checker.unexplored.clear();
            let latches = checker.netlist.circuit_latches.clone();
            let scope = checker.scope_at(&checker.start(), &latches);
            let product = checker.product(self.signals.in_type(Role::Input).globally().nnf().conjuncts(), &scope, None);
            checker.diagrams.count(&product.domain, &product.latches)
        };
        within(steps, count).flatten()
    }
}

/// Answers questions about one circuit, and remembers the states that it has explored.
///
/// Each path chooses freely the signals that the circuit reads although they are no inputs.
pub struct SymbolicChecker {
    netlist: Netlist,
    paths: Paths,
    diagrams: Diagrams,
    products: Vec<Rc<Product>>,
    /// Without it, a product takes all values of the latches to be reachable.
    exploration: Option<Exploration>,
    /// The latches that a search takes to have all values, since their own would take long to list.
    unexplored: Vec<u32>,
    /// The timers that a backward search jumps over.
    clocks: Vec<Clock>,
    /// One that was cut short.
    search: Option<Search>,
    /// The steps of some latches that belong to no monitor, as clusters, and the outputs that those define.
    shared_steps: Option<(Vec<u32>, Vec<Part>, FxHashSet<usize>)>,
    attempts: Growing,
    exploring_factor: u64,
    outgrown: [usize; 2],
    steps_for_all_fair_states: u64,
    /// By formula: the latch that remembers whether it has held, and how many steps late.
    escapes: FxHashMap<Formula, (Literal, u32)>,
    /// The goals that no path reaches.
    unreached: FxHashSet<(Setting, Formula)>,
    proofs: Proofs,
}

impl SymbolicChecker {
    /// `signals` have the circuit's inputs and outputs, and any latches that the questions read.
    pub fn new(circuit: &Circuit, signals: &Signals) -> Self {
        let netlist = Netlist::new(circuit, signals);
        tracing::info!(latches = netlist.next.len(), gates = netlist.aig.nodes().len());
        let diagrams = Diagrams::new();
        // A circuit from a file has an order only for its inputs.
        if !circuit.order.iter().any(|leaf| matches!(leaf, Leaf::Latch(_))) {
            diagrams.space.set_sifting(Sifting::Eager);
        } else if circuit.has_round() {
            diagrams.space.set_sifting(Sifting::OnBlowUp);
        }
        Self {
            diagrams,
            unexplored: netlist.rounds().collect(),
            netlist,
            paths: Paths::default(),
            products: Vec::new(),
            exploration: Some(Exploration { steps: u64::MAX, too_long: Cancel::default() }),
            clocks: Vec::new(),
            search: None,
            shared_steps: None,
            attempts: ATTEMPTS,
            exploring_factor: EXPLORING_FACTOR,
            outgrown: fixpoints::OUTGROWN,
            steps_for_all_fair_states: search::STEPS_FOR_ALL_FAIR_STATES,
            escapes: FxHashMap::default(),
            unreached: FxHashSet::default(),
            proofs: Proofs::default(),
        }
    }

    pub fn start(&self) -> Position {
        self.netlist.position(&[])
    }

    /// Whether all paths from the start satisfy the formula.
    pub fn holds(&mut self, formula: &Formula) -> bool {
        self.failed_task(formula).is_none()
    }

    /// A path from the start on which the formula fails.
    pub fn violation(&mut self, formula: &Formula) -> Option<Run> {
        let failure = self.failed_task(formula)?;
        Some(self.path(&failure).expect("the task has shown that the path exists"))
    }

    /// A path from the start on which the formula holds. Its eventualities are met as early as they can be, if that is
    /// quick to find out.
    pub fn path(&mut self, formula: &Formula) -> Option<Run> {
        self.path_from(&self.start(), formula)
    }

    /// A path on which the formula holds, from a position that the start leads to.
    pub fn path_from(&mut self, position: &Position, formula: &Formula) -> Option<Run> {
        self.either_way(|checker| {
            let roots = checker.netlist.signals_of(formula);
            let scope = checker.scope_at(position, &roots);
            let product = checker.product(formula.nnf().conjuncts(), &scope, None);
            checker.fair_run(&product, &scope, position)
        })
    }

    /// For each of some positions that the start leads to, whether the formula holds on some path from it.
    pub fn exists(&mut self, positions: &[Position], formula: &Formula) -> Vec<bool> {
        self.either_way(|checker| {
            let roots = checker.netlist.signals_of(formula);
            let scopes: Vec<_> = positions.iter().map(|position| checker.scope_at(position, &roots)).collect();
            let Some(first) = scopes.first() else { return Vec::new() };
            let union = |all: Set, scope: &Scope| checker.diagrams.space.or(&all, &scope.states);
            let states = scopes.iter().fold(first.states.clone(), union);
            let holding = checker.states_with_path(&formula.nnf(), &Scope { states, ..first.clone() });
            scopes.iter().map(|scope| checker.diagrams.space.intersects(&scope.states, &holding)).collect()
        })
    }

    /// The value of each subformula at each position of a path of the circuit.
    pub fn evaluate<'f>(&mut self, run: &Run, formula: &'f Formula) -> Truth<'f> {
        run.lasso.evaluate(formula, |quantified| match quantified.kind() {
            Kind::All(body) => self.exists(&run.states, &!body.clone()).into_iter().map(|fails| !fails).collect(),
            Kind::Coalition(..) => self.exists(&run.states, quantified),
            Kind::Exists(body) => self.exists(&run.states, body),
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

    /// An output that depends on the inputs in a reachable state, and the latches' values in such a state.
    pub fn mealy_output(&mut self) -> Option<(Memory, Signal)> {
        let source = self.netlist.aig.clone();
        self.netlist.outputs.clone().into_iter().find_map(|(signal, output)| {
            let inputs = &self.netlist.inputs;
            let on_no_input = self.netlist.aig.import(&source, &[output], |aig, leaf| match leaf {
                Leaf::Input(number) if inputs.contains(&Signal(number)) => Literal::FALSE,
                Leaf::Input(_) | Leaf::Latch(_) => aig.leaf(leaf),
            });
            let differs = self.netlist.aig.xor(output, on_no_input[0]);
            let state =
                (differs != Literal::FALSE).then(|| self.either_way(|checker| checker.state_with_step(differs)));
            state.flatten().map(|memory| (memory, signal))
        })
    }

    /// The states of a scope in which a formula in negation normal form holds on some path. Elsewhere it is arbitrary.
    fn states_with_path(&mut self, body: &Formula, scope: &Scope) -> Set {
        if let Some(states) = self.by_homing(body, scope) {
            return states;
        }
        let (premises, goal) = tasks::premises_and_goal(body);
        let product = self.product(&premises, scope, None);
        let goal = self.compile(&goal, &mut product.scope(&self.diagrams).into());
        let start = self.start_in(&product, scope);
        let holding = self.satisfying(&product, goal, &start);
        self.diagrams.space.simplify(&self.diagrams.projected(&holding, &start, &scope.latches), &scope.states)
    }

    /// The one state of a position, over the latches that the roots depend on.
    fn scope_at(&mut self, position: &Position, roots: &[Literal]) -> Scope {
        let latches = self.netlist.latch_cone(roots.iter().copied());
        self.diagrams.declare(&self.netlist, roots);
        let values = self.netlist.latch_values(position);
        let states = self.diagrams.state(&latches, |latch| values[latch as usize]);
        Scope { latches, states, is_exact: true }
    }

    /// Takes turns between exploring the reachable states and doing without. A wide counter has a long way to its
    /// last state, while a circuit that is free to do anything in unreachable states can make those hard to describe.
    fn either_way<T>(&mut self, mut work: impl FnMut(&mut Self) -> T) -> T {
        self.attempts.until(|steps| {
            let too_long = Cancel::default();
            let exploring = steps.saturating_mul(self.exploring_factor);
            self.exploration = Some(Exploration { steps: exploring, too_long: too_long.clone() });
            Budget::unlimited().with_cancel(&too_long).run(|| work(self)).ok().or_else(|| {
                self.exploration = None;
                within(steps, || work(self))
            })
        })
    }
}
