//! Latches that follow a conflict and the assumptions, so that one step's values show what is broken and what is owed.

use ctlstar_logic::{Formula, Kind, Lowering, Past, Role, Signals, TypedFormula, deeper};

use crate::offers::places;
use crate::subject::{ItemIndex, Subject, eventual_goal, has_eventuality, on_one_path};

/// Its formulas are Boolean, and those that speak of "a step" are propositional.
pub(super) struct Monitors {
    /// The specification's, then the monitors' latches.
    pub signals: Signals,
    /// That a step's outputs are in their types, and that a finite trace has begun and does not resume.
    pub legal: Formula,
    /// That a step's inputs are in their types, and that the run up to it breaks no assumption.
    pub assumed: Formula,
    /// From any step on: what the assumptions ask for in the end.
    pub fair: Formula,
    pub guarantees: Vec<Guarantee>,
}

pub(super) struct Guarantee {
    pub item: ItemIndex,
    /// What it says of one run.
    pub meaning: Formula,
    /// That the run up to a step does not break it.
    pub kept: Formula,
    /// Steps that its eventualities wait for.
    pub goals: Vec<Formula>,
    pub paths: Vec<OwedPath>,
}

/// An `E` that must hold in each step with a condition, and whose path must come to a goal.
pub(super) struct OwedPath {
    /// As it is written.
    pub body: TypedFormula,
    pub condition: Formula,
    pub goal: Formula,
}

impl Monitors {
    pub fn new(subject: &Subject, conflict: &[ItemIndex]) -> Self {
        let declared = &subject.specification.signals;
        let mut lowering = Lowering::new(declared, subject.specification.paths);
        let on_a_run = |item| declared.on_trace(&on_one_path(&subject.meaning(&[item])));
        let mut follow = |item| {
            let meaning = on_a_run(item);
            let safety = declared.alive().map_or(meaning.clone(), |alive| due_by_end(&meaning, &Formula::atom(alive)));
            let (kept, meaning) = (!lowering.alarm(&safety), lowering.formula(&meaning));
            let owed = if has_eventuality(&meaning) { lowering.whole_run(&meaning) } else { Formula::constant(true) };
            (meaning, kept, owed)
        };
        let (assumed, fair): (Vec<_>, Vec<_>) =
            subject.assumptions().into_iter().map(&mut follow).map(|(_, kept, owed)| (kept, owed)).unzip();
        let followed: Vec<_> = conflict.iter().map(|&item| (item, follow(item))).collect();
        let guarantee = |(item, (meaning, kept, owed)): (ItemIndex, (Formula, Formula, Formula))| {
            let owed = owed.nnf();
            let eventualities = owed
                .subformulas()
                .into_iter()
                .filter(|part| matches!(part.operator(), Some(Kind::Finally(_) | Kind::Until(_))));
            let goals = eventualities.map(eventual_goal).filter(|goal| goal.is_propositional()).cloned().collect();
            Guarantee { item, meaning, kept, goals, paths: owed_paths(&subject.meaning(&[item]), &mut lowering) }
        };
        let guarantees = followed.into_iter().map(guarantee).collect();

        let one_trace = declared.alive().map(Formula::atom).map(|alive| {
            let has_begun = Formula::or([alive.clone(), before(Formula::constant(true))]);
            lowering.formula(&Formula::and([has_begun, before(!alive.clone()).implies(!alive)]))
        });
        Self {
            legal: Formula::and(one_trace.into_iter().chain([declared.in_type(Role::Output)])),
            assumed: Formula::and(assumed.into_iter().chain([declared.in_type(Role::Input)])),
            fair: Formula::and(fair),
            guarantees,
            signals: lowering.into_signals(),
        }
    }
}

fn before(formula: TypedFormula) -> TypedFormula {
    Formula::past(Past::Previous(1), vec![formula]).expect("`Y` takes one operand")
}

/// On a trace that ends, an eventuality is a safety property: the trace goes on until it is met.
fn due_by_end(formula: &TypedFormula, alive: &TypedFormula) -> TypedFormula {
    formula.substitute(|part| {
        let inner = |operand| deeper(|| due_by_end(operand, alive));
        match part.operator() {
            Some(Kind::Finally(goal)) => Some(alive.clone().weak_until(inner(goal))),
            Some(Kind::Until([held, goal])) => Some(Formula::and([alive.clone(), inner(held)]).weak_until(inner(goal))),
            _ => None,
        }
    })
}

fn owed_paths(meaning: &TypedFormula, lowering: &mut Lowering) -> Vec<OwedPath> {
    let mut found = Vec::new();
    for (quantified, place) in places(&meaning.nnf()) {
        let (Some(Kind::Exists(body)), Some(condition)) =
            (quantified.operator(), place.condition(&!before(Formula::constant(true))))
        else {
            continue;
        };
        for goal in body.conjuncts().iter().map(eventual_goal).filter(|goal| goal.is_propositional()) {
            let (condition, goal) = (lowering.formula(&condition), lowering.formula(goal));
            let is_of_one_step = condition.is_propositional() && goal.is_propositional();
            found.extend(is_of_one_step.then(|| OwedPath { body: body.clone(), condition, goal }));
        }
    }
    found
}
