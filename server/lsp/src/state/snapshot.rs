//! One version of a document under one set of settings. It is analysed once, by whoever needs that first.

use std::sync::{Arc, Mutex, OnceLock};

use ctlstar_budget::{Budget, Cancel};
use ctlstar_ide::{Analyser, File};
use ctlstar_syntax::{Diagnostic, Span, SyntaxTree, TextEdit};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, Url};

use crate::client::abilities::Abilities;
use crate::client::settings::Settings;
use crate::client::text::Text;

const QUICK_LINT_STEPS: u64 = 30_000;

pub struct Snapshot {
    pub uri: Url,
    pub version: i32,
    pub text: Text,
    pub settings: Arc<Settings>,
    pub abilities: Abilities,
    /// Raised once there is a newer snapshot, or the document is closed.
    pub superseded: Cancel,
    /// Held while diagnostics are gathered and sent, so that older ones never overtake newer ones.
    pub publishing: Mutex<()>,
    analyser: Arc<Analyser>,
    tree: OnceLock<SyntaxTree>,
    file: OnceLock<File>,
    slow_lints: OnceLock<Vec<Diagnostic>>,
}

impl Snapshot {
    pub fn first(item: &lsp::TextDocumentItem, settings: Arc<Settings>, abilities: Abilities) -> Self {
        use ctlstar_syntax::Language;
        // The command line goes by the extension, and so must we.
        let by_id = if item.language_id == "tlsf" { Language::Tlsf } else { Language::Ctls };
        let analyser = Analyser::new(Language::from_path(item.uri.path().as_ref()).unwrap_or(by_id));
        Self::new(
            item.uri.clone(),
            item.version,
            Text::new(&item.text, abilities.encoding),
            settings,
            abilities,
            analyser,
        )
    }

    pub fn next(&self, version: i32, text: Text, settings: Arc<Settings>) -> Self {
        Self::new(self.uri.clone(), version, text, settings, self.abilities, self.analyser.clone())
    }

    fn new(
        uri: Url,
        version: i32,
        text: Text,
        settings: Arc<Settings>,
        abilities: Abilities,
        analyser: Arc<Analyser>,
    ) -> Self {
        let (superseded, publishing, tree, file, slow_lints) = Default::default();
        Self { uri, version, text, settings, abilities, superseded, publishing, analyser, tree, file, slow_lints }
    }

    pub fn tree(&self) -> &SyntaxTree {
        self.tree.get_or_init(|| self.analyser.parse(&self.text.contents()))
    }

    pub fn file(&self) -> &File {
        self.file.get_or_init(|| self.analyser.analyse(self.tree(), &self.settings.analysis))
    }

    pub fn file_if_ready(&self) -> Option<&File> {
        self.file.get()
    }

    pub fn slow_lints(&self) -> &[Diagnostic] {
        self.slow_lints.get_or_init(|| self.file().slow_lints())
    }

    /// Gets them if that is quick. Then they go out with the other diagnostics, and do not flicker.
    pub fn try_slow_lints(&self) {
        self.file();
        let _ = Budget::unlimited().with_steps(QUICK_LINT_STEPS).run(|| self.slow_lints());
    }

    pub fn slow_lints_if_ready(&self) -> Option<&[Diagnostic]> {
        self.slow_lints.get().map(Vec::as_slice)
    }

    /// Gives up on `work` at the next edit.
    pub fn while_current<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        Budget::unlimited().with_cancel(&self.superseded).run(work).map_err(|_| Error::content_modified())
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        self.text.range(span.range())
    }

    pub fn span(&self, range: lsp::Range) -> Span {
        let bytes = self.text.bytes(range);
        Span::new(bytes.start, bytes.end)
    }

    pub fn location(&self, span: Span) -> lsp::Location {
        lsp::Location::new(self.uri.clone(), self.range(span))
    }

    pub fn edits(&self, edits: &[TextEdit]) -> Vec<lsp::TextEdit> {
        edits.iter().map(|edit| lsp::TextEdit::new(self.range(edit.span), edit.text.clone())).collect()
    }

    pub fn workspace_edit(&self, edits: &[TextEdit]) -> lsp::WorkspaceEdit {
        lsp::WorkspaceEdit::new([(self.uri.clone(), self.edits(edits))].into())
    }

    /// The file's name, for messages.
    pub fn name(&self) -> String {
        let path = self.uri.to_file_path().unwrap_or_else(|()| self.uri.path().into());
        path.file_name().map_or("specification".into(), |name| name.to_string_lossy().into_owned())
    }
}
