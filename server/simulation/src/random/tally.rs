//! Counts what a person would look for in a run.

use ctlstar_logic::{Item, Kind, Role, Section, Signals, Specification, TypedFormula, Variable};
use ctlstar_runs::{Evaluator, Monitor};
use serde::{Deserialize, Serialize};

use crate::Simulator;
use crate::plant::can_wait;

/// A port with no more values than this is watched for each of them.
const MOST_VALUES: u128 = 16;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Statistics {
    pub steps: u64,
    /// The controller has ended a finite trace after those steps.
    pub has_ended: bool,
    /// For each item of the specification.
    pub items: Vec<Waits>,
    /// For each input and output.
    pub ports: Vec<Activity>,
}

/// What triggers an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    /// It asks for nothing, as after a parameter has switched it off.
    Nothing,
    /// It binds every step alike, or the run as a whole.
    Always,
    /// Its premise comes to hold, or a side of its `<->`; or its goal ceases to.
    Premise,
    /// It says that something can happen, which no run can judge. The run reaches that goal.
    Goal,
}

/// How an item has fared.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Waits {
    pub cause: Cause,
    pub triggered: u64,
    /// How many times it was owed for some steps in a row, and those steps together.
    pub waits: u64,
    pub waited: u64,
    pub longest: u64,
    /// For how many steps it has been owed at the end.
    pub owed_for: u64,
    /// The first step that breaks it.
    pub broken_at: Option<u64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Activity {
    pub variable: Variable,
    pub changes: u64,
    /// The least and the greatest number that it has had.
    pub extremes: [i64; 2],
    /// If it has few values: for each, from the lowest on, whether it has had that.
    pub has_had: Vec<bool>,
}

/// Something that comes about in a step, and from which a run may be worth going on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Event {
    Triggered(usize),
    Met(usize),
    /// An output has changed. If it has few values, this says to which.
    Changed(usize, Option<usize>),
}

pub(super) struct Tally {
    statistics: Statistics,
    /// For each item, the probe that says when it is triggered, if the monitor's own trigger will not do.
    probes: Vec<Option<usize>>,
    can_wait: Vec<bool>,
    was_triggered: Vec<bool>,
    last_row: Vec<i64>,
}

/// The formulas that the monitor must evaluate for a [`Tally`].
pub(super) fn probes(specification: &Specification) -> Vec<TypedFormula> {
    specification.items.iter().filter_map(|item| occasion(item, &specification.signals)).collect()
}

/// The goal of an item with a quantifier, the sides of an equivalence, or the premise within a `GF`, if those read no
/// later step.
fn occasion(item: &Item, signals: &Signals) -> Option<TypedFormula> {
    let (mut body, mut is_repeated) = (&item.formula, matches!(item.section, Section::Assert | Section::Require));
    if has_choice_of_paths(item) {
        while body.has_temporal() || body.has_quantifier() {
            let future = body.children().iter().rfind(|own| own.has_temporal() || own.has_quantifier());
            body = future.or(body.children().last())?;
        }
        return Some(body.clone()).filter(|goal| goal.is_propositional());
    }
    while let Some(kind @ (Kind::All(inner) | Kind::Globally(inner))) = body.operator() {
        (body, is_repeated) = (inner, is_repeated || kind.is_temporal());
    }
    match body.operator().filter(|_| is_repeated)? {
        Kind::Iff(sides) => any_of(sides.iter().filter(|side| side.is_propositional())),
        // A prompt controller never lets `GF (runs || !wanted)` wait, and still it is asked whenever `wanted` holds.
        Kind::Finally(goal) if goal.is_propositional() => {
            let reads_outputs = |part: &&TypedFormula| part.signals().into_iter().any(|bit| signals.is_output(bit));
            any_of(goal.nnf().disjuncts().iter().filter(|part| !reads_outputs(part))).map(|excuse| !excuse)
        }
        _ => None,
    }
}

/// Nothing if there are no parts.
fn any_of<'a>(parts: impl Iterator<Item = &'a TypedFormula>) -> Option<TypedFormula> {
    let parts: Vec<TypedFormula> = parts.cloned().collect();
    (!parts.is_empty()).then(|| TypedFormula::or(parts))
}

/// Whether it has a quantifier other than `A`.
fn has_choice_of_paths(item: &Item) -> bool {
    let chooses = |part: &&TypedFormula| part.is_quantifier() && !matches!(part.operator(), Some(Kind::All(_)));
    item.formula.subformulas().iter().any(chooses)
}

impl Tally {
    pub fn new(specification: &Specification, monitor: &Monitor, ports: &[Variable]) -> Self {
        let (mut probes, mut items, mut count) = (Vec::new(), Vec::new(), 0);
        let reads_the_run = |formula: &TypedFormula| {
            monitor
                .signals()
                .cone(formula.signals())
                .first()
                .is_some_and(|bit| bit.index() < specification.signals.len())
        };
        for (item, check) in specification.items.iter().zip(&monitor.checks) {
            let has_probe = occasion(item, &specification.signals).is_some();
            probes.push(has_probe.then_some(count));
            count += usize::from(has_probe);
            let cause = match has_probe {
                _ if item.formula.as_constant() == Some(true) => Cause::Nothing,
                true if has_choice_of_paths(item) => Cause::Goal,
                false if !reads_the_run(&check.triggered) => Cause::Always,
                true | false => Cause::Premise,
            };
            items.push(Waits { cause, triggered: 0, waits: 0, waited: 0, longest: 0, owed_for: 0, broken_at: None });
        }
        let activity = |variable: &Variable| Activity {
            variable: variable.clone(),
            changes: 0,
            extremes: [i64::MAX, i64::MIN],
            has_had: vec![false; if variable.kind.count() <= MOST_VALUES { variable.kind.count() as usize } else { 0 }],
        };
        let (was_triggered, ports) = (vec![false; items.len()], ports.iter().map(activity).collect());
        let statistics = Statistics { items, ports, ..Statistics::default() };
        let can_wait = specification.items.iter().map(|item| can_wait(&item.formula)).collect();
        Self { statistics, probes, can_wait, was_triggered, last_row: Vec::new() }
    }

    /// Counts the step that both have evaluated.
    pub fn add(&mut self, simulator: &Simulator, evaluator: &Evaluator, note: &mut impl FnMut(Event)) {
        let Statistics { steps, items, .. } = &mut self.statistics;
        for (item, own) in items.iter_mut().enumerate() {
            let is_triggered =
                self.probes[item].map_or_else(|| evaluator.is_triggered(item), |own| evaluator.probe(own));
            if !std::mem::replace(&mut self.was_triggered[item], is_triggered) && is_triggered {
                own.triggered += 1;
                note(Event::Triggered(item));
            }
            if self.can_wait[item] && evaluator.is_owed(item) {
                own.waits += u64::from(own.owed_for == 0);
                (own.waited, own.owed_for) = (own.waited + 1, own.owed_for + 1);
                own.longest = own.longest.max(own.owed_for);
            } else if std::mem::take(&mut own.owed_for) > 0 {
                note(Event::Met(item));
            }
            if evaluator.breaks(item) && own.broken_at.is_none() {
                own.broken_at = Some(*steps);
            }
        }
        *steps += 1;
        if simulator.is_row_new() {
            self.add_row(simulator.row(), note);
        }
    }

    fn add_row(&mut self, row: &[i64], note: &mut impl FnMut(Event)) {
        for (port, (own, &number)) in self.statistics.ports.iter_mut().zip(row).enumerate() {
            let last = self.last_row.get(port);
            if last == Some(&number) {
                continue;
            }
            own.changes += u64::from(last.is_some());
            own.extremes = [own.extremes[0].min(number), own.extremes[1].max(number)];
            let value =
                Some(number.abs_diff(own.variable.kind.bounds().0) as usize).filter(|&at| at < own.has_had.len());
            value.into_iter().for_each(|value| own.has_had[value] = true);
            if own.variable.role == Role::Output {
                note(Event::Changed(port, value));
            }
        }
        row.clone_into(&mut self.last_row);
    }

    pub fn finish(self, has_ended: bool) -> Statistics {
        Statistics { has_ended, ..self.statistics }
    }
}
