//! For each `E` of a specification, a path of the machine that shows it.

use ctlstar_logic::{Formula, Kind};
use ctlstar_machine::{Checker, Lasso, Machine, StateId, Step};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::report::json::WitnessReport;
use crate::subject::{ItemIndex, Subject};

/// So many of the nearest states, and of the farthest, are tested for whether the property needs the `E` there.
const TESTED_STATES: usize = 4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Witness {
    pub item: ItemIndex,
    /// The body of the `E`, in negation normal form.
    pub body: Formula,
    /// It starts in the machine's first state. `None` if the `E` holds nowhere, so that the machine does without it.
    pub path: Option<Lasso>,
    /// The step from which on the path satisfies the body.
    pub from: usize,
}

/// The witnesses of a given machine, as the report of `explain` lists them.
pub fn witnesses_json(subject: &Subject, machine: &Machine) -> Vec<WitnessReport> {
    crate::report::json::witnesses(subject, &witnesses(subject, machine))
}

pub(crate) fn witnesses(subject: &Subject, machine: &Machine) -> Vec<Witness> {
    let approaches = machine.approaches();
    let mut checker = Checker::new(machine);
    let mut witnesses = Vec::new();
    for item in subject.guarantees() {
        let meaning = subject.meaning(&[item]).nnf();
        for part in meaning.subformulas() {
            let Kind::Exists(body) = part.kind() else { continue };
            let table = checker.exists(body);
            let mut holding: Vec<_> = approaches.keys().copied().filter(|state| table[state.index()]).collect();
            if table[0] && is_at_start(part, &meaning) {
                holding.truncate(1);
            }
            let is_needed_in = |state: &&StateId| {
                let elsewhere = table.iter().enumerate().map(|(other, &holds)| holds && other != state.index());
                !Checker::supposing(machine, body, elsewhere.collect()).holds(&subject.problem(&[item]).formula)
            };
            // The farthest state makes the most telling example: from there, a reset has something to undo.
            let mut tested = holding.iter().rev().take(TESTED_STATES).chain(holding.iter().take(TESTED_STATES));
            let state = (holding.len() > 1).then(|| tested.find(is_needed_in)).flatten().or(holding.last());
            let approach = state.map(|&state| approach(&approaches, state)).unwrap_or_default();
            let from = approach.len();
            let path = state.and_then(|&state| checker.path_from(state, body));
            let path =
                path.map(|path| Lasso { steps: [approach, path.steps].concat(), loop_start: from + path.loop_start });
            witnesses.push(Witness { item, body: body.clone(), path, from });
        }
    }
    witnesses
}

/// Whether a part of a formula occurs outside all its temporal operators and quantifiers.
fn is_at_start(part: &Formula, formula: &Formula) -> bool {
    let outermost = |other: &Formula| match other.kind() {
        Kind::And(_) | Kind::Or(_) => None,
        _ if other == part => Some(Formula::constant(false)),
        _ => Some(other.clone()),
    };
    formula.substitute(outermost) != *formula
}

fn approach(approaches: &IndexMap<StateId, Option<Step>>, state: StateId) -> Vec<Step> {
    let backwards = std::iter::successors(approaches[&state].clone(), |step| approaches[&step.state].clone());
    backwards.collect::<Vec<_>>().into_iter().rev().collect()
}
