//! One analysed version of a document, and what carries over from each version to the next.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ctlstar_spec::{Analysis, Cache, Overrides, SlowLintCache};
use ctlstar_syntax::{Diagnostic, ItemKind, Language, SectionKind, SyntaxTree, TextEdit, apply_edits};

use crate::Meaning;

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
    tree: Mutex<SyntaxTree>,
    expansions: Mutex<Cache>,
    slow_lints: Mutex<SlowLintCache>,
    meaning: Mutex<Option<Arc<Meaning>>>,
}

pub struct File {
    pub analysis: Analysis,
    /// With errors, that of the sound items.
    pub(crate) sound: Arc<Meaning>,
    options: Options,
    analyser: Arc<Analyser>,
}

impl Analyser {
    pub fn new(language: Language) -> Arc<Self> {
        Arc::new(Self {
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

    pub fn analyse(self: &Arc<Self>, tree: &SyntaxTree, options: &Options) -> File {
        let analysis = self.expand(tree, options);
        let mut last = lock(&self.meaning);
        last.take_if(|meaning| !meaning.is_of(analysis.specification(), options.k));
        let sound = last.get_or_insert_with(|| Arc::new(Meaning::new(analysis.specification(), options.k))).clone();
        File { analysis, sound, options: options.clone(), analyser: self.clone() }
    }

    fn expand(&self, tree: &SyntaxTree, options: &Options) -> Analysis {
        let parameters = tree.items().filter(|item| item.section() == Some(SectionKind::Parameters));
        let overrides = parameters.filter_map(|item| {
            let ItemKind::Definition(parameter) = item.kind() else { return None };
            let (name, &value) = options.parameters.get_key_value(parameter.name().text())?;
            Some((name.clone(), value))
        });
        Analysis::with_cache(tree, &overrides.collect(), &mut lock(&self.expansions))
    }
}

impl File {
    pub fn tree(&self) -> &SyntaxTree {
        self.analysis.tree()
    }

    /// A file with errors has none.
    pub fn meaning(&self) -> Option<&Arc<Meaning>> {
        (!self.analysis.has_errors()).then_some(&self.sound)
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.analysis.diagnostics().iter().filter(|diagnostic| diagnostic.is_error())
    }

    pub fn slow_lints(&self) -> Vec<Diagnostic> {
        self.analysis.slow_lints(&mut lock(&self.analyser.slow_lints))
    }

    pub(crate) fn is_overridden(&self, parameter: &str) -> bool {
        self.options.parameters.contains_key(parameter)
    }

    /// What the file would be after these edits.
    pub(crate) fn after(&self, edits: &[TextEdit]) -> Analysis {
        self.analyser.expand(&self.tree().reparse(&apply_edits(self.tree().text(), edits)), &self.options)
    }
}

/// Cancelling unwinds, which poisons a lock though what it guards is sound.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
