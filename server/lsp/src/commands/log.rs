//! `ctlstar.verify` and `ctlstar.monitor`

use std::fs::File;

use ctlstar_library::{
    Error as LibraryError, Format, LogFormat, LogOptions, MONITOR_NAME, MonitorCode, Naming, origin, verify_log,
};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};

use crate::client::paths::path_of;
use crate::commands::kept::valid_name;
use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::protocol::{ExportAnswer, LogAnswer, MonitorAnswer, MonitorOptions, VerifyOptions, read, to_json};
use crate::worker::refusal;

pub fn verify(run: &Run, argument: &Value) -> Result<Answer> {
    let VerifyOptions { log, clock, reset, scope } = read(argument)?;
    let path = path_of(&log).ok_or_else(|| Error::invalid_params("the log must be a file"))?;
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let format = LogFormat::of_path(&path).ok_or_else(|| refusal(format!("{name} is no .csv, .tsv or .vcd file.")))?;
    // Opening a pipe would wait for its other end, where nothing could stop it.
    let file = if path.is_file() { File::open(&path) } else { Err(std::io::Error::other("there is no such file")) };
    let file = file.map_err(|error| refusal(format!("Cannot read {name}: {error}.")))?;
    let options = LogOptions { format, clock, reset, scope };
    let checked = run.call(|analysis, _, runner| {
        verify_log(analysis, Box::new(file), &options, runner).map_err(|error| match error {
            LibraryError::Log(error) => LibraryError::Input(format!("{name}: {error}")),
            error => error,
        })
    })?;

    let (found, shortfall) = (&checked.found, checked.shortfall.iter().map(ToString::to_string));
    let notes = found.findings.notes.iter().cloned().chain(shortfall).map(|note| format!("\nNote: {note}.\n"));
    let text = format!("{}\n{}{}", found.word(), found.text(), String::from_iter(notes));
    let answer = LogAnswer {
        report: checked.json(),
        log: name,
        summary: found.summary(),
        meaning: run.fingerprint()?,
        excerpts: found.excerpts(),
        text: text.clone(),
    };
    Ok(Answer {
        json: to_json(&answer),
        message: format!("{}: {}", answer.log, answer.summary),
        is_good_news: found.holds() == Some(true),
        attachment: Some(Attachment { extension: "txt", text }),
    })
}

pub fn monitor(run: &Run, argument: &Value) -> Result<Answer> {
    let MonitorOptions { to: format, name, header } = read(argument)?;
    let (file_name, header) = (run.snapshot.name(), format == Format::C && header == Some(true));
    let name = name.map(valid_name).transpose()?.unwrap_or(MONITOR_NAME.into());
    let MonitorCode { text, notes } = run.call(|analysis, _, runner| {
        let naming = Naming { name, origin: origin(&file_name, analysis), header };
        ctlstar_library::monitor(analysis, &file_name, format, &naming, runner)
    })?;
    let extension = if header { "h" } else { format.extensions()[0] };
    let attachment = Some(Attachment { extension, text: text.clone() });
    let message = ["The monitor".to_owned()].into_iter().chain(notes.clone()).collect::<Vec<_>>().join("; ");
    let json = to_json(&MonitorAnswer { code: ExportAnswer { text, extension }, notes, meaning: run.fingerprint()? });
    Ok(Answer { json, message, is_good_news: true, attachment })
}
