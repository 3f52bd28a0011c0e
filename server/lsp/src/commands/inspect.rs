//! `ctlstar.translate` and `ctlstar.draw`

use ctlstar_library::{Draw, Job, MAX_K, Runner, Translate};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::protocol::*;
use crate::worker::internal;

pub fn translate(run: &Run, argument: &Value) -> Result<Answer> {
    let TranslationOptions { k, to } = read(argument)?;
    if k.is_some_and(|k| !(1..=MAX_K).contains(&k)) {
        return Err(Error::invalid_params(format!("k must be from 1 to {MAX_K}")));
    }
    let (specification, k) = ((*run.meaning()?.specification).clone(), k.or(run.snapshot.settings.analysis.k));
    let with_tlsf = to.unwrap_or_default() == Notation::Tlsf;
    let translated = finish(run, &Translate { specification, k, dual: false, with_json: true, with_tlsf })?;
    let problem = translated.json.ok_or_else(|| internal("the translation lacks its formula"))?;
    let attachment = match translated.tlsf {
        Some(text) => Attachment { extension: "tlsf", text },
        None => Attachment { extension: "ltl", text: format!("{}\n", problem.ltl) },
    };
    let message = format!("Translated to LTL, with k = {}", problem.k.unwrap_or_default());
    let json = to_json(&TranslationAnswer { problem, text: attachment.text.clone(), meaning: run.fingerprint()? });
    Ok(Answer { json, message, is_good_news: true, attachment: Some(attachment) })
}

pub fn draw(run: &Run, _: &Value) -> Result<Answer> {
    let text = finish(run, &Draw { specification: (*run.meaning()?.specification).clone() })?;
    let json = to_json(&DrawingAnswer { dot: text.clone(), meaning: run.fingerprint()? });
    let attachment = Some(Attachment { extension: "dot", text });
    Ok(Answer { json, message: "The AHT, in Graphviz's DOT".into(), is_good_news: true, attachment })
}

/// The library's advice names an option of the command line, which is a setting here.
fn finish<J: Job>(run: &Run, job: &J) -> Result<J::Output> {
    let reworded = |error: Error| Error { message: error.message.replace("`--k`", "the setting `k`").into(), ..error };
    run.call(|_, _, runner| runner.complete(job)).map_err(reworded)
}
