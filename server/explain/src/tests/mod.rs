//! Seeded property tests: what an explanation says is checked by other means than those that found it.

mod conflicts;
mod strategies;
mod successes;

use std::time::Duration;

use ctlstar_budget::Budget;
use ctlstar_logic::{Formula, Item, Problem, Section, Specification, TypedFormula, Value, Variable, random};
use ctlstar_solver::{EngineChoice, Options, Outcome, Shortcuts};
use fastrand::Rng;

use crate::{Depth, Exception, Explanation, Hooks, ItemIndex, Label, Source, Subject};

/// It is there to end a hang.
const TIME_LIMIT: Duration = Duration::from_secs(60);

fn subject_of(specification: Specification) -> Subject {
    let label = |index| Label {
        name: Some(format!("p{index}")),
        is_named: true,
        text: String::new(),
        line: index + 1,
        property: index,
        is_written: true,
        ..Label::default()
    };
    let labels = (0..specification.items.len()).map(label).collect();
    Subject { specification, labels, cites_lines: true, ..Subject::default() }
}

/// Several small guarantees, and sometimes an assumption.
fn random_subject(rng: &mut Rng, branching: bool) -> Subject {
    let Problem { signals, kind, .. } = random::problem(rng, branching);
    let outputs: Vec<_> = signals.outputs().collect();
    let mut items = Vec::new();
    if rng.u8(..3) == 0 {
        let formula = random::formula(rng, &signals, 1, false).globally();
        items.push(Item { section: Section::Assume, name: None, formula: formula.typed() });
    }
    for _ in 0..rng.usize(2..=4) {
        let (operators, output) = (rng.usize(..=2), Formula::literal(outputs[rng.usize(..outputs.len())], rng.bool()));
        let body = random::formula(rng, &signals, operators, branching);
        let formula = match rng.u8(..if branching { 7 } else { 4 }) {
            0 => body.implies(output).globally(),
            1 => body.implies(output.next()).globally(),
            2 => body.implies(output.finally()).globally(),
            3 => output.globally().finally(),
            4 => Formula::and([body, output]).finally().exists(),
            5 => output.next().exists().globally(),
            _ => Formula::and([body, output.globally()]).finally().exists().globally(),
        };
        items.push(Item { section: Section::Guarantee, name: None, formula: formula.typed() });
    }
    subject_of(Specification { signals, kind, items, ..Specification::default() })
}

/// The random subjects have no predicates.
fn boolean(formula: &TypedFormula) -> Formula {
    formula.convert(|_| None)
}

struct NoSource;

impl Source for NoSource {
    fn with_number(&self, _: usize, _: i64) -> Option<Specification> {
        None
    }

    fn exceptions(&self, _: ItemIndex, _: ItemIndex, _: &[(Variable, Value)]) -> Vec<Exception> {
        Vec::new()
    }

    fn with_exception(&self, _: ItemIndex, _: &Exception) -> Option<(String, Specification)> {
        None
    }
}

fn explained(subject: &Subject) -> Explanation {
    let hooks = Hooks { source: &NoSource, progress: &|_| {}, interim: &|_| {} };
    let explain = || crate::explain(subject, &subject.specification, &Options::default(), Depth::Report, hooks);
    Budget::unlimited().with_timeout(TIME_LIMIT).run(explain).unwrap().unwrap()
}

/// The complete engine's answer, without shortcuts.
fn decided(problem: &Problem) -> Outcome<ctlstar_solver::Win> {
    let (engine, shortcuts) = (EngineChoice::Parity, Shortcuts::NONE);
    let options = Options { engine, shortcuts, machine: true, counter_strategy: true, ..Options::default() };
    Budget::unlimited()
        .with_timeout(TIME_LIMIT)
        .run(|| ctlstar_solver::solve(problem, &options, &|_| {}))
        .unwrap()
        .unwrap()
}

fn is_realizable(problem: &Problem) -> bool {
    matches!(decided(problem), Outcome::Won(_))
}
