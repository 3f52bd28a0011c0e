//! Carries the model checker's word over from a controller to code that behaves the same.
//!
//! Whoever made the code supplies a [`Correspondence`], which is not trusted. The check is one step of induction.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_logic::{Role, Signals};

use crate::checked::Checked;
use crate::circuit::{Circuit, formula_gates, partners};
use crate::controller::Controller;
use crate::sat::GateSolver;

/// A controller in another form.
pub trait Implementation {
    /// What it does, as a circuit whose first outputs are those of `signals`. Nothing if it is ill-formed.
    fn lowered_circuit(&self, signals: &Signals) -> Option<Circuit>;
}

/// A third circuit, of whose state the states of the other two are functions. Its latches start false.
pub struct Correspondence {
    pub aig: Aig,
    /// The next value of each of its latches.
    pub latches: Vec<Literal>,
    /// Conditions on its latches that hold in every step.
    pub invariant: Vec<Literal>,
    /// The value of each latch of the controller.
    pub controller: Vec<Literal>,
    /// The value of each latch of the implementation. One that has none may hold anything.
    pub implementation: Vec<Option<Literal>>,
}

impl Checked<Controller> {
    /// The implementation, if it gives this controller's outputs on every sequence of inputs that stay in their types.
    /// The correspondence speaks of [`Controller::circuit`].
    pub fn implemented_by<T: Implementation>(&self, implementation: T, why: Correspondence) -> Option<Checked<T>> {
        let lowered = implementation.lowered_circuit(self.signals())?;
        why.proves(&self.circuit(), &lowered).then_some(Checked(implementation))
    }
}

impl Correspondence {
    fn proves(mut self, controller: &Circuit, implementation: &Circuit) -> bool {
        let fits = self.controller.len() == controller.latches.len()
            && self.implementation.len() == implementation.latches.len()
            && controller.outputs.len() <= implementation.outputs.len();
        if !fits || !self.holds_at_the_start() {
            return false;
        }
        let in_type = controller.signals.in_type(Role::Input);
        let in_type = formula_gates(&mut self.aig, &in_type, &mut Default::default(), &mut |aig, atom| {
            aig.input(atom.as_atom().expect("a type is a condition on bits").0)
        });
        let mut solver = GateSolver::default();
        self.invariant.iter().chain([&in_type]).for_each(|&condition| solver.add(&self.aig, &[condition]));
        let mut are_equal = |aig: &mut Aig, one: Literal, other: Literal| {
            let differ = aig.xor(one, other);
            !solver.is_possible(aig, &[differ])
        };

        let known = self.controller.iter().copied().map(Some).collect();
        let (outputs, mut equal) = self.step_of(controller, known, |_, _, copy| copy);
        // An output that is proved equal gives way to the controller's, so equal gates above the two are one gate.
        let expected = partners(&implementation.outputs, &outputs);
        let merged = |aig: &mut Aig, node: usize, copy: Literal| {
            expected.get(&node).copied().filter(|&other| are_equal(aig, copy, other)).unwrap_or(copy)
        };
        let (other_outputs, other_latches) = self.step_of(implementation, self.implementation.clone(), merged);
        equal.extend(other_latches);
        equal.extend(outputs.into_iter().zip(other_outputs));
        equal.extend(self.in_next_step(&self.invariant.clone()).into_iter().map(|later| (later, Literal::TRUE)));
        equal.into_iter().all(|(one, other)| are_equal(&mut self.aig, one, other))
    }

    /// Also that the invariant and the values of the latches depend on nothing but this circuit's state.
    fn holds_at_the_start(&self) -> bool {
        let values = || self.controller.iter().chain(self.implementation.iter().flatten()).copied();
        let is_latch = |leaf| matches!(leaf, Leaf::Latch(number) if (number as usize) < self.latches.len());
        let start = self.aig.evaluate(|_| false);
        self.aig.leaves(&self.aig.cone(values().chain(self.invariant.iter().copied()))).all(is_latch)
            && self.invariant.iter().all(|&condition| start.value(condition))
            && values().all(|value| !start.value(value))
    }

    /// A circuit's outputs where its latches have these values. Then, for each latch that has one, what the circuit
    /// makes of it, beside what the correspondence does.
    fn step_of(
        &mut self,
        circuit: &Circuit,
        values: Vec<Option<Literal>>,
        gate: impl FnMut(&mut Aig, usize, Literal) -> Literal,
    ) -> (Vec<Literal>, Vec<(Literal, Literal)>) {
        let first_free = self.latches.len() as u32;
        let leaf = |aig: &mut Aig, leaf: Leaf| match leaf {
            Leaf::Input(_) => aig.leaf(leaf),
            Leaf::Latch(number) => values[number as usize].unwrap_or_else(|| aig.latch(first_free + number)),
        };
        let mut outputs = self.aig.import_replacing(&circuit.aig, &circuit.roots(), leaf, gate);
        let next = outputs.split_off(circuit.outputs.len());
        let (made, now): (Vec<_>, Vec<_>) =
            next.into_iter().zip(values).filter_map(|(next, value)| Some((next, value?))).unzip();
        (outputs, made.into_iter().zip(self.in_next_step(&now)).collect())
    }

    fn in_next_step(&mut self, functions: &[Literal]) -> Vec<Literal> {
        let source = self.aig.clone();
        self.aig.import(&source, functions, |aig, leaf| match leaf {
            Leaf::Input(_) => aig.leaf(leaf),
            Leaf::Latch(number) => self.latches[number as usize],
        })
    }
}

#[cfg(test)]
mod tests {
    use ctlstar_logic::MachineKind;

    use super::*;

    /// Its output is the input of the step before. It keeps that in `copies` latches, and reads all of them.
    fn delay(copies: u32) -> Circuit {
        let mut circuit = Circuit::new(Signals::new(&["a"], &["b"]), MachineKind::Moore);
        let latches: Vec<_> = (0..copies).map(|number| circuit.aig.latch(number)).collect();
        circuit.latches = vec![circuit.aig.input(0); copies as usize];
        circuit.outputs = vec![circuit.aig.and_all(latches)];
        circuit
    }

    /// Between a delay with two latches and one with the second of those.
    fn correspondence() -> Correspondence {
        let Circuit { mut aig, latches, .. } = delay(2);
        let [first, second] = [0, 1].map(|number| aig.latch(number));
        let invariant = vec![aig.iff(first, second)];
        Correspondence { aig, latches, invariant, controller: vec![first, second], implementation: vec![Some(second)] }
    }

    #[test]
    fn it_takes_an_invariant_that_explains_the_outputs() {
        assert!(correspondence().proves(&delay(2), &delay(1)));
        assert!(!Correspondence { invariant: Vec::new(), ..correspondence() }.proves(&delay(2), &delay(1)));
    }

    #[test]
    fn it_refuses_other_outputs_and_other_memory() {
        let faults: [fn(&mut Circuit); 2] =
            [|circuit| circuit.outputs[0] = !circuit.outputs[0], |circuit| circuit.latches[0] = Literal::TRUE];
        for fault in faults {
            let mut wrong = delay(1);
            fault(&mut wrong);
            assert!(!correspondence().proves(&delay(2), &wrong));
        }
        assert!(!Correspondence { implementation: vec![None], ..correspondence() }.proves(&delay(2), &delay(1)));
    }

    #[test]
    fn it_refuses_an_invariant_that_does_not_hold() {
        // Under each of these, a circuit whose output stays off would pass in some part of the check.
        let silent = Circuit { outputs: vec![Literal::FALSE], ..delay(1) };
        let conditions: [fn(&mut Aig) -> Vec<Literal>; 3] =
            [|_| vec![Literal::FALSE], |aig| vec![!aig.latch(0)], |aig| vec![!aig.latch(0), !aig.input(0)]];
        for condition in conditions {
            let mut claim = correspondence();
            claim.invariant = condition(&mut claim.aig);
            assert!(!claim.proves(&delay(2), &silent));
        }
    }
}
