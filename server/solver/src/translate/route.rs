//! The problem that an engine works on: the given one, or the reduction's LTL problem for some k.

use ctlstar_aig::Leaf;
use ctlstar_automata::Nbw;
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Encoding, MachineKind, Problem, Reduction, Signal};
use ctlstar_machine::{Circuit, Controller, Machine};

use crate::engines::Task;
use crate::options::ViaLtl;
use crate::outcome::Outcome;

pub(crate) struct Route<'a> {
    given: &'a Problem,
    reduction: Option<(Reduction, ViaLtl)>,
    /// With a coalition it is only the last k to try.
    complete_k: usize,
    has_coalition: bool,
}

pub(crate) struct Stage<'a> {
    given: &'a Problem,
    pub problem: Problem,
    /// An order of the signals that suits BDDs.
    pub order: Vec<Signal>,
    /// None if the problem is the given one.
    pub k: Option<usize>,
    /// Whether a loss here is a loss of the given problem.
    pub is_complete: bool,
    /// Whether there is no larger k to try.
    pub is_last: bool,
}

impl<'a> Route<'a> {
    pub fn new(task: &'a Task) -> Self {
        Self::via(&task.problem, task.options.via_ltl)
    }

    pub fn via(given: &'a Problem, via_ltl: Option<ViaLtl>) -> Self {
        // No engine's own game has coalitions.
        let has_coalition = given.formula.has_coalition();
        let via_ltl = via_ltl.or(has_coalition.then(ViaLtl::default));
        let reduction = via_ltl.filter(|_| !given.is_ltl()).map(|via| (Reduction::of_problem(given), via));
        let subformulas = reduction.iter().flat_map(|(reduction, _)| &reduction.atomised.subformulas);
        // An empty automaton counts as one state, so that there is an ID even if nothing can have a witness.
        let states = subformulas
            .filter(|subformula| subformula.quantifier.has_witness())
            .map(|own| Nbw::from_ltl(&own.language().renumbered(), &mut Bdds::new()).len().max(1));
        Self { given, complete_k: states.sum(), has_coalition, reduction }
    }

    /// The user's k if there is one; otherwise `tried_k`, up to the complete k.
    pub fn stage(&self, tried_k: usize) -> Stage<'a> {
        let given = self.given;
        let Some((reduction, via)) = &self.reduction else {
            let order = given.formula.signals();
            return Stage { given, problem: given.clone(), order, k: None, is_complete: true, is_last: true };
        };
        let k = via.k.map_or(tried_k.min(self.complete_k), |k| k as usize);
        let is_last = k >= self.complete_k;
        let is_complete = is_last && !self.has_coalition;
        let Encoding { problem, order, .. } = reduction.encode(k);
        Stage { given, problem, order, k: Some(k), is_complete, is_last: is_last || via.k.is_some() }
    }

    /// Tries k = 1, 2, ... with an engine that decides each LTL problem.
    pub fn decide(&self, mut decide: impl FnMut(&Stage) -> Outcome) -> Outcome {
        let mut tried_k = 1;
        loop {
            let stage = self.stage(tried_k);
            match stage.conclude(decide(&stage)) {
                Outcome::GaveUp(_) if !stage.is_last => tried_k += 1,
                answer => return answer,
            }
        }
    }
}

impl Stage<'_> {
    /// What an answer for this stage's problem says about the given one.
    pub fn conclude(&self, answer: Outcome) -> Outcome {
        match (self.k, answer) {
            (Some(_), Outcome::Won(strategy)) => Outcome::Won(strategy.map(|own| match own.into_controller() {
                Controller::Circuit(circuit) => self.circuit_without_helpers(circuit).into(),
                Controller::Machine(machine) => self.without_helpers(machine).into(),
            })),
            (Some(_), Outcome::Lost(_)) if self.is_complete => Outcome::Lost(None),
            (Some(k), Outcome::Lost(_)) if self.given.formula.has_coalition() => Outcome::GaveUp(format!(
                "the LTL problem is unrealisable at k = {k}, and under a coalition that proves nothing"
            )),
            (Some(k), Outcome::Lost(_)) => {
                Outcome::GaveUp(format!("the LTL problem is unrealisable at k = {k}, which is below the complete k"))
            }
            (_, answer) => answer,
        }
    }

    /// `text`, and the k if there is one.
    pub fn describe(&self, text: String) -> String {
        self.k.map_or_else(|| text.clone(), |k| format!("{text} at k = {k}"))
    }

    fn circuit_without_helpers(&self, mut circuit: Circuit) -> Circuit {
        if self.given.kind == MachineKind::Mealy && circuit.kind == MachineKind::Moore {
            let late = circuit.aig.clone();
            circuit.outputs = circuit.aig.import(&late, &circuit.outputs, |aig, leaf| match leaf {
                Leaf::Latch(number) => circuit.latches[number as usize],
                Leaf::Input(_) => aig.leaf(leaf),
            });
            circuit.kind = MachineKind::Mealy;
        }
        circuit.hide_helpers(&self.given.signals)
    }

    pub fn without_helpers(&self, machine: Machine) -> Machine {
        let mut machine = machine.hide_helpers(&self.given.signals);
        if self.given.kind == MachineKind::Mealy && machine.kind == MachineKind::Moore {
            // The Moore machine shows each output a step late, so the successor's outputs are due now.
            let late = machine.states.clone();
            for state in &mut machine.states {
                for (index, output) in state.outputs.iter_mut().enumerate() {
                    let raising =
                        state.edges.iter().filter(|edge| late[edge.target.index()].outputs[index] == Bdd::TRUE);
                    *output = machine.bdds.or_all(raising.map(|edge| edge.guard));
                }
            }
            machine.kind = MachineKind::Mealy;
        }
        machine
    }
}
