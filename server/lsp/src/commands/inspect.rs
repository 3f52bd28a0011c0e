//! `ctlstar.translate` and `ctlstar.draw`

use ctlstar_automata::ReportError;
use ctlstar_jobs::{Draw, Ending, Job, MAX_K, Translate};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};

use super::present::{Answer, Attachment};
use super::{Run, read};
use crate::settings::read_k;
use crate::worker::refusal;

#[derive(Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Notation {
    #[default]
    Tlsf,
    Ltl,
}

pub fn translate(run: &Run, argument: &Value) -> Result<Answer> {
    let notation = read::<Option<Notation>>(&argument["to"])?.unwrap_or_default();
    let k = match &argument["k"] {
        Value::Null => run.snapshot.settings.analysis.k,
        k => Some(read_k(k).ok_or_else(|| Error::invalid_params(format!("k must be from 1 to {MAX_K}")))?),
    };
    let specification = run.meaning()?.specification.clone();
    let translated =
        finish(run, &Translate { specification, k, with_json: true, with_tlsf: notation == Notation::Tlsf })?;
    let mut json = json!(translated.json);
    let attachment = match translated.tlsf {
        Some(text) => Attachment { extension: "tlsf", text },
        None => Attachment { extension: "ltl", text: format!("{}\n", json["ltl"].as_str().unwrap_or_default()) },
    };
    json["text"] = json!(attachment.text);
    let message = format!("Translated to LTL, with k = {}", json["k"]);
    Ok(Answer { json, message, is_good_news: true, attachment: Some(attachment) })
}

pub fn draw(run: &Run, _: &Value) -> Result<Answer> {
    let text = finish(run, &Draw { specification: run.meaning()?.specification.clone() })?;
    let (json, attachment) = (json!({"dot": text}), Some(Attachment { extension: "dot", text }));
    Ok(Answer { json, message: "The AHT, in Graphviz's DOT".into(), is_good_news: true, attachment })
}

fn finish<T, J: Job<Output = std::result::Result<T, ReportError>>>(run: &Run, job: &J) -> Result<T> {
    match run.job(job, &run.snapshot.settings.limits())? {
        Ending::Done(outcome) => {
            outcome.map_err(|error| refusal(error.to_string().replace("`--k`", "the setting `k`")))
        }
        Ending::Stopped { stop, .. } => Err(refusal(stop.to_string())),
    }
}
