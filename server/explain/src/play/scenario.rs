//! A run of a machine as a `SCENARIO`, which expects each change of an output in the step in which it came.

use std::collections::BTreeSet;

use ctlstar_logic::{Role, Signal, Signals, Valuation, Value, Variable};

use super::history::Stretch;

/// Steps in which the inputs that are set, and the outputs, stay the same.
struct Passage {
    settings: Vec<String>,
    /// The outputs that have changed last.
    expected: Vec<String>,
    steps: usize,
}

pub(super) fn scenario(name: &str, signals: &Signals, history: &[Stretch]) -> String {
    let mut text = format!("SCENARIO {name} {{\n");
    for Passage { settings, expected, steps } in passages(signals, history) {
        if !settings.is_empty() {
            text += &format!("  set {};\n", settings.join(", "));
        }
        let length = signals.time_of(steps as u64).unwrap_or_else(|| steps.to_string());
        text += &match (steps, expected.join(" && ")) {
            (_, expected) if expected.is_empty() => format!("  for {length};\n"),
            (1, expected) => format!("  expect {expected};\n"),
            (_, expected) => format!("  for {length} expect {expected};\n"),
        };
    }
    text + "}\n"
}

/// In a scenario an input holds once it is set. So from then on each of its changes is written, whoever has made it.
fn passages(signals: &Signals, history: &[Stretch]) -> Vec<Passage> {
    let mut variables = signals.variables();
    variables.retain(|variable| Some(variable.bits[0]) != signals.alive());
    let of = |role: Role| variables.iter().filter(move |variable| variable.role == role);
    let (mut passages, mut held) = (Vec::<Passage>::new(), BTreeSet::<Signal>::new());
    let mut before: Option<&Valuation> = None;
    // A machine may end a finite trace with a step that is no part of it.
    for stretch in history.iter().filter(|own| signals.alive().is_none_or(|alive| own.step.values.get(alive))) {
        let values = &stretch.step.values;
        let has_changed = |variable: &Variable| match before {
            Some(before) => variable.decode(before) != variable.decode(values),
            None => variable.decode(values) != Some(Value::Boolean(false)),
        };
        let is_written = |input: &&Variable| {
            let bit = input.bits[0];
            (stretch.set.contains(&bit) && held.insert(bit)) || (held.contains(&bit) && has_changed(input))
        };
        let settings: Vec<_> = of(Role::Input).filter(is_written).filter_map(|own| written(own, values, "=")).collect();
        let changes: Vec<_> =
            of(Role::Output).filter(|own| has_changed(own)).filter_map(|own| written(own, values, "==")).collect();
        match passages.last_mut() {
            Some(last) if settings.is_empty() && changes.is_empty() => last.steps += stretch.length,
            Some(last) if changes.is_empty() => {
                let expected = last.expected.clone();
                passages.push(Passage { settings, expected, steps: stretch.length });
            }
            Some(_) | None => passages.push(Passage { settings, expected: changes, steps: stretch.length }),
        }
        before = Some(values);
    }
    passages
}

fn written(variable: &Variable, step: &Valuation, operator: &str) -> Option<String> {
    Some(match variable.decode(step)? {
        Value::Boolean(true) => variable.to_string(),
        Value::Boolean(false) => format!("!{variable}"),
        value => format!("{variable} {operator} {value}"),
    })
}
