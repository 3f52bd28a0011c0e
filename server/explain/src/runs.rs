//! Questions about the runs of one controller, whether it is a list of states or a circuit.

use std::cell::{OnceCell, RefCell};

use ctlstar_logic::{Formula, Problem, Signals, Specification, TypedFormula};
use ctlstar_machine::{Checker, Circuit, Controller, Lasso, Run, SymbolicChecker};

use crate::lowered::{Lowered, only_assumptions};
use crate::stepper::Stepper;

pub(crate) struct Runs<'a> {
    pub controller: &'a Controller,
    encoded: OnceCell<Circuit>,
    /// Whether `encoded` is the solver's own circuit, which is far smaller than one that encodes the list.
    is_given: bool,
    /// The last one that was asked, with its signals. It knows the states that it has explored.
    checker: RefCell<Option<(Signals, Box<SymbolicChecker>)>>,
}

impl<'a> Runs<'a> {
    pub fn new(controller: &'a Controller) -> Self {
        Self { controller, encoded: OnceCell::new(), is_given: false, checker: RefCell::default() }
    }

    /// For a controller's [`Controller::view`], whose states the runs name.
    pub fn of_view(view: &'a Controller, controller: &Controller) -> Self {
        let Controller::Circuit(circuit) = controller else { return Self::new(view) };
        Self { controller: view, encoded: circuit.clone().into(), is_given: true, checker: RefCell::default() }
    }

    /// It behaves as [`Stepper`] does.
    pub fn circuit(&self) -> &Circuit {
        match self.controller {
            Controller::Circuit(circuit) => circuit,
            Controller::Machine(machine) => self.encoded.get_or_init(|| Circuit::from_machine(machine)),
        }
    }

    /// For lowered formulas over `signals`. No list of states is built, but one that is at hand is quicker to search,
    /// unless there are values and the solver's circuit is at hand too.
    pub fn model(&self, signals: &Signals) -> Model<'a> {
        let suits_circuit = signals.has_latches() || has_values(signals) && self.is_given;
        match self.controller.listed() {
            Some(machine) if !suits_circuit => Model::Listed(Checker::new(machine)),
            _ => Model::of_circuit(self.circuit(), signals),
        }
    }

    fn with_model<T>(&self, signals: &Signals, ask: impl FnOnce(&mut Model) -> T) -> T {
        let known = self.checker.take().filter(|(own, _)| own == signals);
        let mut model = known.map_or_else(|| self.model(signals), |(_, checker)| Model::Symbolic(checker));
        let answer = ask(&mut model);
        if let Model::Symbolic(checker) = model {
            self.checker.replace(Some((signals.clone(), checker)));
        }
        answer
    }

    /// With the states that a play would show.
    pub fn numbered(&self, run: &Run) -> Lasso {
        // A run of the list has them already, and a replay would not know which of several successors it took.
        if run.states.is_empty() { run.lasso.clone() } else { Stepper::new(self.controller).numbered(&run.lasso) }
    }

    pub fn satisfy(&self, problem: &Problem) -> bool {
        self.with_model(&problem.signals, |model| model.holds(&problem.formula))
    }

    /// A run that keeps the specification's assumptions and satisfies a typed formula.
    pub fn find(&self, specification: &Specification, formula: &TypedFormula) -> Option<Lasso> {
        self.search(specification, formula, |formula| formula, |_, run, _| self.numbered(run))
    }

    pub fn has(&self, specification: &Specification, formula: &TypedFormula) -> bool {
        let lowered = Lowered::new(&only_assumptions(specification), std::slice::from_ref(formula));
        let never = lowered.assumed().implies(!lowered.formulas[0].clone());
        !self.with_model(lowered.signals(), |model| model.holds(&never))
    }

    /// A run that keeps the assumptions, and the first step from which on it satisfies a typed formula.
    pub fn reach(&self, specification: &Specification, target: &TypedFormula) -> Option<(Lasso, usize)> {
        let target = &Formula::and([specification.signals.within_trace(), target.clone()]);
        self.search(specification, target, Formula::finally, |model, run, target| {
            let first = model.truth(run, target).iter().position(|&holds| holds);
            (self.numbered(run), first.expect("the run reaches its target"))
        })
    }

    fn search<T>(
        &self,
        specification: &Specification,
        formula: &TypedFormula,
        operator: fn(Formula) -> Formula,
        read: impl FnOnce(&mut Model, &Run, &Formula) -> T,
    ) -> Option<T> {
        let lowered = Lowered::new(&only_assumptions(specification), std::slice::from_ref(formula));
        let formula = &lowered.formulas[0];
        self.with_model(lowered.signals(), |model| {
            // As a premise, an assumption is brought in only once a run is found to break it.
            let run = model.violation(&lowered.assumed().implies(!operator(formula.clone())))?;
            Some(read(model, &run, formula))
        })
    }
}

fn has_values(signals: &Signals) -> bool {
    signals.typed_variables().next().is_some()
}

/// Either model checker.
pub(crate) enum Model<'a> {
    Listed(Checker<'a>),
    Symbolic(Box<SymbolicChecker>),
}

impl Model<'_> {
    pub fn of_circuit(circuit: &Circuit, signals: &Signals) -> Self {
        Self::Symbolic(Box::new(SymbolicChecker::new(circuit, signals)))
    }

    pub fn holds(&mut self, formula: &Formula) -> bool {
        match self {
            Self::Listed(checker) => checker.holds(formula),
            Self::Symbolic(checker) => checker.holds(formula),
        }
    }

    pub fn violation(&mut self, formula: &Formula) -> Option<Run> {
        match self {
            Self::Listed(checker) => checker.violation(formula).map(of_list),
            Self::Symbolic(checker) => checker.violation(formula),
        }
    }

    /// The value of a formula at each step of a run that this model has given.
    pub fn truth(&mut self, run: &Run, formula: &Formula) -> Vec<bool> {
        let mut truth = match self {
            Self::Listed(checker) => checker.evaluate(&run.lasso, formula),
            Self::Symbolic(checker) => checker.evaluate(run, formula),
        };
        truth.remove(formula).expect("a formula is one of its own parts")
    }
}

fn of_list(lasso: Lasso) -> Run {
    Run { lasso, states: Vec::new() }
}
