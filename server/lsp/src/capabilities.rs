//! What the client says that it can do, and what we offer it in turn.

use serde_json::Value;
use tower_lsp::lsp_types::*;

use crate::commands;
use crate::requests::semantic_tokens;
use crate::text::Encoding;

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub markdown_hover: bool,
    pub markdown_completion: bool,
    pub markdown_signature: bool,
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
    pub nested_symbols: bool,
    pub prepare_rename: bool,
    pub refresh_diagnostics: bool,
    pub refresh_lenses: bool,
    pub refresh_hints: bool,
    /// It wants `ctlstar/status`.
    pub status: bool,
    /// It draws the results of commands itself.
    pub results: bool,
}

impl Abilities {
    pub fn of(capabilities: &ClientCapabilities) -> Self {
        let json = serde_json::to_value(capabilities).unwrap_or_default();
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
            signature_offsets: says(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            snippets: says("/textDocument/completion/completionItem/snippetSupport"),
            progress: says("/window/workDoneProgress"),
            show_document: says("/window/showDocument/support"),
            configuration: says("/workspace/configuration"),
            register_configuration: says("/workspace/didChangeConfiguration/dynamicRegistration"),
            pull_diagnostics: has("/textDocument/diagnostic"),
            related_information: says("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: has("/textDocument/publishDiagnostics/tagSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            nested_symbols: says("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prepare_rename: says("/textDocument/rename/prepareSupport"),
            refresh_diagnostics: says("/workspace/diagnostic/refreshSupport"),
            refresh_lenses: says("/workspace/codeLens/refreshSupport"),
            refresh_hints: says("/workspace/inlayHint/refreshSupport"),
            status: says("/experimental/ctlstar/status"),
            results: says("/experimental/ctlstar/results"),
        }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let strings = |words: &[&str]| Some(words.iter().map(|word| word.to_string()).collect());
        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
                open_close: Some(true),
                change: Some(TextDocumentSyncKind::INCREMENTAL),
                ..Default::default()
            })),
            diagnostic_provider: self.pull_diagnostics.then(|| {
                DiagnosticServerCapabilities::Options(DiagnosticOptions {
                    identifier: Some("ctlstar".into()),
                    ..Default::default()
                })
            }),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions { trigger_characters: strings(&["["]), ..Default::default() }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: strings(&["(", ","]),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(match self.prepare_rename {
                true => OneOf::Right(RenameOptions {
                    prepare_provider: Some(true),
                    work_done_progress_options: Default::default(),
                }),
                false => OneOf::Left(true),
            }),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(
                SemanticTokensOptions {
                    legend: semantic_tokens::legend(),
                    range: Some(true),
                    full: Some(SemanticTokensFullOptions::Bool(true)),
                    ..Default::default()
                }
                .into(),
            ),
            document_formatting_provider: Some(OneOf::Left(true)),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
            code_action_provider: Some(true.into()),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                    supported: Some(true),
                    change_notifications: Some(OneOf::Left(true)),
                }),
                file_operations: None,
            }),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: commands::NAMES.map(String::from).into(),
                work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
            }),
            ..Default::default()
        }
    }
}
