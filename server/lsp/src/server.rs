//! tower-lsp's view of the server: each method hands over to the module for its message.

use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;
use tokio::sync::Notify;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::{DidChangeConfiguration, Notification};
use tower_lsp::lsp_types::*;

use crate::client::abilities::Abilities;
use crate::client::settings::{self, Settings};
use crate::commands::execute::{execute, stop};
use crate::requests::*;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;
use crate::{capabilities, sync, worker};

const EDITOR_WATCH_INTERVAL: Duration = Duration::from_secs(1);

pub struct Server {
    pub session: Arc<Session>,
    pub client_gone: Arc<Notify>,
}

impl Server {
    /// Answers from the document as it is now. One that is not open gets `null`.
    async fn on<T: Send + 'static>(
        &self,
        document: TextDocumentIdentifier,
        answer: impl Fn(&Snapshot) -> Result<Option<T>> + Send + Sync + 'static,
    ) -> Result<Option<T>> {
        let Some(snapshot) = self.session.snapshot(&document.uri) else { return Ok(None) };
        worker::run_in_turns(move || answer(&snapshot)).await
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: impl Fn(&Snapshot, usize) -> Result<Option<T>> + Send + Sync + 'static,
    ) -> Result<Option<T>> {
        self.on(place.text_document, move |snapshot| answer(snapshot, snapshot.text.offset(place.position))).await
    }

    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        stop(&self.session, |_, task| task.token.as_ref() == Some(&params.token));
    }

    /// A client that has no settings for us leaves in force those that it sent in another way.
    fn pull_settings(&self) {
        let session = self.session.clone();
        if session.abilities().configuration {
            tokio::spawn(async move {
                let item = ConfigurationItem { scope_uri: None, section: Some(settings::SECTION.into()) };
                let answers = session.client.configuration(vec![item]).await.unwrap_or_default();
                answers.iter().filter(|json| Settings::are_in(json)).for_each(|json| sync::configure(&session, json));
            });
        }
    }

    /// Another process may hold our input open after the editor has died. An editor that we cannot see, as from inside
    /// a container, is not watched.
    fn watch_editor(&self, process: u32) {
        let client_gone = self.client_gone.clone();
        if ctlstar_isolation::is_running(process) {
            tokio::spawn(async move {
                while ctlstar_isolation::is_running(process) {
                    tokio::time::sleep(EDITOR_WATCH_INTERVAL).await;
                }
                client_gone.notify_one();
            });
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params);
        self.session.set_abilities(abilities);
        sync::configure(&self.session, &params.initialization_options.unwrap_or_default());
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        self.session.workspace.change_folders(folders.chain(params.root_uri), []);
        params.process_id.into_iter().for_each(|process| self.watch_editor(process));
        tokio::spawn(sync::watch_disk(self.session.clone()));
        let info = ServerInfo { name: "ctlstar".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: capabilities::offer(abilities), server_info: Some(info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        let method = DidChangeConfiguration::METHOD;
        let registrations = vec![Registration { id: method.into(), method: method.into(), register_options: None }];
        let is_able = self.session.abilities().register_configuration;
        self.session.ask_if::<request::RegisterCapability>(is_able, RegistrationParams { registrations });
        self.pull_settings();
    }

    async fn shutdown(&self) -> Result<()> {
        self.session.end();
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if Settings::are_in(&params.settings) {
            sync::configure(&self.session, &params.settings)
        } else {
            self.pull_settings()
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let uris = |folders: Vec<WorkspaceFolder>| folders.into_iter().map(|folder| folder.uri);
        self.session.workspace.change_folders(uris(params.event.added), uris(params.event.removed));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        sync::open(&self.session, &params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        sync::edit(&self.session, &params.text_document, &params.content_changes);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        sync::close(&self.session, &params.text_document.uri);
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        let session = self.session.clone();
        let items = self.on(params.text_document, move |snapshot| diagnostic::items(&session, snapshot).map(Some));
        Ok(diagnostic::report(items.await?.unwrap_or_default()))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, hover::answer).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.and_then(|context| context.trigger_character);
        self.at(params.text_document_position, move |snapshot, offset| {
            completion::answer(snapshot, offset, trigger.as_deref())
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, signature_help::answer).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let session = self.session.clone();
        let answer =
            move |snapshot: &Snapshot, offset| navigation::references(&session, snapshot, offset, params.context);
        self.at(params.text_document_position, answer).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, rename::prepare).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let session = self.session.clone();
        let answer = move |snapshot: &Snapshot, offset| rename::answer(&session, snapshot, offset, &params.new_name);
        self.at(params.text_document_position, answer).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.on(params.text_document, document_symbols::answer).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        let session = self.session.clone();
        worker::run(move || Ok(Some(workspace_symbols::answer(&session, &params.query)))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.on(params.text_document, ranges::folding).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.on(params.text_document, move |snapshot| ranges::selection(snapshot, &params.positions)).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.on(params.text_document, |snapshot| Ok(Some(semantic_tokens::answer(snapshot, None).into()))).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let answer = move |snapshot: &Snapshot| Ok(Some(semantic_tokens::answer(snapshot, Some(params.range)).into()));
        self.on(params.text_document, answer).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.on(params.text_document, formatting::answer).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.on(params.text_document, move |snapshot| inlay_hints::answer(snapshot, params.range)).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let session = self.session.clone();
        self.on(params.text_document, move |snapshot| code_lens::answer(&session, snapshot)).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let session = self.session.clone();
        let answer = move |snapshot: &Snapshot| {
            code_actions::answer(&session, snapshot, params.range, params.context.only.clone())
        };
        self.on(params.text_document, answer).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        // No verdict may come from an import that was saved a moment ago and not yet noticed.
        sync::notice_disk_changes(&self.session);
        execute(&self.session, params).await.map(Some)
    }
}
