//! A controller, seeded random inputs for it, and what its circuit answers.

use std::collections::BTreeMap;

use ctlstar_logic::{Role, Type, Valuation, Variable};
use ctlstar_machine::{Circuit, Format};
use ctlstar_program::{Naming, Program};
use fastrand::Rng;

use crate::support::Folder;

const STEPS: usize = 400;

pub struct Trial {
    pub circuit: Circuit,
    pub program: Program,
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
    pub fn of_gates(circuit: Circuit, naming: Naming) -> Self {
        Self::new(Program::of_circuit(&circuit), circuit, naming)
    }

    pub fn new(program: Program, circuit: Circuit, naming: Naming) -> Self {
        let mut rng = Rng::with_seed(7);
        let variables = circuit.signals.variables();
        let [inputs, outputs] = [Role::Input, Role::Output]
            .map(|role| variables.iter().filter(|own| own.role == role).cloned().collect::<Vec<_>>());
        let mut number = |input: &Variable| {
            let (low, high) = bounds(&input.kind);
            let stray = rng.choice(strays(&input.kind)).filter(|_| rng.usize(..4 * inputs.len()) == 0);
            stray.unwrap_or([low, high, rng.i64(low..=high), rng.i64(low..=high)][rng.usize(..4)])
        };
        let drawn: Vec<Vec<_>> = (0..STEPS).map(|_| inputs.iter().map(&mut number).collect()).collect();
        // In the second half an input mostly keeps its value, so that timers run out.
        let mut held = vec![0; inputs.len()];
        let step = |(step, numbers): (usize, Vec<i64>)| {
            for (held, number) in held.iter_mut().zip(numbers) {
                *held = if step < STEPS / 2 || rng.usize(..12) == 0 { number } else { *held };
            }
            (step % 100 != 49).then(|| held.clone())
        };
        let steps = drawn.into_iter().enumerate().map(step).collect();
        Self { circuit, program, naming, inputs, outputs, steps, renamed: BTreeMap::new() }
    }

    /// A line for each step: `reset`, `refused`, or the outputs' numbers, each followed by a space, after any `stray `.
    pub fn expected(&self, stray: Stray) -> String {
        let circuit = &self.circuit;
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
                let members = input.members.iter().flat_map(|members| members.iter().copied());
                let nearest =
                    members.min_by_key(|member| member.abs_diff(*number)).unwrap_or(*number.clamp(&low, &high));
                input.encode(&input.kind.value(nearest.abs_diff(low)).unwrap(), &mut bits);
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
        Folder::with(file, self.program.print(format, &self.naming))
    }
}
