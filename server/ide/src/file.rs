//! One analysed version of a document, and what carries over from each version to the next.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use ctlstar_logic::Variable;
use ctlstar_spec::{Analysis, Cache, FilePlace, Loader, Overrides, SlowLintCache, Sources, Symbol};
use ctlstar_syntax::{Diagnostic, ItemKind, Language, LineIndex, SectionKind, Span, SyntaxTree, TextEdit, apply_edits};

use crate::Meaning;
use crate::markup::quote;

/// The settings that an analysis depends on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// Those that a file does not declare are ignored, since one setting serves all files.
    pub parameters: Overrides,
    /// The complete k by default.
    pub k: Option<u32>,
}

/// Serves one document, from any thread. Work that is interrupted leaves it valid.
pub struct Analyser {
    /// Imports start at its folder. A document without one can import only the library.
    path: Option<PathBuf>,
    tree: Mutex<SyntaxTree>,
    expansions: Mutex<Cache>,
    slow_lints: Mutex<SlowLintCache>,
    meaning: Mutex<Option<Arc<Meaning>>>,
}

pub struct File {
    pub analysis: Analysis,
    /// The meaning of the items that have no errors. Hovers use it even while others have.
    pub(crate) sound: Arc<Meaning>,
    options: Options,
    analyser: Arc<Analyser>,
    variables: OnceLock<Vec<Variable>>,
}

impl Analyser {
    pub fn new(language: Language, path: Option<PathBuf>) -> Arc<Self> {
        Arc::new(Self {
            path,
            tree: Mutex::new(SyntaxTree::parse("", language)),
            expansions: Mutex::default(),
            slow_lints: Mutex::default(),
            meaning: Mutex::default(),
        })
    }

    /// Parses only what differs from the last text.
    pub fn parse(&self, text: &str) -> SyntaxTree {
        let last = lock(&self.tree).clone();
        let tree = last.reparse(text);
        *lock(&self.tree) = tree.clone();
        tree
    }

    /// The document with all that it imports.
    pub fn gather(&self, tree: &SyntaxTree, loader: &mut dyn Loader) -> Sources {
        let Some(path) = &self.path else { return Sources::alone(tree) };
        Sources::gather(tree, path, loader).named_from(path.parent().unwrap_or(path))
    }

    pub fn analyse(self: &Arc<Self>, sources: Sources, options: &Options) -> File {
        let analysis = self.expand(sources, options);
        let mut last = lock(&self.meaning);
        last.take_if(|meaning| !meaning.is_of(&analysis, options.k));
        let sound = last.get_or_insert_with(|| Arc::new(Meaning::new(&analysis, options.k))).clone();
        File { analysis, sound, options: options.clone(), analyser: self.clone(), variables: OnceLock::new() }
    }

    fn expand(&self, sources: Sources, options: &Options) -> Analysis {
        let parameters = sources.whole().items().filter(|item| item.section() == Some(SectionKind::Parameters));
        let overrides = parameters.filter_map(|item| {
            let ItemKind::Definition(parameter) = item.kind() else { return None };
            let (name, &value) = options.parameters.get_key_value(parameter.name().text())?;
            Some((name.clone(), value))
        });
        let overrides = overrides.collect();
        Analysis::of(sources, &overrides, Some(&mut lock(&self.expansions)))
    }
}

impl File {
    /// The elements of an input, an output or a register. The list of all is kept, since one completion looks up many.
    pub(crate) fn elements(&self, symbol: &Symbol) -> &[Variable] {
        let all = self.variables.get_or_init(|| self.analysis.specification().signals.variables());
        let position = |bit| all.partition_point(|variable| variable.bits[0] <= bit);
        match (symbol.signals.first(), symbol.signals.last()) {
            (Some(&first), Some(&last)) => &all[position(first).saturating_sub(1)..position(last)],
            _ => &[],
        }
    }

    pub fn tree(&self) -> &SyntaxTree {
        self.analysis.tree()
    }

    /// The items of the document, and after them those of its imports. A span is one of this tree.
    pub fn whole(&self) -> &SyntaxTree {
        self.analysis.whole()
    }

    /// What the file specifies, unless it has errors.
    pub fn meaning(&self) -> Option<&Arc<Meaning>> {
        (!self.analysis.has_errors()).then_some(&self.sound)
    }

    /// Whether it asks anything of a machine. A verdict on a file that does not would say nothing.
    pub fn has_guarantees(&self) -> bool {
        let mut written =
            self.analysis.items().filter(|(source, _)| matches!(source.kind(), ItemKind::Property { .. }));
        written.any(|(_, item)| !item.section.is_assumption())
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.analysis.diagnostics().iter().filter(|diagnostic| diagnostic.is_error())
    }

    pub fn slow_lints(&self) -> Vec<Diagnostic> {
        self.analysis.slow_lints(&mut lock(&self.analyser.slow_lints))
    }

    /// The path that an `IMPORT` of the document means.
    pub(crate) fn beside(&self, written: &str) -> Option<PathBuf> {
        Some(self.analyser.path.as_ref()?.parent()?.join(written.replace('\\', "/")))
    }

    /// `line 3`, or `line 3 of plant.ctls`.
    pub(crate) fn place(&self, span: Span) -> String {
        let (file, span) = self.analysis.sources().locate(span);
        let line = LineIndex::new(file.tree.text()).line(span.start);
        match &file.place {
            FilePlace::First => format!("line {line}"),
            FilePlace::Path(path) => {
                format!("line {line} of {}", quote(&path.file_name().unwrap_or_default().to_string_lossy()))
            }
            FilePlace::Library(library) => format!("line {line} of the library `{}`", library.name()),
        }
    }

    pub(crate) fn is_overridden(&self, parameter: &str) -> bool {
        self.options.parameters.contains_key(parameter)
    }

    /// What the file would be after these edits, which may be in its imports.
    pub(crate) fn after(&self, edits: &[TextEdit]) -> Analysis {
        let mut edited = Edited { sources: self.analysis.sources(), edits };
        let tree = edited.tree(&FilePlace::First).unwrap_or_else(|| self.tree().clone());
        self.analyser.expand(self.analyser.gather(&tree, &mut edited), &self.options)
    }
}

/// The files of an analysis, as they would be after some edits.
struct Edited<'a> {
    sources: &'a Sources,
    edits: &'a [TextEdit],
}

impl Edited<'_> {
    fn tree(&self, place: &FilePlace) -> Option<SyntaxTree> {
        let tree = &self.sources.files().iter().find(|file| file.place == *place)?.tree;
        let own = self.edits.iter().filter_map(|edit| {
            let (file, span) = self.sources.locate(edit.span);
            (file.place == *place).then(|| TextEdit::replace(span, &edit.text))
        });
        Some(tree.reparse(&apply_edits(tree.text(), &own.collect::<Vec<_>>())))
    }
}

impl Loader for Edited<'_> {
    fn load(&mut self, path: &Path) -> Result<SyntaxTree, String> {
        self.tree(&FilePlace::Path(path.into())).ok_or_else(|| "it could not be read".into())
    }
}

/// Cancelling unwinds, which poisons a lock though what it guards is sound.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
