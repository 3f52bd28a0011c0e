//! Runs a monitor over rows.

use std::sync::Arc;

use ctlstar_logic::{Expression, Type, TypedFormula, Value, Variable};
use ctlstar_program::{Interpreter, Slot, read};

use crate::monitor::Monitor;

/// After [`Evaluator::evaluate`], it tells what holds in that step. A copy is cheap.
#[derive(Clone, Debug)]
pub struct Evaluator {
    interpreter: Interpreter,
    slots: Arc<Slots>,
}

#[derive(Debug)]
struct Slots {
    ports: Vec<Place>,
    registers: Vec<Place>,
    checks: Vec<CheckSlots>,
    any_broken: Slot,
    probes: Vec<Slot>,
}

/// Where a variable's value is.
#[derive(Debug)]
struct Place {
    slot: Slot,
    /// For an enum, the interpreter's code of each position.
    codes: Vec<i64>,
}

#[derive(Debug)]
struct CheckSlots {
    broken: Slot,
    visibly_broken: Slot,
    triggered: Slot,
    owed: Slot,
}

impl Evaluator {
    pub fn new(monitor: &Monitor) -> Self {
        let mut interpreter = Interpreter::new(&monitor.draft).expect("a monitor reads only the present");
        let mut place = |variable: &Variable, value: &Expression| {
            let names = if let Type::Enum(names) = &variable.kind { &names.values[..] } else { &[] };
            let codes = names.iter().map(|name| interpreter.code(&Value::Name(name.clone()))).collect();
            Place { slot: interpreter.slot(value), codes }
        };
        let ports = monitor.ports.iter().map(|port| place(port, &read(port))).collect();
        let registers = monitor.registers.iter().map(|(register, value)| place(register, value)).collect();
        let mut slot = |formula: &TypedFormula| interpreter.slot(&Expression::Formula(formula.clone()));
        let checks = monitor.checks.iter().map(|check| CheckSlots {
            broken: slot(&check.broken),
            visibly_broken: slot(&check.visibly_broken),
            triggered: slot(&check.triggered),
            owed: slot(&check.owed),
        });
        let checks = checks.collect();
        let any_broken = slot(&TypedFormula::or(monitor.checks.iter().map(|check| check.broken.clone())));
        let probes = monitor.probes.iter().map(slot).collect();
        Self { interpreter, slots: Arc::new(Slots { ports, registers, checks, any_broken, probes }) }
    }

    /// Works out a step without taking it. `row` has a value of its type for each of the [`crate::ports`].
    pub fn evaluate(&mut self, row: &[i64]) {
        for (Place { slot, codes }, &value) in self.slots.ports.iter().zip(row) {
            self.interpreter.set(*slot, if codes.is_empty() { value } else { codes[value as usize] });
        }
        self.interpreter.evaluate();
    }

    /// Takes the step that was evaluated last, and says whether any memory has changed. If none has, the same row
    /// gives the same step again.
    pub fn commit(&mut self) -> bool {
        self.interpreter.commit()
    }

    pub fn step(&mut self, row: &[i64]) -> bool {
        self.evaluate(row);
        self.commit()
    }

    pub fn reset(&mut self) {
        self.interpreter.reset();
    }

    fn holds(&self, slot: Slot) -> bool {
        self.interpreter.get(slot) != 0
    }

    /// Whether this step breaks a check, or leaves it no continuation. What is overdue breaks it again in each step.
    pub fn breaks(&self, check: usize) -> bool {
        self.holds(self.slots.checks[check].broken)
    }

    pub fn breaks_any(&self) -> bool {
        self.holds(self.slots.any_broken)
    }

    /// Whether it [breaks](Self::breaks) only because no continuation is left.
    pub fn is_only_doomed(&self, check: usize) -> bool {
        self.breaks(check) && !self.holds(self.slots.checks[check].visibly_broken)
    }

    /// Whether its premise holds in this step, or the goal of its `GF` does not.
    pub fn is_triggered(&self, check: usize) -> bool {
        self.holds(self.slots.checks[check].triggered)
    }

    /// Whether it still waits for something after this step.
    pub fn is_owed(&self, check: usize) -> bool {
        self.holds(self.slots.checks[check].owed)
    }

    pub fn probe(&self, probe: usize) -> bool {
        self.holds(self.slots.probes[probe])
    }

    /// The value in this step of one of the specification's registers, as a row would hold it.
    pub fn register(&self, register: usize) -> i64 {
        let Place { slot, codes } = &self.slots.registers[register];
        let value = self.interpreter.get(*slot);
        codes.iter().position(|&code| code == value).map_or(value, |position| position as i64)
    }
}
