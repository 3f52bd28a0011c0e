//! Programs of files in which `ASSERT` defines each output, so that no solver has a say in them.

use ctlstar_logic::{Expression, Formula, Valuation};
use ctlstar_machine::Format;
use ctlstar_program::{Draft, Interpreter, Naming, Program, read};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};

use super::trial::Trial;

const LINE: &str = include_str!("defined/line.ctls");
const FILES: [&str; 3] = [include_str!("defined/operators.ctls"), LINE, include_str!("defined/names.ctls")];

/// An output whose property's name starts with `apart` gets a function.
fn drafted(text: &str) -> Draft {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Overrides::default());
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics());
    let (specification, vocabulary) = (analysis.specification(), analysis.vocabulary("a.ctls"));
    let mut draft = Draft::new(&specification.signals, specification.kind, vocabulary.clone());
    let mut open = Vec::new();
    for (item, cited) in specification.items.iter().zip(&vocabulary.properties) {
        for part in item.formula.conjuncts() {
            let sides = match part.as_literal() {
                Some((bit, holds)) => [Formula::atom(bit), Formula::constant(holds)].map(Expression::Formula).into(),
                None => Expression::Formula(part.clone()).operands(),
            };
            let output = draft.variable_of(sides[0].signals()[0]).unwrap().clone();
            open.push((draft.present(&sides[1], &output), output, cited));
        }
    }
    while !open.is_empty() {
        let is_open = |bit: &_| open.iter().any(|(_, output, _)| output.bits.contains(bit));
        let ready = open.iter().position(|(value, ..)| !value.signals().iter().any(is_open));
        let (value, output, cited) = open.remove(ready.expect("no output needs itself"));
        match cited.to_string() {
            comment if comment.starts_with("apart") => draft.assign_apart(&output, value, comment),
            comment => draft.assign(&output, value, comment),
        }
    }
    draft
}

fn trial(draft: &Draft) -> Trial {
    let program = Program::new(draft).unwrap();
    let circuit = program.lowered(draft.signals()).unwrap().circuit;
    Trial::new(program, circuit, Naming::default())
}

pub fn trials() -> [Trial; 3] {
    let mut trials = FILES.map(|text| trial(&drafted(text)));
    trials[0].renamed = [(("st", "r"), "r_v")].into();
    trials[2].renamed = [(("st", "abs"), "abs_v")].into();
    trials
}

#[test]
fn the_circuit_of_a_program_answers_as_its_draft_does() {
    for draft in FILES.map(drafted) {
        let Trial { circuit, inputs, outputs, steps, .. } = trial(&draft);
        let (mut interpreter, mut state) = (Interpreter::new(&draft).unwrap(), circuit.start());
        for (time, numbers) in steps.iter().flatten().enumerate() {
            let mut bits = Valuation::default();
            for (input, number) in inputs.iter().zip(numbers) {
                let value = input.kind.value(number.abs_diff(input.kind.bounds().0)).filter(|value| input.takes(value));
                let (value, slot) = (value.unwrap_or_else(|| input.kind.lowest()), interpreter.slot(&read(input)));
                interpreter.set(slot, interpreter.code(&value));
                input.encode(&value, &mut bits);
            }
            interpreter.step();
            (bits, state) = circuit.step(&state, &bits);
            for output in &outputs {
                let slot = interpreter.slot(&read(output));
                assert_eq!(output.decode(&bits), Some(interpreter.value(slot)), "{output} in step {time}");
            }
        }
    }
}

fn languages() -> impl Iterator<Item = Format> {
    Format::ALL.into_iter().filter(|format| format.is_code())
}

#[test]
fn no_line_is_too_long() {
    for (trial, format) in super::trials(true).iter().flat_map(|trial| languages().map(move |format| (trial, format))) {
        let text = trial.program.print(format, &trial.naming);
        assert_eq!(text.lines().find(|line| line.chars().count() > 120), None, "{}", format.name());
    }
}

#[test]
fn more_instances_take_no_more_lines() {
    let file = |count: usize| {
        format!(
            "IMPORT devices; INPUTS {{ reset; wanted[{count}]; }} OUTPUTS {{ healthy; }}
             INSTANCES {{ drain[0 <= i < {count}] = valve(wanted[i], 10 + i % 2, reset); }}
             ASSERT {{ healthy <-> count(drain.fault) == 0; }}"
        )
    };
    let programs = [2, 3, 16].map(|count| Program::new(&drafted(&file(count))).unwrap());
    for format in languages() {
        let [few, some, many] = programs.each_ref().map(|own| own.print(format, &Naming::default()).lines().count());
        assert_eq!([few, some], [many; 2], "{}", format.name());
    }
}

#[test]
fn the_code_of_equal_parts() {
    insta::assert_snapshot!(Program::new(&drafted(LINE)).unwrap().print(Format::C, &Naming::default()));
}
