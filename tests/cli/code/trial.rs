//! A controller, seeded random inputs for it, and what its circuit answers.

use std::collections::BTreeMap;

use ctlstar_logic::{Role, Type, Valuation, Variable};
use ctlstar_machine::{Controller, Format, Naming};
use fastrand::Rng;

use crate::support::Folder;

const STEPS: usize = 150;

pub struct Trial {
    pub controller: Controller,
    pub naming: Naming,
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
    /// A number for each input: 0 or 1, an integer, or a name's position. Nothing stands for a reset.
    pub steps: Vec<Option<Vec<i64>>>,
    /// The identifiers that the manual's rule gives for the names that a language refuses.
    pub renamed: BTreeMap<(&'static str, &'static str), &'static str>,
}

/// What a language does with a number outside its type.
#[derive(Clone, Copy, PartialEq)]
pub enum Stray {
    Refused,
    /// It reads the nearest value.
    Clamped,
    /// The same, and it says so.
    Flagged,
}

pub fn bounds(kind: &Type) -> (i64, i64) {
    if let Type::Range { low, high } = *kind { (low, high) } else { (0, kind.count() as i64 - 1) }
}

/// The bits of a Verilog port.
pub fn width(kind: &Type) -> u32 {
    let (low, high) = bounds(kind);
    let fits = |&bits: &u32| match low < 0 {
        true => i128::from(low) >= -(1 << (bits - 1)) && i128::from(high) < 1 << (bits - 1),
        false => i128::from(high) < 1 << bits,
    };
    (1..).find(fits).unwrap()
}

/// The integers next to a range that every language can pass, Verilog too.
fn strays(kind: &Type) -> Vec<i64> {
    let Type::Range { low, high } = *kind else { return Vec::new() };
    let fits = |&value: &i64| {
        (value < 0) <= (low < 0) && width(&Type::Range { low: low.min(value), high: high.max(value) }) == width(kind)
    };
    [low.checked_sub(1), high.checked_add(1)].into_iter().flatten().filter(fits).collect()
}

impl Trial {
    pub fn new(controller: Controller, naming: Naming) -> Self {
        let (circuit, mut rng) = (controller.circuit().into_owned(), Rng::with_seed(7));
        let variables = circuit.signals.variables();
        let [inputs, outputs] = [Role::Input, Role::Output]
            .map(|role| variables.iter().filter(|own| own.role == role).cloned().collect::<Vec<_>>());
        let mut number = |input: &Variable| {
            let (low, high) = bounds(&input.kind);
            let stray = rng.choice(strays(&input.kind)).filter(|_| rng.usize(..4 * inputs.len()) == 0);
            stray.unwrap_or([low, high, rng.i64(low..=high), rng.i64(low..=high)][rng.usize(..4)])
        };
        let steps =
            (0..STEPS).map(|step| (step % 50 != 49).then(|| inputs.iter().map(&mut number).collect())).collect();
        Self { controller, naming, inputs, outputs, steps, renamed: BTreeMap::new() }
    }

    /// A line for each step: `reset`, `refused`, or the outputs' numbers, each followed by a space, after any `stray `.
    pub fn expected(&self, stray: Stray) -> String {
        let circuit = self.controller.circuit();
        let (mut state, mut expected) = (circuit.start(), String::new());
        for step in &self.steps {
            let Some(numbers) = step else {
                (state, expected) = (circuit.start(), expected + "reset\n");
                continue;
            };
            let (mut bits, mut in_type) = (Valuation::default(), true);
            for (input, number) in self.inputs.iter().zip(numbers) {
                let (low, high) = bounds(&input.kind);
                in_type &= (low..=high).contains(number);
                input.encode(&input.kind.value(number.clamp(&low, &high).abs_diff(low)).unwrap(), &mut bits);
            }
            if !in_type && stray == Stray::Refused {
                expected += "refused\n";
                continue;
            }
            expected += if !in_type && stray == Stray::Flagged { "stray " } else { "" };
            (bits, state) = circuit.step(&state, &bits);
            for output in &self.outputs {
                let position = output.kind.position(&output.decode(&bits).expect("an output is in its type")).unwrap();
                expected += &format!("{} ", bounds(&output.kind).0.wrapping_add_unsigned(position));
            }
            expected += "\n";
        }
        expected
    }

    pub fn identifier<'a>(&'a self, format: Format, name: &'a str) -> &'a str {
        let found = [format.name(), "all"]
            .into_iter()
            .find_map(|language| self.renamed.iter().find(|(key, _)| **key == (language, name)));
        found.map_or(name, |(_, identifier)| identifier)
    }

    /// `floor` or `load[2]`.
    pub fn place(&self, format: Format, variable: &Variable) -> String {
        let index = variable.index.map(|index| format!("[{index}]")).unwrap_or_default();
        format!("{}{index}", self.identifier(format, &variable.name))
    }

    /// The steps, for a program's standard input. A line is 0 for a reset, or 1 and the inputs.
    pub fn script(&self) -> String {
        let numbers =
            |numbers: &Vec<i64>| numbers.iter().fold("1".to_owned(), |line, number| format!("{line} {number}"));
        self.steps.iter().map(|step| step.as_ref().map_or("0".into(), numbers) + "\n").collect()
    }

    pub fn folder(&self, format: Format, file: &str) -> Folder {
        Folder::with(file, export(&self.controller, format, &self.naming))
    }
}

/// Any well-formed controller satisfies `true`.
pub fn export(controller: &Controller, format: Format, naming: &Naming) -> String {
    let (signals, formula) = (controller.signals().clone(), ctlstar_logic::Formula::constant(true));
    let problem = ctlstar_logic::Problem { signals, kind: controller.kind(), formula };
    ctlstar_machine::Checked::new(controller.clone(), &problem).unwrap().export(format, naming)
}
