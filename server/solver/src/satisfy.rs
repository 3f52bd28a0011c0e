//! Satisfiability: is there any Kripke structure for a formula? `docs/satisfiability.md` has the arguments.

use ctlstar_automata::Nbw;
use ctlstar_bdd::Bdds;
use ctlstar_budget::within;
use ctlstar_logic::{Atomised, Formula, Kind, MachineKind, Problem, Quantifier, Role, Signals};
use ctlstar_machine::{Circuit, Lasso, Structure, SymbolicChecker, satisfying_word};

use crate::fewer_states::with_fewer_states;
use crate::options::Options;
use crate::outcome::{InternalError, Outcome, Progress};
use crate::schedule::satisfying::{
    COUNTING_STEPS, FAIR_CYCLE_TURNS, FEW_DIRECTIONS_STEPS, SINGLE_PATH_STEPS, shrinking_steps,
};
use crate::solve::solve;

#[derive(Clone, Debug)]
pub enum Satisfiability {
    /// The model checker has accepted it.
    Model(Structure),
    Unsatisfiable,
    Unknown {
        reason: String,
    },
}

/// Decides a Moore problem that has no input and no coalition, for structures with any branching.
pub fn satisfy(
    problem: &Problem,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Satisfiability, InternalError> {
    let _span = tracing::info_span!("satisfy", formula_size = problem.formula.size()).entered();
    let formula = problem.formula.simplified();
    let single_path = || fair_path(&problem.with_formula(formula.without_quantifiers()));
    let path = match needs_branching(&formula) {
        true => within(SINGLE_PATH_STEPS, single_path).flatten(),
        false => single_path(),
    };
    let answer = match path {
        Some(path) => Satisfiability::Model(Structure::of_path(&path, &problem.signals)),
        None if needs_branching(&formula) => by_synthesis(&problem.with_formula(formula), options, progress)?,
        None => Satisfiability::Unsatisfiable,
    };
    match answer {
        Satisfiability::Model(model) if !model.satisfies(problem) => {
            Err(InternalError::RejectedMachine("the model violates the specification".into()))
        }
        answer => Ok(answer),
    }
}

/// Whether any `E` is more than one conjunct at the root. If not, a model can be cut down to a single path.
fn needs_branching(formula: &Formula) -> bool {
    let is_exists = |part: &&Formula| matches!(part.kind(), Kind::Exists(_));
    if !formula.has_quantifier() {
        return false;
    }
    let normal = formula.nnf();
    let first = normal.conjuncts().iter().find(is_exists);
    let mut rest = normal.conjuncts().iter().map(|part| if Some(part) == first { &part.children()[0] } else { part });
    rest.any(|part| part.subformulas().iter().any(is_exists))
}

/// A path that satisfies an LTL problem. The two model checkers take turns to search for a fair cycle.
fn fair_path(problem: &Problem) -> Option<Lasso> {
    let _span = tracing::info_span!("fair cycle").entered();
    let signals = &problem.signals;
    let explicit = || satisfying_word(&problem.without_latches().formula, Signals::new(&vec![""; signals.len()], &[]));
    let symbolic = || {
        let mut anything = Circuit::new(signals.clone(), MachineKind::Mealy);
        anything.outputs = signals.outputs().map(|output| anything.aig.input(output.0)).collect();
        SymbolicChecker::new(&anything, signals).path(&problem.formula).map(|run| run.lasso)
    };
    FAIR_CYCLE_TURNS.until(|steps| within(steps, explicit).or_else(|| within(steps, symbolic)))
}

/// Synthesis with fresh inputs (Bloem, Schewe and Khalimov, 2017): first with a direction for each `E`, which mostly
/// suffices, and then with one for each state of their automata, which always does.
fn by_synthesis(
    problem: &Problem,
    options: &Options,
    progress: &dyn Fn(Progress),
) -> Result<Satisfiability, InternalError> {
    let atomised = Atomised::new(&problem.formula, &problem.signals);
    let bodies = || atomised.subformulas.iter().filter(|own| own.quantifier == Quantifier::Exists).map(|own| &own.body);
    let inputs_for = |directions: usize| directions.max(2).next_power_of_two().ilog2();
    let options =
        Options { machine: true, memory: options.memory, sequential: options.sequential, ..Options::default() };
    let attempt = |inputs: u32, engine_steps| {
        let mut branching = problem.clone();
        (0..inputs).for_each(|bit| _ = branching.signals.add(format!("direction {bit}"), Role::Input));
        // A bound on the machines for so many directions is none on the models.
        let report = |news| {
            if let Progress::Reached { .. } = news {
                progress(news);
            }
        };
        Ok(match solve(&branching, &Options { engine_steps, ..options }, &report)? {
            Outcome::Won(win) => {
                let machine = win.into_controller().machine(usize::MAX).expect("there is no limit").quotient();
                let smaller = with_fewer_states(&branching, machine.states.len());
                Satisfiability::Model(Structure::of_machine(&smaller.unwrap_or(machine)))
            }
            Outcome::Lost(_) => Satisfiability::Unsatisfiable,
            Outcome::GaveUp(reason) => Satisfiability::Unknown { reason },
        })
    };
    let few = inputs_for(bodies().count());
    let states = || bodies().map(|body| Nbw::from_ltl(&body.renumbered(), &mut Bdds::new()).len()).sum();
    let enough = within(COUNTING_STEPS, states).map(inputs_for);
    if enough.is_some_and(|enough| enough <= few) {
        return attempt(few, None);
    }
    match attempt(few, enough.map(|_| FEW_DIRECTIONS_STEPS))? {
        model @ Satisfiability::Model(_) => Ok(model),
        Satisfiability::Unsatisfiable | Satisfiability::Unknown { .. } => {
            attempt(enough.unwrap_or_else(|| inputs_for(states())), None)
        }
    }
}

/// A model with fewer edges and states, wherever the model checker allows it within a fixed number of steps.
pub fn smaller_model(mut model: Structure, problem: &Problem) -> Structure {
    let _span = tracing::info_span!("shrink", states = model.states.len()).entered();
    within(shrinking_steps(model.states.len()), || {
        let mut state = 0;
        while let Some(own) = model.states.get(state) {
            let edges = own.next.iter().filter(|_| own.next.len() > 1);
            let fewer_edges =
                edges.map(|&dropped| model.rewired(0, |from, to| ((from, to) != (state, dropped)).then_some(to)));
            let others = (0..model.states.len()).filter(|&kept| kept != state);
            let fewer_states = others.map(|kept| {
                let merged = |own: usize| if own == state { kept } else { own };
                model.rewired(merged(0), |_, to| Some(merged(to)))
            });
            let smaller = fewer_edges.chain(fewer_states).find(|candidate| candidate.satisfies(problem));
            match smaller {
                Some(smaller) => model = smaller,
                None => state += 1,
            }
        }
    });
    model
}
