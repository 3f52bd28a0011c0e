//! The reports of `explain` and `verify` in words. Each follows a verdict line.

use super::counted;
use super::table::Table;
use crate::explanation::{Explanation, Findings, Refutation, Success};
use crate::subject::{ItemIndex, Subject, shortened, without};
use crate::trace::Trace;
use crate::verify::{Failure, Verification};
use crate::ways_out::Change;
use crate::witness::Witness;

const LONGEST_PROPERTY: usize = 400;

type Paragraph = Vec<String>;

fn page(paragraphs: Vec<Paragraph>) -> String {
    let filled = paragraphs.iter().filter(|lines| !lines.is_empty());
    filled.map(|lines| format!("\n{}\n", lines.join("\n"))).collect()
}

impl Explanation {
    pub fn text(&self, subject: &Subject) -> String {
        page(match &self.findings {
            Findings::Realizable(found) => success(subject, found, self.complete),
            Findings::Unrealizable(found) => refutation(subject, found, self.complete),
            Findings::Unknown { .. } => Vec::new(),
        })
    }

    /// The gist in a few words, to follow the verdict.
    pub fn summary(&self, subject: &Subject) -> String {
        match &self.findings {
            Findings::Realizable(Success { machine, warnings, .. }) => {
                format!("{}, {}", counted(machine.states.len(), "state"), counted(warnings.len(), "warning"))
            }
            Findings::Unrealizable(Refutation { conflict, .. }) => match conflict.items.as_slice() {
                [only] => format!("no machine satisfies {}", subject.mention(*only)),
                items => format!("{} conflict", subject.mention_all(items)),
            },
            Findings::Unknown { reason } => reason.clone(),
        }
    }
}

fn success(subject: &Subject, found: &Success, complete: bool) -> Vec<Paragraph> {
    let size = counted(found.machine.states.len(), "state");
    let mut paragraphs =
        vec![vec![format!("A {:?} machine with {size} satisfies the specification.", found.machine.kind)]];
    paragraphs.extend(found.witnesses.iter().map(|found| witness(subject, found)));
    let warnings = found.warnings.iter().map(|warning| {
        let place = format!("(line {})", subject.labels[warning.items[0]].line);
        let place = if warning.message.contains(&place) { "" } else { &place };
        format!("warning[{}]: {} {place}", warning.kind.code(), warning.message).trim_end().to_owned()
    });
    let closing = match (complete, found.warnings.is_empty()) {
        (false, _) => Some("Some checks for vacuity ran out of time, so warnings may be missing."),
        (true, true) => Some("No guarantee was found to be vacuous or to follow from the others."),
        (true, false) => None,
    };
    paragraphs.push(warnings.chain(closing.map(String::from)).collect());
    paragraphs
}

fn witness(subject: &Subject, witness: &Witness) -> Paragraph {
    let label = &subject.labels[witness.item];
    let name = label.name.as_ref().map(|name| format!(" of `{name}`")).unwrap_or_default();
    let title = format!("`{}`{name} (line {})", subject.print(&witness.body.clone().exists()), label.line);
    let Some(path) = &witness.path else {
        return vec![format!("{title} holds in no state; the machine does without it.")];
    };
    let remark = (witness.from > 0).then(|| (witness.from, "the witness starts here".into()));
    let table = Table { path, signals: &subject.specification.signals, with_states: true, remark };
    [vec![format!("A witness for {title}:")], table.lines()].concat()
}

fn refutation(subject: &Subject, found: &Refutation, complete: bool) -> Vec<Paragraph> {
    let conflict = &found.conflict.items;
    let heading = match (conflict.len(), found.conflict.minimal) {
        (1, _) => "No machine satisfies this guarantee:".into(),
        (size, true) => format!("These {size} guarantees conflict. Without any one of them, the rest could hold:"),
        (size, false) => {
            format!("These {size} guarantees conflict. The search was cut short, so this may not be minimal:")
        }
    };
    let mut paragraphs = vec![[vec![heading], listing(subject, conflict)].concat()];
    for alike in found.offers.chunk_by(|one, other| one.reason == other.reason) {
        let demands = alike.iter().flat_map(|offer| {
            [
                format!("{} asks for a path", subject.mention(offer.item)),
                format!("  from {}", offer.from),
                format!("  on which `{}` holds.", offer.path),
            ]
        });
        paragraphs.push(demands.chain([alike[0].reason.clone()]).collect());
    }
    if let Some(play) = &found.play {
        let against = match without(conflict, play.item).as_slice() {
            [] => "one machine".into(),
            [kept] => format!("a machine that keeps {}", subject.mention(*kept)),
            _ => format!("a machine that keeps all of them but {}", subject.mention(play.item)),
        };
        let heading = match found.offers.is_empty() {
            true => format!("The environment's winning play, against {against}:"),
            false => format!("Under `E`, the winning play depends on the machine. Here it beats {against}:"),
        };
        paragraphs.push([vec![heading], trace(subject, play, false)].concat());
    }
    let ways = found.ways_out.iter().map(|way_out| match &way_out.change {
        Change::Mealy => "  as a Mealy machine, which sees a step's inputs before it sets that step's outputs".into(),
        Change::Assume { section, text, .. } => format!("  with  {} {{ {text}; }}", section.word()),
    });
    paragraphs.push(match (found.ways_out.is_empty(), complete) {
        (false, _) => std::iter::once("The whole specification is realisable".into()).chain(ways).collect(),
        (true, true) => {
            vec!["None of the simple assumptions that were tried is a way out.".into()]
        }
        (true, false) => vec!["No way out was found in the time allowed.".into()],
    });
    paragraphs
}

fn listing(subject: &Subject, items: &[ItemIndex]) -> Paragraph {
    let labels = || items.iter().map(|&index| &subject.labels[index]);
    let name = |name: &Option<String>| name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
    let digits = labels().map(|label| label.line.to_string().len()).max().unwrap_or(0);
    let width = labels().map(|label| name(&label.name).len()).max().unwrap_or(0);
    let text = |text| shortened(text, LONGEST_PROPERTY);
    labels()
        .map(|label| format!("  line {:<digits$}  {:width$}{}", label.line, name(&label.name), text(&label.text)))
        .collect()
}

fn trace(subject: &Subject, trace: &Trace, with_states: bool) -> Paragraph {
    let name = subject.mention(trace.item);
    let remark = trace.missing.as_ref().map_or_else(
        || "fails from here".into(),
        |body| format!("no path from here satisfies `{}`", subject.print(body)),
    );
    let signals = &subject.specification.signals;
    let mut lines = Table { path: &trace.path, signals, with_states, remark: Some((trace.fails_at, remark)) }.lines();
    lines.push(match trace.needs_other_paths {
        true => format!("    So {name} fails, though not by this run alone: other paths refute an `A` in it."),
        false => format!("    So {name} fails."),
    });
    lines
}

impl Verification {
    pub fn word(&self) -> &'static str {
        if self.holds() { "SATISFIED" } else { "VIOLATED" }
    }

    pub fn text(&self, subject: &Subject) -> String {
        let signals = &subject.specification.signals;
        page(match &self.failure {
            None => Vec::new(),
            Some(Failure::ReadsInputs { state, output }) => vec![vec![
                format!(
                    "In state {state}, the output `{}` depends on the inputs of the same step.",
                    signals.name(*output)
                ),
                "The specification asks for a Moore machine, which sets its outputs first.".into(),
            ]],
            Some(Failure::Violation(found)) => vec![
                [vec!["The machine violates this guarantee:".into()], listing(subject, &[found.item])].concat(),
                trace(subject, found, true),
            ],
        })
    }

    /// What was made of the outputs that the file leaves free, if there are any.
    pub fn remark(&self, subject: &Subject) -> Option<String> {
        let name = |&output| format!("`{}`", subject.specification.signals.name(output));
        let names = self.free_outputs.iter().map(name).collect::<Vec<_>>().join(", ");
        let reading = match self.free_as_false {
            true => "since the specification has an `E`, a free output is read as false",
            false => "every choice was checked",
        };
        (!names.is_empty()).then(|| format!("the machine leaves {names} free in some steps; {reading}"))
    }
}
