//! The JSON of `explain` and `verify`. Scripts depend on these names.

use ctlstar_machine::Lasso;
use serde_json::{Map, Value, json};

use crate::explanation::{Explanation, Findings, Refutation};
use crate::offers::Offer;
use crate::subject::{ItemIndex, Subject};
use crate::trace::{NamedStep, Trace};
use crate::verify::{Failure, Verification};
use crate::warnings::Warning;
use crate::ways_out::WayOut;
use crate::witness::Witness;

impl Explanation {
    /// Adds everything but the verdict to a report.
    pub fn add_to(&self, report: &mut Value, subject: &Subject) {
        let details = match &self.findings {
            Findings::Realizable(success) => json!({
                "core": [],
                "states": success.machine.states.len(),
                "witnesses": witnesses(subject, &success.witnesses),
                "warnings": Value::from_iter(success.warnings.iter().map(|found| warning(subject, found))),
            }),
            Findings::Unrealizable(Refutation { conflict, play, offers, ways_out, .. }) => json!({
                "core": items(subject, &conflict.items),
                "minimal": conflict.minimal,
                "play": play.as_ref().map(|play| trace(subject, play)),
                "paths": Value::from_iter(offers.iter().map(|found| offer(subject, found))),
                "ways_out": Value::from_iter(ways_out.iter().map(way_out)),
            }),
            Findings::Unknown { .. } => json!({ "core": [] }),
        };
        *report = joined([report.take(), details, json!({ "complete": self.complete })]);
    }
}

impl Verification {
    pub fn to_json(&self, subject: &Subject) -> Value {
        let signals = &subject.specification.signals;
        let summary = json!({
            "verdict": self.word(),
            "states": self.states,
            "free_outputs": Value::from_iter(self.free_outputs.iter().map(|&output| signals.name(output))),
            "free_as_false": self.free_as_false,
        });
        let failure = match &self.failure {
            Some(Failure::Violation(found)) => json!({ "trace": trace(subject, found) }),
            Some(Failure::ReadsInputs { state, output }) => {
                json!({ "not_moore": { "state": state, "output": signals.name(*output) } })
            }
            None => json!({}),
        };
        joined([summary, failure])
    }
}

fn joined<const N: usize>(objects: [Value; N]) -> Value {
    let entries = |object| if let Value::Object(entries) = object { entries } else { Map::new() };
    Value::Object(objects.into_iter().flat_map(entries).collect())
}

fn item(subject: &Subject, index: ItemIndex) -> Value {
    let label = &subject.labels[index];
    json!({ "line": label.line, "name": label.name, "text": label.text })
}

fn items(subject: &Subject, indices: &[ItemIndex]) -> Value {
    indices.iter().map(|&index| item(subject, index)).collect()
}

fn path(subject: &Subject, path: &Lasso) -> Value {
    json!({ "steps": NamedStep::all(&path.steps, &subject.specification.signals), "loopStart": path.loop_start })
}

fn trace(subject: &Subject, trace: &Trace) -> Value {
    let missing = trace.missing.as_ref().map(|body| subject.print(body));
    let blame = json!({ "property": item(subject, trace.item), "fails_at": trace.fails_at, "missing_path": missing });
    joined([blame, path(subject, &trace.path)])
}

pub(crate) fn witnesses(subject: &Subject, witnesses: &[Witness]) -> Value {
    let shown = |witness: &Witness| {
        let (label, text) = (&subject.labels[witness.item], subject.print(&witness.body.clone().exists()));
        let head = json!({ "line": label.line, "name": label.name, "text": text, "from": witness.from });
        Some(joined([head, path(subject, witness.path.as_ref()?)]))
    };
    witnesses.iter().filter_map(shown).collect()
}

fn warning(subject: &Subject, warning: &Warning) -> Value {
    json!({
        "code": warning.kind.code(),
        "message": warning.message,
        "items": items(subject, &warning.items),
        "causes": items(subject, &warning.causes),
    })
}

fn offer(subject: &Subject, offer: &Offer) -> Value {
    json!({
        "property": item(subject, offer.item),
        "path": offer.path,
        "from": offer.from,
        "ruled_out_by": items(subject, &offer.ruled_out_by),
        "reason": offer.reason,
    })
}

fn way_out(way_out: &WayOut) -> Value {
    match way_out {
        WayOut::Mealy => json!({ "kind": "mealy" }),
        WayOut::Assume { section, text, .. } => json!({ "kind": "assume", "text": text, "section": section.word() }),
    }
}
