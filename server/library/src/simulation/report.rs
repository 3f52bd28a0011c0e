//! What happened in a random run, by property and by signal.

use ctlstar_explain::{ItemIndex, Subject, counted, listed_up_to};
use ctlstar_logic::{Role, Signals, Type, Value};
use ctlstar_simulation::{Activity, Cause, Statistics, Waits};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A sentence lists at most this many properties or values.
const LONGEST_LIST: usize = 8;

/// The report of `simulate`.
#[derive(Clone, Debug, Serialize, Deserialize, TS)]
#[ts(rename = "SimulationSummary")]
pub struct Summary {
    pub steps: u64,
    /// The same as a duration, if the specification has a `TICK`.
    pub time: Option<String>,
    pub seed: u64,
    /// The controller has ended a finite trace after those steps.
    pub ended: bool,
    pub guarantees: Vec<PropertySummary>,
    /// Those that had to be waited for.
    pub assumptions: Vec<PropertySummary>,
    pub outputs: Vec<PortSummary>,
    pub inputs: Vec<PortSummary>,
    /// Sentences on what never happened.
    pub never: Vec<String>,
    /// Sentences on what the run broke. That needs a step in which no inputs were found that keep the assumptions.
    pub broken: Vec<String>,
}

/// All conjuncts of a property together.
#[derive(Clone, Debug, Serialize, Deserialize, TS)]
pub struct PropertySummary {
    pub name: Option<String>,
    pub line: usize,
    /// The import that holds it.
    pub file: Option<String>,
    /// `null` if it binds every step alike, or asks for nothing.
    pub triggered: Option<u64>,
    /// How often it was owed for a step or more; and for how many steps at most, and on average.
    pub waits: u64,
    pub longest_wait: u64,
    pub mean_wait: u64,
    /// For how many steps it has been owed at the end.
    pub owed_for: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize, TS)]
pub struct PortSummary {
    pub name: String,
    pub changes: u64,
}

impl Summary {
    /// With its text.
    pub(super) fn new(subject: &Subject, statistics: &Statistics, seed: u64) -> (Self, String) {
        let items: Vec<ItemIndex> =
            (0..statistics.items.len()).filter(|&item| subject.labels[item].is_written).collect();
        let properties = items.chunk_by(|&one, &other| subject.labels[one].property == subject.labels[other].property);
        let (assumed, promised): (Vec<&[ItemIndex]>, Vec<&[ItemIndex]>) =
            properties.partition(|items| subject.specification.items[items[0]].section.is_assumption());
        let summary = |items: &&[ItemIndex]| PropertySummary::new(subject, statistics, items);
        let ports = |role| {
            let chosen = statistics.ports.iter().filter(|port| port.variable.role == role);
            chosen.map(|port| PortSummary { name: port.variable.to_string(), changes: port.changes }).collect()
        };
        let never = promised.iter().flat_map(|items| unseen(subject, statistics, items));
        let never = never.chain(assumed.iter().filter_map(|items| never_met(subject, statistics, items)));
        let summary = Self {
            steps: statistics.steps,
            time: subject.specification.signals.time_of(statistics.steps),
            seed,
            ended: statistics.has_ended,
            guarantees: promised.iter().map(summary).collect(),
            assumptions: assumed.iter().map(summary).filter(|own| own.waits > 0).collect(),
            outputs: ports(Role::Output),
            inputs: ports(Role::Input),
            never: never.chain(statistics.ports.iter().filter_map(missing_values)).collect(),
            broken: broken(subject, statistics),
        };
        let text = summary.written(subject, statistics, &promised);
        (summary, text)
    }

    /// Such as `Simulated 100000 steps (10000s) with seed 0`.
    pub fn headline(&self) -> String {
        let time = self.time.as_ref().map(|time| format!(" ({time})")).unwrap_or_default();
        let end = if self.ended { ", after which the controller ended the trace" } else { "" };
        format!("Simulated {}{time} with seed {}{end}", counted(self.steps, "step"), self.seed)
    }

    /// `promised` has the items of each guarantee.
    fn written(&self, subject: &Subject, statistics: &Statistics, promised: &[&[ItemIndex]]) -> String {
        let signals = &subject.specification.signals;
        let guarantee = |(own, items): (&PropertySummary, &&[ItemIndex])| {
            let has = |cause| items.iter().any(|&item| statistics.items[item].cause == cause);
            let triggered = match own.triggered {
                Some(times) if has(Cause::Goal) => format!("{times} (its goal was reached)"),
                Some(times) => times.to_string(),
                None if has(Cause::Always) => "always".into(),
                None => "asks for nothing".into(),
            };
            own.row(triggered, signals)
        };
        let assumption = |own: &PropertySummary| own.row(own.waits.to_string(), signals);
        let output = |own: &PortSummary| vec![own.name.clone(), own.changes.to_string()];
        let sentences = |title: &str, lines: &[String]| {
            (!lines.is_empty())
                .then(|| lines.iter().fold(format!("{title}:\n"), |text, line| format!("{text}  {line}\n")))
        };
        let parts = [
            Some(self.headline() + ".\n"),
            sentences("Broken", &self.broken),
            table(
                &["guarantee", "triggered", "mean wait", "longest"],
                self.guarantees.iter().zip(promised).map(guarantee),
            ),
            table(&["assumption", "owed", "mean wait", "longest"], self.assumptions.iter().map(assumption)),
            table(&["output", "changes"], self.outputs.iter().map(output)),
            sentences("What never happened", &self.never),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join("\n")
    }
}

impl PropertySummary {
    fn new(subject: &Subject, statistics: &Statistics, items: &[ItemIndex]) -> Self {
        let (label, all) = (&subject.labels[items[0]], items.iter().map(|&item| &statistics.items[item]));
        let triggered = all.clone().filter(|own| is_triggerable(own)).map(|own| own.triggered);
        let waits: u64 = all.clone().map(|own| own.waits).sum();
        Self {
            name: subject.specification.items[items[0]].name.clone(),
            line: label.line,
            file: label.file.clone(),
            triggered: triggered.reduce(|sum, times| sum + times),
            waits,
            longest_wait: all.clone().map(|own| own.longest).max().unwrap_or(0),
            mean_wait: (all.clone().map(|own| own.waited).sum::<u64>() + waits / 2).checked_div(waits).unwrap_or(0),
            owed_for: all.map(|own| own.owed_for).max().unwrap_or(0),
        }
    }

    fn row(&self, count: String, signals: &Signals) -> Vec<String> {
        let place =
            self.file.as_ref().map_or_else(|| format!("line {}", self.line), |file| format!("{file}:{}", self.line));
        let length = |steps: u64| signals.time_of(steps).unwrap_or_else(|| counted(steps, "step"));
        let waits = [self.mean_wait, self.longest_wait].map(length).into_iter().filter(|_| self.waits > 0);
        [self.name.clone().unwrap_or(place), count].into_iter().chain(waits).collect()
    }
}

fn is_triggerable(item: &Waits) -> bool {
    matches!(item.cause, Cause::Premise | Cause::Goal)
}

/// The sentences on a guarantee, or on those of its conjuncts, that the run never put to the test or never met.
fn unseen(subject: &Subject, statistics: &Statistics, items: &[ItemIndex]) -> Vec<String> {
    let triggerable = items.iter().copied().filter(|&item| is_triggerable(&statistics.items[item]));
    let (idle, others): (Vec<_>, Vec<_>) = triggerable.partition(|&item| statistics.items[item].triggered == 0);
    let sentence = |&first: &ItemIndex| {
        // Conjuncts without loop indices have the name of the whole, so they go by their text.
        let part = |&item: &ItemIndex| match others
            .iter()
            .any(|&other| subject.labels[other].name == subject.labels[item].name)
        {
            true => format!("`{}`", subject.labels[item].text),
            false => subject.mention(item),
        };
        let mut mentions: Vec<String> =
            if others.is_empty() { vec![subject.mention_property(first)] } else { idle.iter().map(part).collect() };
        mentions.dedup();
        match (statistics.items[first].cause, listed_up_to(LONGEST_LIST, mentions)) {
            (Cause::Goal, mentions) => format!("the run never reached the goal of {mentions}"),
            (_, mentions) => format!("nothing triggered {mentions}"),
        }
    };
    idle.first().map(sentence).into_iter().chain(never_met(subject, statistics, items)).collect()
}

/// The sentence on the conjuncts whose first wait lasted to the end.
fn never_met(subject: &Subject, statistics: &Statistics, items: &[ItemIndex]) -> Option<String> {
    let is_unmet = |item: &&ItemIndex| statistics.items[**item].waits == 1 && statistics.items[**item].owed_for > 0;
    let mut mentions: Vec<String> = items.iter().filter(is_unmet).map(|&item| subject.mention(item)).collect();
    mentions.dedup();
    (!mentions.is_empty()).then(|| format!("the wait for {} never ended", listed_up_to(LONGEST_LIST, mentions)))
}

/// The sentence on an output that missed some of its values, or on an input that never changed.
fn missing_values(port: &Activity) -> Option<String> {
    let Activity { variable, extremes: [least, greatest], .. } = port;
    let text = |value: Value| match value {
        Value::Boolean(is_on) => if is_on { "on" } else { "off" }.to_owned(),
        value => value.to_string(),
    };
    if variable.role == Role::Input {
        return (port.changes == 0 && variable.kind.count() > 1)
            .then(|| format!("the input `{variable}` never changed"));
    }
    if let (Type::Range { low, high }, true) = (&variable.kind, port.has_had.is_empty()) {
        let is_narrower = least <= greatest && (low, high) != (least, greatest);
        return is_narrower.then(|| format!("`{variable}` never left {least}..{greatest}"));
    }
    let missing =
        port.has_had.iter().zip(0..).filter(|&(&has_had, _)| !has_had).filter_map(|(_, at)| variable.kind.value(at));
    let missing: Vec<String> = missing.filter(|value| variable.takes(value)).map(text).collect();
    (!missing.is_empty()).then(|| format!("`{variable}` was never {}", missing.join(" or ")))
}

/// The earliest comes first.
fn broken(subject: &Subject, statistics: &Statistics) -> Vec<String> {
    let breaks = statistics.items.iter().enumerate().filter_map(|(item, own)| Some((own.broken_at?, item)));
    let mut breaks: Vec<(u64, ItemIndex)> = breaks.collect();
    breaks.sort_unstable();
    let sentence = |&(step, item): &(u64, ItemIndex)| {
        let (step, mention) = (subject.specification.signals.timed(step as usize), subject.mention(item));
        match subject.specification.items[item].section.is_assumption() {
            true => format!("in step {step}, no inputs were found that keep the assumption {mention}"),
            false => format!("step {step} breaks the guarantee {mention}, which holds only if the assumptions do"),
        }
    };
    breaks.iter().take(LONGEST_LIST).map(sentence).collect()
}

/// Columns that are flush left, without those that no row reaches. Nothing if there is no row.
fn table(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Option<String> {
    let mut rows: Vec<Vec<String>> = rows.collect();
    let columns = rows.iter().map(Vec::len).max()?;
    rows.insert(0, headings[..columns].iter().map(|&heading| heading.to_owned()).collect());
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..columns).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        format!("{}\n", cells.trim_end())
    };
    Some(rows.iter().map(line).collect())
}
