//! What a log shows of a specification, in words and as JSON.

use ctlstar_logic::{Value, Variable};
use ctlstar_runs::{Cause, Excerpt, Failure, Findings, Owed, Unjudged, value_of, vcd_text};
use serde::Serialize;
use ts_rs::TS;

use super::json::{ItemReport, item};
use super::text::{Paragraph, listing, page};
use crate::subject::{ItemIndex, Subject};
use crate::values::{ShownValue, Values, VariableReport};
use crate::words::counted;

/// The text gives a table to so many failures, with so many steps and variables; and names so many items in a list.
const MOST_TABLES: usize = 3;
const STEPS_SHOWN: u64 = 5;
const MOST_VARIABLES: usize = 24;
const MOST_LISTED: usize = 20;

/// The findings of a log, for the specification that they speak of.
pub struct LogCheck {
    pub subject: Subject,
    pub findings: Findings,
    /// The log was read to its end.
    pub is_complete: bool,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct LogReport {
    #[ts(type = r#""SATISFIED" | "VIOLATED" | "UNKNOWN""#)]
    pub verdict: &'static str,
    pub steps: u64,
    pub failures: Vec<FailureReport>,
    pub owed: Vec<OwedReport>,
    pub unjudged: Vec<UnjudgedReport>,
    /// The line in which the log was cut off.
    pub cut_off_at: Option<u64>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct FailureReport {
    pub step: u64,
    #[ts(type = r#""assumption" | "guarantee""#)]
    pub kind: &'static str,
    #[ts(type = r#""broken" | "doomed" | "ended" | "out_of_type""#)]
    pub cause: &'static str,
    /// A type has none.
    pub line: Option<usize>,
    pub name: Option<String>,
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub file: Option<String>,
    pub log_line: u64,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct OwedReport {
    #[serde(flatten)]
    pub item: ItemReport,
    pub since: u64,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct UnjudgedReport {
    #[serde(flatten)]
    pub item: ItemReport,
    #[ts(type = r#""branching" | "endless" | "late" | "too_large""#)]
    pub reason: &'static str,
}

/// The steps around a failure, for a waveform.
#[derive(Clone, Debug, Serialize, TS)]
pub struct ExcerptReport {
    /// What has failed and when, in one sentence.
    pub title: String,
    /// The step that fails.
    pub step: u64,
    /// Those that the property speaks of come first.
    pub variables: Vec<VariableReport>,
    pub steps: Vec<LoggedStep>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct LoggedStep {
    pub step: u64,
    pub time: Option<String>,
    pub values: Values,
}

impl LogCheck {
    /// Whether the log keeps the specification; nothing if a part of either was left unchecked.
    pub fn holds(&self) -> Option<bool> {
        let is_whole = self.is_complete && self.findings.unjudged.iter().all(|&(_, why)| why != Unjudged::TooLarge);
        if self.findings.failures.is_empty() { is_whole.then_some(true) } else { Some(false) }
    }

    pub fn word(&self) -> &'static str {
        self.holds().map_or("UNKNOWN", |holds| if holds { "SATISFIED" } else { "VIOLATED" })
    }

    /// One sentence without its full stop.
    pub fn summary(&self) -> String {
        match (self.findings.failures.first(), self.holds()) {
            (Some(failure), _) => self.title(failure),
            (None, Some(_)) => format!("Nothing is broken in {}", self.length()),
            (None, None) => format!("Nothing that was checked is broken in {}", self.length()),
        }
    }

    /// It follows the verdict's line.
    pub fn text(&self) -> String {
        let Findings { failures, owed, unjudged, .. } = &self.findings;
        let mut paragraphs = vec![vec![match failures.len() {
            0 => format!("{}.", self.summary()),
            count => format!("{} in {}.", counted(count as u64, "failure"), self.length()),
        }]];
        for (position, failure) in failures.iter().enumerate().take(MOST_LISTED) {
            let table = failure.excerpt.as_ref().filter(|_| position < MOST_TABLES).map(|own| self.table(failure, own));
            let mut heading = format!("{} (line {} of the log).", self.title(failure), failure.line);
            heading.extend(failure.since.map(|since| format!(" It was owed since step {}.", self.timed(since))));
            let items = capped(listing(&self.subject, &Vec::from_iter(failure.items.clone())));
            paragraphs.push([vec![heading], items, table.unwrap_or_default()].concat());
        }
        paragraphs.extend(
            (failures.len() > MOST_LISTED).then(|| vec![format!("And {} more.", failures.len() - MOST_LISTED)]),
        );

        let waits = |&Owed { item, since }: &Owed| {
            format!("  {}, since step {}", self.subject.mention(item), self.timed(since))
        };
        paragraphs.push(headed("Still owed at the end:", owed.iter().map(waits).collect()));
        for reason in ["too_large", "late", "endless", "branching"] {
            let mut own = unjudged.iter().filter(|&&(_, why)| words(why).0 == reason).peekable();
            let Some(&&(_, why)) = own.peek() else { continue };
            let mut names: Vec<_> =
                own.map(|&(item, _)| format!("  {}", self.subject.mention_property(item))).collect();
            names.dedup();
            paragraphs.push(headed(words(why).1, names));
        }
        page(paragraphs)
    }

    pub fn report(&self) -> LogReport {
        let Findings { steps, failures, owed, unjudged, cut_at, notes, .. } = &self.findings;
        let owed = owed.iter().map(|owed| OwedReport { item: item(&self.subject, owed.item), since: owed.since });
        let unjudged =
            unjudged.iter().map(|&(own, why)| UnjudgedReport { item: item(&self.subject, own), reason: words(why).0 });
        LogReport {
            verdict: self.word(),
            steps: *steps,
            failures: failures.iter().map(|failure| self.failure_report(failure)).collect(),
            owed: owed.collect(),
            unjudged: unjudged.collect(),
            cut_off_at: *cut_at,
            notes: notes.clone(),
        }
    }

    /// One for each of the first few failures.
    pub fn excerpts(&self) -> Vec<ExcerptReport> {
        let variables = &self.findings.variables;
        let excerpt = |failure: &Failure| {
            let Excerpt { first, rows } = failure.excerpt.as_ref()?;
            let others = (0..variables.len()).filter(|place| !failure.relevant.contains(place));
            let order = failure.relevant.iter().copied().chain(others);
            let value = |(variable, &code): (&Variable, &i64)| (variable.to_string(), shown(variable, code));
            let step = |(row, step): (&Vec<i64>, u64)| LoggedStep {
                step,
                time: self.subject.specification.signals.time_of(step),
                values: Values(variables.iter().zip(row).map(value).collect()),
            };
            Some(ExcerptReport {
                title: self.title(failure),
                step: failure.step,
                variables: order.map(|place| VariableReport::new(&variables[place])).collect(),
                steps: rows.iter().zip(*first..).map(step).collect(),
            })
        };
        self.findings.failures.iter().map_while(excerpt).collect()
    }

    /// The steps around the first failure, with the registers, as a value change dump.
    pub fn vcd(&self) -> Option<String> {
        let Excerpt { first, rows } = self.findings.failures.first()?.excerpt.as_ref()?;
        Some(vcd_text(&self.findings.variables, self.subject.specification.signals.tick, *first, rows))
    }

    fn timed(&self, step: u64) -> String {
        self.subject.specification.signals.timed(step as usize)
    }

    fn length(&self) -> String {
        let time = self.subject.specification.signals.time_of(self.findings.steps).map(|time| format!(" ({time})"));
        counted(self.findings.steps, "step") + &time.unwrap_or_default()
    }

    fn title(&self, failure: &Failure) -> String {
        let (step, (who, kind)) = (self.timed(failure.step), side(failure));
        let property = |item: ItemIndex| match failure.items.len() {
            1 => self.subject.mention(item),
            _ => self.subject.mention_property(item),
        };
        let property = || property(failure.items.start);
        match &failure.cause {
            Cause::Broken => format!("In step {step}, {who} breaks the {kind} {}", property()),
            Cause::Doomed => format!("From step {step} on, nothing that follows can keep the {kind} {}", property()),
            Cause::Ended => format!("The trace ends with step {step}, and so breaks the {kind} {}", property()),
            Cause::OutsideType(value) => {
                let variable = &self.findings.variables[failure.relevant[0]];
                format!("In step {step}, {who} sets `{variable}` to {value}, which is outside {}", variable.type_text())
            }
        }
    }

    fn failure_report(&self, failure: &Failure) -> FailureReport {
        let (cause, line, ItemReport { name, text, file, .. }) = match &failure.cause {
            Cause::OutsideType(_) => {
                let variable = &self.findings.variables[failure.relevant[0]];
                let text = format!("{variable}: {}", variable.type_text());
                ("out_of_type", None, ItemReport { line: 0, name: Some(variable.to_string()), text, file: None })
            }
            cause => {
                let mut parts = failure.items.clone().map(|own| item(&self.subject, own));
                let mut whole = parts.next().expect("a property has an item");
                for part in parts {
                    whole.text += &format!("; {}", part.text);
                    whole.name.clone_from(&self.subject.item(failure.items.start).name);
                }
                let cause = if *cause == Cause::Broken {
                    "broken"
                } else if *cause == Cause::Doomed {
                    "doomed"
                } else {
                    "ended"
                };
                (cause, Some(whole.line), whole)
            }
        };
        FailureReport {
            step: failure.step,
            kind: side(failure).1,
            cause,
            line,
            name,
            text,
            file,
            log_line: failure.line,
        }
    }

    /// A row for each variable that the property speaks of, and a column for each step up to the one that fails.
    fn table(&self, failure: &Failure, excerpt: &Excerpt) -> Paragraph {
        let steps = (failure.step + 1).saturating_sub(STEPS_SHOWN)..=failure.step;
        let row = |&place: &usize| {
            let variable = &self.findings.variables[place];
            let value = |step: u64| shown(variable, excerpt.rows[(step - excerpt.first) as usize][place]).to_string();
            Vec::from_iter([variable.to_string()].into_iter().chain(steps.clone().map(value)))
        };
        let heading = ["step".to_owned()].into_iter().chain(steps.clone().map(|step| step.to_string())).collect();
        let rows: Vec<Vec<_>> =
            [heading].into_iter().chain(failure.relevant.iter().take(MOST_VARIABLES).map(row)).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let line = |row: &Vec<String>| {
            let cells = row.iter().enumerate().skip(1).map(|(column, cell)| format!("  {cell:>0$}", width(column)));
            format!("    {:1$}{2}", row[0], width(0), String::from_iter(cells))
        };
        rows.iter().filter(|_| rows.len() > 1).map(line).collect()
    }
}

/// Who is bound, and by what.
fn side(failure: &Failure) -> (&'static str, &'static str) {
    if failure.is_assumption { ("the environment", "assumption") } else { ("the controller", "guarantee") }
}

/// The reason in JSON, and as a heading.
fn words(why: Unjudged) -> (&'static str, &'static str) {
    match why {
        Unjudged::Branching => ("branching", "One run cannot judge what these say of other runs:"),
        Unjudged::Endless => ("endless", "Only an endless run can break these:"),
        Unjudged::Late(_) => ("late", "These are judged only as far as their windows lie within the log:"),
        Unjudged::TooLarge => ("too_large", "These are too large for a monitor, and were not checked in full:"),
    }
}

/// A value outside its type is shown as its number, if it is one.
fn shown(variable: &Variable, code: i64) -> ShownValue {
    let is_number = matches!(variable.kind, ctlstar_logic::Type::Range { .. });
    value_of(variable, code).or(is_number.then_some(Value::Integer(code))).into()
}

fn headed(heading: &str, lines: Paragraph) -> Paragraph {
    if lines.is_empty() { lines } else { [vec![heading.to_owned()], capped(lines)].concat() }
}

fn capped(mut lines: Paragraph) -> Paragraph {
    if lines.len() > MOST_LISTED + 1 {
        let more = lines.split_off(MOST_LISTED).len();
        lines.push(format!("  and {more} more"));
    }
    lines
}
