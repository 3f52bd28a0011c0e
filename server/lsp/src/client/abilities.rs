//! What the client says that it can do.

use serde_json::Value;
use tower_lsp::lsp_types::{ClientInfo, CodeActionKind, InitializeParams};

use crate::client::text::Encoding;

const ACTION_KINDS: [&str; 6] =
    ["quickfix", "refactor.extract", "refactor.inline", "refactor.rewrite", "refactor", "source"];

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub markdown_hover: bool,
    pub markdown_completion: bool,
    pub markdown_signature: bool,
    pub markdown_tables: bool,
    pub signature_offsets: bool,
    pub snippets: bool,
    pub progress: bool,
    pub show_document: bool,
    pub configuration: bool,
    pub register_configuration: bool,
    pub pull_diagnostics: bool,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub action_literals: bool,
    action_kinds: [bool; ACTION_KINDS.len()],
    pub preferred_actions: bool,
    pub apply_edit: bool,
    pub nested_symbols: bool,
    pub prepare_rename: bool,
    pub refresh_diagnostics: bool,
    pub refresh_lenses: bool,
    pub refresh_tokens: bool,
    pub refresh_hints: bool,
    /// It wants `ctlstar/status`.
    pub status: bool,
    /// It draws the results of commands itself.
    pub results: bool,
}

impl Abilities {
    pub fn of(params: &InitializeParams) -> Self {
        // `transport::adapted` has put the client's capabilities, as it sent them, under `experimental`.
        let json = params.capabilities.experimental.as_ref().unwrap_or(&Value::Null);
        let says = |path| json.pointer(path) == Some(&Value::Bool(true));
        let has = |path| json.pointer(path).is_some_and(Value::is_object);
        let lists = |path, entry: &str| {
            json.pointer(path).and_then(Value::as_array).is_some_and(|list| list.iter().any(|item| item == entry))
        };
        Self {
            encoding: if lists("/general/positionEncodings", "utf-8") { Encoding::Utf8 } else { Encoding::Utf16 },
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown"),
            markdown_completion: lists("/textDocument/completion/completionItem/documentationFormat", "markdown"),
            markdown_signature: lists(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
                "markdown",
            ),
            markdown_tables: json.pointer("/general/markdown/parser").is_some_and(|parser| parser == "marked"),
            signature_offsets: says(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            snippets: says("/textDocument/completion/completionItem/snippetSupport"),
            progress: says("/window/workDoneProgress"),
            show_document: says("/window/showDocument/support")
                || params.client_info.as_ref().is_some_and(shows_documents_unasked),
            configuration: says("/workspace/configuration"),
            register_configuration: says("/workspace/didChangeConfiguration/dynamicRegistration"),
            pull_diagnostics: has("/textDocument/diagnostic"),
            related_information: says("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: has("/textDocument/publishDiagnostics/tagSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            action_kinds: ACTION_KINDS
                .map(|kind| lists("/textDocument/codeAction/codeActionLiteralSupport/codeActionKind/valueSet", kind)),
            preferred_actions: says("/textDocument/codeAction/isPreferredSupport"),
            apply_edit: says("/workspace/applyEdit"),
            nested_symbols: says("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prepare_rename: says("/textDocument/rename/prepareSupport"),
            refresh_diagnostics: says("/workspace/diagnostics/refreshSupport")
                || says("/workspace/diagnostic/refreshSupport"),
            refresh_lenses: says("/workspace/codeLens/refreshSupport"),
            refresh_tokens: says("/workspace/semanticTokens/refreshSupport"),
            refresh_hints: says("/workspace/inlayHint/refreshSupport"),
            status: says("/experimental/ctlstar/status"),
            results: says("/experimental/ctlstar/results"),
        }
    }

    /// `kind` or the kind that holds it, if the client knows either.
    pub fn action_kind(&self, kind: &CodeActionKind) -> Option<CodeActionKind> {
        let mut known =
            ACTION_KINDS.into_iter().zip(self.action_kinds).filter_map(|(name, is_known)| is_known.then_some(name));
        known.find(|name| kind.as_str().starts_with(name)).map(CodeActionKind::new)
    }
}

/// Helix opens a document for us without declaring it. This is the version that the tests run.
fn shows_documents_unasked(client: &ClientInfo) -> bool {
    client.name == "helix" && client.version.as_deref() >= Some("25.07")
}
