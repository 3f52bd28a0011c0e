//! `ctlstar.import`

use ctlstar_import::{Dialect, Imported, Refused};
use ctlstar_spec::Disk;
use ctlstar_syntax::Diagnostic;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use crate::client::paths::{path_of, uri_of};
use crate::client::text::{Encoding, Text};
use crate::protocol::{ImportAnswer, ImportArgument, ImportError, to_json};
use crate::worker::refusal;

pub fn import(ImportArgument { uri, text }: ImportArgument, encoding: Encoding) -> Result<Value> {
    let file = path_of(&uri).and_then(|path| Some((Dialect::from_path(&path)?, path)));
    let (dialect, path) = file.ok_or_else(|| refusal("Only a .spectra or a .structuredslugs file can be imported."))?;
    let text = text.map_or_else(|| Disk::read(&path), Ok);
    let text = text.map_err(|cause| refusal(format!("Cannot read {}: {cause}.", path.display())))?;
    let answer = match ctlstar_import::import(dialect, &path, &text, &Disk::read) {
        Ok(Imported { text, remarks }) => ImportAnswer { text: Some(text), remarks, errors: Vec::new() },
        Err(Refused { errors, files }) => {
            let texts = Vec::from_iter(files.all().iter().map(|file| Text::new(&file.text, encoding)));
            let placed = |error: Diagnostic| {
                let (file, span) = files.locate(error.span);
                let position = files.all().partition_point(|own| own.start < file.start);
                ImportError {
                    uri: uri_of(&file.path).filter(|_| position > 0).unwrap_or_else(|| uri.clone()),
                    range: texts[position].range(span.range()),
                    message: [error.message].into_iter().chain(error.help).collect::<Vec<_>>().join("; "),
                }
            };
            ImportAnswer { errors: errors.into_iter().map(placed).collect(), ..ImportAnswer::default() }
        }
    };
    Ok(to_json(&answer))
}
