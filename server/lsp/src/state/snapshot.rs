//! One version of a document under one set of settings. It is analysed once, by whoever needs that first.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use ctlstar_budget::{Budget, Cancel};
use ctlstar_ide::{Analyser, File};
use ctlstar_spec::{FilePlace, Sources};
use ctlstar_syntax::{Diagnostic, Language, Span, SyntaxTree, TextEdit};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, Url};

use crate::client::abilities::Abilities;
use crate::client::paths::{path_of, uri_of};
use crate::client::settings::Settings;
use crate::client::text::Text;
use crate::state::imports::{Buffers, Dependencies, Importer, Trees, identity};
use crate::state::scratch::Scratch;
use crate::worker::lock;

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
    pub dependencies: Dependencies,
    shared: Arc<Shared>,
    computed: Computed,
}

/// Each of these is computed when it is first needed.
#[derive(Default)]
struct Computed {
    tree: OnceLock<SyntaxTree>,
    sources: OnceLock<Sources>,
    /// The URI and the text of each file of `sources`, for turning a span into a location.
    imported: OnceLock<Vec<OnceLock<(Url, Text)>>>,
    file: OnceLock<File>,
    slow_lints: OnceLock<Vec<Diagnostic>>,
}

/// The files outside a document that its analysis may lead to.
#[derive(Default)]
pub struct Surroundings {
    pub buffers: Buffers,
    pub scratch: Scratch,
}

/// What all snapshots of a document share.
struct Shared {
    analyser: Arc<Analyser>,
    identity: Option<PathBuf>,
    imports: Mutex<Trees>,
    surroundings: Arc<Surroundings>,
}

impl Snapshot {
    pub fn first(
        item: &lsp::TextDocumentItem,
        settings: Arc<Settings>,
        abilities: Abilities,
        surroundings: Arc<Surroundings>,
    ) -> Self {
        // The command line goes by the extension, and so must we.
        let by_id = if item.language_id == "tlsf" { Language::Tlsf } else { Language::Ctls };
        let language = Language::from_path(item.uri.path().as_ref()).unwrap_or(by_id);
        let path = path_of(&item.uri);
        let identity = path.as_deref().map(identity);
        let shared =
            Shared { analyser: Analyser::new(language, path), identity, imports: Mutex::default(), surroundings };
        let (uri, version, text) = (item.uri.clone(), item.version, Text::new(&item.text, abilities.encoding));
        let (shared, (superseded, publishing, dependencies, computed)) = (Arc::new(shared), Default::default());
        Self { uri, version, text, settings, abilities, superseded, publishing, dependencies, shared, computed }
    }

    pub fn next(&self, version: i32, text: Text, settings: Arc<Settings>) -> Self {
        let (uri, abilities, shared) = (self.uri.clone(), self.abilities, self.shared.clone());
        let (superseded, publishing, dependencies, computed) = Default::default();
        Self { uri, version, text, settings, abilities, superseded, publishing, dependencies, shared, computed }
    }

    /// Its canonical path, if it is a file.
    pub fn identity(&self) -> Option<&Path> {
        self.shared.identity.as_deref()
    }

    pub fn tree(&self) -> &SyntaxTree {
        self.computed.tree.get_or_init(|| self.shared.analyser.parse(&self.text.contents()))
    }

    pub fn sources(&self) -> &Sources {
        self.computed.sources.get_or_init(|| {
            let (tree, Shared { analyser, imports, surroundings, .. }) = (self.tree(), &*self.shared);
            let (buffers, dependencies, trees) = (&surroundings.buffers, &self.dependencies, &mut *lock(imports));
            let sources = analyser.gather(tree, &mut Importer { buffers, dependencies, trees });
            trees.retain(|path, _| sources.files().iter().any(|file| file.place == FilePlace::Path(path.clone())));
            sources
        })
    }

    pub fn file(&self) -> &File {
        self.computed.file.get_or_init(|| {
            let mut file = self.shared.analyser.analyse(self.sources().clone(), &self.settings.analysis);
            file.analysis.allow_unused_if(|| self.identity().is_some_and(ctlstar_spec::Disk::is_imported));
            file
        })
    }

    pub fn file_if_ready(&self) -> Option<&File> {
        self.computed.file.get()
    }

    pub fn slow_lints(&self) -> &[Diagnostic] {
        self.computed.slow_lints.get_or_init(|| self.file().slow_lints())
    }

    /// Runs the slow lints under a small budget. If they finish, they go out with the errors, and so do not flicker.
    pub fn try_slow_lints(&self) {
        self.file();
        let _ = Budget::unlimited().with_steps(QUICK_LINT_STEPS).run(|| self.slow_lints());
    }

    pub fn slow_lints_if_ready(&self) -> Option<&[Diagnostic]> {
        self.computed.slow_lints.get().map(Vec::as_slice)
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

    /// Of a span in the document or in one of its imports.
    pub fn location(&self, span: Span) -> lsp::Location {
        if span.start <= self.tree().text().len() {
            return lsp::Location::new(self.uri.clone(), self.range(span));
        }
        let (files, (file, span)) = (self.sources().files(), self.sources().locate(span));
        let all = self.computed.imported.get_or_init(|| vec![OnceLock::new(); files.len()]);
        let (uri, text) = all[files.partition_point(|other| other.start < file.start)].get_or_init(|| {
            let Surroundings { buffers, scratch } = &*self.shared.surroundings;
            let uri = match &file.place {
                FilePlace::First => None,
                FilePlace::Path(path) => buffers.uri(path),
                &FilePlace::Library(library) => scratch.library(library).ok().and_then(|path| uri_of(&path)),
            };
            // With no file to show, the place is the start of the document.
            let text = if uri.is_some() { file.tree.text() } else { "" };
            (uri.unwrap_or_else(|| self.uri.clone()), Text::new(text, self.abilities.encoding))
        });
        lsp::Location::new(uri.clone(), text.range(span.range()))
    }

    pub fn edits(&self, edits: &[TextEdit]) -> Vec<lsp::TextEdit> {
        edits.iter().map(|edit| lsp::TextEdit::new(self.range(edit.span), edit.text.clone())).collect()
    }

    pub fn workspace_edit(&self, edits: &[TextEdit]) -> lsp::WorkspaceEdit {
        workspace_edit(edits.iter().map(|edit| (self.location(edit.span), edit.text.as_str())))
    }

    /// The file's name, for messages.
    pub fn name(&self) -> String {
        file_name(&self.uri)
    }

    /// Such as ` (n = 4 in the settings)`, to stand beside a verdict. It is empty if no parameter is overridden.
    pub fn parameters_note(&self) -> String {
        let values: Vec<_> =
            self.file().analysis.overrides().iter().map(|(name, value)| format!("{name} = {value}")).collect();
        if values.is_empty() { String::new() } else { format!(" ({} in the settings)", values.join(", ")) }
    }
}

pub fn file_name(uri: &Url) -> String {
    let path = path_of(uri).or_else(|| uri.to_file_path().ok()).unwrap_or_else(|| uri.path().into());
    path.file_name().map_or("specification".into(), |name| name.to_string_lossy().into_owned())
}

pub fn workspace_edit<'a>(replacements: impl IntoIterator<Item = (lsp::Location, &'a str)>) -> lsp::WorkspaceEdit {
    let mut changes: HashMap<_, Vec<_>> = HashMap::new();
    for (lsp::Location { uri, range }, text) in replacements {
        changes.entry(uri).or_default().push(lsp::TextEdit::new(range, text.into()));
    }
    lsp::WorkspaceEdit::new(changes)
}
