//! `textDocument/signatureHelp`

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::requests::markup;
use crate::state::snapshot::Snapshot;

pub fn answer(snapshot: &Snapshot, offset: usize) -> Result<Option<SignatureHelp>> {
    let Some(signature) = ctlstar_ide::signature(snapshot.file(), offset) else { return Ok(None) };
    let (label, abilities) = (signature.label, snapshot.abilities);
    let column = |byte: usize| abilities.encoding.length(&label[..byte]) as u32;
    let parameters = signature.arguments.into_iter().map(|bytes| ParameterInformation {
        label: match abilities.signature_offsets {
            true => ParameterLabel::LabelOffsets([bytes.start, bytes.end].map(column)),
            false => ParameterLabel::Simple(label[bytes].into()),
        },
        documentation: None,
    });
    let information = SignatureInformation {
        parameters: Some(parameters.collect()),
        documentation: markup::documentation(&signature.documentation, abilities.markdown_signature),
        label,
        active_parameter: None,
    };
    let active_parameter = Some(signature.active as u32);
    Ok(Some(SignatureHelp { signatures: vec![information], active_signature: Some(0), active_parameter }))
}
