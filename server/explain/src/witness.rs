//! For each `E` of a specification, a run of the controller that shows it.

use ctlstar_logic::{Formula, Kind, Paths, Specification, TypedFormula};
use ctlstar_machine::Lasso;
use serde::{Deserialize, Serialize};

use crate::offers::places;
use crate::oracle::Oracle;
use crate::runs::Runs;
use crate::stepper::Observer;
use crate::subject::{ItemIndex, Subject, eventual_goal};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Witness {
    pub item: ItemIndex,
    /// The `E` or the coalition, in negation normal form.
    pub formula: TypedFormula,
    /// What a coalition does, in words.
    pub strategy: Option<String>,
    /// It starts in the machine's first state. `None` if the `E` holds nowhere, so that the machine does without it.
    pub path: Option<Lasso>,
    /// The step from which on the path satisfies the body.
    pub from: usize,
    /// For `EF` of a formula about the present and the past: the step that shows it.
    pub goal_at: Option<usize>,
    /// The run keeps the assumptions.
    pub is_assumed: bool,
}

/// Also whether none ran out of steps.
pub(crate) fn witnesses(subject: &Subject, runs: &Runs, oracle: Oracle) -> (Vec<Witness>, bool) {
    let _span = tracing::info_span!("witnesses").entered();
    let oracle = oracle.undivided();
    let (mut witnesses, mut complete) = (Vec::new(), true);
    for item in subject.guarantees().into_iter().filter(|&item| subject.item(item).formula.has_quantifier()) {
        let meaning = subject.meaning(&[item]).nnf();
        for part in meaning.subformulas() {
            let Some(Kind::Exists(_)) = part.operator() else { continue };
            let bare = Witness {
                item,
                formula: part.clone(),
                strategy: None,
                path: None,
                from: 0,
                goal_at: None,
                is_assumed: true,
            };
            match oracle.limit(|| search(&subject.specification, runs, part, &meaning)) {
                Some(Some((path, from, is_assumed))) => {
                    let path = looping_from(path, from);
                    let goal_at = goal_step(subject, part, &path, from);
                    witnesses.push(Witness { path: Some(path), from, goal_at, is_assumed, ..bare });
                }
                Some(None) => witnesses.push(bare),
                None => complete = false,
            }
        }
    }
    (witnesses, complete)
}

fn goal_step(subject: &Subject, exists: &TypedFormula, path: &Lasso, from: usize) -> Option<usize> {
    let Some(Kind::Finally(goal)) = exists.children()[0].operator() else { return None };
    (goal.look_ahead() == Some(0) && !goal.has_quantifier()).then_some(())?;
    let mut observer = Observer::new(&subject.only(&[]), std::slice::from_ref(goal));
    path.steps.iter().enumerate().position(|(at, step)| {
        observer.advance(&step.values, 1);
        at >= from && observer.evaluator.probe(0)
    })
}

/// The witness is the rest of the table, so the loop starts no earlier than it does.
pub(crate) fn looping_from(mut path: Lasso, from: usize) -> Lasso {
    path.steps.extend_from_within(path.loop_start..from.max(path.loop_start));
    path.loop_start = from.max(path.loop_start);
    path
}

/// A run, the step at which its witness starts, and whether it keeps the assumptions.
fn search(
    assumed: &Specification,
    runs: &Runs,
    exists: &TypedFormula,
    property: &TypedFormula,
) -> Option<(Lasso, usize, bool)> {
    let body = &exists.children()[0];
    let unassumed = Specification { items: Vec::new(), ..assumed.clone() };
    let may_leave = assumed.paths == Paths::All && assumed.assumptions().next().is_some();
    if is_at_start(exists, property) {
        let kept = runs.find(assumed, body).map(|path| (path, 0, true));
        if let found @ Some(_) =
            kept.or_else(|| may_leave.then(|| runs.find(&unassumed, body))?.map(|path| (path, 0, false)))
        {
            return found;
        }
    }
    let starts = starts(body, property);
    let reach = |specification, start: &TypedFormula, target: &TypedFormula| {
        runs.reach(specification, &Formula::and([start.clone(), target.clone()]))
    };
    // Where no whole run keeps the assumptions, the way to the witness's start still may.
    let after_approach = |start| {
        let (approach, from) = reach(assumed, start, exists)?;
        let pinned = approach.steps[..from].iter().rfold(body.clone(), |later, step| {
            let inputs = assumed.signals.inputs().map(|input| Formula::literal(input, step.values.get(input)));
            Formula::and(inputs.chain([later.next()]))
        });
        Some((runs.find(&unassumed, &pinned)?, from, false))
    };
    let reachable = starts.iter().find_map(|start| {
        let kept = reach(assumed, start, body).map(|(path, from)| (path, from, true));
        kept.or_else(|| may_leave.then(|| after_approach(start))?)
    });
    let anywhere = || starts.iter().find_map(|start| reach(&unassumed, start, body));
    reachable.or_else(|| may_leave.then(anywhere)?.map(|(path, from)| (path, from, false)))
}

/// Conditions on where a witness starts, the most telling first: the property needs it there, and it has something to
/// undo.
pub(crate) fn starts(body: &TypedFormula, property: &TypedFormula) -> Vec<TypedFormula> {
    let place = places(property).into_iter().find(|(own, _)| own.children()[0] == *body);
    let needed = Formula::and(place.into_iter().flat_map(|(_, place)| place.conditions));
    let mut starts =
        vec![Formula::and([needed.clone(), !eventual_goal(body).clone()]), needed, Formula::constant(true)];
    starts.dedup();
    starts
}

/// Whether a part of a formula occurs outside all its temporal operators and quantifiers.
fn is_at_start(part: &TypedFormula, formula: &TypedFormula) -> bool {
    let outermost = |other: &TypedFormula| match other.operator() {
        Some(Kind::And(_) | Kind::Or(_)) => None,
        _ if other == part => Some(Formula::constant(false)),
        _ => Some(other.clone()),
    };
    formula.substitute(outermost) != *formula
}
